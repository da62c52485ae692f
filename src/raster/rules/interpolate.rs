//! Barycentric weights, and what varies across a primitive by them.

use super::Point;
use super::polygon::crossing;
use crate::color::Color;

/// Whether the triangle covers `point`: it lies from one side's crossing up to the other's.
pub(crate) fn covers(corners: [Point; 3], [x, y]: Point) -> bool {
    let crossings = (0..3).filter_map(|side| crossing([corners[side], corners[(side + 1) % 3]], y));
    crossings.filter(|&crossing| crossing <= x).count() == 1
}

/// Each corner's edge function at `point`. They are positive inside, and sum to twice the area.
#[inline]
pub(crate) fn triangle_weights([a, b, c]: [Point; 3], point: Point) -> [i64; 3] {
    let edge = |from: Point, to: Point, [x, y]: Point| {
        (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
    };
    let sign = edge(a, b, c).signum();
    [edge(b, c, point) * sign, edge(c, a, point) * sign, edge(a, b, point) * sign]
}

/// How much the depth can change over `reach` subpixels along each axis, and a little for rounding.
pub(crate) fn depth_bias([a, b, c]: [Point; 3], depths: [i64; 3], reach: u32) -> i64 {
    let rise = |axis: usize| {
        ((b[axis] - a[axis]) * (depths[2] - depths[0])
            - (c[axis] - a[axis]) * (depths[1] - depths[0]))
            .abs()
    };
    let area = triangle_weights([a, b, c], a)[0].max(1);
    let change = (i128::from(rise(0)) + i128::from(rise(1))) * i128::from(reach) / i128::from(area);
    change.min(1 << 30) as i64 + 64
}

/// Each end's weight at `point`, by how far along the major axis it lies.
#[inline]
pub(crate) fn wire_weights(ends: [Point; 2], point: Point) -> [i64; 3] {
    let major = major_axis(ends);
    let [from, to] = ends.map(|end| end[major]);
    let position = point[major].clamp(from.min(to), from.max(to));
    if from == to { [1, 1, 0] } else { [(to - position).abs(), (position - from).abs(), 0] }
}

/// 0 for x, or 1 for y.
#[inline]
pub(crate) fn major_axis([from, to]: [Point; 2]) -> usize {
    usize::from((to[0] - from[0]).abs() < (to[1] - from[1]).abs())
}

/// The weighted mean, rounded to nearest. Negative weights count as 0.
#[inline]
pub(super) fn mix(weights: [i64; 3], colors: [Color; 3]) -> Color {
    let weights = leading_bits(weights, 20).map(|weight| weight as u32);
    let total: u32 = weights.iter().sum();
    if total == 0 {
        return colors[0];
    }
    let mean = |a: u8, b: u8, c: u8| {
        let sum = weights[0] * u32::from(a) + weights[1] * u32::from(b) + weights[2] * u32::from(c);
        ((sum + total / 2) / total) as u8
    };
    let [a, b, c] = colors;
    Color::rgba(mean(a.r, b.r, c.r), mean(a.g, b.g, c.g), mean(a.b, b.b, c.b), mean(a.a, b.a, c.a))
}

/// The weights, none negative, shifted down together until the largest fits `bits`.
#[inline]
pub(super) fn leading_bits(weights: [i64; 3], bits: u32) -> [i64; 3] {
    let [a, b, c] = weights.map(|weight| weight.max(0));
    let excess = (64 - (a | b | c).leading_zeros()).saturating_sub(bits);
    [a >> excess, b >> excess, c >> excess]
}
