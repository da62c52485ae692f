//! Counting points on all threads, each into a canvas of its own.

use std::sync::{Mutex, PoisonError};

use fearless_simd::dispatch;
use rayon::prelude::*;

use super::vector::{Level, WHOLE};
use crate::error::Result;
use crate::plan::binning::Binning;

const BATCH: usize = 1024;
/// The most counts in all the further canvases. Past this, threads share them.
const MOST_SPARE_COUNTS: usize = 1 << 23;

/// Adds the points of `binning` to the `counts` of the whole canvas.
pub(crate) fn count_points(level: Level, binning: &Binning, counts: &mut [u32]) -> Result<()> {
    let further = (rayon::current_num_threads() - 1).min(MOST_SPARE_COUNTS / counts.len());
    let mut spare: Vec<Vec<u32>> = (0..further).map(|_| vec![0; counts.len()]).collect();
    let canvases = spare.iter_mut().map(|canvas| &mut canvas[..]).chain([&mut *counts]);
    let canvases: Vec<Mutex<&mut [u32]>> = canvases.map(Mutex::new).collect();
    binning.data.rows.visit(&mut |blocks| {
        let batches = blocks.par_iter().flat_map(|block| block.par_chunks(BATCH));
        batches.for_each(|points| {
            let mut numbers = [0.0; BATCH];
            dispatch!(level, _ => binning.number_points(points, &mut numbers));
            let own = &canvases[rayon::current_thread_index().unwrap_or(0) % canvases.len()];
            let canvas = &mut **own.lock().unwrap_or_else(PoisonError::into_inner);
            for number in &numbers[..points.len()] {
                let at = (number + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits());
                if let Some(count) = canvas.get_mut(at as usize) {
                    *count = count.saturating_add(1);
                }
            }
        });
        Ok(())
    })?;
    for canvas in spare {
        counts.iter_mut().zip(canvas).for_each(|(count, more)| *count = count.saturating_add(more));
    }
    Ok(())
}
