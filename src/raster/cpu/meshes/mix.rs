//! A triangle's colour at a point, from floats where they are sure to give what integers would.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use super::corners::CornerLanes;

/// Stands for a colour that floats cannot settle. If it is also the true one, that is only slower.
pub(super) const UNSURE: i32 = 1;

/// Covers the reference's cutting of three weights to 20 bits, and the rounding of a few floats.
const CUTTING: f32 = 1.0 / (1 << 17) as f32;
/// Twice the share of its two products by which an edge function can err.
const CANCELLING: f32 = 1.0 / (1 << 21) as f32;

/// Each lane's triangle at its `point`, in subpixels. A wire or a clipped triangle is [`UNSURE`].
#[inline(always)]
pub(super) fn mix<S: Simd>(
    [a, b, c]: [CornerLanes<S>; 3],
    point: [i32x8<S>; 2],
    perspective: bool,
) -> i32x8<S> {
    let (first, second, third) = (edge(b, c, point), edge(c, a, point), edge(a, b, point));
    let area = first[0] + second[0] + third[0];
    let slack = (first[1] + second[1] + third[1]) * CANCELLING;
    // In perspective, depth is proportional to 1/w: just the factor that makes the mix correct.
    let one = f32x8::splat(area.simd, 1.0);
    let factors =
        if perspective { [float(a.depth), float(b.depth), float(c.depth)] } else { [one; 3] };
    let weights = [
        (first[0] * factors[0].copysign(area)).max(0.0),
        (second[0] * factors[1].copysign(area)).max(0.0),
        (third[0] * factors[2].copysign(area)).max(0.0),
    ];
    let inverse = one / (weights[0] + weights[1] + weights[2]);
    let shares = [weights[1] * inverse, weights[2] * inverse];
    // A mean errs by less than this share of the spread of its colours.
    let error = slack * factors[0].max(factors[1]).max(factors[2]) * inverse + CUTTING;

    let mut is_sure = area.abs().simd_gt(slack + slack)
        & a.depth.min(b.depth).min(c.depth).simd_gt(0)
        & (((a.color ^ b.color) | (a.color ^ c.color)) >> 24).simd_eq(0);
    let mut color = a.color;
    for place in [0, 8, 16] {
        let base = a.color >> place & 255;
        let rises =
            [float((b.color >> place & 255) - base), float((c.color >> place & 255) - base)];
        let mean = rises[0] * shares[0] + rises[1] * shares[1];
        let rise = mean.round_ties_even();
        is_sure &= ((mean - rise).abs() + error * (rises[0].abs() + rises[1].abs())).simd_lt(0.5);
        color += rise.to_int::<i32x8<S>>() << place;
    }
    is_sure.select(color, i32x8::splat(area.simd, UNSURE))
}

/// An edge function, and the sum of the sizes of its two products.
#[inline(always)]
fn edge<S: Simd>(from: CornerLanes<S>, to: CornerLanes<S>, [x, y]: [i32x8<S>; 2]) -> [f32x8<S>; 2] {
    let (one, other) = (float(from.x - x) * float(to.y - y), float(from.y - y) * float(to.x - x));
    [one - other, one.abs() + other.abs()]
}

#[inline(always)]
fn float<S: Simd>(values: i32x8<S>) -> f32x8<S> {
    values.to_float()
}
