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
    rows: Vec<u16>,
}

#[inline(always)]
pub(super) fn draw(
    center: [i32; 2],
    radii: [u32; 2],
    filled: bool,
    grid: &Grid,
    pen: &mut impl Pen,
) {
    let [a, b] = radii.map(|radius| radius as i32);
    let rows = (grid.low[1] - center[1]).max(-b)..(grid.high[1] - center[1]).min(b + 1);
    if !filled && a == b && (a as usize) < STAMPED {
        return stamp(center, a, rows, grid, pen);
    }
    by_rows(center, radii, filled, rows, grid, pen);
}

#[inline(never)]
fn by_rows(
    center: [i32; 2],
    radii: [u32; 2],
    filled: bool,
    rows: Range<i32>,
    grid: &Grid,
    pen: &mut impl Pen,
) {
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

#[inline(always)]
fn stamp(center: [i32; 2], radius: i32, rows: Range<i32>, grid: &Grid, pen: &mut impl Pen) {
    static STAMPS: [OnceLock<Stamp>; STAMPED] = [const { OnceLock::new() }; STAMPED];
    let stamp = STAMPS[radius as usize].get_or_init(|| {
        let mut stamp = Stamp { pixels: Vec::new(), rows: vec![0] };
        for row in -radius..=radius {
            stamp.pixels.extend(
                run(row.abs(), [radius as u32; 2]).map(|column| [column as i16, row as i16]),
            );
            stamp.rows.push(stamp.pixels.len() as u16);
        }
        stamp
    });
    let down = if grid.y_up { -(grid.width() as isize) } else { grid.width() as isize };
    let (left, width) = ((center[0] - grid.low[0]) as isize, grid.width() as isize);
    let first = grid.stored_row(center[1] + rows.start) as isize * width + left;
    let middle = first - rows.start as isize * down;
    let [start, end] =
        [rows.start, rows.end].map(|row| usize::from(stamp.rows[(row + radius) as usize]));
    let pixels = stamp.pixels[start..end].iter();
    let pixels =
        pixels.map(|&[column, row]| (isize::from(column), middle + isize::from(row) * down));
    if (radius as isize..width - radius as isize).contains(&left) {
        for (column, at) in pixels {
            pen.plot((at - column) as usize);
            pen.plot((at + column) as usize);
        }
    } else {
        for (column, at) in pixels {
            for side in [-column, column] {
                if (0..width).contains(&(left + side)) {
                    pen.plot((at + side) as usize);
                }
            }
        }
    }
}
