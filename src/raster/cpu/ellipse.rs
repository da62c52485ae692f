//! The midpoint circle and ellipse, row by row, since a band wants only some rows.

use std::ops::RangeInclusive;

use super::plotter::Plotter;
use crate::raster::SampleGrid;
use crate::raster::rules::ellipse::doubled_reach;

#[inline(never)]
pub(super) fn draw(
    center: [i32; 2],
    radii: [u32; 2],
    filled: bool,
    grid: &SampleGrid,
    plotter: &mut impl Plotter,
) {
    let reach = radii[1] as i32;
    let rows = (grid.low[1] - center[1]).max(-reach)..(grid.high[1] - center[1]).min(reach + 1);
    for row in rows {
        let (inner, outer) = run(row.abs(), radii).into_inner();
        let inner = if filled { 0 } else { inner };
        plotter.row(grid, center[1] + row, center[0] - outer..center[0] - inner + 1);
        plotter.row(grid, center[1] + row, center[0] + inner..center[0] + outer + 1);
    }
}

/// The outline's columns in one row of a quadrant: those whose nearest pixel is in this row, and
/// the row's own nearest pixel.
pub(super) fn run(row: i32, [a, b]: [u32; 2]) -> RangeInclusive<i32> {
    let last_column = |row: i32| match row {
        0 => a as i32,
        _ if row > b as i32 => -1,
        _ => doubled_reach(2 * row - 1, b, a) / 2,
    };
    let own = (doubled_reach(2 * row, b, a) + 1) / 2;
    own.min(last_column(row + 1) + 1)..=own.max(last_column(row))
}
