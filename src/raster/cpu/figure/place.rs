//! The 2D matrix, applied to many vertices at once.

use std::ops::Range;

use crate::plan::figure::{Figure, List};
use crate::plan::matrix::Row;
use crate::raster::reference::transform;

/// Writes where some of a list's `vertices` are, in subpixels.
#[inline(always)]
pub(super) fn place(figure: &Figure, list: &List, vertices: Range<usize>, placed: &mut [[i32; 2]]) {
    let Some(matrix) = list.common_matrix(vertices.clone()) else {
        return place_each(figure, list, vertices, placed);
    };
    let matrix = &figure.matrices[matrix as usize];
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

fn place_each(figure: &Figure, list: &List, vertices: Range<usize>, placed: &mut [[i32; 2]]) {
    for (placed, vertex) in placed.iter_mut().zip(vertices) {
        *placed = transform::place(figure, list.vertex(vertex)).map(|value| value as i32);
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
