//! Reading the depth maps, and blurring them. A finished texel is
//!
//! ```text
//!  31                          8 7          0
//! [ the depth's leading 24 bits | darkness   ]
//! ```
//!
//! and is 0 where nothing was drawn.

use crate::plan::meshes::studio::{MapParams, Unit};
use crate::raster::rules::Point;

/// The depth that every texel of the shadow's map is given, so that all of them mix.
pub(super) const GROUND_DEPTH: u32 = 1 << 29;

#[derive(Clone, Copy)]
pub(crate) struct MapTexels<'a> {
    pub params: MapParams,
    pub texels: &'a [u32],
}

#[inline(always)]
pub(super) fn unit_at(Unit { scale, base }: Unit, depth: u32) -> u32 {
    ((u64::from(depth) * u64::from(scale)) >> 32) as u32 + base
}

impl<'a> MapTexels<'a> {
    /// One map among the texels of all.
    pub fn among(params: MapParams, all: &'a [u32]) -> Self {
        Self { params, texels: &all[params.texels()] }
    }

    /// 0 outside the map.
    #[inline(always)]
    pub fn get(&self, x: i32, y: i32) -> u32 {
        let [width, height] = self.params.size;
        let is_inside = ((x as u32) < width as u32) & ((y as u32) < height as u32);
        if is_inside { self.texels[(y * width + x) as usize] } else { 0 }
    }

    /// The mean of the 3 × 3 texels round one that lie on its surface. They took the nine spirals
    /// between them, so no pattern is left.
    #[inline(always)]
    pub fn blurred(&self, x: i32, y: i32) -> u32 {
        let own = self.get(x, y);
        if own == 0 {
            return 0;
        }
        let slack = (unit_at(self.params.unit, own >> 8 << 6) >> 5) as i32 + 2;
        let (mut sum, mut count) = (own & 255, 1);
        for [right, down] in [[1, 0], [0, 1], [1, 1], [1, -1]] {
            let pair = [self.get(x + right, y + down), self.get(x - right, y - down)];
            let rises = pair.map(|texel| (texel >> 8) as i32 - (own >> 8) as i32);
            // On a steep surface both are far, but in line.
            let is_straight = (rises[0] + rises[1]).abs() <= slack;
            for (texel, rise) in pair.into_iter().zip(rises) {
                let counts = u32::from((is_straight | (rise.abs() <= slack)) & (texel != 0));
                (sum, count) = (sum + counts * (texel & 255), count + counts);
            }
        }
        own & !255 | ((sum + count / 2) / count)
    }

    /// In 256ths, for what has this `depth` at a point of the picture.
    #[inline(always)]
    pub(super) fn at_pixel(&self, point: Point, depth: u32) -> u32 {
        self.darkness(point.map(|value| (value >> self.params.reduction) as i32), depth)
    }

    /// At a place in 256ths of a texel. Texels at other depths hardly count, so edges get no halo.
    #[inline(always)]
    pub(super) fn darkness(&self, [x, y]: [i32; 2], depth: u32) -> u32 {
        let near = ((unit_at(self.params.unit, depth) >> 6) | 1).ilog2() + 1;
        let (mut sum, mut total) = (0, 0);
        for [right, down] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            let texel = self.get((x >> 8) + right, (y >> 8) + down);
            let share = |place: i32, far: i32| {
                (if far == 1 { place & 255 } else { 256 - (place & 255) }) as u32
            };
            let miss = ((texel >> 8).abs_diff(depth >> 6) | 1).ilog2().saturating_sub(near).min(4);
            let weight = (((share(x, right) * share(y, down)) >> 8) + 1) << (12 - 3 * miss);
            (sum, total) = (sum + weight * (texel & 255), total + weight);
        }
        (sum + total / 2) / total
    }
}
