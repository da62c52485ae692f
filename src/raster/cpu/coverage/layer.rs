//! A band of one layer, and what the shared rules do to it.

use std::ops::Range;

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use crate::plan::coverage::{BAND_ROWS, Role};
use crate::raster::rules::coverage::blend::blend;
use crate::raster::rules::coverage::composite::{Premultiplied, kept_by, over, scaled};
use crate::scene::effects::{Blend, MaskKind};

/// Layers are made ready in runs of so many columns, which are turned into rows together.
pub(super) const TILE: usize = BAND_ROWS;

/// One cache line. Each row has a word in both halves:
///
/// ```text
///  31      16 15       0      31      16 15       0
///  [ green   |   red   ]      [ alpha   |   blue  ]
/// ```
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Column(pub [[i32; BAND_ROWS]; 2]);

impl Column {
    pub const CLEAR: Self = Self([[0; BAND_ROWS]; 2]);

    #[inline(always)]
    pub fn of(color: Premultiplied) -> Self {
        let mut column = Self::CLEAR;
        (0..BAND_ROWS).for_each(|row| column.set(row, color));
        column
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> Premultiplied {
        let (low, high) = (self.0[0][row], self.0[1][row]);
        [low & 0xffff, low >> 16, high & 0xffff, high >> 16]
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, [r, g, b, a]: Premultiplied) {
        debug_assert!([r, g, b, a].iter().all(|channel| (0..1 << 15).contains(channel)));
        (self.0[0][row], self.0[1][row]) = (r | g << 16, b | a << 16);
    }
}

#[derive(Default)]
pub(super) struct Layer {
    pub columns: Vec<Column>,
    /// The others hold nothing of this layer.
    pub ready: Range<usize>,
}

impl Layer {
    pub fn clear(&mut self, width: usize) {
        self.columns.resize(width.next_multiple_of(TILE), Column::CLEAR);
        self.ready = 0..0;
    }

    /// Takes `columns` among those that are ready, and gives those that must be made so.
    #[inline(always)]
    pub fn widen(&mut self, columns: Range<usize>) -> [Range<usize>; 2] {
        if columns.is_empty() {
            return [0..0, 0..0];
        }
        let (start, end) = (columns.start / TILE * TILE, columns.end.next_multiple_of(TILE));
        let old = if self.ready.is_empty() { start..start } else { self.ready.clone() };
        self.ready = start.min(old.start)..end.max(old.end);
        [self.ready.start..old.start, old.end..self.ready.end]
    }

    /// To be blended, `lower` must have this layer's columns ready.
    #[inline(always)]
    pub fn apply(&self, role: Role, lower: &mut Self) {
        if let Role::Mask(_) = role {
            let start = lower.ready.start.max(self.ready.start);
            lower.ready = start..lower.ready.end.min(self.ready.end).max(start);
        }
        let columns = self.ready.start.max(lower.ready.start)..self.ready.end.min(lower.ready.end);
        let (Some(upper), Some(lower)) =
            (self.columns.get(columns.clone()), lower.columns.get_mut(columns))
        else {
            return;
        };
        // The usual cases are spelt out, so that each is compiled to vector code.
        match role {
            Role::Blend(Blend::Normal, opacity) => {
                each(upper, lower, |it, below| over(scaled(it, opacity), below))
            }
            Role::Blend(mode, opacity) => {
                each(upper, lower, |it, below| blend(mode, scaled(it, opacity), below))
            }
            Role::Mask(MaskKind::Clip | MaskKind::Alpha) => {
                each(upper, lower, |it, below| scaled(below, kept_by(it, MaskKind::Alpha)));
            }
            Role::Mask(MaskKind::Luminance) => {
                each(upper, lower, |it, below| scaled(below, kept_by(it, MaskKind::Luminance)));
            }
            Role::Mask(kind) => each(upper, lower, |it, below| scaled(below, kept_by(it, kind))),
        }
    }
}

#[inline(always)]
fn each(
    upper: &[Column],
    lower: &mut [Column],
    rule: impl Fn(Premultiplied, Premultiplied) -> Premultiplied,
) {
    for (upper, lower) in upper.iter().zip(lower) {
        for row in 0..BAND_ROWS {
            lower.set(row, rule(upper.get(row), lower.get(row)));
        }
    }
}

/// Paints columns by how much of each row is covered. `x` counts from the tile's left.
pub(super) trait Painter<S: Simd> {
    fn column(&self, coverage: i32x8<S>, x: usize, column: &mut Column);

    #[inline(always)]
    fn span(&self, coverage: i32x8<S>, x: usize, columns: &mut [Column]) {
        for (x, column) in (x..).zip(columns) {
            self.column(coverage, x, column);
        }
    }
}
