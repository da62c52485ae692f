//! Putting scattered primitives in an order that keeps neighbouring threads on the same memory,
//! and for about as long.
//!
//! Opaque layers settle by their ids, so their order in a list changes no pixel.

use std::ops::Range;

use crate::plan::matrix::SUBPIXEL_BITS;
use crate::plan::shapes::{Kind, ShapeChunk};
use crate::raster::rules::transform::place;

/// Fewer primitives than this leave the samples that they touch in the cache.
const LEAST: usize = 1 << 12;
/// A cell is 2⁷ pixels wide and 2⁵ high. Cells repeat after 16 across and 64 down.
const CELL_BITS: [u32; 2] = [7, 5];
const CELLS: [usize; 2] = [16, 64];
/// Lines take four steps in a turn. Those of one, two, three and more turns are each a class.
const CLASSES: usize = 4;

/// The `entries` of an opaque list by cell and by class, unless most already follow one in their
/// cell. Otherwise they keep their order, so that the latest can still go first.
pub(super) fn by_cell(chunk: &ShapeChunk, kind: Kind, entries: Range<usize>) -> Option<Vec<u32>> {
    // A point's tag would cost what its order saves, and polygons are drawn some at a time.
    if entries.len() < LEAST || matches!(kind, Kind::Point | Kind::Polygon) {
        return None;
    }
    let pixel =
        |vertex| place(chunk, chunk.opaque[kind].vertex(vertex)).map(|at| at >> SUBPIXEL_BITS);
    let key = |entry: usize| {
        let from = pixel(entry * kind.vertices());
        let to = if kind == Kind::Line { pixel(2 * entry + 1) } else { from };
        let turns = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) as usize / 4;
        let along = |axis: usize| (from[axis] >> CELL_BITS[axis]) as usize % CELLS[axis];
        (along(1) * CELLS[0] + along(0)) * CLASSES + turns.min(CLASSES - 1)
    };
    let samples = entries.clone().skip(1).step_by(entries.len() / 64);
    if samples.filter(|&entry| key(entry) / CLASSES != key(entry - 1) / CLASSES).count() < 32 {
        return None;
    }
    let keys: Vec<u16> = entries.clone().map(|entry| key(entry) as u16).collect();
    let mut next = vec![0; CELLS[0] * CELLS[1] * CLASSES];
    keys.iter().for_each(|&key| next[usize::from(key)] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut order = vec![0; entries.len()];
    for (entry, key) in entries.zip(keys) {
        order[next[usize::from(key)]] = entry as u32;
        next[usize::from(key)] += 1;
    }
    Some(order)
}
