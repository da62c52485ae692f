//! Outlines as lines and cubic curves, and the edges of their fills and strokes.
//!
//! Edges come in no order, since coverage is a sum over them. But they always form closed loops,
//! with ends that are equal to the bit.

mod arrow;
mod dash;
mod segment;
mod stroke;

use std::ops::Range;

use glam::{DAffine2, DVec2};

use super::flatten::{self, Link};
use super::path::PathStep;
use super::plane::{Bounds, length};
pub(crate) use arrow::Arrowheads;
pub(crate) use dash::Dasher;
use segment::Segment;
pub(crate) use stroke::{Corner, End, Nib, Stroker};

/// How far in pixels a chord may be from its curve.
pub(crate) const TOLERANCE: f64 = 1.0 / 16.0;

/// Where edges go, in canvas pixels.
pub(crate) trait Edges {
    fn add(&mut self, from: DVec2, to: DVec2);

    /// Curves outside this need not be followed.
    fn view(&self) -> Bounds;

    /// Whether it may take so many `more` edges. Once it may not, the outline can be left open.
    fn has_room(&mut self, more: f64) -> bool;
}

/// A connected part of an outline.
#[derive(Clone, Copy)]
pub(crate) struct Contour<'a> {
    /// A closed contour's last segment ends where its first starts.
    segments: &'a [Segment],
    is_closed: bool,
}

/// It keeps its buffers from shape to shape.
#[derive(Default)]
pub(crate) struct Cubics {
    segments: Vec<Segment>,
    /// Each one's segments, and whether it is closed.
    contours: Vec<(Range<usize>, bool)>,
    pen: DVec2,
    is_drawing: bool,
}

impl Cubics {
    pub fn clear(&mut self) {
        self.segments.clear();
        self.contours.clear();
    }

    pub fn contours(&self) -> impl Iterator<Item = Contour<'_>> {
        let contour = |(range, is_closed): &(Range<usize>, bool)| Contour {
            segments: &self.segments[range.clone()],
            is_closed: *is_closed,
        };
        self.contours.iter().map(contour)
    }

    #[inline]
    pub fn move_to(&mut self, point: DVec2) {
        (self.pen, self.is_drawing) = (point, false);
    }

    #[inline]
    pub fn line_to(&mut self, end: DVec2) {
        self.push(Segment::line(self.pen, end));
    }

    #[inline]
    pub fn close(&mut self) {
        let current = self.contours.last().filter(|_| self.is_drawing);
        let start = current.map_or(self.pen, |(range, _)| self.segments[range.start].points[0]);
        if start != self.pen || !self.is_drawing {
            self.line_to(start);
        }
        self.contours.last_mut().into_iter().for_each(|(_, is_closed)| *is_closed = true);
        self.move_to(start);
    }

    /// A lone point is a line of no length.
    pub fn polyline(&mut self, mut points: impl Iterator<Item = DVec2>, is_closed: bool) {
        let Some(start) = points.next() else { return };
        self.move_to(start);
        points.for_each(|point| self.line_to(point));
        if is_closed {
            self.close();
        } else if !self.is_drawing {
            self.line_to(start);
        }
    }

    /// Follows `steps`, seen through `matrix`.
    pub fn follow(&mut self, steps: impl IntoIterator<Item = PathStep>, matrix: DAffine2) {
        let place = |point| matrix.transform_point2(point);
        for step in steps {
            match step {
                PathStep::Move(point) => self.move_to(place(point)),
                PathStep::Line(end) => self.line_to(place(end)),
                PathStep::Conic([control, end], weight) => {
                    self.conic(place(control), place(end), weight, false, 0);
                }
                PathStep::Cubic([first, second, end]) => {
                    self.push(Segment::curve([self.pen, place(first), place(second), place(end)]));
                }
                PathStep::Close => self.close(),
            }
        }
    }

    /// The unit circle seen through `frame`, from +x toward +y.
    #[inline]
    pub fn ellipse(&mut self, frame: DAffine2) {
        let (center, mut from, mut to) =
            (frame.translation, frame.matrix2.x_axis, frame.matrix2.y_axis);
        self.move_to(center + from);
        for _ in 0..4 {
            self.conic(center + from + to, center + to, std::f64::consts::FRAC_1_SQRT_2, true, 0);
            (from, to) = (to, -from);
        }
        self.close();
    }

    /// For curves of other kinds, which have been flattened already.
    pub fn copy(&mut self, contour: &flatten::Contour<'_>) {
        self.move_to(contour.points[0]);
        for (&point, &link) in contour.points.iter().zip(contour.links).skip(1) {
            self.push(Segment {
                is_smooth: link == Link::Smooth,
                ..Segment::line(self.pen, point)
            });
        }
        if contour.closed {
            self.close();
        }
    }

    pub fn transform(&mut self, matrix: DAffine2) {
        let points = self.segments.iter_mut().flat_map(|segment| &mut segment.points);
        points.for_each(|point| *point = matrix.transform_point2(*point));
    }

    /// Adds the edges round its inside, as if each contour were closed.
    pub fn fill(&self, edges: &mut impl Edges) {
        for Contour { segments, .. } in self.contours() {
            for segment in segments {
                match segment.is_curved {
                    true => segment.fill(edges, 0),
                    false => edges.add(segment.start(), segment.end()),
                }
            }
            edges.add(segments[segments.len() - 1].end(), segments[0].start());
        }
    }

    #[inline]
    fn push(&mut self, segment: Segment) {
        let end = self.segments.len() + 1;
        match self.contours.last_mut().filter(|_| self.is_drawing) {
            Some((range, _)) => range.end = end,
            None => self.contours.push((end - 1..end, false)),
        }
        (self.pen, self.is_drawing) = (segment.end(), true);
        self.segments.push(segment);
    }

    /// Halves a conic until a cubic can stand for it. Each halving cuts the error by 64.
    fn conic(&mut self, control: DVec2, end: DVec2, weight: f64, is_smooth: bool, depth: u32) {
        let start = self.pen;
        let bulge = length((start - control) + (end - control));
        if depth < 10 && 0.0025 * (1.0 - weight) * (1.0 - weight) * bulge > TOLERANCE / 8.0 {
            let [near, far] = [start, end].map(|it| it.lerp(control, weight / (1.0 + weight)));
            let weight = ((1.0 + weight) / 2.0).sqrt();
            self.conic(near, near * 0.5 + far * 0.5, weight, is_smooth, depth + 1);
            return self.conic(far, end, weight, true, depth + 1);
        }
        let reach = 4.0 * weight / (3.0 * (1.0 + weight));
        let [first, second] = [start, end].map(|it| it + (control - it) * reach);
        self.push(Segment { is_smooth, ..Segment::curve([start, first, second, end]) });
    }
}
