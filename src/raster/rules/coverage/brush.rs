//! The colour of a gradient or an image at a pixel.

use super::composite::{OPAQUE, Premultiplied, mix, premultiply, scale, scaled, widened};
use crate::picture::Image;
use crate::plan::coverage::{Brush, BrushKind, FULL, LAST_STOP, Plane, Stop};
use crate::scene::paint::Spread;

/// 1, in the values of planes.
const ONE: i64 = 1 << 32;

#[inline(always)]
pub(crate) fn color(brush: &Brush, x: i32, y: i32) -> Premultiplied {
    let color = match (brush.kind, &brush.image) {
        (_, Some(image)) => sample(brush, image, [plane(brush, 0, x, y), plane(brush, 1, x, y)]),
        (BrushKind::Triangle, _) => {
            let share =
                |index: usize| (plane(brush, index, x, y) >> 17).clamp(0, FULL.into()) as i32;
            let (second, third) = (share(0), share(1).min(FULL - share(0)));
            let [first, one, other] = [0, 1, 2].map(|corner| widened(brush.stops[corner].color));
            let sum = |at: usize| {
                first[at] * (FULL - second - third) + one[at] * second + other[at] * third
            };
            premultiply(std::array::from_fn(|at| (sum(at) + FULL / 2) >> 15))
        }
        _ => match place(brush, x, y) {
            Some(place) => between(stops_round(brush, place), place),
            None => [0; 4],
        },
    };
    scaled(color, brush.opacity)
}

#[inline(always)]
fn plane(brush: &Brush, index: usize, x: i32, y: i32) -> i64 {
    let [across, down, origin]: Plane = brush.planes[index];
    across * i64::from(x) + down * i64::from(y) + origin
}

/// How far along a gradient a pixel is, unless it is outside its cone.
#[inline(always)]
pub(crate) fn place(brush: &Brush, x: i32, y: i32) -> Option<i32> {
    let mut value = plane(brush, 0, x, y);
    if brush.kind != BrushKind::Linear {
        let (b, c) = (plane(brush, 1, x, y), plane(brush, 2, x, y));
        let cut = (i64::BITS - ((b ^ b >> 63) | (c ^ c >> 63)).leading_zeros()).saturating_sub(30);
        let (b, c) = (b >> cut, c >> cut);
        let square = match brush.kind {
            BrushKind::Radial => b * b + c * c,
            _ if b >= c.abs() => b * b - c * c,
            _ => return None,
        };
        value += square_root(square) << cut;
    }
    Some(match brush.spread {
        Spread::Pad => (value >> 16).clamp(-1, LAST_STOP.into()),
        mode => spread(value, mode) >> 16,
    } as i32)
}

#[inline(always)]
pub(crate) fn stops_round(brush: &Brush, place: i32) -> [Stop; 2] {
    let next = brush.stops.partition_point(|stop| stop.place <= place);
    [brush.stops[next - 1], brush.stops[next]]
}

/// Stops mix with their alpha apart, as in SVG.
#[inline(always)]
pub(crate) fn between([from, to]: [Stop; 2], place: i32) -> Premultiplied {
    let share = ((place - from.place) * from.rate) >> 15;
    premultiply(mix(widened(from.color), widened(to.color), share))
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

#[inline(always)]
fn sample(brush: &Brush, image: &Image, [u, v]: [i64; 2]) -> Premultiplied {
    let [width, height] = image.size.map(i64::from);
    let [x, y] = [spread(u, brush.spread) * width, spread(v, brush.spread) * height];
    let held = |index: i64, side: i64| match brush.spread {
        _ if (0..side).contains(&index) => index,
        Spread::Repeat => index.rem_euclid(side),
        _ => index.clamp(0, side - 1),
    };
    let texel = |x: i64, y: i64| {
        premultiply(widened(image.pixels[(held(y, height) * width + held(x, width)) as usize]))
    };
    // The last texel whose centre it is past, and how far past as a weight, to 1/256.
    let split = |at: i64| {
        let at = ((at + (1 << 23)) >> 24) - 128;
        (at >> 8, ((at & 255) << 7) as i32)
    };
    let ((left, across), (top, down)) = (split(x), split(y));
    match brush.kind {
        BrushKind::Nearest => texel(x >> 32, y >> 32),
        BrushKind::Bilinear => {
            let row = |y: i64| mix(texel(left, y), texel(left + 1, y), across);
            mix(row(top), row(top + 1), down)
        }
        _ => {
            let [r, g, b, a] =
                cubic(down, |row| cubic(across, |column| texel(left + column, top + row)));
            // The filter overshoots at sharp edges.
            let a = a.clamp(0, OPAQUE);
            [r.clamp(0, a), g.clamp(0, a), b.clamp(0, a), a]
        }
    }
}

/// Mitchell and Netravali's filter over the values at −1, 0, 1 and 2, with B and C both ⅓.
#[inline(always)]
fn cubic(along: i32, value: impl Fn(i64) -> [i32; 4]) -> [i32; 4] {
    let far = |t: i32| scale(scale(scale(12_743, t) - 10_923, t), t);
    let near = scale(scale(scale(-38_229, along) + 49_152, along) + 16_384, along) + 1820;
    let (first, last, mut sums) = (far(FULL - along), far(along), [FULL / 2; 4]);
    for (at, weight) in (-1..).zip([first, FULL - first - near - last, near, last]) {
        let own = value(at);
        sums = std::array::from_fn(|channel| sums[channel] + own[channel] * weight);
    }
    sums.map(|sum| sum >> 15)
}
