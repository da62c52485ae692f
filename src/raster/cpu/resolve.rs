//! Between a band's pixels and its samples. Without anti-aliasing, the pixels are the samples.

use fearless_simd::dispatch;

use super::vector::{Level, pick, quotient_small};
use crate::color::Color;
use crate::plan::Canvas;
use crate::raster::Backdrop;
use crate::raster::rules::resolve;

/// Marks a pixel whose samples must be weighted by their alpha. If it is also a true mean, that
/// is only found twice.
const WEIGHTED: u32 = 1;

pub(super) fn clear(
    canvas: &Canvas,
    width: u32,
    backdrop: Backdrop,
    samples: &mut Vec<Color>,
    pixels: &mut [Color],
) {
    match (canvas.aa, backdrop) {
        (1, Backdrop::Background) => fill(pixels, canvas.background),
        (1, Backdrop::Pixels) => {}
        (aa, Backdrop::Background) => {
            samples.resize(pixels.len() * (aa * aa) as usize, canvas.background);
            fill(samples, canvas.background);
        }
        (aa, Backdrop::Pixels) => {
            samples.clear();
            samples.extend(resolve::samples_of(pixels, width, aa));
        }
    }
}

/// A slice's own `fill` goes a colour at a time.
#[inline]
pub(super) fn fill(samples: &mut [Color], color: Color) {
    let word = color.packed();
    samples.iter_mut().for_each(|sample| *sample = Color::unpacked(word));
}

pub(super) fn average(
    level: Level,
    aa: u32,
    samples: &[Color],
    width: usize,
    pixels: &mut [Color],
) {
    let (samples, pixels) = (bytemuck::cast_slice(samples), bytemuck::cast_slice_mut(pixels));
    match aa {
        1 => {}
        2 => dispatch!(level, _ => average_by::<2>(samples, width, pixels)),
        4 => dispatch!(level, _ => average_by::<4>(samples, width, pixels)),
        _ => dispatch!(level, _ => average_by::<8>(samples, width, pixels)),
    }
}

#[inline(always)]
fn average_by<const AA: usize>(samples: &[[u8; 4]], width: usize, pixels: &mut [[u8; 4]]) {
    const EVEN_BYTES: u32 = 0x00ff_00ff;
    let (bits, half) = (2 * AA.ilog2(), (AA * AA / 2) as u32 * 0x0001_0001);
    for (block, pixels) in samples.chunks(width * AA * AA).zip(pixels.chunks_mut(width)) {
        let pixels = &mut pixels[..width];
        let rows: [&[[[u8; 4]; AA]]; AA] =
            std::array::from_fn(|row| &block.as_chunks().0[row * width..][..width]);
        let mut is_plain = true;
        for x in 0..width {
            let (mut even, mut odd, mut all, mut any) = (half, half, u32::MAX, 0);
            for row in &rows {
                for sample in row[x] {
                    let word = u32::from_le_bytes(sample);
                    (even, odd) = (even + (word & EVEN_BYTES), odd + (word >> 8 & EVEN_BYTES));
                    (all, any) = (all & word, any | word);
                }
            }
            let mean = (even >> bits & EVEN_BYTES) | (odd >> bits & EVEN_BYTES) << 8;
            let weighs_alike = (all >> 24 == 255) | (all == any);
            pixels[x] = pick(weighs_alike, mean, WEIGHTED).to_le_bytes();
            is_plain &= weighs_alike;
        }
        if !is_plain {
            weigh(&rows, pixels);
        }
    }
}

/// As [`resolve::mean`], with a pixel's samples in vectors.
#[inline(always)]
fn weigh<const AA: usize>(rows: &[&[[[u8; 4]; AA]]; AA], pixels: &mut [[u8; 4]]) {
    for (x, pixel) in pixels.iter_mut().enumerate() {
        if *pixel != WEIGHTED.to_le_bytes() {
            continue;
        }
        let mut samples = [[[0; 4]; AA]; AA];
        for (own, row) in samples.iter_mut().zip(rows) {
            *own = row[x];
        }
        let (samples, mut sums) = (samples.as_flattened(), [0; 4]);
        for &sample in samples {
            let word = u32::from_le_bytes(sample);
            let alpha = word >> 24;
            sums[0] += (word & 255) * alpha;
            sums[1] += (word >> 8 & 255) * alpha;
            sums[2] += (word >> 16 & 255) * alpha;
            sums[3] += alpha;
        }
        let (alpha, mut mean) = (sums[3] as i32, [0; 4]);
        for (byte, sum) in mean.iter_mut().zip(sums) {
            *byte = quotient_small(sum as i32 + alpha / 2, alpha.max(1)) as u8;
        }
        mean[3] = ((alpha as usize + AA * AA / 2) / (AA * AA)) as u8;
        *pixel = pick(alpha == 0, samples[AA * AA - 1], mean);
    }
}
