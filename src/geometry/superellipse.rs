//! The curve |x|ⁿ + |y|ⁿ = 1.

use glam::{DAffine2, DMat2, DVec2};

use super::flatten::{DEEPEST, Link, Outline};
use super::path::on_unit_circle;

/// Makes `outline` the unit superellipse, seen through `frame`.
pub(crate) fn flatten(outline: &mut Outline<'_>, frame: DAffine2, exponent: f64) {
    let diagonal = libm::exp2(-1.0 / exponent);
    let bulges = exponent > 1.0;
    // Each octant is the graph of a convex or concave function, over its longer extent.
    let (tip, middle) = if bulges { (0.0, diagonal) } else { (1.0, diagonal) };
    outline.restart(frame.transform_point2(DVec2::X));
    for quadrant in 0..4 {
        let first = on_unit_circle(f64::from(quadrant) * 90.0);
        let corners = [first, (first + first.perp()) * diagonal, first.perp()];
        let [start, corner, end] = corners.map(|point| frame.transform_point2(point));
        let [along, across] = if bulges { [first.perp(), first] } else { [first, first.perp()] };
        let octant = |along, across| Octant {
            frame: frame * DAffine2::from_mat2(DMat2::from_cols(along, across)),
            exponent,
        };
        let link = if bulges { Link::Smooth } else { Link::Curve };
        outline.curve(|outline| {
            octant(along, across).flatten(outline, [(tip, start), (middle, corner)], link, 0);
            octant(across, along).flatten(outline, [(middle, corner), (tip, end)], Link::Smooth, 0);
        });
    }
    outline.close();
}

struct Octant {
    frame: DAffine2,
    exponent: f64,
}

impl Octant {
    /// Adds the curve between two ends, each an x and its point on the canvas.
    fn flatten(&self, outline: &mut Outline<'_>, ends: [(f64, DVec2); 2], link: Link, depth: u32) {
        let [(low, from), (high, to)] = ends;
        let x = low.midpoint(high);
        let y = libm::pow(-libm::expm1(self.exponent * libm::log(x)), 1.0 / self.exponent);
        let point = self.frame.transform_point2(DVec2::new(x, y));
        // Such a graph strays from a chord by at most twice what it does at the middle.
        let stray = (point - from * 0.5 - to * 0.5) * 2.0;
        let noise = (self.frame.matrix2.abs() * DVec2::ONE + self.frame.translation.abs()) * 1e-14;
        let lost = depth == DEEPEST || stray.abs().cmple(noise).all();
        if lost || outline.is_settled([from, to], [from + stray, to + stray].into_iter(), false) {
            return outline.push_piece(to, link);
        }
        self.flatten(outline, [ends[0], (x, point)], link, depth + 1);
        self.flatten(outline, [(x, point), ends[1]], Link::Smooth, depth + 1);
    }
}
