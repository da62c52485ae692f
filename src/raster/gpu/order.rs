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
/// A zone is 2⁷ pixels wide and 2⁵ high. Zones repeat after 16 across and 64 down.
const ZONE_BITS: [u32; 2] = [7, 5];
const ZONES: [usize; 2] = [16, 64];
/// Lines take four steps in a turn. Those of one, two, three and more turns are each a class.
const CLASSES: usize = 4;

/// The `entries` of an opaque list by zone and by class, unless most already follow one in their
/// zone. Otherwise they keep their order, so that the latest can still go first.
pub(super) fn by_zone(chunk: &ShapeChunk, kind: Kind, entries: Range<usize>) -> Option<Vec<u32>> {
    // Reordered points would need their layers stored, which cancels the gain. Polygons are drawn
    // by ranges, so they must keep their order.
    if entries.len() < LEAST || matches!(kind, Kind::Point | Kind::Polygon) {
        return None;
    }
    let pixel =
        |vertex| place(chunk, chunk.opaque[kind].vertex(vertex)).map(|at| at >> SUBPIXEL_BITS);
    let key = |entry: usize| {
        let from = pixel(entry * kind.vertices());
        let to = if kind == Kind::Line { pixel(2 * entry + 1) } else { from };
        let turns = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) as usize / 4;
        let along = |axis: usize| (from[axis] >> ZONE_BITS[axis]) as usize % ZONES[axis];
        (along(1) * ZONES[0] + along(0)) * CLASSES + turns.min(CLASSES - 1)
    };
    let samples = entries.clone().skip(1).step_by(entries.len() / 64);
    if samples.filter(|&entry| key(entry) / CLASSES != key(entry - 1) / CLASSES).count() < 32 {
        return None;
    }
    let keys: Vec<u16> = entries.clone().map(|entry| key(entry) as u16).collect();
    let mut next = vec![0; ZONES[0] * ZONES[1] * CLASSES];
    keys.iter().for_each(|&key| next[usize::from(key)] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut order = vec![0; entries.len()];
    for (entry, key) in entries.zip(keys) {
        order[next[usize::from(key)]] = entry as u32;
        next[usize::from(key)] += 1;
    }
    Some(order)
}
