//! Between a band's columns and the picture's rows.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use super::layer::{Column, Layer, TILE};
use crate::color::Color;
use crate::plan::coverage::BAND_ROWS;
use crate::raster::cpu::resolve::fill;
use crate::raster::cpu::vector::Divisors;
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
        let background = i32x8::splat(simd, self.background.map_or(0, Color::packed) as i32);
        let background = self.background.and(Some(background));
        let (tiles, rows) =
            (layer.columns[layer.ready.clone()].as_chunks::<TILE>().0, pixels.len() / width);
        for (x, tile) in ready.step_by(TILE).zip(tiles) {
            let (finished, is_opaque) = finished(simd, tile);
            for (index, &colors) in finished[self.first..][..rows].iter().enumerate() {
                let place = &mut pixels[index * width + x..(index + 1) * width];
                match place.first_chunk_mut() {
                    Some(whole) => settle(whole, colors, is_opaque, background),
                    None => {
                        let mut padded = [[0; 4]; TILE];
                        padded[..place.len()].copy_from_slice(place);
                        settle(&mut padded, colors, is_opaque, background);
                        place.copy_from_slice(&padded[..place.len()]);
                    }
                }
            }
        }
    }
}

/// Puts finished `colors` in their `place`, but for those that are to stay as they were.
#[inline(always)]
fn settle<S: Simd>(
    place: &mut [[u8; 4]; TILE],
    mut colors: i32x8<S>,
    is_opaque: bool,
    background: Option<i32x8<S>>,
) {
    if !is_opaque {
        let backdrop = match background {
            Some(background) => background,
            None => i32x8::load_array(colors.simd, bytemuck::must_cast(*place)),
        };
        let alpha = colors >> 24 & 255;
        colors = (alpha.simd_le(i32::from(FAINTEST)) & alpha.simd_eq(backdrop >> 24))
            .select(backdrop, colors);
    }
    *place = bytemuck::must_cast(colors.to_array());
}

/// The rows of some columns with straight alpha, and whether all are opaque.
#[inline(always)]
fn finished<S: Simd>(simd: S, tile: &[Column; TILE]) -> ([i32x8<S>; BAND_ROWS], bool) {
    let mut packed = [i32x8::splat(simd, 0); TILE];
    let (mut least, mut most) = (i32x8::splat(simd, i32::MAX), packed[0]);
    for Column([_, high]) in tile {
        let high = i32x8::load_array_ref(simd, high);
        (least, most) = (least.min(high), most.max(high));
    }
    let is_opaque = least.simd_ge(OPAQUE << 16).all_true();
    if most.simd_eq(0).all_true() {
        return (packed, false);
    }
    for (packed, Column([low, high])) in packed.iter_mut().zip(tile) {
        let (low, high) = (i32x8::load_array_ref(simd, low), i32x8::load_array_ref(simd, high));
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

#[inline(always)]
fn divided<S: Simd>(low: i32x8<S>, high: i32x8<S>) -> i32x8<S> {
    let (alpha, mut packed) = (high >> 16, ((high >> 16) + 64) >> EXTRA_BITS);
    let divisors = Divisors::new(alpha.max(1));
    for channel in [high & 0xffff, low >> 16, low & 0xffff] {
        packed = packed << 8 | divisors.quotients(channel.min(alpha) * 255 + (alpha >> 1));
    }
    packed
}
