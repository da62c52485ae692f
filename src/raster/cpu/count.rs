//! Counting data on all threads.

use std::sync::{Mutex, PoisonError};

use fearless_simd::dispatch;
use rayon::prelude::*;

use super::vector::WHOLE;
use super::{Cpu, TILING, line};
use crate::aggregate::Aggregation;
use crate::error::Result;
use crate::plan::matrix::SUBPIXEL_BITS;
use crate::plan::shapes::Kind;
use crate::plan::{Canvas, Hits};
use crate::raster::{Region, SampleGrid, Tiling};

const BATCH: usize = 1024;
/// The most counts in all the further canvases. Past this, threads share them.
const MOST_SPARE_COUNTS: usize = 1 << 23;

impl Cpu {
    /// Adds the points of `aggregation` to the `counts` of the whole canvas. Each thread counts into a
    /// canvas of its own.
    pub fn count_points(&self, aggregation: &Aggregation, counts: &mut [u32]) -> Result<()> {
        let further = (rayon::current_num_threads() - 1).min(MOST_SPARE_COUNTS / counts.len());
        let mut spare: Vec<Vec<u32>> = (0..further).map(|_| vec![0; counts.len()]).collect();
        let canvases = spare.iter_mut().map(|canvas| &mut canvas[..]).chain([&mut *counts]);
        let canvases: Vec<Mutex<&mut [u32]>> = canvases.map(Mutex::new).collect();
        aggregation.data.rows.visit(&mut |blocks| {
            let batches = blocks.par_iter().flat_map(|block| block.par_chunks(BATCH));
            batches.for_each(|points| {
                let mut numbers = [0.0; BATCH];
                dispatch!(self.level, _ => aggregation.number_points(points, &mut numbers));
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
            counts
                .iter_mut()
                .zip(canvas)
                .for_each(|(count, more)| *count = count.saturating_add(more));
        }
        Ok(())
    }
}

/// Adds a block of hits to the `counts` of the whole canvas. Each thread takes some of its rows.
pub(crate) fn count_hits(hits: &Hits, counts: &mut [u32]) {
    let [width, height] = hits.size;
    let rows = height.div_ceil(2 * rayon::current_num_threads() as u32).min(TILING.side);
    let bands = counts.par_chunks_mut(rows as usize * width as usize).enumerate();
    bands.for_each(|(index, counts)| {
        let y = index as u32 * rows;
        let band = Region { x: 0, y, width, height: rows.min(height - y) };
        for tile in (Tiling { area: u32::MAX, ..TILING }).cut(band, 1) {
            count_tile(hits, &SampleGrid::upright(&Canvas::plain(hits.size), tile), |[x, row]| {
                let count = &mut counts[(row as u32 - y) as usize * width as usize + x as usize];
                *count = count.saturating_add(1);
            });
        }
    });
}

fn count_tile(hits: &Hits, grid: &SampleGrid, mut hit: impl FnMut([i32; 2])) {
    let pixel = |position: &[i32; 2]| position.map(|value| value >> SUBPIXEL_BITS);
    let (points, lines) = (&hits.chunk.opaque[Kind::Point], &hits.chunk.opaque[Kind::Line]);
    points.positions.iter().map(pixel).filter(|&at| grid.index(at).is_some()).for_each(&mut hit);
    for ([from, to], &skips_last) in lines.positions.as_chunks().0.iter().zip(&lines.tags) {
        let (from, to) = (pixel(from), pixel(to));
        if from[1].max(to[1]) >= grid.low[1] && from[1].min(to[1]) < grid.high[1] {
            line::for_each_sample(from, to, grid, |at| {
                if skips_last == 0 || at != to {
                    hit(at);
                }
            });
        }
    }
}
