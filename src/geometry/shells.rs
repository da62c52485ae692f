//! The pieces of a mesh that hang together, and whether each is closed.

use glam::DVec3;

use super::topology::{Edge, close_seams, edges};
use super::volume::{Sets, windings};

pub(crate) struct Shells {
    /// For each vertex, the one that stands for it once seams are closed.
    pub welded: Vec<u32>,
    pub edges: Vec<Edge>,
    /// For each vertex, one that stands for its shell.
    roots: Vec<u32>,
    /// By those.
    is_open: Vec<bool>,
}

impl Shells {
    pub fn new(
        positions: &[DVec3],
        triangles: &[[u32; 3]],
        diagonals: &[u8],
        mut welded: Vec<u32>,
    ) -> Self {
        let mut all = edges(triangles, diagonals, &welded);
        if all.iter().any(Edge::is_open) && close_seams(positions, &all, &mut welded) {
            all = edges(triangles, diagonals, &welded);
        }
        let mut joined = Sets::new(positions.len());
        for edge in &all {
            joined.join(welded[edge.ends[0] as usize], welded[edge.ends[1] as usize], false);
        }
        let roots = Vec::from_iter(welded.iter().map(|&vertex| joined.find(vertex).0));
        let mut is_open = vec![false; positions.len()];
        for edge in all.iter().filter(|edge| edge.is_open()) {
            is_open[roots[edge.ends[0] as usize] as usize] = true;
        }
        Self { welded, edges: all, roots, is_open }
    }

    /// A number that the vertices of one shell share.
    pub fn of(&self, vertex: u32) -> u32 {
        self.roots[vertex as usize]
    }

    pub fn is_closed(&self, vertex: u32) -> bool {
        !self.is_open[self.of(vertex) as usize]
    }

    /// For each triangle, whether it is wound against most of its surface.
    pub fn reversed(&self, triangles: &[[u32; 3]]) -> Vec<bool> {
        let signs = windings(triangles, &self.welded, &self.edges);
        signs.map_or(vec![false; triangles.len()], |all| {
            all.iter().map(|&sign| sign < 0.0).collect()
        })
    }
}
