//! Looking a texture up. GPUs' own samplers differ, so texels are filtered here, in linear light.

use super::fragment::{Fragment, logarithm};
use crate::picture::Image;
use crate::plan::meshes::studio::{LINEAR, Materials, Sampler};
use crate::scene::material::Wrap;

/// From the two levels whose texels are nearest to a pixel in size, if the texture has mipmaps.
#[inline]
pub(super) fn filtered(
    materials: &Materials,
    sampler: &Sampler,
    is_srgb: bool,
    fragment: &Fragment<'_>,
) -> [u32; 4] {
    let (levels, slot) =
        (&materials.textures[sampler.texture as usize].levels, sampler.slot.into());
    let (uv, mut detail) = (fragment.uv(slot), 0);
    if levels.len() > 1 {
        let sizes =
            levels[0].size.map(|side| logarithm(side.into()) - 256 * i32::from(sampler.bits));
        let [across, down] =
            fragment.slopes(slot, uv).map(|[u, v]| length(u + sizes[0], v + sizes[1]));
        detail = across.max(down).clamp(0, 256 * (levels.len() as i32 - 1)) as usize;
    }
    let of_level = |level: usize| bilinear(&levels[level], sampler, is_srgb, uv);
    match detail & 255 {
        0 => of_level(detail >> 8),
        share => mix(of_level(detail >> 8), of_level((detail >> 8) + 1), share as u32),
    }
}

/// From the full size, and for its alpha alone.
#[inline]
pub(super) fn sharp(materials: &Materials, sampler: &Sampler, fragment: &Fragment<'_>) -> [u32; 4] {
    let image = &materials.textures[sampler.texture as usize].levels[0];
    bilinear(image, sampler, false, fragment.uv(sampler.slot.into()))
}

/// About the logarithm of a vector's length, from those of its components.
#[inline]
fn length(one: i32, other: i32) -> i32 {
    one.max(other) + (128 - ((3 * (one - other).abs()) >> 3)).max(0)
}

#[inline(always)]
fn mix(from: [u32; 4], to: [u32; 4], share: u32) -> [u32; 4] {
    let channel = |at: usize| (from[at] * (256 - share) + to[at] * share) >> 8;
    [channel(0), channel(1), channel(2), channel(3)]
}

#[inline]
fn bilinear(image: &Image, sampler: &Sampler, is_srgb: bool, uv: [i32; 2]) -> [u32; 4] {
    let along =
        |axis: usize| neighbours(uv[axis], image.size[axis] as i32, sampler.wrap[axis], sampler);
    let (([left, right], across), ([top, bottom], down)) = (along(0), along(1));
    let linear = &*LINEAR;
    let texel = |x: i32, y: i32| {
        let color = image.pixels[y as usize * image.width() as usize + x as usize];
        let plain = |byte: u8| u32::from(byte) * 257;
        let light = |byte: u8| if is_srgb { linear[usize::from(byte)].into() } else { plain(byte) };
        [light(color.r), light(color.g), light(color.b), plain(color.a)]
    };
    let row = |y: i32| mix(texel(left, y), texel(right, y), across);
    mix(row(top), row(bottom), down)
}

/// Along a side of `size` texels: the two whose centres lie round a coordinate, and the second's
/// share in 256ths.
#[inline(always)]
fn neighbours(coordinate: i32, size: i32, wrap: Wrap, sampler: &Sampler) -> ([i32; 2], u32) {
    let last = (1 << sampler.bits) - 1;
    let fraction = match wrap {
        Wrap::Clamp => coordinate.clamp(0, last),
        Wrap::Mirror if coordinate >> sampler.bits & 1 == 1 => !coordinate & last,
        _ => coordinate & last,
    };
    let place = ((i64::from(fraction) * i64::from(size)) >> (sampler.bits - 8)) as i32;
    let place = if sampler.is_nearest { place & !255 } else { place - 128 };
    let (first, second) = (place >> 8, (place >> 8) + 1);
    let [before, after] = if wrap == Wrap::Repeat { [size - 1, 0] } else { [0, size - 1] };
    (
        [if first < 0 { before } else { first }, if second < size { second } else { after }],
        place as u32 & 255,
    )
}
