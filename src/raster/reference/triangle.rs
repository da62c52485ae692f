//! Triangles, by edge functions and the top-left rule.

use super::{Point, Sample};
use crate::raster::Grid;

/// Calls `plot` with each covered sample and its barycentric [`weights`].
pub(super) fn draw(corners: [Point; 3], grid: &Grid, plot: &mut impl FnMut(Sample, [i64; 3])) {
    let top = corners.iter().map(|corner| corner[1]).fold(i64::MAX, i64::min);
    let bottom = corners.iter().map(|corner| corner[1]).fold(i64::MIN, i64::max);
    for y in grid.within(1, top..bottom) {
        // Only the stretch between the sides can be covered.
        let (mut left, mut right) = (i64::MAX / 2, i64::MIN / 2);
        for side in 0..3 {
            let ends = [corners[side], corners[(side + 1) % 3]];
            if let Some(x) = super::polygon::crossing(ends, grid.center(y)) {
                (left, right) = (left.min(x), right.max(x));
            }
        }
        for x in grid.within(0, left..right) {
            plot([x, y], weights(corners, [grid.center(x), grid.center(y)]));
        }
    }
}

/// Whether the triangle covers `point`: it lies from one side's crossing up to the other's.
pub(super) fn covers(corners: [Point; 3], [x, y]: Point) -> bool {
    let crossings = (0..3)
        .filter_map(|side| super::polygon::crossing([corners[side], corners[(side + 1) % 3]], y));
    crossings.filter(|&crossing| crossing <= x).count() == 1
}

/// Each corner's edge function at `point`. They are positive inside, and sum to twice the area.
#[inline]
pub(crate) fn weights([a, b, c]: [Point; 3], point: Point) -> [i64; 3] {
    let edge = |from: Point, to: Point, [x, y]: Point| {
        (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
    };
    let sign = edge(a, b, c).signum();
    [edge(b, c, point) * sign, edge(c, a, point) * sign, edge(a, b, point) * sign]
}

/// The depths' weighted mean, rounded down. Depth is linear on the canvas.
pub(super) fn depth(weights: [i64; 3], depths: [i64; 3]) -> i64 {
    let sum: i128 = (0..3).map(|at| i128::from(weights[at]) * i128::from(depths[at])).sum();
    (sum / i128::from(weights.iter().sum::<i64>())) as i64
}

/// How much the depth can change over `reach` subpixels along each axis, and a little for rounding.
pub(crate) fn bias([a, b, c]: [Point; 3], depths: [i64; 3], reach: u32) -> i64 {
    let rise = |axis: usize| {
        ((b[axis] - a[axis]) * (depths[2] - depths[0])
            - (c[axis] - a[axis]) * (depths[1] - depths[0]))
            .abs()
    };
    let area = weights([a, b, c], a)[0].max(1);
    let change = (i128::from(rise(0)) + i128::from(rise(1))) * i128::from(reach) / i128::from(area);
    change.min(1 << 30) as i64 + 64
}
