//! Tallying data on all threads.

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Simd, dispatch};
use rayon::prelude::*;

use super::vector::{Use, WHOLE, pick, prefetch};
use super::{Cpu, TILING, line, spans};
use crate::aggregate::{BATCH, Source};
use crate::error::Result;
use crate::plan::{Canvas, Fold, Hit, Hits, Tally};
use crate::raster::{Region, SampleGrid, Tiling};
use crate::scene::data::rows::{Block, CATEGORY, ColumnScratch};

/// The most bytes in all the further tallies. Past this, threads share them.
const MOST_SPARE_BYTES: usize = 1 << 27;
/// How many points wait for their pixels to reach the cache.
const AHEAD: usize = 32;
/// So many lines show where a block's work lies.
const SAMPLED_LINES: usize = 256;

/// Runs `$work` with a `$fold` that the compiler knows the kind of.
macro_rules! for_each_kind {
    ($fold:ident => $work:expr) => {
        match $fold {
            Fold::Count => {
                let $fold = Fold::Count;
                $work
            }
            Fold::Sort(channels) => {
                let $fold = Fold::Sort(channels);
                $work
            }
            Fold::Add => {
                let $fold = Fold::Add;
                $work
            }
            Fold::Raise => {
                let $fold = Fold::Raise;
                $work
            }
        }
    };
}

impl Cpu {
    /// Adds points to the `tally` of the whole canvas. Each thread has a tally of its own.
    pub fn count_points(&self, sources: &[Source<'_>], tally: &mut Tally) -> Result<()> {
        let (fold, bytes) = (tally.fold, size_of_val(&*tally.counts) + size_of_val(&*tally.totals));
        let further = (rayon::current_num_threads() - 1).min(MOST_SPARE_BYTES / bytes);
        let mut spare =
            (0..further).map(|_| Tally::new(tally.size, fold)).collect::<Result<Vec<_>>>()?;
        let tallies = Vec::from_iter([&mut *tally].into_iter().chain(&mut spare).map(Mutex::new));
        for source in sources {
            source.visit(&mut |batches| {
                let stretches = batches.par_iter().flat_map(|&batch| {
                    let rows = batch.len(source.part.mark);
                    (0..rows).into_par_iter().step_by(BATCH).map(move |start| (batch, start..rows.min(start + BATCH)))
                });
                let buffers = || (<([Block; 2], ColumnScratch)>::default(), [0.0; BATCH], [0; BATCH]);
                stretches.for_each_init(buffers, |(scratch, numbers, words), (batch, rows)| {
                    let numbers = &mut numbers[..rows.len()];
                    let columns = source.takes_columns().then(|| batch.columns(rows.clone(), &mut scratch.1));
                    let columns = columns.flatten();
                    let read = columns.as_ref().map_or([&[][..]; 3], |it| [it.coordinates[0], it.coordinates[1], it.values]);
                    match columns {
                        Some(own) => dispatch!(self.level, _ => {
                            source.number_columns(own.coordinates, numbers);
                            source.words(own.values, own.categories, words);
                        }),
                        None => dispatch!(self.level, _ => {
                            let own = source.load(batch, rows, &mut scratch.0);
                            source.number_points(own.vertices, numbers);
                            source.words(own.values, own.labels[CATEGORY], words);
                        }),
                    }
                    let own = &tallies[rayon::current_thread_index().unwrap_or(0) % tallies.len()];
                    let own = &mut **own.lock().unwrap_or_else(PoisonError::into_inner);
                    dispatch!(self.level, simd => for_each_kind!(fold => scatter(simd, fold, (numbers, words), read, own)));
                });
                Ok(())
            })?;
        }
        merge(&mut tally.counts, spare.iter().map(|it| &it.counts[..]), u32::saturating_add);
        for_each_kind!(fold => {
            merge(&mut tally.totals, spare.iter().map(|it| &it.totals[..]), |one, other| fold.total(one, other));
        });
        Ok(())
    }
}

/// Takes the hits of points, by the `numbers` of their pixels. Meanwhile it fetches what follows the
/// columns that they were `read` from, which is most likely to be next.
#[inline(always)]
fn scatter<S: Simd>(
    simd: S,
    fold: Fold,
    (numbers, words): (&[f64], &[u64]),
    read: [&[f64]; 3],
    tally: &mut Tally,
) {
    let (counts, totals) = (&mut tally.counts[..], &mut tally.totals[..]);
    let pixels = counts.len() / fold.channels();
    let pixel = |number: f64| (number + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits()) as usize;
    for (index, (&number, &word)) in numbers.iter().zip(words).enumerate() {
        if index % 8 == 0 {
            for column in read.iter().filter(|column| !column.is_empty()) {
                prefetch(simd, column, column.len() + index, Use::Again);
            }
        }
        if let Some(&later) = numbers.get(index + AHEAD) {
            prefetch(simd, counts, pixel(later).wrapping_mul(fold.channels()), Use::Again);
            if fold.has_totals() {
                prefetch(simd, totals, pixel(later), Use::Again);
            }
        }
        if pixel(number) < pixels {
            fold.hit(counts, totals, pixel(number), word);
        }
    }
}

fn merge<'a, T: Copy + Send + Sync + 'a>(
    all: &mut [T],
    others: impl Iterator<Item = &'a [T]> + Clone + Sync,
    add: impl Fn(T, T) -> T + Sync,
) {
    const STRETCH: usize = 1 << 15;
    all.par_chunks_mut(STRETCH).enumerate().for_each(|(index, own)| {
        for other in others.clone() {
            own.iter_mut()
                .zip(&other[index * STRETCH..])
                .for_each(|(own, &more)| *own = add(*own, more));
        }
    });
}

/// Adds a block of hits to the `tally` of the whole canvas. Each thread takes some of its rows.
pub(crate) fn count_hits(hits: &Hits, Tally { size, fold, counts, totals }: &mut Tally) {
    let ([width, height], fold, threads) = (*size, *fold, rayon::current_num_threads());
    let sampled = hits.lines().step_by(hits.len().div_ceil(SAMPLED_LINES).max(1));
    let rows = sampled.map(|hit| hit.ends[0][1].midpoint(hit.ends[1][1]) as u32);
    let mut rows = Vec::from_iter(rows.filter(|&row| row < height));
    rows.sort_unstable();
    let (mut counts, mut totals, mut y) = (&mut counts[..], &mut totals[..], 0);
    let mut bands = Vec::new();
    for index in 1..=threads {
        let even = (height as usize * index / threads) as u32;
        let end = rows.get(rows.len() * index / threads).map_or(even, |&row| row);
        let band = Region { x: 0, y, width, height: end - y };
        let counts = counts.split_off_mut(..band.area() * fold.channels()).unwrap_or_default();
        let totals = totals.split_off_mut(..band.area()).unwrap_or_default();
        bands.extend((end > y).then_some(Band { region: band, counts, totals }));
        y = end;
    }
    let canvas = Canvas::plain(*size);
    bands
        .into_par_iter()
        .for_each(|mut band| for_each_kind!(fold => band.count(hits, &canvas, fold)));
}

/// Whole rows of a tally.
struct Band<'a> {
    region: Region,
    counts: &'a mut [u32],
    totals: &'a mut [u64],
}

impl Band<'_> {
    #[inline(always)]
    fn count(&mut self, hits: &Hits, canvas: &Canvas, fold: Fold) {
        let Self { region, ref mut counts, ref mut totals } = *self;
        let (counts, totals) = (&mut **counts, &mut **totals);
        let tiles = Tiling { area: u32::MAX, ..TILING }.cut(region, 1);
        let grids = Vec::from_iter(tiles.map(|tile| SampleGrid::upright(canvas, tile)));
        let (width, top, bottom) =
            (region.width as isize, region.y as i32, (region.y + region.height) as i32);
        let number = |[x, y]: [i32; 2]| (y - top) as isize * width + x as isize;
        let is_inside = |[x, y]: [i32; 2]| ((x as u32) < region.width) & (y >= top) & (y < bottom);
        for Hit { ends: [from, to], word, skips_last } in hits.lines() {
            if from[1].max(to[1]) < top || from[1].min(to[1]) >= bottom {
                continue;
            }
            if is_inside(from) & is_inside(to) {
                walk(
                    number(from),
                    [to[0] - from[0], to[1] - from[1]],
                    width,
                    skips_last,
                    |pixel| fold.hit(counts, totals, pixel, word),
                );
                continue;
            }
            for grid in &grids {
                line::for_each_sample(from, to, grid, |at| {
                    if !skips_last || at != to {
                        fold.hit(counts, totals, number(at) as usize, word);
                    }
                });
            }
        }
        let whole = SampleGrid::upright(canvas, region);
        for &(corners, word) in &hits.triangles {
            spans::triangle(corners.map(|corner| corner.map(i64::from)), &whole, |y, columns| {
                columns.for_each(|x| fold.hit(counts, totals, number([x, y]) as usize, word));
            });
        }
    }
}

/// Bresenham's line from the pixel numbered `start`, with no clipping. Where it runs backward along
/// its major axis, a tie takes the other step, so that its pixels are the same.
#[inline(always)]
fn walk(
    start: isize,
    [dx, dy]: [i32; 2],
    width: isize,
    skips_last: bool,
    mut hit: impl FnMut(usize),
) {
    let is_steep = dx.abs() < dy.abs();
    let (major, run, rise) =
        (pick(is_steep, dy, dx), dx.abs().max(dy.abs()), dx.abs().min(dy.abs()));
    let (across, down) = (dx.signum() as isize, dy.signum() as isize * width);
    let (straight, diagonal) = (pick(is_steep, down, across), across + down);
    let (mut at, mut decision) = (start, 2 * rise - run - i32::from(major < 0));
    for _ in 0..run + i32::from(!skips_last) {
        hit(at as usize);
        at += pick(decision < 0, straight, diagonal);
        decision += 2 * (rise - pick(decision < 0, 0, run));
    }
}
