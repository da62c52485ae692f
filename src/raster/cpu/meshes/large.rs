//! Triangles of any size against the Z-buffer, a span at a time.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, i64x4};

use super::PackedVertex;
use super::depth::{Slope, ZBuffer};
use crate::raster::SampleGrid;
use crate::raster::cpu::spans;
use crate::raster::cpu::vector::{LANE_NUMBERS, LANES};

/// Draws a triangle, pushed back by `bias`. Depth steps along a row as Bresenham's line does: by a quotient,
/// and a remainder that carries.
#[inline(never)]
pub(super) fn draw<S: Simd>(
    simd: S,
    corners: [PackedVertex; 3],
    bias: i32,
    id: u32,
    grid: &SampleGrid,
    nearest: &mut ZBuffer,
) {
    let positions @ [a, b, c] = corners.map(|corner| corner.wide().position);
    let signed_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    let (total, turn) = (signed_area.abs(), signed_area.signum());
    if total == 0 {
        return;
    }
    let slope = Slope::new(corners.map(|corner| corner.depth), total);
    let side = |from: [i64; 2], to: [i64; 2]| [(from[1] - to[1]) * turn, (to[0] - from[0]) * turn];
    let [one, other] = [side(c, a), side(a, b)];
    // If this overflows, no row has two samples, and it goes unused.
    let step = slope.rise([one[0] << grid.bits, other[0] << grid.bits]);
    let (mut wholes, mut parts, mut stride) = ([0; LANES], [[0; LANES / 2]; 2], (0, 0));
    for (whole, part) in wholes.iter_mut().zip(parts.as_flattened_mut()) {
        (*whole, *part) = stride;
        stride = slope.add(stride, step);
    }
    let base = corners[0].depth - bias;
    simd.vectorize(
        #[inline(always)]
        || {
            spans::triangle(
                positions,
                grid,
                #[inline(always)]
                |y, columns| {
                    if columns.is_empty() {
                        return;
                    }
                    let away = [grid.center(columns.start) - a[0], grid.center(y) - a[1]];
                    let weight = |[right, down]: [i64; 2]| right * away[0] + down * away[1];
                    let (mut rise, mut x) =
                        (slope.rise([weight(one), weight(other)]), columns.start);
                    while x < columns.end {
                        let room = i64x4::splat(simd, total - rise.1 - 1);
                        let low = i64x4::load_array(simd, parts[0]).simd_gt(room);
                        let high = i64x4::load_array(simd, parts[1]).simd_gt(room);
                        let depths = i32x8::load_array(simd, wholes) + base.wrapping_add(rise.0)
                            - low.narrow(high).to_vector();
                        let outside =
                            i32x8::load_array(simd, LANE_NUMBERS).simd_ge(columns.end - x);
                        let (at, id) = (nearest.place(grid, x, y), i32x8::splat(simd, id as i32));
                        nearest.planes().keep(at, depths, outside, id);
                        (rise, x) = (slope.add(rise, stride), x + LANES as i32);
                    }
                },
            );
        },
    );
}
