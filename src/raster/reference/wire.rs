//! A mesh's lines and points: Bresenham's line, or a band with round ends.

use super::line;
use crate::plan::matrix::SUBPIXEL_BITS;
use crate::raster::SampleGrid;
use crate::raster::rules::interpolate::major_axis;
use crate::raster::rules::{Point, Sample};

/// Draws a wire that is twice `radius` subpixels wide. A radius of 0 is Bresenham's line.
pub(super) fn draw(
    ends: [Point; 2],
    radius: u32,
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample),
) {
    if radius == 0 {
        let [from, to] = ends.map(|end| end.map(|value| (value >> SUBPIXEL_BITS) as i32));
        return line::draw(from, to, grid, plot);
    }
    let (major, radius) = (major_axis(ends), i64::from(radius));
    let minor = 1 - major;
    let [from, to] = if ends[0][major] <= ends[1][major] { ends } else { [ends[1], ends[0]] };
    let (run, rise) = ((to[major] - from[major]).max(1), to[minor] - from[minor]);
    // The direction, with its longer component at 15 bits.
    let direction = [run, rise].map(|value| (value << 14) >> run.ilog2());
    let length = (direction[0].pow(2) + direction[1].pow(2)).isqrt();
    let half_band = radius * length / direction[0];

    for along in grid.within(major, from[major] - radius..to[major] + radius) {
        let middle = from[minor] + (rise * (grid.center(along) - from[major])).div_euclid(run);
        for across in grid.within(minor, middle - half_band..middle + half_band) {
            let is_past = |end: Point, outward: i64| {
                let away = [grid.center(along) - end[major], grid.center(across) - end[minor]];
                outward * (away[0] * direction[0] + away[1] * direction[1]) > 0
                    && away[0].pow(2) + away[1].pow(2) >= radius * radius
            };
            if !is_past(from, -1) && !is_past(to, 1) {
                plot(if major == 0 { [along, across] } else { [across, along] });
            }
        }
    }
}
