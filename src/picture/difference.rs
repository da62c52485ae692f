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
    /// The differing pixels in red, over a faded copy of the first image. It has the size of the
    /// image with more pixels.
    pub picture: Image,
}

impl Image {
    /// How this image differs from `other`, at zero tolerance, if it does.
    pub fn difference(&self, other: &Self) -> Option<Difference> {
        if self == other {
            return None;
        }
        // A box round both could be vast, if one is wide and the other tall.
        let [width, height] =
            if other.pixels.len() > self.pixels.len() { other } else { self }.size;
        let mut picture = Self::new(width, height, Color::rgb(255, 0, 0));
        let (mut count, mut first) = (0, None);
        for y in 0..self.height().max(other.height()) {
            let [one, another] =
                [self, other].map(|it| if y < it.height() { it.width() } else { 0 });
            for x in 0..one.max(another) {
                match self.get_pixel(x, y).filter(|&pixel| Some(pixel) == other.get_pixel(x, y)) {
                    Some(pixel) => picture.set_pixel(x, y, faded(pixel)),
                    None => {
                        count += 1;
                        first.get_or_insert([x, y]);
                    }
                }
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
