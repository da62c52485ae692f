//! Triangles, by edge functions and the top-left rule.

use crate::raster::SampleGrid;
use crate::raster::rules::interpolate::triangle_weights;
use crate::raster::rules::polygon::crossing;
use crate::raster::rules::{Point, Sample};

/// Calls `plot` with each covered sample and its barycentric weights.
pub(super) fn draw(
    corners: [Point; 3],
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample, [i64; 3]),
) {
    let top = corners.iter().map(|corner| corner[1]).fold(i64::MAX, i64::min);
    let bottom = corners.iter().map(|corner| corner[1]).fold(i64::MIN, i64::max);
    for y in grid.within(1, top..bottom) {
        // Only the stretch between the sides can be covered.
        let (mut left, mut right) = (i64::MAX / 2, i64::MIN / 2);
        for side in 0..3 {
            let ends = [corners[side], corners[(side + 1) % 3]];
            if let Some(x) = crossing(ends, grid.center(y)) {
                (left, right) = (left.min(x), right.max(x));
            }
        }
        for x in grid.within(0, left..right) {
            plot([x, y], triangle_weights(corners, [grid.center(x), grid.center(y)]));
        }
    }
}

/// The depths' weighted mean, rounded down. Depth is linear on the canvas.
pub(super) fn depth(weights: [i64; 3], depths: [i64; 3]) -> i64 {
    let sum: i128 = (0..3).map(|at| i128::from(weights[at]) * i128::from(depths[at])).sum();
    (sum / i128::from(weights.iter().sum::<i64>())) as i64
}
