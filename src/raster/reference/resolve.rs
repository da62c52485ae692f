//! Between pixels and samples.

use crate::color::Color;
use crate::plan::Canvas;
use crate::raster::{Backdrop, Region};

/// A tile's samples before anything is drawn.
pub(crate) fn clear(canvas: &Canvas, tile: Region, backdrop: Backdrop<'_>) -> Vec<Color> {
    let aa = canvas.aa as usize;
    let Some(pixels) = backdrop else { return vec![canvas.background; tile.area() * aa * aa] };
    let rows = pixels.chunks(tile.width as usize).flat_map(|row| std::iter::repeat_n(row, aa));
    rows.flatten().flat_map(|&pixel| std::iter::repeat_n(pixel, aa)).collect()
}

pub(super) fn average(samples: Vec<Color>, tile: Region, aa: u32) -> Vec<Color> {
    let (width, aa) = (tile.width as usize, aa as usize);
    if aa == 1 {
        return samples;
    }
    let pixel = |rows: &[Color], x: usize| {
        mean(rows.chunks(width * aa).flat_map(|row| &row[x * aa..][..aa]).copied())
    };
    samples
        .chunks(width * aa * aa)
        .flat_map(|rows| (0..width).map(move |x| pixel(rows, x)))
        .collect()
}

/// Weighting by alpha keeps a transparent background from darkening edges.
#[inline]
pub(crate) fn mean(samples: impl Iterator<Item = Color>) -> Color {
    let (mut sums, mut alpha, mut count, mut last) = ([0; 3], 0, 0, Color::TRANSPARENT);
    for sample in samples {
        let channels = [sample.r, sample.g, sample.b];
        sums = [0, 1, 2].map(|at| sums[at] + u32::from(channels[at]) * u32::from(sample.a));
        (alpha, count, last) = (alpha + u32::from(sample.a), count + 1, sample);
    }
    if alpha == 0 {
        return last;
    }
    let [r, g, b] = sums.map(|sum| ((sum + alpha / 2) / alpha) as u8);
    Color::rgba(r, g, b, ((alpha + count / 2) / count) as u8)
}
