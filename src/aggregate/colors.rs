//! Colouring a grid of counts.

use foldhash::HashMap;

use super::spread::spread;
use super::{Aggregation, Grid};
use crate::color::Color;
use crate::plan::ImagePass;
use crate::scene::data::{Colormap, Scale};

/// The steps of a colour map, and of opacity.
const SHADES: usize = 256;
/// How far a colour map's ends keep from the background, in luma from 0 to 255.
const LEAST_CONTRAST: u32 = 64;

impl Aggregation {
    /// The picture of its `grid`, in colours that stand out from `background`.
    pub fn color(&self, mut grid: Grid, background: Color) -> ImagePass {
        let palette: Vec<_> = match self.color {
            Some(color) => (0..=u8::MAX).map(|a| Color { a, ..color }).collect(),
            None => palette(self.data.colormap, background),
        };
        let (shades, mut image, mut y) =
            (shades(&grid.counts, self), ImagePass::new(self.owner), 0);
        spread(&mut grid.counts, grid.size[0] as usize, self.dot, |row| {
            let mut x = 0;
            for span in row.chunk_by(|left, right| left == right) {
                let end = x + span.len() as u32;
                if span[0] > 0 {
                    image.paint(x..end, y, palette[shades[&span[0]]]);
                }
                x = end;
            }
            y += 1;
        });
        image
    }
}

/// For each count that occurs, its place in the palette.
fn shades(counts: &[u32], aggregation: &Aggregation) -> HashMap<u32, usize> {
    let mut pixels = HashMap::<u32, u64>::default();
    for &count in counts.iter().filter(|&&count| count > 0) {
        *pixels.entry(count).or_default() += 1;
    }
    let mut pixels = Vec::from_iter(pixels);
    pixels.sort_unstable();
    let most = pixels.last().map_or(1.0, |&(count, _)| f64::from(count));
    // The pixels with the fewest hits take the first colour, however many they are.
    let ranked: u64 = pixels.iter().skip(1).map(|&(_, pixels)| pixels).sum();
    let mut rank = 0;
    let shades = pixels.iter().enumerate().map(|(index, &(count, pixels))| {
        rank += if index > 0 { pixels } else { 0 };
        let hits = f64::from(count);
        let fraction = match (aggregation.color, aggregation.data.scale) {
            // Each hit of a translucent colour blends on its own.
            (Some(color), _) => 1.0 - libm::pow(1.0 - f64::from(color.a) / 255.0, hits),
            (None, Scale::Equalized) => rank as f64 / ranked.max(1) as f64,
            (None, _) if count == 1 => 0.0,
            (None, Scale::Linear) => (hits - 1.0) / (most - 1.0),
            (None, Scale::Log) => libm::log(hits) / libm::log(most),
        };
        (count, (fraction * (SHADES - 1) as f64).round() as usize)
    });
    shades.collect()
}

/// A colour map, less the colours at either end that would be lost against the background.
fn palette(colormap: Colormap, background: Color) -> Vec<Color> {
    // These are tables and polynomials, the same on every platform. Others in the crate take sines.
    let gradient = match colormap {
        Colormap::Viridis => colorous::VIRIDIS,
        Colormap::Inferno => colorous::INFERNO,
        Colormap::Magma => colorous::MAGMA,
        Colormap::Plasma => colorous::PLASMA,
        Colormap::Cividis => colorous::CIVIDIS,
        Colormap::Turbo => colorous::TURBO,
        Colormap::Blues => colorous::BLUES,
        Colormap::Greens => colorous::GREENS,
        Colormap::Reds => colorous::REDS,
        Colormap::Grays => colorous::GREYS,
    };
    let last = (SHADES - 1) as f64;
    let at = |shade: f64| {
        let (r, g, b) = gradient.eval_continuous(shade / last).into_tuple();
        Color::rgb(r, g, b)
    };
    let luma =
        |Color { r, g, b, .. }| (54 * u32::from(r) + 183 * u32::from(g) + 19 * u32::from(b)) / 256;
    let behind = luma(background.over(Color::WHITE));
    let mut visible = (0..SHADES).map(|shade| shade as f64);
    let stands_out = |&shade: &f64| luma(at(shade)).abs_diff(behind) >= LEAST_CONTRAST;
    let (low, high) = match (visible.find(stands_out), visible.rfind(stands_out)) {
        (Some(low), Some(high)) if high - low >= last / 2.0 => (low, high),
        _ => (0.0, last),
    };
    (0..SHADES).map(|shade| at(low + (high - low) * shade as f64 / last)).collect()
}
