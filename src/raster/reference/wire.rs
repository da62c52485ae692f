//! A mesh's lines and points: Bresenham's line, or a band with round ends.

use super::{Point, Sample, line};
use crate::plan::matrix::SUBPIXEL_BITS;
use crate::raster::Grid;

/// Draws a wire that is twice `radius` subpixels wide. A radius of 0 is Bresenham's line.
pub(crate) fn draw(ends: [Point; 2], radius: u32, grid: &Grid, plot: &mut impl FnMut(Sample)) {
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

/// Each end's weight at `point`, by how far along the major axis it lies.
#[inline]
pub(crate) fn weights(ends: [Point; 2], point: Point) -> [i64; 3] {
    let major = major_axis(ends);
    let [from, to] = ends.map(|end| end[major]);
    let position = point[major].clamp(from.min(to), from.max(to));
    if from == to { [1, 1, 0] } else { [(to - position).abs(), (position - from).abs(), 0] }
}

/// 0 for x, or 1 for y.
#[inline]
pub(crate) fn major_axis([from, to]: [Point; 2]) -> usize {
    usize::from((to[0] - from[0]).abs() < (to[1] - from[1]).abs())
}
