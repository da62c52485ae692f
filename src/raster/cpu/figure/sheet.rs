//! Solid points that outnumber the samples.
//!
//! Putting a point in a bin costs as much as drawing it. So each thread draws a share of them on a
//! transparent sheet of its own, and the bands lay the sheets over each other.

use super::Part;
use super::batch::Batch;
use crate::color::Color;
use crate::plan::figure::Kind;
use crate::raster::cpu::vector::pick;

/// The most samples in all the sheets of one cloud. Past the cache, bins are faster.
const MOST_SAMPLES: usize = 1 << 23;

/// Each sample of a tile as [`Color::packed`].
pub(in crate::raster::cpu) type Sheet = Vec<u32>;

pub(super) fn takes(Part { figure, run, .. }: &Part<'_>) -> bool {
    run.kind == Kind::Point && !run.translucent && figure.gradients.is_empty()
}

/// How many of some `points` go on each sheet, if sheets pay.
pub(super) fn share(points: usize, samples: usize) -> Option<usize> {
    let threads = rayon::current_num_threads();
    let pays = threads * samples <= MOST_SAMPLES.min(2 * points);
    pays.then_some(points.div_ceil(threads))
}

pub(super) fn paint(parts: &[Part<'_>], mut batch: Batch, mut sheet: Sheet) -> Sheet {
    sheet.clear();
    sheet.resize(batch.banding.grid.len(), 0);
    let samples = &mut sheet[..];
    for part in parts {
        batch.for_each(part, |batch, entries| {
            for (&at, &header) in batch.stored[..entries.len()].iter().zip(&batch.headers) {
                if let Some(sample) = samples.get_mut(at as u32 as usize) {
                    *sample = header as u32;
                }
            }
        });
    }
    sheet
}

#[inline(always)]
pub(super) fn lay(sheet: &[u32], colors: &mut [Color]) {
    for (color, &drawn) in colors.iter_mut().zip(sheet) {
        *color = Color::unpacked(pick(drawn == 0, color.packed(), drawn));
    }
}
