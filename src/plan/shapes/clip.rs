//! Clipping far 2D geometry to the fixed box that integers can hold.

use glam::DVec2;

use crate::plan::matrix::{BOX_PIXELS, power_of_two_above};

/// A side of the box: an axis, and the sign of its coordinate there.
const SIDES: [(usize, f64); 4] = [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)];

/// A corner of a shape that is being clipped.
#[derive(Clone, Copy)]
pub(super) struct ClippedPoint {
    pub canvas: DVec2,
    /// Its user coordinates, unless clipping made it. They keep a vertex that unclipped
    /// neighbours share on the same subpixel.
    pub user: Option<DVec2>,
}

impl ClippedPoint {
    fn is_within(&self, (axis, sign): (usize, f64)) -> bool {
        self.canvas[axis] * sign <= BOX_PIXELS
    }
}

pub(super) fn is_in_box(canvas: DVec2) -> bool {
    canvas.abs().cmple(DVec2::splat(BOX_PIXELS)).all()
}

pub(super) fn clip_segment(mut ends: [ClippedPoint; 2]) -> Option<[ClippedPoint; 2]> {
    for side in SIDES {
        match ends.map(|end| end.is_within(side)) {
            [true, true] => {}
            [false, false] => return None,
            [first, _] => ends[usize::from(first)] = crossing(ends[0], ends[1], side),
        }
    }
    Some(ends)
}

/// Sutherland–Hodgman. It keeps the winding number of every point in the box.
pub(super) fn clip_ring(mut ring: Vec<ClippedPoint>) -> Vec<ClippedPoint> {
    for side in SIDES {
        let mut kept = Vec::with_capacity(ring.len() + 1);
        for (&corner, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if corner.is_within(side) {
                kept.push(corner);
            }
            if corner.is_within(side) != next.is_within(side) {
                kept.push(crossing(corner, next, side));
            }
        }
        ring = kept;
    }
    ring
}

/// Solves the line's equation, which unlike interpolation stays accurate when both ends are far.
fn crossing(first: ClippedPoint, second: ClippedPoint, (axis, sign): (usize, f64)) -> ClippedPoint {
    let (mut a, mut b) = (first.canvas, second.canvas);
    if a[axis] > b[axis] {
        (a, b) = (b, a);
    }
    let other = 1 - axis;
    // Scaled so that products neither overflow nor vanish.
    let scale = power_of_two_above(a.abs().max(b.abs()).max_element() * 1e-120).max(1.0);
    let (low, high) = (a[other].min(b[other]), a[other].max(b[other]));
    let (a, b, side) = (a / scale, b / scale, sign * BOX_PIXELS / scale);
    let rounded = b[other] * a[axis];
    let cross = libm::fma(a[other], b[axis], -rounded) - libm::fma(b[other], a[axis], -rounded);
    let value = (cross + side * (b[other] - a[other])) / (b[axis] - a[axis]) * scale;
    let mut canvas = DVec2::splat(sign * BOX_PIXELS);
    canvas[other] = value.max(low).min(high);
    ClippedPoint { canvas, user: None }
}

/// The part of a line on the canvas that lies in the box.
#[inline]
pub(crate) fn clip_to_box(ends: [DVec2; 2]) -> Option<[DVec2; 2]> {
    let kept = clip_segment(ends.map(|canvas| ClippedPoint { canvas, user: None }))?;
    Some(kept.map(|end| end.canvas))
}
