//! Layers, whose sRGB colours are premultiplied and have seven more bits than a byte.

use crate::color::Color;
use crate::plan::coverage::FULL;
use crate::scene::effects::MaskKind;

/// Red, green, blue and alpha, each from 0 to [`OPAQUE`].
pub(crate) type Premultiplied = [i32; 4];

pub(crate) const EXTRA_BITS: u32 = 7;
pub(crate) const OPAQUE: i32 = 255 << EXTRA_BITS;
/// A colour with no more alpha than this does not survive being premultiplied.
pub(crate) const FAINTEST: u8 = 3;

/// A share of `value`, rounded to nearest. A `weight` of [`FULL`] is all.
#[inline(always)]
pub(crate) fn scale(value: i32, weight: i32) -> i32 {
    (value * weight + FULL / 2) >> FULL.ilog2()
}

#[inline(always)]
pub(crate) fn scaled([r, g, b, a]: Premultiplied, weight: i32) -> Premultiplied {
    [scale(r, weight), scale(g, weight), scale(b, weight), scale(a, weight)]
}

/// A channel as a weight.
#[inline(always)]
pub(crate) fn weight_of(channel: i32) -> i32 {
    channel + ((channel + 128) >> 8)
}

#[inline(always)]
pub(crate) fn mix(from: [i32; 4], to: [i32; 4], weight: i32) -> [i32; 4] {
    let channel = |at: usize| from[at] + scale(to[at] - from[at], weight);
    [channel(0), channel(1), channel(2), channel(3)]
}

/// With its alpha still apart.
#[inline(always)]
pub(crate) fn widened(Color { r, g, b, a }: Color) -> [i32; 4] {
    let wide = |byte: u8| i32::from(byte) << EXTRA_BITS;
    [wide(r), wide(g), wide(b), wide(a)]
}

#[inline(always)]
pub(crate) fn premultiply([r, g, b, a]: [i32; 4]) -> Premultiplied {
    scaled([r, g, b, OPAQUE], weight_of(a))
}

/// A plain colour over `below`, where it has so much `coverage`.
#[inline(always)]
pub(crate) fn paint(color: Color, coverage: i32, below: Premultiplied) -> Premultiplied {
    let [r, g, b, a] = widened(color);
    mix(below, [r, g, b, OPAQUE], scale(weight_of(a), coverage))
}

#[inline(always)]
pub(crate) fn over(upper: Premultiplied, below: Premultiplied) -> Premultiplied {
    let hidden = scaled(below, weight_of(upper[3]));
    let channel = |at: usize| (upper[at] + below[at] - hidden[at]).min(OPAQUE);
    [channel(0), channel(1), channel(2), channel(3)]
}

/// Red, green and blue without their alpha, as weights.
#[inline]
pub(crate) fn straight([r, g, b, a]: Premultiplied) -> [i32; 3] {
    [r, g, b].map(|channel| channel.min(a) * FULL / a.max(1))
}

/// The weight that a pixel of a mask leaves.
#[inline(always)]
pub(crate) fn kept_by(mask @ [r, g, b, a]: Premultiplied, kind: MaskKind) -> i32 {
    // SVG's 0.2125, 0.7154 and 0.0721.
    let luminance = |[r, g, b]: [i32; 3]| (6963 * r + 23442 * g + 2363 * b + FULL / 2) >> 15;
    // A cubic that is within 0.002 of sRGB's curve.
    let linear = |value: i32| scale(value, scale(value, scale(value, 10_004) + 22_354) + 410);
    weight_of(match kind {
        MaskKind::Clip | MaskKind::Alpha => a,
        MaskKind::Luminance => luminance([r, g, b]),
        MaskKind::LinearLuminance => scale(a, luminance(straight(mask).map(linear))),
    })
}

/// The finished pixel, with straight alpha. It started as `backdrop`.
#[inline]
pub(crate) fn finish([r, g, b, a]: Premultiplied, backdrop: Color) -> Color {
    let alpha = ((a + 64) >> EXTRA_BITS) as u8;
    if alpha <= FAINTEST && alpha == backdrop.a {
        return backdrop;
    }
    let byte = |channel: i32| ((channel.min(a) * 255 + a / 2) / a.max(1)) as u8;
    Color::rgba(byte(r), byte(g), byte(b), alpha)
}
