//! Interpolating colours.

use super::transform::{Projected, place};
use super::{Point, Sample, triangle, wire};
use crate::color::Color;
use crate::plan::figure::Figure;
use crate::raster::Grid;

/// A layer's colour at a pixel's centre.
#[inline]
pub(crate) fn layer_color(figure: &Figure, layer: u32, point: Point) -> Color {
    let Some(gradient) = figure.gradient(layer) else { return figure.colors[layer as usize] };
    let corners @ [from, to, _] = gradient.corners.map(|corner| place(figure, corner));
    let dot = |end: Point, other: Point| {
        (0..2).map(|axis| (point[axis] - end[axis]) * (other[axis] - end[axis])).sum()
    };
    let weights = match gradient.count {
        2 => [dot(to, from), dot(from, to), 0],
        _ => triangle::weights(corners, point),
    };
    mix(weights, gradient.colors)
}

/// The colour of a wire, a triangle or a clipped triangle at one of its samples.
pub(crate) fn mesh_color(
    corners: &[Projected],
    clipped: bool,
    perspective: bool,
    sample: Sample,
    grid: &Grid,
) -> Color {
    // A pixel is shaded once, at its centre. That may be outside every part of a clipped triangle.
    let mut point = grid.pixel_center(sample);
    let (corners, weights) = match *corners {
        [from, to] => ([from, to, to], wire::weights([from.position, to.position], point)),
        _ => {
            let mut part = [corners[0], corners[1], corners[2]];
            if clipped {
                point = sample.map(|value| grid.center(value));
                let holds = |part: &[Projected; 3]| {
                    triangle::covers(part.map(|corner| corner.position), point)
                };
                part = fan(corners).find(holds).unwrap_or(part);
            }
            (part, triangle::weights(part.map(|corner| corner.position), point))
        }
    };
    // In perspective, depth is proportional to 1/w: just the factor that makes the mix correct.
    let factors = corners.map(|corner| if perspective { corner.depth } else { 1 });
    let weights = leading_bits(weights, 31);
    mix([0, 1, 2].map(|at| weights[at] * factors[at]), corners.map(|corner| corner.color))
}

/// A convex polygon's triangles.
pub(crate) fn fan(corners: &[Projected]) -> impl Iterator<Item = [Projected; 3]> {
    corners.windows(2).skip(1).map(|pair| [corners[0], pair[0], pair[1]])
}

/// The weighted mean, rounded to nearest. Negative weights count as 0.
#[inline]
fn mix(weights: [i64; 3], colors: [Color; 3]) -> Color {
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
fn leading_bits(weights: [i64; 3], bits: u32) -> [i64; 3] {
    let [a, b, c] = weights.map(|weight| weight.max(0));
    let excess = (64 - (a | b | c).leading_zeros()).saturating_sub(bits);
    [a >> excess, b >> excess, c >> excess]
}
