//! The colours of a scale, and those of categories.

use super::categories::Categories;
use crate::color::Color;
use crate::scene::data::{Colormap, Palette, Ramp};

/// The steps of a colour map, and of opacity.
pub(super) const SHADES: usize = 256;
/// How far a colour map's ends keep from the background, in luma from 0 to 255.
const LEAST_CONTRAST: u32 = 64;
/// Of the rarest categories.
const REST: Color = Color::rgb(150, 150, 150);
/// Okabe and Ito's six, which stay distinct under colour blindness, and then others that keep apart from them.
const DISTINCT: [u32; 20] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x7b3fb5, 0x8c510a, 0xc2185b,
    0x8fa31e, 0x1a3a8f, 0xff8a80, 0x00605c, 0xb39ddb, 0x7f1d1d, 0x4dd0b0, 0xe040fb, 0xc9b27c,
    0x455a64, 0x39c739,
];

impl Palette {
    /// A colour for each shade.
    pub(super) fn shades(&self, background: Color) -> Vec<Color> {
        let mut shades = match &self.colors {
            Ramp::Named(colormap) => trimmed(*colormap, background),
            Ramp::Through(colors) => (0..SHADES).map(|shade| between(colors, shade)).collect(),
        };
        if self.is_reversed {
            shades.reverse();
        }
        shades
    }
}

/// A colour for each category.
pub(super) fn of_categories(
    all: &Categories,
    palette: Option<&Palette>,
    background: Color,
) -> Vec<Color> {
    let count = all.names.len() - usize::from(all.has_rest);
    let own = match palette {
        Some(Palette { colors: Ramp::Through(colors), is_reversed: false })
            if colors.len() >= count =>
        {
            colors.to_vec()
        }
        Some(palette) => {
            let shades = palette.shades(background);
            (0..count).map(|index| shades[index * (SHADES - 1) / (count - 1).max(1)]).collect()
        }
        None => DISTINCT.map(u32::to_be_bytes).map(|[_, r, g, b]| Color::rgb(r, g, b)).into(),
    };
    own.into_iter().take(count).chain(all.has_rest.then_some(REST)).collect()
}

/// Their bytes mix, as those of a gradient do.
fn between(colors: &[Color], shade: usize) -> Color {
    let (along, last) = (shade * (colors.len() - 1), SHADES - 1);
    let [from, to] =
        [along / last, along.div_ceil(last)].map(|index| <[u8; 4]>::from(colors[index]));
    let mix = |at: usize| {
        usize::from(from[at]) * (last - along % last) + usize::from(to[at]) * (along % last)
    };
    std::array::from_fn(|at| ((mix(at) + last / 2) / last) as u8).into()
}

/// A colour map, less the colours at either end that would be lost against the background.
fn trimmed(colormap: Colormap, background: Color) -> Vec<Color> {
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
