//! Solid points that outnumber the samples.
//!
//! Putting a point in a bin costs as much as drawing it. So each thread draws a share of them on a
//! transparent buffer of its own, and the bands lay the buffers over each other.

use std::alloc::{Layout, handle_alloc_error};

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::RunPart;
use super::batch::Placer;
use super::place::{Locator, pairs};
use crate::color::Color;
use crate::plan::shapes::Kind;
use crate::raster::cpu::vector::{LANES, Use, pick, prefetch};
use crate::zeroed::Zeroed;

/// The most samples in all the buffers of one cloud. Past the cache, bins are faster.
const MOST_SAMPLES: usize = 1 << 23;

/// How many vectors of points wait for their samples to reach the cache.
const AHEAD: usize = 16;

/// Each sample of a tile as [`Color::packed`].
#[derive(Default)]
pub(in crate::raster::cpu) struct PointBuffer(Option<Zeroed<u32>>);

impl PointBuffer {
    /// Makes it transparent, with room for `samples`.
    fn clear(&mut self, samples: usize) -> &mut [u32] {
        match self.0.as_mut().and_then(|pages| pages.get_mut(..samples)) {
            Some(used) => used.fill(0),
            None => self.0 = None,
        }
        let no_room = || handle_alloc_error(Layout::new::<[u32; MOST_SAMPLES]>());
        &mut self.0.get_or_insert_with(|| Zeroed::new(samples).unwrap_or_else(no_room))[..samples]
    }

    pub fn samples(&self) -> &[u32] {
        self.0.as_deref().unwrap_or_default()
    }
}

pub(super) fn takes(RunPart { chunk, run, .. }: &RunPart<'_>) -> bool {
    run.kind == Kind::Point && !run.translucent && !chunk.has_varying()
}

/// How many of some `points` go on each buffer, if buffers pay.
pub(super) fn share(points: usize, samples: usize) -> Option<usize> {
    let threads = rayon::current_num_threads();
    let pays = threads * samples <= MOST_SAMPLES.min(2 * points);
    pays.then_some(points.div_ceil(threads))
}

pub(super) fn paint(
    parts: &[RunPart<'_>],
    mut batch: Placer,
    mut buffer: PointBuffer,
) -> PointBuffer {
    let samples = buffer.clear(batch.banding.grid.len());
    for part in parts {
        let drawn = dispatch!(batch.level, simd => paint_plain(simd, part, &batch, samples));
        let rest =
            RunPart { range: part.range.start + drawn.unwrap_or(0)..part.range.end, ..*part };
        batch.for_each(&rest, |batch, entries| {
            for (&at, &header) in batch.stored[..entries.len()].iter().zip(&batch.headers) {
                if let Some(sample) = samples.get_mut(at as u32 as usize) {
                    *sample = header as u32;
                }
            }
        });
    }
    buffer
}

/// Draws whole vectors of points, and says how many, if they are in plain pixels and their layers
/// rise evenly. In one loop, the waits to read points overlap the waits to write samples.
#[inline(always)]
fn paint_plain<S: Simd>(
    simd: S,
    part: &RunPart<'_>,
    batch: &Placer,
    samples: &mut [u32],
) -> Option<usize> {
    let (chunk, range, list) = (part.chunk, &part.range, &part.chunk.opaque[Kind::Point]);
    let [across, down] = chunk.matrices[list.common_matrix(range.clone())? as usize].shifts()?;
    let step = list.tag_step(range.clone())? as usize;
    let colors = &chunk.colors[list.tags[range.start] as usize..];
    let same = [colors[0]; LANES];

    let locator = Locator::new(simd, batch.closed_edge, batch.banding.grid);
    let bits = pairs(simd, [across.bits as i32, down.bits as i32]);
    let (part, whole) =
        (pairs(simd, [across.part, down.part]), pairs(simd, [across.whole, down.whole]));
    let below = (i32x8::splat(simd, 1) << bits) - 1;
    let vectors = list.positions[range.clone()].as_chunks::<LANES>().0;
    // Each vector's samples are fetched some turns before they are written.
    let mut waiting = [[-1; LANES]; AHEAD];
    for number in 0..vectors.len() + AHEAD {
        if let Some(earlier) = number.checked_sub(AHEAD) {
            let colors = if step == 0 { &same } else { &colors.as_chunks().0[earlier] };
            for (&at, color) in waiting[number % AHEAD].iter().zip(colors) {
                if let Some(sample) = samples.get_mut(at as u32 as usize) {
                    *sample = color.packed();
                }
            }
        }
        let Some(positions) = vectors.get(number) else { continue };
        prefetch(simd, vectors, number + 2 * AHEAD, Use::Once);
        prefetch(simd, colors, step * LANES * (number + 2 * AHEAD), Use::Once);
        let mut pixels = [bits; 2];
        for (pixels, given) in pixels.iter_mut().zip(positions.as_flattened().as_chunks().0) {
            let given = i32x8::load_array_ref(simd, given);
            *pixels = locator.pixels((given >> bits) + (((given & below) + part) >> bits) + whole);
        }
        locator.indices(pixels[0], pixels[1]).store_array(&mut waiting[number % AHEAD]);
        for &at in &waiting[number % AHEAD] {
            prefetch(simd, samples, at as usize, Use::Again);
        }
    }
    Some(vectors.len() * LANES)
}

#[inline(always)]
pub(super) fn lay(buffer: &[u32], colors: &mut [Color]) {
    for (color, &drawn) in colors.iter_mut().zip(buffer) {
        *color = Color::unpacked(pick(drawn == 0, color.packed(), drawn));
    }
}
