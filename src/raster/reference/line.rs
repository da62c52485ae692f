//! Bresenham's line.

use crate::raster::SampleGrid;
use crate::raster::rules::Sample;

pub(super) fn draw(
    mut from: Sample,
    mut to: Sample,
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample),
) {
    let major = usize::from((to[0] - from[0]).abs() < (to[1] - from[1]).abs());
    let minor = 1 - major;
    if from[major] > to[major] {
        (from, to) = (to, from);
    }
    let n = i64::from(to[major] - from[major]);
    let m = i64::from(to[minor] - from[minor]).abs();
    let direction = (to[minor] - from[minor]).signum();

    // Join the line where it reaches the tile. At k = 0 this is p = 2m − n.
    let first = from[major].max(grid.low[major]);
    let k = i64::from(first - from[major]);
    let offset = (2 * m * k + n) / (2 * n).max(1);
    let mut decision = 2 * m * (k + 1) - n - 2 * n * offset;
    let mut pixel = from;
    pixel[minor] += direction * offset.min(m) as i32;

    for position in first..=to[major].min(grid.high[major] - 1) {
        pixel[major] = position;
        plot(pixel);
        if decision >= 0 {
            pixel[minor] += direction;
            decision -= 2 * n;
        }
        decision += 2 * m;
    }
}
