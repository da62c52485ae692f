//! Shading: from the primitive that a sample shows to its colour.
//!
//! The corners come [lit](super::light) already, so this is Gouraud's interpolation.

use super::Sample;
use super::clip::fan;
use super::interpolate::{covers, leading_bits, mix, triangle_weights, wire_weights};
use super::transform::Projected;
use crate::color::Color;
use crate::raster::SampleGrid;

/// The colour of a wire, a triangle or a clipped triangle at one of its samples.
pub(crate) fn shade(
    corners: &[Projected],
    clipped: bool,
    perspective: bool,
    sample: Sample,
    grid: &SampleGrid,
) -> Color {
    // A pixel is shaded once, at its centre. That may be outside every part of a clipped triangle.
    let mut point = grid.pixel_center(sample);
    let (corners, weights) = match *corners {
        [from, to] => ([from, to, to], wire_weights([from.position, to.position], point)),
        _ => {
            let mut part = [corners[0], corners[1], corners[2]];
            if clipped {
                point = sample.map(|value| grid.center(value));
                let holds =
                    |part: &[Projected; 3]| covers(part.map(|corner| corner.position), point);
                part = fan(corners).find(holds).unwrap_or(part);
            }
            (part, triangle_weights(part.map(|corner| corner.position), point))
        }
    };
    // In perspective, depth is proportional to 1/w: just the factor that makes the mix correct.
    let factors = corners.map(|corner| if perspective { corner.depth } else { 1 });
    let weights = leading_bits(weights, 31);
    mix([0, 1, 2].map(|at| weights[at] * factors[at]), corners.map(|corner| corner.color))
}
