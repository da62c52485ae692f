//! Choosing the dashes that can change a pixel, and counting them.
//!
//! The caps of fine dashes on a wide stroke lie over one another many times. What is left out here
//! is covered by what is drawn, even after snapping.

use glam::DVec2;

use super::pen::{Coat, Pen, Segment};
use crate::geometry::dash::Dashes;
use crate::geometry::flatten::{COUNTED_PIECES, Link};
use crate::plan::shapes::Painter;
use crate::scene::style::Cap;

/// A primitive counts once more for each stretch of this many pixels that it spans.
const COUNTED_SPAN: f64 = 64.0;
/// More than snapping moves two points apart, in pixels.
const SNAPPING: f64 = 1.0 / 32.0;

impl Pen<'_> {
    /// Calls `visit` with the distances of each dash that may show on the segment.
    /// A solid stroke is one endless dash.
    pub fn dashes_on(&self, segment: &Segment, mut visit: impl FnMut([f64; 2])) {
        let Some(([from, _], [start, end])) = segment.near else { return };
        let reach = if self.has_caps() { self.half_width } else { 0.0 };
        let [left, right] = self.canvas.grown(self.half_width).span(from, segment.direction.perp());
        let [low, high] = self.canvas.grown(reach).span(from, segment.direction);
        let (mut low, mut high) = (start + low.max(0.0), end.min(start + high));
        if !(left <= 0.0 && right >= 0.0 && low <= high) {
            return;
        }
        let Some(dashes) = &self.dashes else {
            if !self.budget.is_only_counting() {
                visit([f64::NEG_INFINITY, f64::INFINITY]);
            }
            return;
        };
        let is_square = self.cap == Some(Cap::Square);
        let merges = is_square && dashes.period <= self.half_width && self.has_even_sides(segment);
        if !self.thin && (merges || self.cap == Some(Cap::Round)) {
            // Off the canvas, the nearest caps cover all that farther ones do.
            let margin = dashes.period + (self.half_width * SNAPPING).sqrt();
            let [first, last] = self.canvas.span(from, segment.direction).map(|at| start + at);
            (low, high) = (low.max(first.min(end) - margin), high.min(last.max(start) + margin));
        }
        // Dashes near the segment's ends are never merged, since their caps reach past them.
        let stretch = 2.0 * dashes.period;
        if !self.thin && merges && high - low > 3.0 * stretch {
            let stretches = [[low, low + stretch], [high - stretch, high]];
            if stretches.iter().all(|&stretch| self.affords(dashes, segment, stretch)) {
                let [head, tail] = stretches.map(|[low, high]| dashes.touching(low, high));
                let last_of_head = head.inspect(|&dash| visit(dash)).last();
                let first_of_tail = tail.inspect(|&dash| visit(dash)).reduce(|first, _| first);
                if let Some(([start, _], [_, end])) = last_of_head.zip(first_of_tail) {
                    visit([start, end]);
                }
            }
        } else if self.affords(dashes, segment, [low, high]) {
            dashes.touching(low, high).for_each(visit);
        }
    }

    /// Whether snapping leaves the sides of a segment's dashes in line, wherever they show.
    fn has_even_sides(&self, segment: &Segment) -> bool {
        let is_level = segment.direction.abs().min_element() == 0.0;
        is_level
            || segment.near.is_some_and(|([from, _], _)| self.spans_canvas(from, segment.direction))
    }

    /// Whether the canvas lies between the sides of a stroke through `point`.
    fn spans_canvas(&self, point: DVec2, direction: DVec2) -> bool {
        self.canvas.span(point, direction.perp()).iter().all(|side| side.abs() < self.half_width)
    }

    /// Counts the dashes between two distances, and says whether they are to be drawn.
    fn affords(&self, dashes: &Dashes, segment: &Segment, [low, high]: [f64; 2]) -> bool {
        let mut count = dashes.count(low, high);
        let (primitives, weight) = if self.thin {
            // Such dashes are single pixels, which are far smaller than triangles.
            ((count + high - low) / 4.0, 1.0)
        } else {
            if self.budget.is_only_counting() && segment.link == Link::Smooth && count > 0.0 {
                count += COUNTED_PIECES - 1.0;
            }
            let across = (2.0 * self.half_width).min(self.canvas.min.distance(self.canvas.max));
            let spans = 1.0 + (across / COUNTED_SPAN).floor();
            match self.cap {
                Some(Cap::Round) => (4.0 * count, spans),
                Some(Cap::Square) => (2.0 * count, spans * spans),
                _ => (2.0 * count, spans),
            }
        };
        self.budget.spend_each(primitives, weight);
        !self.budget.is_only_counting()
    }

    fn coat(&self, painter: &Painter) -> Coat {
        let (coat, layer) = (self.coat.get(), painter.layer_serial());
        if coat.layer == layer { coat } else { Coat { layer, ..Coat::default() } }
    }

    /// Whether a dash has covered the whole canvas in this layer, so that no more can show.
    #[inline]
    pub fn has_flooded(&self, painter: &Painter) -> bool {
        self.dashes.is_some() && self.coat(painter).has_flooded
    }

    pub fn note_bar(&self, painter: &Painter, [from, to]: [DVec2; 2], direction: DVec2) {
        if self.dashes.is_some() && self.spans_canvas(from, direction) {
            let [first, last] = self.canvas.span(from, direction);
            if first > 0.0 && last < (to - from).dot(direction) {
                self.coat.set(Coat { has_flooded: true, ..self.coat(painter) });
            }
        }
    }

    /// Draws a round cap. Close to the one before, only its rim is new.
    pub fn round_cap(&self, painter: &mut Painter, center: DVec2) {
        let radius = self.half_width;
        if self.dashes.is_none() {
            return self.dot(painter, center, radius);
        }
        let [nearest, farthest] = self.canvas.distances(center);
        if nearest <= radius {
            let coat = self.coat(painter);
            let covered = coat.cap.map(|last| radius - last.distance(center) - SNAPPING);
            painter.ring(center, covered.filter(|&inner| inner > 8.0).unwrap_or(0.0), radius);
            let has_flooded = coat.has_flooded || farthest < radius;
            self.coat.set(Coat { cap: Some(center), has_flooded, ..coat });
        }
    }
}
