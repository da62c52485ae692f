//! Between pixels and samples.

use crate::color::Color;

/// The samples of rows of `pixels`, each pixel repeated `aa` times either way.
pub(crate) fn samples_of(pixels: &[Color], width: u32, aa: u32) -> impl Iterator<Item = Color> {
    let aa = aa as usize;
    let rows = pixels.chunks(width as usize).flat_map(move |row| std::iter::repeat_n(row, aa));
    rows.flatten().flat_map(move |&pixel| std::iter::repeat_n(pixel, aa))
}

/// A pixel from its samples. Weighting by alpha keeps a transparent background
/// from darkening edges.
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
