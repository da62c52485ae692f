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
        let mut total = i32x8::splat(simd, 0);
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
            let reach = ((first as i32 + 1) << EDGE_BITS) - x0;
            let mut crossing = Crossing::new(simd, edge, reach);
            total += crossing.in_rows(final_y) - crossing.entry;
            if x0 < 0 {
                crossing.skip_to(area::y_at(edge, origin));
            }
            let [inner @ .., final_step, after] = &mut self.steps[first..last + 2] else {
                continue;
            };
            let rise = area::rise(edge);
            let mut y =
                ((y0 << RISE_BITS) + (1 << (RISE_BITS - 1))).wrapping_add(reach.wrapping_mul(rise));
            for step in inner {
                crossing.cross(step, y >> RISE_BITS);
                y = y.wrapping_add(rise << EDGE_BITS);
            }
            crossing.cross(final_step, final_y);
            (i32x8::load_array_ref(simd, &after.0) + crossing.carry).store_array(&mut after.0);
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

/// An edge on its way through the columns, from left to right. Its heights have its sign.
struct Crossing<S: Simd> {
    tops: i32x8<S>,
    sense: i32x8<S>,
    /// Its y at the column's left side, held to each row.
    entry: i32x8<S>,
    /// What the last column leaves to this one.
    carry: i32x8<S>,
    /// How far the column's right side is from the edge, at each row's top and at its bottom.
    widths: [i32x8<S>; 2],
}

impl<S: Simd> Crossing<S> {
    /// The first column's right side is `reach` past the edge's start.
    #[inline(always)]
    fn new(simd: S, edge: &Edge, reach: i32) -> Self {
        let (tops, none) =
            (i32x8::load_array(simd, LANE_NUMBERS) << EDGE_BITS, i32x8::splat(simd, 0));
        let (y0, rise) = (i32::from(edge.y[0]), i32::from(edge.y[1] - edge.y[0]));
        let (mut widths, run) = ([tops - y0, tops + (PIXEL - y0)], area::run(edge));
        for width in &mut widths {
            let along = width.max(rise.min(0)).min(rise.max(0));
            *width =
                i32x8::splat(simd, reach) - ((along * run + (1 << (RUN_BITS - 1))) >> RUN_BITS);
        }
        let start = Self {
            tops,
            sense: i32x8::splat(simd, edge.sense()),
            entry: none,
            carry: none,
            widths,
        };
        Self { entry: start.in_rows(y0), ..start }
    }

    #[inline(always)]
    fn in_rows(&self, y: i32) -> i32x8<S> {
        self.tops.max(y).min(self.tops + PIXEL) * self.sense
    }

    /// Passes over its part that is left of the tile, and ends at `y`.
    #[inline(always)]
    fn skip_to(&mut self, y: i32) {
        let exit = self.in_rows(y);
        (self.entry, self.carry) = (exit, (exit - self.entry) << HEIGHT_BITS);
    }

    /// Adds to the `step` of a column, which it leaves at `y`.
    #[inline(always)]
    fn cross(&mut self, step: &mut Lanes, y: i32) {
        let (exit, [upper, lower]) = (self.in_rows(y), self.widths);
        let (height, widths) =
            (exit - self.entry, upper.max(0).min(PIXEL) + lower.max(0).min(PIXEL));
        let own = (height * widths + (1 << HEIGHT_BITS)) >> (HEIGHT_BITS + 1);
        (i32x8::load_array_ref(exit.simd, &step.0) + own + self.carry).store_array(&mut step.0);
        (self.entry, self.carry) = (exit, (height << HEIGHT_BITS) - own);
        self.widths = [upper + PIXEL, lower + PIXEL];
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
