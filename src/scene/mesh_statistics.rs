//! What can be counted and measured on a mesh.

use super::mesh::Mesh;
use crate::geometry::topology::{self, Edge, close_seams, edges};
use crate::geometry::volume::volume;

/// The counts and measures of a [`Mesh`], in which vertices at one position are one vertex.
///
/// ```
/// let cube = rastrum::Mesh::open("builtin:cube")?.value.statistics();
/// assert_eq!((cube.faces, cube.vertices, cube.edges), (6, 8, 12));
/// assert_eq!((cube.area, cube.volume), (24.0, Some(8.0)));
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshStatistics {
    /// The faces, before they are split into triangles.
    pub faces: usize,
    /// The vertices in use.
    pub vertices: usize,
    /// The faces' edges, each counted once.
    pub edges: usize,
    /// The edges with an odd number of faces: the rims of holes. Edges that miss each other only
    /// by rounding count as one.
    pub open_edges: usize,
    /// The area of the faces.
    pub area: f64,
    /// Whether there are faces, and no edge is open.
    pub closed: bool,
    /// The volume inside a closed mesh, however its faces are wound.
    pub volume: Option<f64>,
}

impl Mesh {
    /// Counts and measures the mesh.
    pub fn statistics(&self) -> MeshStatistics {
        let mut welded = self.welded();
        let mut edges = edges(&self.triangles, &self.diagonals, &welded);
        let own_edges = edges.iter().filter(|edge| !edge.diagonal).count();
        let mut used = vec![false; welded.len()];
        for (&vertex, in_use) in welded.iter().zip(self.used_vertices()) {
            used[vertex as usize] |= in_use;
        }
        let filled = self.filled();
        let twice_area = filled.triangles.iter().fold(0.0, |sum, triangle| {
            let [a, b, c] = triangle.map(|vertex| filled.positions[vertex as usize]);
            sum + (b - a).cross(c - a).length()
        });
        if edges.iter().any(Edge::is_open) && close_seams(&self.positions, &edges, &mut welded) {
            edges = topology::edges(&self.triangles, &self.diagonals, &welded);
        }
        let open_edges = edges.iter().filter(|edge| edge.is_open()).count();
        let closed = open_edges == 0 && !edges.is_empty();
        MeshStatistics {
            faces: self.faces().count(),
            vertices: used.iter().filter(|&&used| used).count(),
            edges: own_edges,
            open_edges,
            area: twice_area / 2.0,
            closed,
            volume: closed
                .then(|| volume(&self.positions, &self.triangles, &welded, &edges))
                .flatten(),
        }
    }

    /// The faces' edges, each once, as a wireframe shows them. An edge is two vertices, each the
    /// first at its position, with the lower before the higher.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let welded = self.welded();
        let ends = |edge: &Edge| {
            let [from, to] = edge.ends.map(|vertex| welded[vertex as usize]);
            [from.min(to), from.max(to)]
        };
        let edges = edges(&self.triangles, &self.diagonals, &welded);
        edges.iter().filter(|edge| !edge.diagonal).map(ends).collect()
    }
}
