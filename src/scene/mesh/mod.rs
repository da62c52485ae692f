//! Meshes.

pub(crate) mod attributes;
pub(crate) mod excerpt;
mod filled;

use std::ops::Range;

use glam::DVec3;

use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::faces::{Faces, Fill, Split};
use crate::geometry::solids;
use crate::geometry::surface::Surface;
use crate::geometry::topology::{MOST_TRIANGLES, weld};
use crate::limits::{Limit, Limits};
use crate::scene::style::Look;
use attributes::Attributes;

/// Triangles, lines and points in space.
///
/// Every position is finite and every index is in range.
///
/// ```
/// # use rastrum::Mesh;
/// let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let floor = Mesh::from_faces(&corners, [[0, 1, 2, 3]])?;
/// assert_eq!(floor.triangles().len(), 2);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    /// In input order. A face of n corners is n − 2 triangles in a row, degenerate ones too.
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each triangle, bit k is set if its side from corner k to k + 1 only splits a larger
    /// face. Empty if every face is a triangle.
    pub(crate) diagonals: Vec<u8>,
    /// The faces before they were split. Empty if every face is a triangle.
    polygons: Faces,
    /// What is drawn for the faces that cross themselves, in input order.
    pub(crate) fills: Vec<Fill>,
    /// How many such faces have no fill, and keep their triangles.
    pub(crate) unfilled: usize,
    pub(crate) lines: Vec<[u32; 2]>,
    /// The vertices that are drawn as points in every mode: all of them in a point cloud.
    pub(crate) points: Vec<u32>,
    /// One for each position, or none. A transparent entry stands for no colour.
    pub(crate) vertex_colors: Vec<Color>,
    /// One for each triangle, or none. A transparent entry stands for no colour.
    /// A vertex's own colour comes before its triangle's.
    pub(crate) triangle_colors: Vec<Color>,
    /// Likewise for each of `lines`.
    pub(crate) line_colors: Vec<Color>,
    /// Likewise for each of `points`.
    pub(crate) point_colors: Vec<Color>,
    pub(crate) attributes: Attributes,
    /// In order, and with no overlap. Empty if the file names none.
    pub(crate) parts: Vec<Part>,
    /// The look that it gets when it is opened alone.
    pub(crate) look: Look,
    /// The direction that is up by the habit of the mesh's format.
    pub(crate) up: DVec3,
    /// Whether its positions are known to be distinct.
    is_welded: Hint,
}

/// A named stretch of a mesh's lists: an object, a node or a solid.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Part {
    pub name: String,
    pub triangles: Range<usize>,
    pub lines: Range<usize>,
    pub points: Range<usize>,
}

/// Something known that only saves work, and so has no part in equality.
#[derive(Clone, Copy, Debug)]
struct Hint(bool);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Mesh {
    /// A mesh of triangles, each three indices into `positions`.
    pub fn new(positions: &[[f64; 3]], triangles: impl Into<Vec<[u32; 3]>>) -> Result<Self> {
        let (positions, triangles) = (checked_positions(positions)?, triangles.into());
        check_indices("triangle", &triangles, 3, positions.len())?;
        Self::of_triangles(positions, triangles)
    }

    /// As [`new`](Self::new), from flat lists as GPU buffers and most loaders have them: x, y and z
    /// for each vertex, and three indices for each triangle. With no indices it is a point cloud.
    ///
    /// ```
    /// let mesh = rastrum::Mesh::from_f32(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0], &[0, 1, 2])?;
    /// assert_eq!(mesh.triangles(), [[0, 1, 2]]);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn from_f32(positions: &[f32], indices: &[u32]) -> Result<Self> {
        for (name, count) in [("coordinates", positions.len()), ("indices", indices.len())] {
            if count % 3 != 0 {
                return Err(Error::input(format!("{name} come in threes, but there are {count}")));
            }
        }
        let positions = positions.as_chunks().0.iter().map(|position| position.map(f64::from));
        Ok(Self::new(&Vec::from_iter(positions), indices.as_chunks().0)?.or_point_cloud())
    }

    /// A mesh of polygon faces, which may be concave. A wireframe shows their own edges only.
    pub fn from_faces(
        positions: &[[f64; 3]],
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self> {
        Self::from_faces_within(
            positions,
            faces,
            &Limits::default().with(Limit::FaceCorners, u64::MAX),
        )
    }

    pub(crate) fn from_faces_within(
        positions: &[[f64; 3]],
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
        limits: &Limits,
    ) -> Result<Self> {
        let faces: Vec<_> = faces.into_iter().collect();
        check_indices("face", &faces, 3, positions.len())?;
        let mut list = Faces::default();
        faces.iter().for_each(|face| list.push(face.as_ref()));
        Self::of_faces(checked_positions(positions)?, list, limits)
    }

    /// Lines in space, each two indices into `positions`.
    pub fn from_lines(positions: &[[f64; 3]], lines: impl Into<Vec<[u32; 2]>>) -> Result<Self> {
        let lines = lines.into();
        check_indices("line", &lines, 2, positions.len())?;
        Ok(Self { lines, ..Self::new(positions, [])? })
    }

    /// A point cloud.
    pub fn from_points(positions: &[[f64; 3]]) -> Result<Self> {
        Ok(Self::new(positions, [])?.or_point_cloud())
    }

    /// Bicubic Bézier patches, each four rows of four control points, cut into `steps` × `steps`
    /// faces. Patches that share a border's control points join exactly.
    pub fn from_patches(patches: &[[[[f64; 3]; 4]; 4]], steps: u32) -> Result<Self> {
        if !(1..=1024).contains(&steps) {
            return Err(Error::input(format!("a patch takes 1 to 1024 steps, not {steps}")));
        }
        checked_positions(patches.as_flattened().as_flattened())?;
        check_count(patches.len().saturating_mul(2 * (steps * steps) as usize))?;
        let mut surface = Surface::default();
        patches.iter().for_each(|patch| surface.add_patch(patch, steps));
        Self::of_surface(surface)
    }

    /// A sphere about the origin, with `steps` faces round its equator and its poles on z.
    pub fn sphere(radius: f64, steps: u32) -> Result<Self> {
        Self::ellipsoid([radius; 3], steps)
    }

    /// A [sphere](Self::sphere) with its own radius along each of x, y and z.
    pub fn ellipsoid(radii: [f64; 3], steps: u32) -> Result<Self> {
        Self::superellipsoid(radii, [1.0; 2], steps)
    }

    /// An [ellipsoid](Self::ellipsoid) that `exponents` shape from pole to pole and round the
    /// equator. Near 0 it is square, at 1 round, at 2 a diamond, and past that pinched.
    pub fn superellipsoid(radii: [f64; 3], exponents: [f64; 2], steps: u32) -> Result<Self> {
        check_solid(&radii, &exponents, steps)?;
        Self::of_surface(solids::superellipsoid(radii.into(), exponents, steps))
    }

    /// A torus about the z axis, with `steps` faces round its ring and half as many round its
    /// tube. `ring_radius` reaches the middle of the tube.
    pub fn torus(ring_radius: f64, tube_radius: f64, steps: u32) -> Result<Self> {
        check_solid(&[ring_radius, tube_radius], &[], steps)?;
        Self::of_surface(solids::torus(ring_radius, tube_radius, steps))
    }

    /// Gives each vertex a colour. A transparent one leaves its vertex without.
    pub fn with_vertex_colors(mut self, colors: impl Into<Vec<Color>>) -> Result<Self> {
        self.vertex_colors = colors.into();
        check_colors(&self.vertex_colors, self.positions.len(), "vertices")?;
        Ok(self)
    }

    /// Gives each face a colour. A transparent one leaves its face without, and a vertex's own
    /// colour comes before its face's.
    pub fn with_face_colors(mut self, colors: impl Into<Vec<Color>>) -> Result<Self> {
        let colors = colors.into();
        check_colors(&colors, self.faces().count(), "faces")?;
        let repeat = |(face, color): (&[u32], Color)| std::iter::repeat_n(color, face.len() - 2);
        self.triangle_colors = self.faces().zip(colors).flat_map(repeat).collect();
        Ok(self)
    }

    /// Every vertex, in use or not.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = [f64; 3]> {
        self.positions.iter().map(DVec3::to_array)
    }

    /// The corners of each face, in input order.
    pub fn faces(&self) -> impl Iterator<Item = &[u32]> {
        let whole = if self.diagonals.is_empty() { &self.triangles[..] } else { &[] };
        whole.iter().map(|triangle| &triangle[..]).chain(self.polygons.iter())
    }

    /// The triangles, in input order. A face of n corners is n − 2 of them in a row.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The lines that belong to no face.
    pub fn lines(&self) -> &[[u32; 2]] {
        &self.lines
    }

    /// The vertices that are drawn as points in every mode.
    pub fn points(&self) -> &[u32] {
        &self.points
    }

    /// A colour for each vertex, or none at all. A transparent one stands for no colour.
    pub fn vertex_colors(&self) -> &[Color] {
        &self.vertex_colors
    }

    /// A colour for each triangle, or none at all. A transparent one stands for no colour.
    pub fn triangle_colors(&self) -> &[Color] {
        &self.triangle_colors
    }

    /// The names of its parts, in the order of its lists.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = &str> {
        self.parts.iter().map(|part| &*part.name)
    }

    /// Whether its vertices, faces, lines or points have colours of their own.
    pub fn has_colors(&self) -> bool {
        [&self.vertex_colors, &self.triangle_colors, &self.line_colors, &self.point_colors]
            .iter()
            .any(|colors| !colors.is_empty())
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty() && self.lines.is_empty() && self.points.is_empty()
    }

    /// The least and the greatest coordinates of the vertices in use, unless the mesh is empty.
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let used = self.positions.iter().zip(self.used_vertices()).filter(|(_, used)| *used);
        let boxes = used.map(|(&position, _)| [position + 0.0; 2]);
        let bounds = boxes.reduce(|[low, high], [at, _]| [low.min(at), high.max(at)])?;
        Some(bounds.map(Into::into))
    }

    /// The part that holds one of its primitives that have so many `corners`.
    pub(crate) fn part_of(&self, corners: usize, index: usize) -> Option<usize> {
        let range = |part: &Part| [&part.points, &part.lines, &part.triangles][corners - 1].clone();
        let own = self.parts.partition_point(|part| range(part).end <= index);
        self.parts.get(own).filter(|part| range(part).contains(&index)).map(|_| own)
    }

    /// For each vertex, whether a triangle, a line or a point uses it.
    pub(crate) fn used_vertices(&self) -> Vec<bool> {
        let mut used = vec![false; self.positions.len()];
        for list in [self.triangles.as_flattened(), self.lines.as_flattened(), &self.points] {
            list.iter().for_each(|&vertex| used[vertex as usize] = true);
        }
        used
    }

    /// The caller has checked that positions are finite and indices in range.
    pub(crate) fn of_triangles(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        check_count(positions.len().max(triangles.len()))?;
        Ok(Self {
            positions,
            triangles,
            diagonals: Vec::new(),
            polygons: Faces::default(),
            fills: Vec::new(),
            unfilled: 0,
            lines: Vec::new(),
            points: Vec::new(),
            vertex_colors: Vec::new(),
            triangle_colors: Vec::new(),
            line_colors: Vec::new(),
            point_colors: Vec::new(),
            attributes: Attributes::default(),
            parts: Vec::new(),
            look: Look::Classic,
            up: DVec3::Z,
            is_welded: Hint(false),
        })
    }

    /// The caller has checked that positions are finite and indices in range.
    pub(crate) fn of_faces(
        positions: Vec<DVec3>,
        polygons: Faces,
        limits: &Limits,
    ) -> Result<Self> {
        let most = limits.length(Limit::FaceCorners);
        if let Some(corners) = polygons.concave_above(most, &positions) {
            let what = format!("a face that is not convex has {corners} corners");
            return Err(limits.passed(Limit::FaceCorners, what));
        }
        let Split { triangles, diagonals, fills, unfilled } = polygons.split(most, &positions);
        let whole = triangles.len() == polygons.len();
        let mesh = Self::of_triangles(positions, triangles)?;
        Ok(if whole { mesh } else { Self { diagonals, polygons, fills, unfilled, ..mesh } })
    }

    pub(crate) fn of_surface(surface: Surface) -> Result<Self> {
        let (positions, faces) = surface.finish();
        if !positions.iter().all(|position| position.is_finite()) {
            return Err(Error::input("a point of the surface is not finite"));
        }
        Self::of_faces(positions, faces, &Limits::default())
    }

    /// Makes every vertex a point, if there is nothing else to draw.
    pub(crate) fn or_point_cloud(mut self) -> Self {
        if self.is_empty() {
            self.points = (0..self.positions.len() as u32).collect();
        }
        self
    }

    /// For a mesh whose positions came from a welder.
    pub(crate) fn known_welded(self) -> Self {
        Self { is_welded: Hint(true), ..self }
    }

    /// For each vertex, the lowest index with the same position.
    pub(crate) fn welded(&self) -> Vec<u32> {
        if self.is_welded.0 {
            (0..self.positions.len() as u32).collect()
        } else {
            weld(&self.positions)
        }
    }
}

fn checked_positions(positions: &[[f64; 3]]) -> Result<Vec<DVec3>> {
    match positions.iter().position(|&position| !DVec3::from(position).is_finite()) {
        Some(index) => Err(Error::input(format!("position {index} is not finite"))),
        None => Ok(positions.iter().copied().map(DVec3::from).collect()),
    }
}

pub(crate) fn check_indices(
    noun: &str,
    lists: &[impl AsRef<[u32]>],
    least: usize,
    count: usize,
) -> Result<()> {
    for (index, list) in lists.iter().map(AsRef::as_ref).enumerate() {
        if list.len() < least {
            return Err(Error::input(format!("{noun} {index} has fewer than {least} corners")));
        }
        if let Some(vertex) = list.iter().find(|&&vertex| vertex as usize >= count) {
            return Err(Error::input(format!(
                "{noun} {index} uses vertex {vertex}, but there are only {count}, counted from 0"
            )));
        }
    }
    Ok(())
}

fn check_colors(colors: &[Color], count: usize, plural: &str) -> Result<()> {
    if colors.len() != count {
        return Err(Error::input(format!(
            "there are {} colours for {count} {plural}",
            colors.len()
        )));
    }
    Ok(())
}

fn check_solid(radii: &[f64], exponents: &[f64], steps: u32) -> Result<()> {
    for (noun, values) in [("a radius", radii), ("an exponent", exponents)] {
        if let Some(value) = values.iter().find(|value| !(value.is_finite() && **value > 0.0)) {
            return Err(Error::input(format!("{noun} must be finite and above 0, not {value}")));
        }
    }
    if !(3..=4096).contains(&steps) {
        return Err(Error::input(format!("a solid takes 3 to 4096 steps, not {steps}")));
    }
    Ok(())
}

pub(crate) fn check_count(count: usize) -> Result<()> {
    if count > MOST_TRIANGLES {
        return Err(Error::input(format!(
            "a mesh holds at most {MOST_TRIANGLES} triangles and as many vertices"
        )));
    }
    Ok(())
}
