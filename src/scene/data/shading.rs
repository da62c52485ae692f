//! How a grid is coloured, and what is drawn round it.

use std::str::FromStr;
use std::sync::Arc;

use crate::color::Color;
use crate::error::{Error, Result};
use crate::names::named_enum;

#[derive(Clone, Debug, Default)]
pub(crate) struct Shading {
    pub scale: Option<Scale>,
    pub palette: Option<Palette>,
    pub has_axes: bool,
    pub title: Option<String>,
    /// Of x and of y, in place of their columns' names.
    pub labels: [Option<String>; 2],
}

impl Shading {
    pub fn is_figure(&self) -> bool {
        self.has_axes || self.title.is_some() || self.labels.iter().any(Option::is_some)
    }
}

/// The colours from the lowest value to the highest: a [`Colormap`], or one through colours of yours.
///
/// ```
/// # use rastrum::{Color, Colormap, Palette};
/// assert_eq!("magma_r".parse(), Ok(Palette::from(Colormap::Magma).reversed()));
/// assert_eq!("white,black".parse(), Ok(Palette::through([Color::WHITE, Color::BLACK])));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Palette {
    pub(crate) colors: Ramp,
    pub(crate) is_reversed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ramp {
    Named(Colormap),
    Through(Arc<[Color]>),
}

impl Palette {
    /// Through evenly spaced colours. Categories take them in turn.
    pub fn through(colors: impl IntoIterator<Item = Color>) -> Self {
        let mut colors = Vec::from_iter(colors);
        colors.extend(colors.is_empty().then_some(Color::BLACK));
        Self { colors: Ramp::Through(colors.into()), is_reversed: false }
    }

    /// The same from its other end.
    pub fn reversed(self) -> Self {
        Self { is_reversed: !self.is_reversed, ..self }
    }
}

impl From<Colormap> for Palette {
    fn from(colormap: Colormap) -> Self {
        Self { colors: Ramp::Named(colormap), is_reversed: false }
    }
}

impl FromStr for Palette {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // A colour such as rgb(0, 0, 128) has commas of its own.
        let mut depth = 0;
        let parts = Vec::from_iter(text.split(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth == 0
        }));
        match text.to_lowercase().strip_suffix("_r") {
            _ if parts.len() > 1 => parts
                .iter()
                .map(|part| part.trim().parse())
                .collect::<Result<Vec<_>>>()
                .map(Self::through),
            Some(name) => Ok(Self::from(name.parse::<Colormap>()?).reversed()),
            None => text.parse::<Colormap>().map(Self::from),
        }
    }
}

named_enum! {
    /// How a pixel's count picks its place in a [`Colormap`].
    pub enum Scale as "scale" {
        /// In proportion, from one hit to the most.
        Linear = "linear",
        /// By its logarithm, from one hit to the most.
        Log = "log",
        /// By its rank among the lit pixels, which shows detail at every density.
        Equalized = "equalized",
    }
}

named_enum! {
    /// The colours from the fewest hits to the most.
    pub enum Colormap as "colour map" {
        /// Purple, green, yellow.
        Viridis = "viridis",
        /// Black, red, yellow.
        Inferno = "inferno",
        /// Black, pink, cream.
        Magma = "magma",
        /// Blue, magenta, yellow.
        Plasma = "plasma",
        /// Blue, grey, yellow.
        Cividis = "cividis",
        /// A rainbow from blue to red.
        Turbo = "turbo",
        /// Light to dark blue.
        Blues = "blues",
        /// Light to dark green.
        Greens = "greens",
        /// Light to dark red.
        Reds = "reds",
        /// Light grey to black.
        Grays = "grays",
    }
}
