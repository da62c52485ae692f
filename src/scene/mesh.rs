//! Meshes.

use glam::DVec3;

use crate::color::Color;

/// Triangles, lines and points in space.
///
/// Every position is finite and every index is in range.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    /// In input order. A face of n corners is n − 2 triangles in a row, degenerate ones too.
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each triangle, bit k is set if its side from corner k to k + 1 only splits a larger
    /// face. Empty if every face is a triangle.
    pub(crate) diagonals: Vec<u8>,
    pub(crate) lines: Vec<[u32; 2]>,
    /// The vertices that are drawn as points in every mode: all of them in a point cloud.
    pub(crate) points: Vec<u32>,
    /// One for each position, or none. A transparent entry stands for no colour.
    pub(crate) vertex_colors: Vec<Color>,
    /// One for each triangle, or none. A transparent entry stands for no colour.
    /// A vertex's own colour comes before its triangle's.
    pub(crate) triangle_colors: Vec<Color>,
    /// The direction that is up by the habit of the mesh's format.
    pub(crate) up: DVec3,
}
