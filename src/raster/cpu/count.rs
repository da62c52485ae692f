//! Tallying lines and triangles of data on all threads.

use rayon::prelude::*;

use super::vector::pick;
use super::{TILING, line, spans};
use crate::plan::{Canvas, Fold, Hit, Hits, Tally};
use crate::raster::{Region, SampleGrid, Tiling};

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
pub(super) use for_each_kind;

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
