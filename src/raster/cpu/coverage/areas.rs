//! Summing the areas of one fill's edges in a band: `rules/coverage/area.rs`, for eight rows at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::layer::{Column, Painter};
use crate::plan::coverage::{BAND_ROWS, EDGE_BITS, Edge, FULL, Fill};
use crate::raster::cpu::vector::LANE_NUMBERS;
use crate::raster::rules::coverage::area::{self, HEIGHT_BITS, PIXEL, RISE_BITS, RUN_BITS};

/// Where a fill is wide, it is known which runs of so many columns its edges are in.
const BLOCK: usize = 4;
/// Up to this width, summing every column costs less than finding those that matter.
const NARROW: usize = 72;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Lanes([i32; BAND_ROWS]);

/// Between fills it is all zeros.
#[derive(Default)]
pub(super) struct Areas {
    /// How much more area each column has than the one before. There is one past the tile.
    steps: Vec<Lanes>,
    /// A bit for each block that has a step.
    blocks: Vec<u64>,
    /// The tile's first column.
    left: i32,
    width: usize,
    /// One past the last column that has a step.
    end: usize,
    is_narrow: bool,
}

impl Areas {
    pub fn cover(&mut self, left: i32, width: usize) {
        self.steps.resize(width + 1, Lanes::default());
        self.blocks.resize(width / BLOCK / 64 + 2, 0);
        (self.left, self.width) = (left, width);
    }

    /// Gives the tile's columns that the fill may cover, if there are any.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, edges: &[Edge]) -> Option<Range<usize>> {
        let (origin, width) = (self.left << EDGE_BITS, self.width);
        let tops = i32x8::load_array(simd, LANE_NUMBERS) << EDGE_BITS;
        let (bottoms, mut total) = (tops + PIXEL, i32x8::splat(simd, 0));
        let (mut start, mut end) = (usize::MAX, 0);
        for edge in edges {
            let ([x0, x1], [y0, y1]) = (edge.x.map(|x| x - origin), edge.y.map(i32::from));
            let first = (x0.max(0) >> EDGE_BITS) as usize;
            if first >= width {
                continue;
            }
            let last = ((x1 - 1).max(0) >> EDGE_BITS).max(first as i32) as usize;
            let (last, final_y) = match last < width {
                true => (last, y1),
                false => (width - 1, area::y_at(edge, origin + ((width as i32) << EDGE_BITS))),
            };
            // Heights come with the edge's sign.
            let sense = i32x8::splat(simd, edge.sense());
            let in_rows = |y: i32| i32x8::splat(simd, y).max(tops).min(bottoms) * sense;
            let (mut entry, mut carry) = (in_rows(y0), i32x8::splat(simd, 0));
            total += in_rows(final_y) - entry;
            if x0 < 0 {
                let before = std::mem::replace(&mut entry, in_rows(area::y_at(edge, origin)));
                carry = (entry - before) << HEIGHT_BITS;
            }
            // How far the first column's right side is from where the edge enters and leaves each row.
            let (reach, run) = (((first as i32 + 1) << EDGE_BITS) - x0, area::run(edge));
            let width_at = |y: i32x8<S>| {
                let along = y.max(y0.min(y1)).min(y0.max(y1)) - y0;
                i32x8::splat(simd, reach) - ((along * run + (1 << (RUN_BITS - 1))) >> RUN_BITS)
            };
            let (mut upper, mut lower) = (width_at(tops), width_at(bottoms));
            let mut cross = |step: &mut Lanes, y: i32| {
                let exit = in_rows(y);
                let height = exit - std::mem::replace(&mut entry, exit);
                let widths = upper.max(0).min(PIXEL) + lower.max(0).min(PIXEL);
                let own = (height * widths + (1 << HEIGHT_BITS)) >> (HEIGHT_BITS + 1);
                (i32x8::load_array_ref(simd, &step.0) + own + carry).store_array(&mut step.0);
                (carry, upper, lower) =
                    ((height << HEIGHT_BITS) - own, upper + PIXEL, lower + PIXEL);
            };
            let [inner @ .., final_step, after] = &mut self.steps[first..last + 2] else {
                continue;
            };
            let rise = area::rise(edge);
            let mut y =
                ((y0 << RISE_BITS) + (1 << (RISE_BITS - 1))).wrapping_add(reach.wrapping_mul(rise));
            for step in inner {
                cross(step, y >> RISE_BITS);
                y = y.wrapping_add(rise << EDGE_BITS);
            }
            cross(final_step, final_y);
            (i32x8::load_array_ref(simd, &after.0) + carry).store_array(&mut after.0);
            (start, end) = (start.min(first), end.max(last + 2));
        }
        if end == 0 {
            return None;
        }
        (self.end, self.is_narrow) = (end.min(width), end - start <= NARROW);
        self.steps[width] = Lanes::default();
        if !self.is_narrow {
            self.mark(edges);
        }
        // If its other edges are right of the tile, it goes on to there.
        Some(start..if total.simd_eq(0).all_true() { self.end } else { width })
    }

    #[inline(always)]
    fn mark(&mut self, edges: &[Edge]) {
        let last = self.width as i32 - 1;
        for Edge { x, .. } in edges {
            let block = |column: i32| (column - self.left).max(0).min(last) as usize / BLOCK;
            let (first, last) = (block(x[0] >> EDGE_BITS), block((x[1] >> EDGE_BITS) + 1));
            let bits = ((2u128 << (last - first)) - 1) << (first % 64);
            self.blocks[first / 64] |= bits as u64;
            self.blocks[first / 64 + 1] |= (bits >> 64) as u64;
        }
    }

    /// Paints the fill that was just added, and forgets it.
    #[inline(always)]
    pub fn sweep<S: Simd>(
        &mut self,
        simd: S,
        columns: Range<usize>,
        fill: &Fill,
        layer: &mut [Column],
        painter: &impl Painter<S>,
    ) {
        let (mut sum, mut x) = (i32x8::splat(simd, 0), columns.start);
        let (mut word, mut bits) =
            (0, if self.is_narrow { 0 } else { std::mem::take(&mut self.blocks[0]) });
        let mut next = self.is_narrow.then_some(x..self.end);
        loop {
            while next.is_none() && !self.is_narrow && word < self.blocks.len() {
                if bits == 0 {
                    word += 1;
                    bits = self.blocks.get_mut(word).map_or(0, std::mem::take);
                    continue;
                }
                let (start, rest) =
                    (bits.trailing_zeros(), bits.wrapping_add(bits & bits.wrapping_neg()));
                let column =
                    |bit: u32| ((64 * word + bit as usize) * BLOCK).clamp(x, self.end.max(x));
                (next, bits) = (Some(column(start)..column(rest.trailing_zeros())), bits & rest);
            }
            let stepped = next.take();
            let until = stepped.as_ref().map_or(columns.end, |it| it.start);
            if until > x && sum.simd_eq(0).any_false() {
                painter.span(coverage(sum, fill), x, &mut layer[x..until]);
            }
            let Some(stepped) = stepped else { return };
            x = stepped.end;
            let both = self.steps[stepped.clone()].iter_mut().zip(&mut layer[stepped.clone()]);
            if fill.is_even_odd || fill.threshold != 0 {
                for (x, (step, column)) in stepped.zip(both) {
                    sum += i32x8::load_array(simd, std::mem::take(&mut step.0));
                    painter.column(coverage(sum, fill), x, column);
                }
            } else {
                for (x, (step, column)) in stepped.zip(both) {
                    sum += i32x8::load_array(simd, std::mem::take(&mut step.0));
                    painter.column(non_zero(sum), x, column);
                }
            }
        }
    }
}

#[inline(always)]
fn non_zero<S: Simd>(sum: i32x8<S>) -> i32x8<S> {
    sum.abs().bitcast::<u32x8<S>>().min(FULL as u32).bitcast()
}

#[inline(always)]
fn coverage<S: Simd>(sum: i32x8<S>, fill: &Fill) -> i32x8<S> {
    let (full, none) = (i32x8::splat(sum.simd, FULL), i32x8::splat(sum.simd, 0));
    let covered =
        if fill.is_even_odd { full - ((sum & (2 * FULL - 1)) - full).abs() } else { non_zero(sum) };
    match fill.threshold {
        0 => covered,
        threshold => covered.simd_ge(i32::from(threshold)).select(full, none),
    }
}
