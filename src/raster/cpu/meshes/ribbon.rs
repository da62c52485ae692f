//! A wide wire: the reference's band with round ends, a column of samples at a time.

use std::ops::Range;

use crate::raster::SampleGrid;
use crate::raster::cpu::vector::square_root;
use crate::raster::rules::interpolate::major_axis;

/// Calls `column` with whether y is the major axis, a place along that, and the samples across it.
#[inline(always)]
pub(super) fn draw(
    ends: [[i64; 2]; 2],
    radius: i64,
    grid: &SampleGrid,
    mut column: impl FnMut(bool, i32, Range<i32>),
) {
    let steep = major_axis(ends) == 1;
    let turned = |[x, y]: [i64; 2]| if steep { [y, x] } else { [x, y] };
    let (one, other, major) = (turned(ends[0]), turned(ends[1]), usize::from(steep));
    let (from, to) = if one[0] <= other[0] { (one, other) } else { (other, one) };
    let (run, rise) = ((to[0] - from[0]).max(1), to[1] - from[1]);
    let direction = [(run << 14) >> run.ilog2(), (rise << 14) >> run.ilog2()];
    let length = square_root((direction[0].pow(2) + direction[1].pow(2)) as i32);
    let half = radius * i64::from(length) / direction[0];
    let is_past = |[x, y]: [i64; 2], outward: i64| {
        outward * (x * direction[0] + y * direction[1]) > 0 && x * x + y * y >= radius * radius
    };

    for along in grid.within(major, from[0] - radius..to[0] + radius) {
        let position = grid.center(along);
        let middle = from[1] + (rise * (position - from[0])).div_euclid(run);
        let across = grid.within(1 - major, middle - half..middle + half);
        // This far from both ends, no sample is beyond either.
        if (position - from[0]).min(to[0] - position) > half {
            column(steep, along, across);
            continue;
        }
        for sample in across {
            let away = |end: [i64; 2]| [position - end[0], grid.center(sample) - end[1]];
            if !is_past(away(from), -1) && !is_past(away(to), 1) {
                column(steep, along, sample..sample + 1);
            }
        }
    }
}
