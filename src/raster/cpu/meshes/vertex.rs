//! Projecting and lighting many vertices at once.

use fearless_simd::dispatch;

use crate::color::Color;
use crate::plan::matrix::{LIMIT, MANTISSA_RANGE};
use crate::plan::meshes::{Draw, Lighting, MeshChunk, MeshVertex, unpack_normal};
use crate::raster::cpu::vector::{Level, WHOLE, highest_bit, nearest, pick};
use crate::raster::cpu::vector::{quotient_small, square_root};
use crate::raster::rules::clip::outside;
use crate::raster::rules::transform::{self, Projected};

/// How many vertices go through each step in turn, within the first-level cache.
const BATCH: usize = 256;

/// A projected vertex in 16 bytes. A depth of 0 means that it needs clipping.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(in crate::raster::cpu) struct PackedVertex {
    pub position: [i32; 2],
    pub depth: i32,
    /// As [`Color::packed`].
    pub color: u32,
}

impl PackedVertex {
    /// The planes that it is outside.
    pub fn planes(&self) -> i32 {
        if self.depth == 0 { self.position[0] } else { 0 }
    }

    #[inline]
    pub fn wide(self) -> Projected {
        let Self { position: [x, y], depth, color } = self;
        let color = Color::unpacked(color);
        Projected { position: [x.into(), y.into()], depth: depth.into(), color }
    }
}

impl From<Projected> for PackedVertex {
    fn from(Projected { position: [x, y], depth, color }: Projected) -> Self {
        Self { position: [x as i32, y as i32], depth: depth as i32, color: color.packed() }
    }
}

/// Fills `projected` from a draw's vertex `first` on, or only where the `wanted` ones go.
pub(super) fn project(
    level: Level,
    lighting: Option<&Lighting>,
    draw: &Draw,
    first: usize,
    wanted: Option<&[u32]>,
    projected: &mut [PackedVertex],
) {
    let matrix = draw.matrices[0].rows.map(|row| row.floats());
    let mut projector = Projector { level, lighting, draw, matrix, fields: [[0; BATCH]; 4] };
    let MeshChunk { vertices, colors, tiers, .. } = &*draw.chunk;
    let colors = if draw.own_colors { &colors[..] } else { &[] };
    let Some(wanted) = wanted else {
        for (first, projected) in (first..).step_by(BATCH).zip(projected.chunks_mut(BATCH)) {
            let range = first..first + projected.len();
            let own = colors.get(range.clone()).unwrap_or_default();
            let tiers = tiers.get(range.clone()).unwrap_or_default();
            projector.batch(&vertices[range], own, tiers, projected);
        }
        return;
    };
    let (mut given, mut own, mut done) = (Vec::new(), Vec::new(), [PackedVertex::default(); BATCH]);
    for numbers in wanted.chunks(BATCH).map(|part| part.iter().map(|&at| at as usize)) {
        given.clear();
        own.clear();
        given.extend(numbers.clone().map(|at| vertices[at]));
        own.extend(numbers.clone().map_while(|at| colors.get(at).copied()));
        projector.batch(&given, &own, &[], &mut done[..given.len()]);
        numbers.zip(&done).for_each(|(at, &vertex)| projected[at - first] = vertex);
    }
}

struct Projector<'a> {
    level: Level,
    lighting: Option<&'a Lighting>,
    draw: &'a Draw,
    matrix: [[f64; 4]; 4],
    /// A list for each field suits vectors best.
    fields: [[i32; BATCH]; 4],
}

impl Projector<'_> {
    /// The vertices' `own` colours and their `tiers` may be empty.
    fn batch(
        &mut self,
        given: &[MeshVertex],
        own: &[Color],
        tiers: &[u32],
        projected: &mut [PackedVertex],
    ) {
        let Self { level, lighting, draw, matrix, ref mut fields } = *self;
        let colors = &mut [draw.color.packed(); BATCH][..given.len()];
        for (color, &own) in colors.iter_mut().zip(own).filter(|(_, own)| own.a > 0) {
            *color = Color { a: 255, ..own }.packed();
        }
        let is_sure = dispatch!(level, _ => {
            let [x, y, z, normals] = fields;
            for (lane, vertex) in (0..BATCH).zip(given) {
                ([x[lane], y[lane], z[lane]], normals[lane]) = (vertex.position, vertex.normal as i32);
            }
            if let Some(lighting) = lighting {
                light(*lighting, draw.normal_matrix, normals, colors);
            }
            estimate(matrix, [x, y, z], given.len());
            for (lane, (vertex, &color)) in (0..BATCH).zip(projected.iter_mut().zip(&*colors)) {
                *vertex = PackedVertex { position: [x[lane], y[lane]], depth: z[lane], color };
            }
            z[..given.len()].iter().fold(true, |all, &depth| all & (depth != 0))
        });
        if is_sure && tiers.is_empty() {
            return;
        }
        for (index, (given, vertex)) in given.iter().zip(projected).enumerate() {
            let tier = tiers.get(index).map_or(0, |&tier| tier as usize);
            if vertex.depth == 0 || tier > 0 {
                let (clip, color) = (draw.matrices[tier].apply(given.position), vertex.color);
                *vertex = match outside(clip) {
                    0 => transform::project(clip, Color::unpacked(color)).into(),
                    planes => PackedVertex { position: [planes as i32, 0], depth: 0, color },
                };
            }
        }
    }
}

/// Projects in floats, in place. A vertex gets depth 0 unless integers are sure to give the same.
#[inline(always)]
fn estimate(matrix: [[f64; 4]; 4], [xs, ys, zs]: [&mut [i32; BATCH]; 3], count: usize) {
    for lane in 0..count.min(BATCH) {
        let [x, y, z] = [xs[lane], ys[lane], zs[lane]];
        let apply = |row: [f64; 4]| {
            row[0] * f64::from(x) + row[1] * f64::from(y) + row[2] * f64::from(z) + row[3]
        };
        let scale = MANTISSA_RANGE / apply(matrix[3]);
        let ratio = |row: usize| apply(matrix[row]) * scale;
        let (x, y, z) = (ratio(0), ratio(1), ratio(2));
        // Clip coordinates are within 2⁶⁰ and err by under 2¹⁰, so a ratio errs by half of this.
        let error = 4096.0 * scale + 2e-6;
        let is_sure = |value: f64| {
            let rounding = (value - (value + WHOLE - WHOLE)).abs();
            (rounding + error < 0.5) & (value.abs() < f64::from(LIMIT - 1))
        };
        let is_sure = (scale > 0.0) & is_sure(x) & is_sure(y) & is_sure(z);
        (xs[lane], ys[lane], zs[lane]) =
            (nearest(x), nearest(y), pick(is_sure, nearest(z).max(1), 0));
    }
}

/// The lighting of `rules/light.rs`, without its integer divisions.
#[inline(always)]
fn light(lighting: Lighting, rows: [[i32; 4]; 3], normals: &[i32], colors: &mut [u32]) {
    let dot = |a: [i32; 4], b: [i32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    for (&packed, color) in normals.iter().zip(colors) {
        let stored = unpack_normal(packed as u32);
        let [x, y, z] = [dot(rows[0], stored), dot(rows[1], stored), dot(rows[2], stored)];
        let excess = highest_bit(x.abs() | y.abs() | z.abs() | 1 << 13) - 13;
        let normal @ [x, y, z] = [x >> excess, y >> excess, z >> excess];
        let length = square_root(x * x + y * y + z * z).max(1);
        let cosine = |direction| quotient_small(dot(direction, normal).abs(), length).min(4096);

        let lamp = |at: usize| (cosine(lighting.lamps[at]) * lighting.lamps[at][3]) >> 12;
        let strength = lighting.ambient[0] + lamp(0) + lamp(1) + lamp(2);
        let square = |value: i32| (value * value) >> 12;
        let gleam = square(square(square(square(square(cosine(lighting.highlight))))));
        let white = 255 * ((gleam * lighting.highlight[3]) >> 12);
        let shade = |place: u32| {
            let channel = (*color >> place & 255) as i32;
            (((channel * strength + white + 2048) >> 12).min(255) as u32) << place
        };
        *color = shade(0) | shade(8) | shade(16) | 0xff00_0000;
    }
}
