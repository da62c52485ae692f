//! The corners of a batch of triangles, gathered so that vectors can have a lane for each.

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, i32x8};

use super::Vertex;
use crate::raster::cpu::vector::LANES;

/// Gathering many before using any lets their waits for memory overlap.
pub(super) const BATCH: usize = 128;

pub(super) struct Corners([[Vertex; BATCH]; 3]);

/// One corner of each of a vector's triangles.
#[derive(Clone, Copy)]
pub(super) struct Corner<S: Simd> {
    pub x: i32x8<S>,
    pub y: i32x8<S>,
    pub depth: i32x8<S>,
    pub color: i32x8<S>,
}

impl Corners {
    pub fn new() -> Self {
        Self([[Vertex::default(); BATCH]; 3])
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, [a, b, c]: [&Vertex; 3]) {
        (self.0[0][at], self.0[1][at], self.0[2][at]) = (*a, *b, *c);
    }

    pub fn get(&self, at: usize) -> [Vertex; 3] {
        [self.0[0][at], self.0[1][at], self.0[2][at]]
    }

    /// The triangles of one vector. Lanes that were not set hold earlier ones.
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, number: usize) -> [Corner<S>; 3] {
        let [a, b, c] = &self.0;
        [
            transposed(simd, &a.as_chunks().0[number]),
            transposed(simd, &b.as_chunks().0[number]),
            transposed(simd, &c.as_chunks().0[number]),
        ]
    }
}

#[inline(always)]
fn transposed<S: Simd>(simd: S, vertices: &[Vertex; LANES]) -> Corner<S> {
    let words: &[i32; 4 * LANES] = bytemuck::must_cast_ref(vertices);
    let low = i32x4::load_four_interleaved(simd, &words[..2 * LANES]);
    let high = i32x4::load_four_interleaved(simd, &words[2 * LANES..]);
    Corner {
        x: low[0].combine(high[0]),
        y: low[1].combine(high[1]),
        depth: low[2].combine(high[2]),
        color: low[3].combine(high[3]),
    }
}
