//! Data counted over the whole canvas, so that a region changes no range or scale, and shaded.

mod spread;

use foldhash::HashMap;

use super::Renderer;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::picture::Array;
use crate::plan::binning::{Binning, Shade};
use crate::raster::Region;
use crate::scene::Scene;
use crate::scene::data::{Colormap, Scale};
use spread::spread;

/// The steps of a colour map, and of opacity.
const LEVELS: usize = 256;
/// How far a colour map's ends keep from the background, in luma from 0 to 255.
const LEAST_CONTRAST: u32 = 64;

impl Renderer {
    /// How many times the scene's [`Data`](crate::Data) hits each pixel of `region`.
    ///
    /// ```
    /// # use rastrum::{Backend, Data, Region, Renderer, Scene, Shape};
    /// let mut scene = Scene::new(2, 1);
    /// scene.add(Shape::data(Data::points([[0.0, 5.0], [0.9, 5.0], [1.0, 5.0]])));
    /// let counts = Renderer::new(Backend::Cpu)?.counts(&scene, Region::whole(scene.size))?;
    /// assert_eq!(counts.values, [1, 2]);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn counts(&self, scene: &Scene, region: Region) -> Result<Array<u32>> {
        let (all, whole) = (Binning::all(scene)?, Region::whole(scene.size));
        region.check(scene.size)?;
        whole.check_area(&scene.limits)?;
        if all.is_empty() {
            return Err(Error::input("there is no data to count"));
        }
        let counts = self.count_all(&all)?;
        let values = region.rows_in(whole).flat_map(|row| &counts[row]).copied().collect();
        Ok(Array { size: [region.width, region.height], values })
    }

    /// The pixels that a data shape lights, by their colour.
    pub(super) fn shade(&self, binning: &Binning, background: Color) -> Result<Vec<Shade>> {
        let mut counts = self.count_all(std::slice::from_ref(binning))?;
        let palette: Vec<_> = match binning.color {
            Some(color) => (0..=u8::MAX).map(|a| Color { a, ..color }).collect(),
            None => palette(binning.data.colormap, background),
        };
        let levels = levels(&counts, binning);
        let mut shades: Vec<_> = palette.into_iter().map(Shade::new).collect();
        let mut y = 0;
        spread(&mut counts, binning.size()[0] as usize, binning.dot, |row| {
            let mut x = 0;
            for span in row.chunk_by(|left, right| left == right) {
                if span[0] > 0 {
                    shades[levels[&span[0]]].add([x, y], span.len() as u32);
                }
                x += span.len() as u32;
            }
            y += 1;
        });
        shades.retain(|shade| !shade.is_empty());
        Ok(shades)
    }
}

/// For each count that occurs, its place in the palette.
fn levels(counts: &[u32], binning: &Binning) -> HashMap<u32, usize> {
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
    let levels = pixels.iter().enumerate().map(|(index, &(count, pixels))| {
        rank += if index > 0 { pixels } else { 0 };
        let hits = f64::from(count);
        let fraction = match (binning.color, binning.data.scale) {
            // Each hit of a translucent colour blends on its own.
            (Some(color), _) => 1.0 - libm::pow(1.0 - f64::from(color.a) / 255.0, hits),
            (None, Scale::Equalized) => rank as f64 / ranked.max(1) as f64,
            (None, _) if count == 1 => 0.0,
            (None, Scale::Linear) => (hits - 1.0) / (most - 1.0),
            (None, Scale::Log) => libm::log(hits) / libm::log(most),
        };
        (count, (fraction * (LEVELS - 1) as f64).round() as usize)
    });
    levels.collect()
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
    let last = (LEVELS - 1) as f64;
    let at = |level: f64| {
        let (r, g, b) = gradient.eval_continuous(level / last).into_tuple();
        Color::rgb(r, g, b)
    };
    let luma =
        |Color { r, g, b, .. }| (54 * u32::from(r) + 183 * u32::from(g) + 19 * u32::from(b)) / 256;
    let behind = luma(background.over(Color::WHITE));
    let mut visible = (0..LEVELS).map(|level| level as f64);
    let stands_out = |&level: &f64| luma(at(level)).abs_diff(behind) >= LEAST_CONTRAST;
    let (low, high) = match (visible.find(stands_out), visible.rfind(stands_out)) {
        (Some(low), Some(high)) if high - low >= last / 2.0 => (low, high),
        _ => (0.0, last),
    };
    (0..LEVELS).map(|level| at(low + (high - low) * level as f64 / last)).collect()
}
