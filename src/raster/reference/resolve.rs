//! From samples to pixels.

use crate::color::Color;
use crate::raster::Region;
use crate::raster::rules::resolve::mean;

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
