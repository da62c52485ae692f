//! Discs and rings, by their true geometry.

use crate::raster::SampleGrid;
use crate::raster::rules::{Point, Sample};

pub(super) fn draw(
    center: Point,
    radii: [u32; 2],
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample),
) {
    let [inner, outer] = radii.map(i64::from);
    let near = |axis: usize| grid.within(axis, center[axis] - outer..center[axis] + outer);
    for y in near(1) {
        for x in near(0) {
            let square = (grid.center(x) - center[0]).pow(2) + (grid.center(y) - center[1]).pow(2);
            if (inner * inner..outer * outer).contains(&square) {
                plot([x, y]);
            }
        }
    }
}
