//! Reading the depth maps, and blurring them. A finished texel is
//!
//! ```text
//!  31                          8 7          0
//! [ the depth's leading 24 bits | darkness   ]
//! ```
//!
//! and is 0 where nothing was drawn.

use crate::plan::meshes::studio::{MapParams, Unit};
use crate::raster::rules::arithmetic::{Arithmetic, Integers, highest_bit};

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

    /// A point of the picture, in 256ths of a texel.
    #[inline(always)]
    pub(super) fn place_of(&self, [x, y]: [i32; 2]) -> [i32; 2] {
        [x >> self.params.reduction, y >> self.params.reduction]
    }

    /// The four texels round a place.
    #[inline(always)]
    pub(super) fn around(&self, [x, y]: [i32; 2]) -> [u32; 4] {
        let (x, y) = (x >> 8, y >> 8);
        [self.get(x, y), self.get(x + 1, y), self.get(x, y + 1), self.get(x + 1, y + 1)]
    }

    /// In 256ths, for what has this `depth` at a place.
    #[inline(always)]
    pub(super) fn darkness(&self, place: [i32; 2], depth: u32) -> u32 {
        self.mixed::<Integers>(self.around(place), place, depth)
    }

    /// The same, from the texels [`around`](Self::around) it. Those at other depths hardly count, so
    /// edges get no halo.
    #[inline(always)]
    pub(super) fn mixed<A: Arithmetic>(
        &self,
        texels: [u32; 4],
        [x, y]: [i32; 2],
        depth: u32,
    ) -> u32 {
        let near = highest_bit(unit_at(self.params.unit, depth) >> 6) + 1;
        let (right, down) = (x as u32 & 255, y as u32 & 255);
        let (left, up) = (256 - right, 256 - down);
        let (mut sum, mut total) = (0, 0);
        for (texel, share) in
            texels.into_iter().zip([left * up, right * up, left * down, right * down])
        {
            let miss = highest_bit((texel >> 8).abs_diff(depth >> 6)).saturating_sub(near).min(4);
            let weight = ((share >> 8) + 1) << (12 - 3 * miss);
            (sum, total) = (sum + weight * (texel & 255), total + weight);
        }
        A::quotient((sum + total / 2) as i32, total as i32) as u32
    }
}

/// The mean of those of 3 × 3 texels that lie on the middle one's surface. They took the nine spirals
/// between them, so no pattern is left.
#[inline(always)]
pub(crate) fn blurred<A: Arithmetic>(unit: Unit, [above, middle, below]: [[u32; 3]; 3]) -> u32 {
    let own = middle[1];
    let slack = (unit_at(unit, own >> 8 << 6) >> 5) as i32 + 2;
    let (mut sum, mut count) = (own & 255, 1);
    for [one, other] in
        [[middle[0], middle[2]], [above[1], below[1]], [above[0], below[2]], [above[2], below[0]]]
    {
        let rise = |texel: u32| (texel >> 8) as i32 - (own >> 8) as i32;
        // On a steep surface both are far, but in line.
        let is_straight = (rise(one) + rise(other)).abs() <= slack;
        let counts =
            |texel: u32| u32::from((is_straight | (rise(texel).abs() <= slack)) & (texel != 0));
        sum += counts(one) * (one & 255) + counts(other) * (other & 255);
        count += counts(one) + counts(other);
    }
    let darkness = A::quotient((sum + count / 2) as i32, count as i32) as u32;
    if own == 0 { 0 } else { own & !255 | darkness }
}
