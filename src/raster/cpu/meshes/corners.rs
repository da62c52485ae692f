//! The corners of a batch of triangles, gathered so that vectors can have a lane for each.

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, i32x8};

use super::PackedVertex;
use crate::raster::cpu::vector::LANES;

/// Gathering many before using any lets their waits for memory overlap.
pub(super) const BATCH: usize = 128;

/// Each corner of each triangle.
pub(super) struct Corners {
    numbers: [[u32; 3]; BATCH],
    vertices: [[[i32; 4]; BATCH]; 3],
}

/// One corner of each of a vector's triangles.
#[derive(Clone, Copy)]
pub(super) struct CornerLanes<S: Simd> {
    pub x: i32x8<S>,
    pub y: i32x8<S>,
    pub depth: i32x8<S>,
    pub color: i32x8<S>,
}

impl Corners {
    pub fn new() -> Self {
        Self { numbers: [[0; 3]; BATCH], vertices: [[[0; 4]; BATCH]; 3] }
    }

    /// Takes the triangles with `ids`, counted from `first_id`, into the lanes from `first` on.
    /// It stops at one that is not among `triangles`, and says which lane is next.
    #[inline(never)]
    pub fn gather(
        &mut self,
        first: usize,
        ids: &[i32],
        first_id: u32,
        triangles: &[[u32; 3]],
        vertices: &[PackedVertex],
    ) -> usize {
        // The shorter each loop is, the more of its waits overlap.
        let mut end = first;
        for (numbers, &id) in self.numbers[first..].iter_mut().zip(&ids[first..]) {
            let Some(&own) = triangles.get((id as u32).wrapping_sub(first_id) as usize) else {
                break;
            };
            (*numbers, end) = (own, end + 1);
        }
        let vertices: &[[i32; 4]] = bytemuck::must_cast_slice(vertices);
        for lane in first..end.min(BATCH) {
            for (lanes, number) in self.vertices.iter_mut().zip(self.numbers[lane]) {
                lanes[lane] = vertices[number as usize];
            }
        }
        end
    }

    pub fn get(&self, lane: usize) -> [PackedVertex; 3] {
        self.vertices.each_ref().map(|lanes| bytemuck::must_cast(lanes[lane]))
    }

    /// The triangles of one vector. Lanes that were not set hold earlier ones.
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, number: usize) -> [CornerLanes<S>; 3] {
        let [a, b, c] = &self.vertices;
        [
            transposed(simd, &a.as_chunks().0[number]),
            transposed(simd, &b.as_chunks().0[number]),
            transposed(simd, &c.as_chunks().0[number]),
        ]
    }

    /// One triangle, in every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(&self, simd: S, lane: usize) -> [CornerLanes<S>; 3] {
        let [a, b, c] = &self.vertices;
        [splat(simd, &a[lane]), splat(simd, &b[lane]), splat(simd, &c[lane])]
    }
}

#[inline(always)]
fn splat<S: Simd>(simd: S, &[x, y, depth, color]: &[i32; 4]) -> CornerLanes<S> {
    CornerLanes {
        x: i32x8::splat(simd, x),
        y: i32x8::splat(simd, y),
        depth: i32x8::splat(simd, depth),
        color: i32x8::splat(simd, color),
    }
}

#[inline(always)]
fn transposed<S: Simd>(simd: S, vertices: &[[i32; 4]; LANES]) -> CornerLanes<S> {
    let words = vertices.as_flattened();
    let low = i32x4::load_four_interleaved(simd, &words[..2 * LANES]);
    let high = i32x4::load_four_interleaved(simd, &words[2 * LANES..]);
    CornerLanes {
        x: low[0].combine(high[0]),
        y: low[1].combine(high[1]),
        depth: low[2].combine(high[2]),
        color: low[3].combine(high[3]),
    }
}
