//! Colours.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// An sRGB colour with straight alpha. It parses from any CSS colour.
///
/// ```
/// # use rastrum::Color;
/// assert_eq!("#c00".parse::<Color>()?, Color::rgb(204, 0, 0));
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Color {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
    /// Opacity: 255 is opaque.
    pub a: u8,
}

impl Color {
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(255, 255, 255);
    /// No colour at all.
    pub const TRANSPARENT: Self = Self::rgba(0, 0, 0, 0);

    /// An opaque colour.
    pub const fn rgb(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b, a: 255 }
    }

    /// A colour with an opacity.
    pub const fn rgba(r: u8, g: u8, b: u8, a: u8) -> Self {
        Self { r, g, b, a }
    }

    /// The colour as the shaders hold it: red in the low byte.
    #[inline(always)]
    pub(crate) fn packed(self) -> u32 {
        u32::from_le(bytemuck::must_cast(self))
    }

    /// The inverse of [`packed`](Self::packed).
    #[inline(always)]
    pub(crate) fn unpacked(word: u32) -> Self {
        bytemuck::must_cast(word.to_le())
    }

    /// Black or white, whichever shows better on this colour.
    pub(crate) fn contrasting(self) -> Self {
        if self.brightness() < 1000 { Self::WHITE } else { Self::BLACK }
    }

    /// How light the colour looks over white, from 0 to 2,550.
    pub(crate) fn brightness(self) -> u32 {
        let Self { r, g, b, .. } = self.over(Self::WHITE);
        3 * u32::from(r) + 6 * u32::from(g) + u32::from(b)
    }

    /// This colour blended over `below`: source-over on the sRGB bytes, rounded to nearest.
    pub(crate) fn over(self, below: Self) -> Self {
        if self.a == 0 {
            return below;
        }
        let top = u32::from(self.a) * 255;
        let bottom = u32::from(below.a) * (255 - u32::from(self.a));
        let total = top + bottom;
        let mix = |upper: u8, lower: u8| {
            ((u32::from(upper) * top + u32::from(lower) * bottom + total / 2) / total) as u8
        };
        let alpha = ((total + 127) / 255) as u8;
        Self::rgba(mix(self.r, below.r), mix(self.g, below.g), mix(self.b, below.b), alpha)
    }
}

impl From<[u8; 4]> for Color {
    fn from([r, g, b, a]: [u8; 4]) -> Self {
        Self { r, g, b, a }
    }
}

impl From<Color> for [u8; 4] {
    fn from(color: Color) -> Self {
        [color.r, color.g, color.b, color.a]
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Six or eight digits are plain enough without the `#` that shells dislike, but `bad` is not.
        let is_doubtful =
            text.trim().len() < 6 && text.trim().bytes().all(|byte| byte.is_ascii_hexdigit());
        let parsed = csscolorparser::parse(text).ok().filter(|_| !is_doubtful);
        parsed.map(|color| color.to_rgba8().into()).ok_or_else(|| {
            Error::input(format!(
                "`{text:.60}` is not a CSS colour, such as `red`, `#c00` or `rgb(0 128 255 / 50%)`"
            ))
        })
    }
}

/// `#rrggbb`, or `#rrggbbaa` for a translucent colour.
impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{:02x}{:02x}{:02x}", self.r, self.g, self.b)?;
        if self.a < 255 {
            write!(formatter, "{:02x}", self.a)?;
        }
        Ok(())
    }
}
