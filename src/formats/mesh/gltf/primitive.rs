//! Reading one primitive, in its mesh's own space and with its morph targets applied.

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::color;
use super::document::Primitive;
use super::draco::Unpacked;
use super::materials::Surface;
use super::size::{Mode, Size};
use super::vertices::Vertices;
use crate::color::Color;
use crate::error::Result;

/// A list for each vertex is whole or empty. Every index is in range.
#[derive(Default)]
pub(super) struct Geometry {
    pub positions: Vec<[f64; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub tangents: Vec<[f32; 4]>,
    pub uvs: [Vec<[f32; 2]>; 2],
    pub colors: Vec<Color>,
    /// Sets of four joints and their weights for each vertex.
    pub influences: Vec<[Vec<[f32; 4]>; 2]>,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    pub surface: Surface,
    pub warnings: Vec<String>,
}

impl Geometry {
    /// `claimed` has passed the limits, and has vertices. `weights` are those of the morph targets.
    pub fn read(
        buffers: &Buffers,
        primitive: &Primitive,
        weights: &[f64],
        claimed: Size,
        surface: Surface,
    ) -> Result<Self> {
        let mut mode = Mode::of(primitive)?;
        let draco = primitive.extensions.draco.as_ref();
        let draco = draco.map(|draco| Unpacked::new(buffers, draco, claimed)).transpose()?;
        let mut reader = Vertices::new(buffers, primitive, weights, draco)?;
        let mut corners = match (&reader.draco, primitive.indices) {
            (Some(draco), _) if mode.has_faces() => {
                mode = Mode::Triangles;
                draco.indices()
            }
            (None, Some(indices)) => Accessor::open(buffers, indices, &[1])?.indices()?,
            _ => (0..reader.count as u32).collect(),
        };
        reader.keep_used(&mut corners)?;
        let positions = reader.list("POSITION", &[3], |position| position)?;
        let mut geometry = Self { positions, surface, ..Self::default() };
        geometry.join(mode, corners);
        geometry.read_attributes(&reader, mode)?;
        Ok(geometry)
    }

    fn join(&mut self, mode: Mode, corners: Vec<u32>) {
        let pairs = corners.array_windows().copied();
        let threes = corners.array_windows().copied();
        let mut spare = 0;
        match mode {
            Mode::Points => self.points = corners,
            Mode::Lines => (self.lines, spare) = (corners.as_chunks().0.into(), corners.len() % 2),
            Mode::LineStrip => self.lines = pairs.collect(),
            Mode::LineLoop => {
                self.lines = pairs.collect();
                if let [first, .., last] = corners[..] {
                    self.lines.push([last, first]);
                }
            }
            Mode::Triangles => {
                (self.triangles, spare) = (corners.as_chunks().0.into(), corners.len() % 3);
            }
            // Every other triangle of a strip would face backward.
            Mode::TriangleStrip => {
                let turn = |(at, [a, b, c]): (usize, [u32; 3])| {
                    if at % 2 == 0 { [a, b, c] } else { [a, c, b] }
                };
                self.triangles = threes.enumerate().map(turn).collect();
            }
            Mode::TriangleFan => {
                self.triangles = threes.map(|[_, b, c]| [b, c, corners[0]]).collect();
            }
        }
        if spare > 0 {
            self.warnings.push("the last line or triangle lacks a corner, and is left out".into());
        }
    }

    fn read_attributes(&mut self, reader: &Vertices, mode: Mode) -> Result<()> {
        let Surface { uv_sets, is_bumpy, is_opaque, .. } = self.surface;
        self.normals = reader.list("NORMAL", &[3], narrow)?;
        if is_bumpy && !self.normals.is_empty() {
            self.tangents = reader.list("TANGENT", &[4], narrow)?;
        }
        // The first set is kept in any case, for a texture that a scene may give.
        for (slot, set) in [uv_sets[0].or(Some(0)), uv_sets[1]].into_iter().enumerate() {
            let Some(set) = set.filter(|_| mode.has_faces()) else { continue };
            self.uvs[slot] = reader.list(&format!("TEXCOORD_{set}"), &[2], narrow)?;
            if self.uvs[slot].is_empty() && uv_sets[slot].is_some() {
                self.warnings.push(format!("a texture needs TEXCOORD_{set}, which is missing"));
            }
        }
        // Lines and points have no material to multiply their colours.
        let tint = self.surface.color.filter(|_| !mode.has_faces()).unwrap_or([1.0; 4]);
        let has_alpha =
            !is_opaque && reader.open("COLOR_0", &[3, 4])?.is_some_and(|it| it.width == 4);
        self.colors = reader.list("COLOR_0", &[3, 4], |[r, g, b, a]| {
            let alpha = if has_alpha { a } else { 1.0 };
            color::listed([r * tint[0], g * tint[1], b * tint[2], alpha * tint[3]])
        })?;
        for set in 0.. {
            let joints = reader.list(&format!("JOINTS_{set}"), &[4], narrow)?;
            let weights = reader.list(&format!("WEIGHTS_{set}"), &[4], narrow)?;
            if joints.is_empty() || weights.is_empty() {
                break;
            }
            self.influences.push([joints, weights]);
        }
        Ok(())
    }

    pub fn size(&self) -> Size {
        let [vertices, triangles, others] =
            [self.positions.len(), self.triangles.len(), self.lines.len() + self.points.len()]
                .map(|count| count as u64);
        Size { vertices, triangles, others, blended: vertices * self.influences.len() as u64 }
    }
}

/// Only positions must be finite. Writers leave NaN in the normals of triangles with no area.
fn narrow<const N: usize>(numbers: [f64; N]) -> [f32; N] {
    let narrow = numbers.map(|number| number as f32);
    if narrow.iter().all(|number| number.is_finite()) { narrow } else { [0.0; N] }
}
