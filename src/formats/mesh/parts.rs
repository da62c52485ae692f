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

impl Parts {
    pub(super) fn add_polyline(&mut self, vertices: &[u32]) {
        match vertices {
            [point] => self.points.push(*point),
            _ => self.lines.extend(vertices.windows(2).map(|ends| [ends[0], ends[1]])),
        }
    }

    /// Each list of colours is whole or empty.
    pub(super) fn finish(
        self,
        vertex_colors: Vec<Color>,
        face_colors: Vec<Color>,
        limits: &Limits,
    ) -> Result<Mesh> {
        let mut mesh = Mesh::of_faces(self.positions, self.faces, limits)?;
        (mesh.lines, mesh.points) = (self.lines, self.points);
        // One colour on every vertex is an exporter's default, and must not hide the faces' own.
        if vary(&vertex_colors) || !vary(&face_colors) {
            mesh.vertex_colors = vertex_colors;
        }
        if face_colors.iter().any(|color| color.a > 0) {
            mesh = mesh.with_face_colors(face_colors)?;
        }
        Ok(mesh.or_point_cloud())
    }
}
