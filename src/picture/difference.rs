//! Comparing images.

use super::Image;
use crate::color::Color;

/// How two images differ. A pixel that only one of them has counts as differing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// How many pixels differ.
    pub count: u64,
    /// The first of them in reading order, as x and y.
    pub first: [u32; 2],
    /// The differing pixels in red, over a faded copy of the first image.
    pub picture: Image,
}

impl Image {
    /// How this image differs from `other`, at zero tolerance, if it does.
    pub fn difference(&self, other: &Self) -> Option<Difference> {
        if self == other {
            return None;
        }
        let (width, height) = (self.width().max(other.width()), self.height().max(other.height()));
        let mut picture = Self::new(width, height, Color::rgb(255, 0, 0));
        let (mut count, mut first) = (0, None);
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let pixel = self.get_pixel(x, y);
            if pixel == other.get_pixel(x, y) {
                picture.set_pixel(x, y, pixel.map_or(Color::WHITE, faded));
            } else {
                count += 1;
                first.get_or_insert([x, y]);
            }
        }
        Some(Difference { count, first: first.unwrap_or_default(), picture })
    }
}

fn faded(color: Color) -> Color {
    let Color { r, g, b, .. } = color.over(Color::WHITE);
    let grey = 192 + (r / 4 + g / 2 + b / 4) / 4;
    Color::rgb(grey, grey, grey)
}
