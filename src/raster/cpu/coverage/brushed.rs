//! Painting a gradient or an image.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use super::layer::{Column, Painter};
use crate::plan::coverage::{BAND_ROWS, Brush, BrushKind};
use crate::raster::rules::coverage::brush;
use crate::raster::rules::coverage::composite::{over, scaled};

#[derive(Clone, Copy)]
pub(super) struct Brushed<'a> {
    pub brush: &'a Brush,
    /// The band's first pixel in the tile.
    pub corner: [i32; 2],
}

impl Brushed<'_> {
    /// A gradient's colours in one vector, if the whole column lies between the same two stops.
    #[inline(always)]
    fn gradient<S: Simd>(&self, simd: S, x: i32) -> Option<Column> {
        let (Self { brush, corner: [_, top] }, mut places) = (*self, [0; BAND_ROWS]);
        if !matches!(brush.kind, BrushKind::Linear | BrushKind::Radial) {
            return None;
        }
        for (y, place) in (top..).zip(&mut places) {
            *place = brush::place(brush, x, y)?;
        }
        let (stops, all) = (brush::stops_round(brush, places[0]), i32x8::load_array(simd, places));
        if !(all.simd_ge(stops[0].place) & all.simd_lt(stops[1].place)).all_true() {
            return None;
        }
        let mut own = Column::CLEAR;
        for (row, place) in places.into_iter().enumerate() {
            own.set(row, scaled(brush::between(stops, place), brush.opacity));
        }
        Some(own)
    }
}

impl<S: Simd> Painter<S> for Brushed<'_> {
    #[inline(always)]
    fn column(&self, coverage: i32x8<S>, x: usize, column: &mut Column) {
        let (x, top) = (self.corner[0] + x as i32, self.corner[1]);
        let (gradient, coverage) = (self.gradient(coverage.simd, x), coverage.to_array());
        let mut own = gradient.unwrap_or(Column::CLEAR);
        if gradient.is_none() {
            for row in (0..BAND_ROWS).filter(|&row| coverage[row] > 0) {
                own.set(row, brush::color(self.brush, x, top + row as i32));
            }
        }
        for (row, covered) in coverage.into_iter().enumerate() {
            column.set(row, over(scaled(own.get(row), covered), column.get(row)));
        }
    }
}
