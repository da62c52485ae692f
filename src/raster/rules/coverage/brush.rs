//! The colour of a gradient or an image at a pixel.

use super::composite::{Premultiplied, mix, premultiply, scaled, widened};
use crate::picture::Image;
use crate::plan::coverage::{Brush, BrushKind, FULL, LAST_STOP, Plane};
use crate::scene::paint::Spread;

/// 1, in the values of planes.
const ONE: i64 = 1 << 32;

#[inline(always)]
pub(crate) fn color(brush: &Brush, x: i32, y: i32) -> Premultiplied {
    let at = |[across, down, origin]: Plane| across * i64::from(x) + down * i64::from(y) + origin;
    let [a, b, c] = [at(brush.planes[0]), at(brush.planes[1]), at(brush.planes[2])];
    let color = match (brush.kind, &brush.image) {
        (_, Some(image)) => sample(brush, image, [a, b]),
        (BrushKind::Linear, _) => gradient(brush, a),
        (BrushKind::Triangle, _) => {
            let [second, third] = [a, b].map(|share| (share >> 17).clamp(0, FULL.into()) as i32);
            let third = third.min(FULL - second);
            let [first, one, other] = [0, 1, 2].map(|corner| widened(brush.stops[corner].color));
            let sum = |at: usize| {
                first[at] * (FULL - second - third) + one[at] * second + other[at] * third
            };
            premultiply(std::array::from_fn(|at| (sum(at) + FULL / 2) >> 15))
        }
        (kind, _) => {
            let cut =
                (i64::BITS - ((b ^ b >> 63) | (c ^ c >> 63)).leading_zeros()).saturating_sub(30);
            let (b, c) = (b >> cut, c >> cut);
            let square = match kind {
                BrushKind::Radial => b * b + c * c,
                _ if b >= c.abs() => b * b - c * c,
                _ => return [0; 4],
            };
            gradient(brush, a + (square_root(square) << cut))
        }
    };
    scaled(color, brush.opacity)
}

/// Rounded down, for a value under 2⁶². It is much quicker than `isqrt`.
#[inline(always)]
fn square_root(value: i64) -> i64 {
    let root = ((value as f64).sqrt() + 0.5) as i64;
    root - i64::from(root * root > value)
}

/// From 0 to just under [`ONE`].
#[inline(always)]
fn spread(value: i64, spread: Spread) -> i64 {
    match spread {
        Spread::Pad => value.clamp(0, ONE - 1),
        Spread::Reflect if value & ONE != 0 => !value & (ONE - 1),
        _ => value & (ONE - 1),
    }
}

/// Stops mix with their alpha apart, as in SVG.
#[inline(always)]
fn gradient(brush: &Brush, value: i64) -> Premultiplied {
    let place = match brush.spread {
        Spread::Pad => (value >> 16).clamp(-1, LAST_STOP.into()),
        mode => spread(value, mode) >> 16,
    } as i32;
    let next = brush.stops.partition_point(|stop| stop.place <= place);
    let (from, to) = (brush.stops[next - 1], brush.stops[next]);
    premultiply(mix(
        widened(from.color),
        widened(to.color),
        ((place - from.place) * from.rate) >> 15,
    ))
}

#[inline(always)]
fn sample(brush: &Brush, image: &Image, [u, v]: [i64; 2]) -> Premultiplied {
    // The two texels that it lies between, and the share of the second.
    let between = |value: i64, side: u32| {
        let (at, side) = (spread(value, brush.spread) as u64 * u64::from(side), i64::from(side));
        if brush.kind == BrushKind::Nearest {
            return ([(at >> 32) as usize; 2], 0);
        }
        let at = ((at + (1 << 23)) >> 24) as i64 - 128;
        let (before, after) =
            if brush.spread == Spread::Repeat { (side - 1, 0) } else { (0, side - 1) };
        let (first, second) = (at >> 8, (at >> 8) + 1);
        let texels =
            [if first < 0 { before } else { first }, if second == side { after } else { second }];
        ([texels[0] as usize, texels[1] as usize], ((at & 255) << 7) as i32)
    };
    let (([left, right], across), ([top, bottom], down)) =
        (between(u, image.size[0]), between(v, image.size[1]));
    let texel =
        |x: usize, y: usize| premultiply(widened(image.pixels[y * image.size[0] as usize + x]));
    let row = |y: usize| mix(texel(left, y), texel(right, y), across);
    mix(row(top), row(bottom), down)
}
