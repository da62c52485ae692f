//! The colour of a 2D layer.

use super::Point;
use super::interpolate::{mix, triangle_weights};
use super::transform::place;
use crate::color::Color;
use crate::plan::shapes::ShapeChunk;

/// A layer's colour at a pixel's centre.
#[inline]
pub(crate) fn layer_color(chunk: &ShapeChunk, layer: u32, point: Point) -> Color {
    let Some(gradient) = chunk.gradient(layer) else { return chunk.colors[layer as usize] };
    let corners @ [from, to, _] = gradient.corners.map(|corner| place(chunk, corner));
    let dot = |end: Point, other: Point| {
        (0..2).map(|axis| (point[axis] - end[axis]) * (other[axis] - end[axis])).sum()
    };
    let weights = match gradient.count {
        2 => [dot(to, from), dot(from, to), 0],
        _ => triangle_weights(corners, point),
    };
    mix(weights, gradient.colors)
}
