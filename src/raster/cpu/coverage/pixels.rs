//! Between a band's columns and the picture's rows.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use super::layer::{Column, Layer, TILE};
use crate::color::Color;
use crate::plan::coverage::BAND_ROWS;
use crate::raster::cpu::resolve::fill;
use crate::raster::rules::coverage::composite::{
    EXTRA_BITS, FAINTEST, OPAQUE, premultiply, widened,
};

/// The pixels of a tile that are in one band.
pub(super) struct Rows<'a> {
    pixels: &'a mut [Color],
    width: usize,
    /// Which of the band's rows is the first.
    first: usize,
    /// What they are taken to hold, if they have not been drawn yet.
    background: Option<Color>,
}

impl<'a> Rows<'a> {
    pub fn new(
        pixels: &'a mut [Color],
        width: usize,
        first: usize,
        background: Option<Color>,
    ) -> Self {
        Self { pixels, width, first, background }
    }

    /// Fills some `columns`, from the one at `x` on.
    #[inline(always)]
    pub fn load(&self, x: usize, columns: &mut [Column]) {
        if columns.is_empty() {
            return;
        }
        columns.fill(Column::of(premultiply(widened(self.background.unwrap_or(Color::BLACK)))));
        if self.background.is_none() {
            for (row, pixels) in (self.first..BAND_ROWS).zip(self.pixels.chunks(self.width)) {
                for (column, &pixel) in columns.iter_mut().zip(&pixels[x..]) {
                    column.set(row, premultiply(widened(pixel)));
                }
            }
        }
    }

    /// `finish` in `rules/coverage/composite.rs`, for every pixel.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, simd: S, layer: &Layer) {
        let (width, ready) = (self.width, layer.ready.start..layer.ready.end.min(self.width));
        if let Some(background) = self.background {
            for row in self.pixels.chunks_mut(width) {
                fill(&mut row[..ready.start], background);
                fill(&mut row[ready.end..], background);
            }
        }
        let pixels: &mut [[u8; 4]] = bytemuck::cast_slice_mut(self.pixels);
        let background = self.background.map(|color| i32x8::splat(simd, color.packed() as i32));
        let (tiles, rows) =
            (layer.columns[layer.ready.clone()].as_chunks::<TILE>().0, pixels.len() / width);
        for (x, tile) in ready.step_by(TILE).zip(tiles) {
            let (finished, is_opaque) = finished(simd, tile);
            for (index, &colors) in finished[self.first..][..rows].iter().enumerate() {
                let place = &mut pixels[index * width + x..(index + 1) * width];
                let settle = |old: [[u8; 4]; TILE]| -> [[u8; 4]; TILE] {
                    let old = || i32x8::load_array(simd, bytemuck::must_cast(old));
                    let colors = if is_opaque {
                        colors
                    } else {
                        or_kept(colors, background.unwrap_or_else(old))
                    };
                    bytemuck::must_cast(colors.to_array())
                };
                match place.first_chunk_mut() {
                    Some(whole) => *whole = settle(*whole),
                    None => {
                        let mut padded = [[0; 4]; TILE];
                        padded[..place.len()].copy_from_slice(place);
                        place.copy_from_slice(&settle(padded)[..place.len()]);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn or_kept<S: Simd>(colors: i32x8<S>, backdrop: i32x8<S>) -> i32x8<S> {
    let alpha = colors >> 24 & 255;
    (alpha.simd_le(i32::from(FAINTEST)) & alpha.simd_eq(backdrop >> 24)).select(backdrop, colors)
}

/// The rows of some columns with straight alpha, and whether all are opaque.
#[inline(always)]
fn finished<S: Simd>(simd: S, tile: &[Column; TILE]) -> ([i32x8<S>; BAND_ROWS], bool) {
    let half = |column: &Column, half: usize| i32x8::load_array_ref(simd, &column.0[half]);
    let mut least = half(&tile[0], 1);
    for column in tile {
        least = least.min(half(column, 1));
    }
    let (is_opaque, mut packed) = (least.simd_ge(OPAQUE << 16).all_true(), [least; TILE]);
    for (packed, column) in packed.iter_mut().zip(tile) {
        let (low, high) = (half(column, 0), half(column, 1));
        *packed = if is_opaque { bytes(low) | bytes(high) << 16 } else { divided(low, high) };
    }
    // Three rounds of interleaving transpose eight vectors.
    for _ in 0..3 {
        let before = packed;
        for at in 0..TILE / 2 {
            (packed[2 * at], packed[2 * at + 1]) = before[at].interleave(before[at + TILE / 2]);
        }
    }
    (packed, is_opaque)
}

/// Two channels as the two low bytes.
#[inline(always)]
fn bytes<S: Simd>(pair: i32x8<S>) -> i32x8<S> {
    let rounded = pair + 0x40_0040;
    rounded >> EXTRA_BITS & 0xff | rounded >> (EXTRA_BITS + 8) & 0xff00
}

/// A float guesses each quotient, and the remainder corrects it.
#[inline(always)]
fn divided<S: Simd>(low: i32x8<S>, high: i32x8<S>) -> i32x8<S> {
    let alpha = high >> 16;
    let divisor = alpha.max(1);
    let inverse = f32x8::splat(low.simd, 1.0) / divisor.to_float::<f32x8<S>>();
    let byte = |channel: i32x8<S>| {
        let dividend = channel.min(alpha) * 255 + (alpha >> 1);
        let estimate: i32x8<S> = (dividend.to_float::<f32x8<S>>() * inverse + 0.5).to_int();
        estimate + ((dividend - estimate * divisor) >> 31)
    };
    byte(low & 0xffff)
        | byte(low >> 16) << 8
        | byte(high & 0xffff) << 16
        | ((alpha + 64) >> EXTRA_BITS) << 24
}
