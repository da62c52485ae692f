//! Putting scattered primitives in an order that keeps neighbouring threads on the same memory.
//!
//! Opaque layers settle by their ids, so their order in a list changes no pixel.

use std::ops::Range;

use crate::plan::figure::{Figure, Kind};
use crate::plan::matrix::SUBPIXEL_BITS;
use crate::raster::reference::transform::place;

/// Fewer primitives than this leave the samples that they touch in the cache.
const LEAST: usize = 1 << 12;
/// A cell is 2⁷ pixels wide and 2⁵ high. Cells repeat after 16 across and 64 down.
const CELL_BITS: [u32; 2] = [7, 5];
const CELLS: [usize; 2] = [16, 64];

/// The `entries` of an opaque list cell by cell, unless most already follow one in their cell.
/// Within a cell they keep their order.
pub(super) fn by_cell(figure: &Figure, kind: Kind, entries: Range<usize>) -> Option<Vec<u32>> {
    // A point's tag would cost what its order saves, and polygons are drawn some at a time.
    if entries.len() < LEAST || matches!(kind, Kind::Point | Kind::Polygon) {
        return None;
    }
    let cell = |entry: usize| {
        let position = place(figure, figure.opaque[kind].vertex(entry * kind.vertices()));
        let [column, row] = [0, 1].map(|axis| {
            (position[axis] >> (SUBPIXEL_BITS + CELL_BITS[axis])) as usize % CELLS[axis]
        });
        (row * CELLS[0] + column) as u16
    };
    let samples = entries.clone().skip(1).step_by(entries.len() / 64);
    if samples.filter(|&entry| cell(entry) != cell(entry - 1)).count() < 32 {
        return None;
    }
    let cells: Vec<u16> = entries.clone().map(cell).collect();
    let mut next = [0; CELLS[0] * CELLS[1]];
    cells.iter().for_each(|&cell| next[usize::from(cell)] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut order = vec![0; entries.len()];
    for (entry, cell) in entries.zip(cells) {
        order[next[usize::from(cell)]] = entry as u32;
        next[usize::from(cell)] += 1;
    }
    Some(order)
}
