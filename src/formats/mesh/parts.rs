//! What the readers of indexed formats gather, and how it becomes a mesh.

use glam::DVec3;

use super::colors::vary;
use crate::color::Color;
use crate::error::Result;
use crate::geometry::faces::Faces;
use crate::limits::Limits;
use crate::scene::mesh::Mesh;

/// The reader checks that positions are finite and indices in range.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) positions: Vec<DVec3>,
    pub(super) faces: Faces,
    pub(super) lines: Vec<[u32; 2]>,
    pub(super) points: Vec<u32>,
}

/// Each list is whole or empty.
pub(super) struct Colors {
    pub(super) vertices: Vec<Color>,
    pub(super) faces: Vec<Color>,
    pub(super) lines: Vec<Color>,
    pub(super) points: Vec<Color>,
}

impl Mesh {
    /// The first triangle of each of `faces`, which are in rising order.
    pub(super) fn first_triangles(&self, faces: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut sizes, mut passed, mut triangles) = (self.faces().map(<[u32]>::len), 0, 0);
        let first = |face| {
            triangles += sizes.by_ref().take(face - passed).map(|size| size - 2).sum::<usize>();
            passed = face;
            triangles
        };
        faces.into_iter().map(first).collect()
    }
}

impl Parts {
    pub(super) fn add_polyline(&mut self, vertices: &[u32]) {
        match vertices {
            [point] => self.points.push(*point),
            _ => self.lines.extend(vertices.windows(2).map(|ends| [ends[0], ends[1]])),
        }
    }

    /// How many faces, lines and points there are so far.
    pub(super) fn counts(&self) -> [usize; 3] {
        [self.faces.len(), self.lines.len(), self.points.len()]
    }

    pub(super) fn finish(self, colors: Colors, limits: &Limits) -> Result<Mesh> {
        let mut mesh = Mesh::of_faces(self.positions, self.faces, limits)?;
        (mesh.lines, mesh.points) = (self.lines, self.points);
        let [faces, lines, points] = [colors.faces, colors.lines, colors.points]
            .map(|list| if list.iter().any(|color| color.a > 0) { list } else { Vec::new() });
        // One colour on every vertex is an exporter's default, and must not hide the others' own.
        let others = if mesh.triangles.is_empty() { &lines } else { &faces };
        if vary(&colors.vertices) || !vary(others) {
            mesh.vertex_colors = colors.vertices;
        }
        (mesh.line_colors, mesh.point_colors) = (lines, points);
        if !faces.is_empty() {
            mesh = mesh.with_face_colors(faces)?;
        }
        Ok(mesh.or_point_cloud())
    }
}
