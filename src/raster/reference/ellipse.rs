//! The midpoint circle and ellipse.

use crate::raster::SampleGrid;
use crate::raster::rules::Sample;
use crate::raster::rules::ellipse::doubled_reach;

/// In every column the pixels nearest the curve, and in every row likewise.
pub(super) fn outline(
    center: Sample,
    radii: [u32; 2],
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample),
) {
    for (along, across) in [(0, 1), (1, 0)] {
        for position in visible(center, radii, along, grid) {
            let offset = nearest(position - center[along], radii[along], radii[across]);
            for side in [-offset, offset] {
                let mut pixel = [position; 2];
                pixel[across] = center[across] + side;
                plot(pixel);
            }
        }
    }
}

/// Each row from its leftmost outline pixel to its rightmost.
pub(super) fn fill(
    center: Sample,
    [a, b]: [u32; 2],
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample),
) {
    for y in visible(center, [a, b], 1, grid) {
        let row = (y - center[1]).abs();
        // The row's own pixel, or a column farther out whose pixel is in this row.
        let last_column = if row == 0 { a as i32 } else { doubled_reach(2 * row - 1, b, a) / 2 };
        let half = nearest(row, b, a).max(last_column);
        for x in (center[0] - half).max(grid.low[0])..=(center[0] + half).min(grid.high[0] - 1) {
            plot([x, y]);
        }
    }
}

fn visible(
    center: Sample,
    radii: [u32; 2],
    axis: usize,
    grid: &SampleGrid,
) -> std::ops::RangeInclusive<i32> {
    let radius = radii[axis] as i32;
    (center[axis] - radius).max(grid.low[axis])..=(center[axis] + radius).min(grid.high[axis] - 1)
}

/// The midpoint rule: at column `x`, the last row y whose midpoint y − ½ is inside the curve.
fn nearest(x: i32, a: u32, b: u32) -> i32 {
    (doubled_reach(2 * x, a, b) + 1) / 2
}
