//! Tallying points of data on all threads.
//!
//! Each thread counts in bytes of its own, so that far more pixels stay in its cache. A byte that
//! overflows carries into the whole count.

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Simd, dispatch};
use rayon::prelude::*;

use super::Cpu;
use super::count::for_each_kind;
use super::vector::{Use, WHOLE, prefetch};
use crate::aggregate::{BATCH, Source};
use crate::error::Result;
use crate::plan::{Fold, Tally};
use crate::scene::data::rows::{Block, CATEGORY, ColumnScratch};
use crate::zeroed::Zeroed;

/// The most bytes in all the shares but the first. Past this, threads take turns at them.
const MOST_SPARE_BYTES: usize = 1 << 27;
/// How many eights of points wait for their totals to reach the cache.
const AHEAD: usize = 4;

/// What one thread has tallied.
struct Share {
    counts: Zeroed<u8>,
    totals: Zeroed<u64>,
    /// The counts that have overflowed.
    carries: Vec<usize>,
}

impl Cpu {
    /// Adds points to the `tally` of the whole canvas.
    pub fn count_points(&self, sources: &[Source<'_>], tally: &mut Tally) -> Result<()> {
        let (fold, lengths) = (tally.fold, [tally.counts.len(), tally.totals.len()]);
        let count =
            rayon::current_num_threads().min(1 + MOST_SPARE_BYTES / (lengths[0] + 8 * lengths[1]));
        let share = |_| {
            Some(Share {
                counts: Zeroed::new(lengths[0])?,
                totals: Zeroed::new(lengths[1])?,
                carries: Vec::new(),
            })
        };
        let mut shares: Vec<_> = (0..count)
            .map(share)
            .collect::<Option<_>>()
            .ok_or_else(|| Tally::no_room(tally.size))?;
        std::mem::swap(&mut shares[0].totals, &mut tally.totals);
        let (turns, whole) =
            (Vec::from_iter(shares.iter_mut().map(Mutex::new)), Mutex::new(&mut *tally.counts));
        for source in sources {
            source.visit(&mut |batches| {
                let stretches = batches.par_iter().flat_map(|&batch| {
                    let rows = batch.len(source.part.mark);
                    (0..rows).into_par_iter().step_by(BATCH).map(move |start| (batch, start..rows.min(start + BATCH)))
                });
                let buffers = || (<([Block; 2], ColumnScratch)>::default(), [0.0; BATCH], [0; BATCH]);
                stretches.for_each_init(buffers, |(scratch, numbers, words), (batch, rows)| {
                    let numbers = &mut numbers[..rows.len()];
                    let columns = source.takes_columns().then(|| batch.columns(rows.clone(), &mut scratch.1)).flatten();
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
                    let own = &turns[rayon::current_thread_index().unwrap_or(0) % turns.len()];
                    let own = &mut **own.lock().unwrap_or_else(PoisonError::into_inner);
                    dispatch!(self.level, simd => for_each_kind!(fold => own.add(simd, fold, numbers, words, read)));
                    if own.carries.len() >= BATCH {
                        own.carry(&mut whole.lock().unwrap_or_else(PoisonError::into_inner));
                    }
                });
                Ok(())
            })?;
        }
        shares.iter_mut().for_each(|share| share.carry(&mut tally.counts));
        merge(&mut tally.counts, shares.iter().map(|it| &it.counts[..]), |all, own| {
            all.saturating_add(own.into())
        });
        std::mem::swap(&mut shares[0].totals, &mut tally.totals);
        for_each_kind!(fold => {
            merge(&mut tally.totals, shares[1..].iter().map(|it| &it.totals[..]), |all, own| fold.total(all, own));
        });
        Ok(())
    }
}

impl Share {
    /// Takes the hits of points, by the `numbers` of their pixels. Meanwhile it fetches what follows
    /// the columns that they were `read` from, which is most likely to be next.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        fold: Fold,
        numbers: &[f64],
        words: &[u64],
        read: [&[f64]; 3],
    ) {
        let (counts, totals) = (&mut self.counts[..], &mut self.totals[..]);
        let pixel = |number: f64| (number + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits()) as usize;
        let pixels = counts.len() / fold.channels();
        let mut hit = |totals: &mut [u64], pixel: usize, word: u64| {
            if pixel < pixels {
                let at = fold.count_of(pixel, word);
                counts[at] = counts[at].wrapping_add(1);
                if counts[at] == 0 {
                    push(&mut self.carries, at);
                }
                if fold.has_totals() {
                    totals[pixel] = fold.total(totals[pixel], word);
                }
            }
        };
        // Eight numbers are a line of the cache.
        let (lines, rest) = numbers.as_chunks::<8>();
        for (line, (own, words)) in lines.iter().zip(words.as_chunks::<8>().0).enumerate() {
            for column in read.iter().filter(|column| !column.is_empty()) {
                prefetch(simd, column, column.len() + 8 * line, Use::Again);
            }
            if let Some(later) = lines.get(line + AHEAD).filter(|_| fold.has_totals()) {
                later.iter().for_each(|&number| prefetch(simd, totals, pixel(number), Use::Again));
            }
            (0..8).for_each(|at| hit(totals, pixel(own[at]), words[at]));
        }
        rest.iter()
            .zip(&words[8 * lines.len()..])
            .for_each(|(&number, &word)| hit(totals, pixel(number), word));
    }

    fn carry(&mut self, whole: &mut [u32]) {
        self.carries.drain(..).for_each(|at| whole[at] = whole[at].saturating_add(1 << u8::BITS));
    }
}

/// Out of line, so that the loop keeps its registers.
#[cold]
#[inline(never)]
fn push(carries: &mut Vec<usize>, at: usize) {
    carries.push(at);
}

fn merge<'a, All: Copy + Send, Own: Copy + Sync + 'a>(
    all: &mut [All],
    shares: impl Iterator<Item = &'a [Own]> + Clone + Sync,
    add: impl Fn(All, Own) -> All + Sync,
) {
    const STRETCH: usize = 1 << 15;
    all.par_chunks_mut(STRETCH).enumerate().for_each(|(index, all)| {
        for share in shares.clone() {
            all.iter_mut()
                .zip(&share[index * STRETCH..])
                .for_each(|(all, &own)| *all = add(*all, own));
        }
    });
}
