//! A stroke's settings, and the walk along the segments that it follows.

use std::cell::Cell;
use std::collections::BTreeMap;

use glam::{DAffine2, DVec2};

use super::Placement;
use crate::geometry::budget::Budget;
use crate::geometry::dash::Dashes;
use crate::geometry::flatten::{Accuracy, Contour, Link};
use crate::geometry::plane::{Bounds, heading, length};
use crate::plan::matrix::{BOX_PIXELS, SUBPIXELS};
use crate::plan::shapes::{Painter, clip_to_box};
use crate::scene::style::{Cap, Join, Style};

/// With no cap set, a stroke runs this far past each end, and so covers the end's pixel.
pub(super) const OVERRUN: f64 = 0.5;

/// Draws strokes in canvas pixels.
pub(super) struct Pen<'a> {
    /// Whether the rules for lines and ellipses of one pixel apply.
    pub thin: bool,
    /// Zero if the stroke does not show.
    pub half_width: f64,
    pub cap: Option<Cap>,
    pub join: Option<Join>,
    pub miter_limit: f64,
    pub dashes: Option<Dashes>,
    /// How far into the dash pattern a stroke starts.
    pub phase: f64,
    /// What true geometry moves by, so that whole coordinates are the centres of pixels.
    pub centering: DVec2,
    /// How far lines may stray from a curve.
    pub tolerance: f64,
    /// The canvas, with a margin for rounding.
    pub canvas: Bounds,
    /// A window's far corner, which belongs to the pixel before it.
    closed_edge: DVec2,
    pub budget: &'a Budget,
    pub coat: Cell<Coat>,
}

/// What the dashes in one layer have covered.
#[derive(Clone, Copy, Default)]
pub(super) struct Coat {
    pub layer: u64,
    /// The centre of the last round cap.
    pub cap: Option<DVec2>,
    pub has_flooded: bool,
}

/// How the pen gets round a node of a tight bend.
#[derive(Clone, Copy)]
pub(super) enum Bend {
    /// It turns as it moves, and here lies square to this direction.
    Tangent(DVec2),
    /// It turns on the spot, as at a cusp.
    Pivot,
}

/// By the index of the segment that leaves the node.
pub(super) type Bends = BTreeMap<usize, Bend>;

/// A straight piece of a stroke.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// The node that it starts from.
    pub index: usize,
    pub link: Link,
    pub ends: [DVec2; 2],
    pub direction: DVec2,
    pub length: f64,
    /// How far into the dash pattern its ends are.
    pub distances: [f64; 2],
    /// The ends and the distances of its part in the box.
    pub near: Option<([DVec2; 2], [f64; 2])>,
}

impl<'a> Pen<'a> {
    pub fn new(style: &Style, placement: &Placement, budget: &'a Budget) -> Self {
        let (width, aa) = (style.width.unwrap_or(1.0), f64::from(placement.aa));
        // A stroke narrower than a sample would break up.
        let half_width = if width > 0.0 { width.max(1.0 / aa) / 2.0 } else { 0.0 };
        let dashes = style.dash.as_deref().and_then(Dashes::new);
        let offset = style.dash_offset.unwrap_or(0.0);
        let offset = dashes.as_ref().map_or(0.0, |dashes| offset.rem_euclid(dashes.period));
        let size = DVec2::from(placement.size.map(f64::from));
        Self {
            thin: placement.aa == 1 && width <= 1.0,
            half_width,
            cap: style.cap,
            join: style.join,
            // No miter may reach the canvas from outside the box.
            miter_limit: style.miter_limit.unwrap_or(4.0).min(BOX_PIXELS / 2.0 / half_width),
            dashes,
            phase: offset + if style.cap.is_none() { OVERRUN } else { 0.0 },
            centering: DVec2::splat(if placement.windowed {
                0.0
            } else {
                0.5 * placement.pixel_ratio
            }),
            tolerance: 0.25 / aa.max(2.0),
            canvas: Bounds::around(DVec2::ZERO).including(size).grown(3.0),
            closed_edge: if placement.windowed { size } else { DVec2::INFINITY },
            budget,
            coat: Cell::default(),
        }
    }

    /// What the stroke of a polygon or a path moves by.
    pub fn shift(&self) -> DVec2 {
        if self.thin { DVec2::ZERO } else { self.centering }
    }

    /// Where a node must lie for its cap or its join to show.
    pub fn view(&self) -> Bounds {
        self.canvas.grown(self.half_width * self.miter_limit.max(1.5))
    }

    pub fn accuracy(&self) -> Accuracy {
        let dashed = self.dashes.is_some();
        let half_width = if self.thin { 0.0 } else { self.half_width };
        let view = match dashed {
            // Dashes depend on the length of all that comes before them, seen or not.
            true => Bounds::around(DVec2::ZERO).grown(BOX_PIXELS),
            // How a tight bend is drawn depends on the curve for a few widths round it.
            false => self.canvas.grown(self.half_width * self.miter_limit.max(8.0)),
        };
        let sight = self.canvas.grown(half_width);
        let is_never_cut = self.join == Some(Join::Round) && self.has_caps();
        let detailed = half_width >= 1.0 && !dashed && !is_never_cut;
        Accuracy { tolerance: self.tolerance, view, sight, half_width, dashed, detailed }
    }

    /// The centre of the pixel that a point or a line's end takes.
    pub fn pixel_center(&self, point: DVec2) -> DVec2 {
        let point = snap(point);
        DVec2::select(point.cmpeq(self.closed_edge), point - 1.0, point).floor() + 0.5
    }

    /// Strokes the chain of `count` nodes. `paint` may start a layer before the segment that leaves
    /// each node.
    pub fn draw(
        &self,
        painter: &mut Painter,
        count: usize,
        closed: bool,
        node: impl Fn(usize) -> (DVec2, Link),
        paint: impl FnMut(&mut Painter, usize),
    ) {
        self.draw_with(painter, count, closed, node, &Bends::new(), paint);
    }

    /// Strokes a contour, moved by `shift`, into the current layer.
    pub fn draw_contour(&self, painter: &mut Painter, contour: &Contour<'_>, shift: DVec2) {
        let &Contour { points, links, closed, .. } = contour;
        let node = |index: usize| (points[index] + shift, links[index]);
        let bends = self.tight_bends(self.segments(points.len(), closed, &node), closed);
        if let Some(nodes) = contour.detailed() {
            let node = |index: usize| (nodes[index].0 + shift, nodes[index].1);
            let finer = self.tight_bends(self.segments(nodes.len(), closed, &node), closed);
            // Where no bend shows, the plain contour is as right and cheaper.
            if !(bends.is_empty() && finer.is_empty()) {
                return self.draw_with(painter, nodes.len(), closed, node, &finer, |_, _| ());
            }
        }
        self.draw_with(painter, points.len(), closed, node, &bends, |_, _| ());
    }

    fn segments(
        &self,
        count: usize,
        closed: bool,
        node: &impl Fn(usize) -> (DVec2, Link),
    ) -> impl Iterator<Item = Segment> {
        let (mut from, mut distance) = (node(0).0, self.phase);
        (0..count - usize::from(!closed)).filter_map(move |index| {
            let (to, link) = node(if index + 1 == count { 0 } else { index + 1 });
            let segment = self.segment(index, link, [from, to], distance)?;
            (from, distance) = (to, segment.distances[1]);
            Some(segment)
        })
    }

    fn draw_with(
        &self,
        painter: &mut Painter,
        count: usize,
        closed: bool,
        node: impl Fn(usize) -> (DVec2, Link),
        bends: &Bends,
        mut paint: impl FnMut(&mut Painter, usize),
    ) {
        if count == 0 || self.half_width == 0.0 || self.budget.is_exceeded() {
            return;
        }
        painter.set_transform(DAffine2::IDENTITY);
        let mut segments = self.segments(count, closed, &node).peekable();
        if segments.peek().is_none() {
            paint(painter, 0);
            match self.thin {
                true => painter.point(node(0).0),
                false => self.dot(painter, node(0).0, self.half_width),
            }
        } else if self.thin {
            self.draw_thin(painter, segments, paint);
        } else {
            self.draw_wide(painter, segments, closed, bends, paint);
        }
    }

    /// Whether each dash reaches half a width past its ends.
    pub fn has_caps(&self) -> bool {
        matches!(self.cap, Some(Cap::Round | Cap::Square))
    }

    /// Whether the stroke has ink on both sides of a distance.
    pub fn has_ink(&self, distance: f64) -> bool {
        self.dashes.as_ref().is_none_or(|dashes| dashes.covers(distance))
    }

    fn segment(&self, index: usize, link: Link, ends: [DVec2; 2], start: f64) -> Option<Segment> {
        let (direction, whole) = heading(ends[0], ends[1])?;
        // Whole periods outside the box are dropped, which keeps the distances precise.
        let period = self.dashes.as_ref().map_or(1.0, |dashes| dashes.period);
        let skip = |from, to| heading(from, to).map_or(0.0, |(_, length)| length % period);
        let near = clip_to_box(ends).map(|near| {
            let entry = start + skip(ends[0], near[0]);
            (near, [entry, entry + length(near[1] - near[0])])
        });
        let (last, passed) = near.map_or((ends[0], start), |(near, along)| (near[1], along[1]));
        let distances = [start, passed + skip(last, ends[1])];
        Some(Segment { index, link, ends, direction, length: whole, distances, near })
    }
}

impl Segment {
    /// The part of a dash that lies on the segment, and for each of its ends whether the dash
    /// stops there. A dash that only touches the segment has no part on it.
    pub fn part(&self, [start, end]: [f64; 2]) -> Option<([DVec2; 2], [bool; 2])> {
        let ([from, to], [low, high]) = self.near?;
        let at = |distance: f64| from + self.direction * (distance - low);
        let ends =
            [if start > low { at(start) } else { from }, if end < high { at(end) } else { to }];
        (start == end || (start < high && end > low)).then_some((ends, [start >= low, end <= high]))
    }
}

/// The point on the grid of subpixels, as the painter rounds it.
pub(super) fn snap(point: DVec2) -> DVec2 {
    let snapped = (point * SUBPIXELS + 0.5).floor() / SUBPIXELS;
    DVec2::select(snapped.is_finite_mask(), snapped, point)
}
