//! From many 2D vertices at once to their places on the canvas and in a tile.

use std::ops::Range;

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use crate::plan::matrix::{Row, SUBPIXEL_BITS};
use crate::plan::shapes::{List, ShapeChunk};
use crate::raster::SampleGrid;
use crate::raster::rules::transform;

/// Writes where some of a list's `vertices` are, in subpixels.
#[inline(always)]
pub(super) fn place(
    chunk: &ShapeChunk,
    list: &List,
    vertices: Range<usize>,
    placed: &mut [[i32; 2]],
) {
    let Some(matrix) = list.common_matrix(vertices.clone()) else {
        return place_each(chunk, list, vertices, placed);
    };
    let matrix = &chunk.matrices[matrix as usize];
    let (pairs, [across, down, ..]) =
        (placed.iter_mut().zip(&list.positions[vertices]), matrix.rows);
    if let Some([across, down]) = matrix.shifts() {
        for (placed, &[x, y]) in pairs {
            *placed = [across.apply(x), down.apply(y)];
        }
    } else {
        for (placed, &position) in pairs {
            *placed = [along(&across, position), along(&down, position)];
        }
    }
}

fn place_each(chunk: &ShapeChunk, list: &List, vertices: Range<usize>, placed: &mut [[i32; 2]]) {
    for (placed, vertex) in placed.iter_mut().zip(vertices) {
        *placed = transform::place(chunk, list.vertex(vertex)).map(|value| value as i32);
    }
}

#[inline(always)]
fn along(row: &Row, [x, y]: [i32; 2]) -> i32 {
    // AVX2 has no signed 64-bit shift, so the sum is lifted past zero and let down afterward.
    const LIFT: i64 = 1 << 62;
    let sum = i64::from(row.weights[0]) * i64::from(x) + i64::from(row.weights[1]) * i64::from(y);
    let offset = (row.offset + (1 << 29) - (LIFT >> row.shift)) as u64;
    (((sum + LIFT) as u64 >> row.shift).wrapping_add(offset) >> 30) as i32
}

/// Finds vertices in a tile. A vector of pairs holds the x and the y of four.
#[derive(Clone, Copy)]
pub(super) struct Locator<S: Simd> {
    closed_edge: i32x8<S>,
    /// Rows that count upward are turned over by taking their complement.
    flip: i32x8<S>,
    corner: i32x8<S>,
    pub width: i32,
    pub height: i32,
}

#[inline(always)]
pub(super) fn pairs<S: Simd>(simd: S, [x, y]: [i32; 2]) -> i32x8<S> {
    i32x8::load_array(simd, [x, y, x, y, x, y, x, y])
}

impl<S: Simd> Locator<S> {
    #[inline(always)]
    pub fn new(simd: S, closed_edge: [i32; 2], grid: SampleGrid) -> Self {
        Self {
            closed_edge: pairs(simd, closed_edge),
            flip: pairs(simd, [0, -i32::from(grid.y_up)]),
            corner: pairs(simd, [grid.low[0], if grid.y_up { -grid.high[1] } else { grid.low[1] }]),
            width: grid.width() as i32,
            height: grid.height() as i32,
        }
    }

    #[inline(always)]
    pub fn pixels(&self, subpixels: i32x8<S>) -> i32x8<S> {
        (subpixels >> SUBPIXEL_BITS) + subpixels.simd_eq(self.closed_edge).to_vector()
    }

    /// The stored columns and rows of two vectors of pixels.
    #[inline(always)]
    pub fn stored(&self, one: i32x8<S>, other: i32x8<S>) -> (i32x8<S>, i32x8<S>) {
        ((one ^ self.flip) - self.corner).deinterleave((other ^ self.flip) - self.corner)
    }

    /// Where they are among the tile's samples, or −1 outside it.
    #[inline(always)]
    pub fn indices(&self, one: i32x8<S>, other: i32x8<S>) -> i32x8<S> {
        let (columns, rows) = self.stored(one, other);
        let outside = columns | rows | !(columns - self.width) | !(rows - self.height);
        (rows * self.width + columns) | (outside >> 31)
    }
}
