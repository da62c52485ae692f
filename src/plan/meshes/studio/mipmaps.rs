//! Textures at every size, made in integers and in linear light.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::srgb::{ENCODED, linear};
use crate::color::Color;
use crate::picture::Image;

/// An image, and ever smaller ones down to a single texel.
pub(crate) struct Mipmaps {
    pub levels: Vec<Arc<Image>>,
    /// The least alpha of any texel.
    pub least_alpha: u8,
}

/// An image's address, which its first level keeps alive, whether it is in sRGB, and whether it
/// needs its smaller levels.
type Key = (usize, bool, bool);

/// The textures in use, so that instances and later plans share them.
#[derive(Default)]
pub(in crate::plan::meshes) struct Textures(HashMap<Key, Arc<Mipmaps>>);

impl Textures {
    pub fn get(&mut self, image: &Arc<Image>, is_srgb: bool, is_reduced: bool) -> Arc<Mipmaps> {
        let make = || {
            let next = |last: &Arc<Image>| {
                (is_reduced && last.size != [1, 1]).then(|| Arc::new(halved(last, is_srgb)))
            };
            Arc::new(Mipmaps {
                levels: std::iter::successors(Some(Arc::clone(image)), next).collect(),
                least_alpha: image.pixels.iter().map(|texel| texel.a).fold(255, u8::min),
            })
        };
        let key = (Arc::as_ptr(image).addr(), is_srgb, is_reduced);
        Arc::clone(self.0.entry(key).or_insert_with(make))
    }

    /// Forgets what no plan holds.
    pub fn drop_unused(&mut self) {
        self.0.retain(|_, mipmaps| Arc::strong_count(mipmaps) > 1);
    }
}

/// Each texel is the mean of the area that it covers.
fn halved(image: &Image, is_srgb: bool) -> Image {
    let [width, height] = image.size;
    let mut half = Image::new((width / 2).max(1), (height / 2).max(1), Color::TRANSPARENT);
    let (encoded, columns) = (&*ENCODED, half.width() as usize);
    let rows = half.pixels.par_chunks_mut(columns).enumerate().with_min_len(16);
    rows.for_each_init(Vec::new, |sums: &mut Vec<[u32; 4]>, (y, row)| {
        sums.clear();
        sums.resize(width as usize, [0; 4]);
        for (y, weight) in footprint(y, height) {
            for (sum, &texel) in sums.iter_mut().zip(&image.pixels[y * width as usize..]) {
                let plain = || <[u8; 4]>::from(texel).map(|byte| u16::from(byte) * 257);
                let values = if is_srgb { linear(texel) } else { plain() };
                *sum = std::array::from_fn(|at| sum[at] + u32::from(values[at]) * weight);
            }
        }
        for (x, texel) in row.iter_mut().enumerate() {
            let mean = footprint(x, width).fold([0; 4], |mean, (x, weight)| {
                std::array::from_fn(|at| mean[at] + ((sums[x][at] + 0x4000) >> 15) * weight)
            });
            let byte = |at: usize| match is_srgb && at < 3 {
                true => encoded[(mean[at] >> 19) as usize],
                false => (((mean[at] >> 15) + 128) / 257) as u8,
            };
            *texel = Color::rgba(byte(0), byte(1), byte(2), byte(3));
        }
    });
    half
}

/// The texels under one of the next level's, along a side of `size`, with weights that sum to 2¹⁵.
#[inline]
fn footprint(index: usize, size: u32) -> impl Iterator<Item = (usize, u32)> {
    const WHOLE: u32 = 1 << 15;
    let weights = match size {
        1 => [WHOLE, 0, 0],
        _ if size.is_multiple_of(2) => [WHOLE / 2, WHOLE / 2, 0],
        _ => {
            let [first, last] =
                [size / 2 - index as u32, index as u32 + 1].map(|it| it * WHOLE / size);
            [first, WHOLE - first - last, last]
        }
    };
    (2 * index..).zip(weights).filter(|&(_, weight)| weight > 0)
}
