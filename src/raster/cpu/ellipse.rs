//! The midpoint circle and ellipse, row by row, since a band wants only some rows.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use super::pen::Pen;
use crate::raster::Grid;
use crate::raster::reference::ellipse::doubled_reach;

/// Circles with a radius under this are stamped from a table.
const STAMPED: usize = 256;

/// The right half of a circle's outline, top row first.
struct Stamp {
    pixels: Vec<[i16; 2]>,
    /// Where each row starts among the pixels, and where the last one ends.
    rows: Vec<usize>,
}

pub(super) fn draw(
    center: [i32; 2],
    radii: [u32; 2],
    filled: bool,
    grid: &Grid,
    pen: &mut impl Pen,
) {
    let [a, b] = radii.map(|radius| radius as i32);
    let rows = (grid.low[1] - center[1]).max(-b)..(grid.high[1] - center[1]).min(b + 1);
    let is_within_sides = center[0] - a >= grid.low[0] && center[0] + a < grid.high[0];
    if !filled && a == b && (a as usize) < STAMPED && is_within_sides {
        return stamp(center, a, rows, grid, pen);
    }
    for row in rows {
        let (inner, outer) = run(row.abs(), radii).into_inner();
        let inner = if filled { 0 } else { inner };
        pen.row(grid, center[1] + row, center[0] - outer..center[0] - inner + 1);
        pen.row(grid, center[1] + row, center[0] + inner..center[0] + outer + 1);
    }
}

/// The outline's columns in one row of a quadrant: those whose nearest pixel is in this row, and
/// the row's own nearest pixel.
fn run(row: i32, [a, b]: [u32; 2]) -> RangeInclusive<i32> {
    let last_column = |row: i32| match row {
        0 => a as i32,
        _ if row > b as i32 => -1,
        _ => doubled_reach(2 * row - 1, b, a) / 2,
    };
    let own = (doubled_reach(2 * row, b, a) + 1) / 2;
    own.min(last_column(row + 1) + 1)..=own.max(last_column(row))
}

#[inline]
fn stamp(center: [i32; 2], radius: i32, rows: Range<i32>, grid: &Grid, pen: &mut impl Pen) {
    static STAMPS: [OnceLock<Stamp>; STAMPED] = [const { OnceLock::new() }; STAMPED];
    let stamp = STAMPS[radius as usize].get_or_init(|| {
        let mut stamp = Stamp { pixels: Vec::new(), rows: vec![0] };
        for row in -radius..=radius {
            stamp.pixels.extend(
                run(row.abs(), [radius as u32; 2]).map(|column| [column as i16, row as i16]),
            );
            stamp.rows.push(stamp.pixels.len());
        }
        stamp
    });
    let down = if grid.y_up { -(grid.width() as isize) } else { grid.width() as isize };
    let first =
        grid.stored_row(center[1] + rows.start) * grid.width() + (center[0] - grid.low[0]) as usize;
    let middle = first as isize - rows.start as isize * down;
    let [start, end] = [rows.start, rows.end].map(|row| stamp.rows[(row + radius) as usize]);
    for &[column, row] in &stamp.pixels[start..end] {
        let at = middle + isize::from(row) * down;
        pen.plot((at - isize::from(column)) as usize);
        pen.plot((at + isize::from(column)) as usize);
    }
}
