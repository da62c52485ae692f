//! Strokes that follow their true geometry.

use std::iter::Peekable;

use glam::DVec2;

use super::pen::{Bend, Bends, OVERRUN, Pen, Segment};
use crate::geometry::flatten::Link;
use crate::geometry::stroke::{Gap, bar};
use crate::plan::shapes::Painter;
use crate::scene::style::{Cap, Join};

/// A round join of ordinary width has no more triangles than this, and the budget leaves them out.
const USUAL_FAN: f64 = 32.0;

/// What a bar meets at one of its ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Join,
    Dash,
    Stroke,
}

impl Pen<'_> {
    pub fn draw_wide(
        &self,
        painter: &mut Painter,
        mut segments: Peekable<impl Iterator<Item = Segment>>,
        closed: bool,
        bends: &Bends,
        mut paint: impl FnMut(&mut Painter, usize),
    ) {
        let Some(&first) = segments.peek() else { return };
        let mut previous: Option<Segment> = None;
        while let Some(segment) = segments.next() {
            paint(painter, segment.index);
            let before = previous.replace(segment);
            if self.has_flooded(painter) {
                continue;
            }
            if let Some(before) = &before
                && self.has_ink(segment.distances[0])
            {
                self.turn(painter, before, &segment, bends);
            }
            let next = segments.peek().or(closed.then_some(&first));
            let outermost = [before.is_none() && !closed, next.is_none()];
            let turns = [Some(&segment), next].map(|leaving| bends.get(&leaving?.index).copied());
            if turns.iter().any(|turn| matches!(turn, Some(Bend::Tangent(_)))) {
                let [start, end] = self.sweep(painter, &segment, turns, outermost);
                if outermost[0] {
                    self.bar(painter, [segment.ends[0]; 2], start, [End::Stroke, End::Join]);
                }
                if outermost[1] {
                    self.bar(painter, [segment.ends[1]; 2], end, [End::Join, End::Stroke]);
                }
                continue;
            }
            self.dashes_on(&segment, |dash| {
                let Some((ends, stops)) = segment.part(dash) else { return };
                let kinds = [0, 1].map(|end| match (stops[end], outermost[end]) {
                    (true, _) => End::Dash,
                    (false, true) => End::Stroke,
                    (false, false) => End::Join,
                });
                self.bar(painter, ends, segment.direction, kinds);
            });
        }
        if let Some(last) = previous.filter(|_| closed) {
            self.close(painter, &last, &first, bends);
        }
    }

    /// A disc if caps are round, or else an upright square.
    #[inline]
    pub fn dot(&self, painter: &mut Painter, center: DVec2, radius: f64) {
        if !self.canvas.grown(radius).holds(center) {
            return;
        }
        if self.cap == Some(Cap::Round) {
            return painter.ring(center, 0.0, radius);
        }
        let ends = [center - DVec2::X * radius, center + DVec2::X * radius];
        bar(ends, DVec2::Y * radius, [false; 2], |corners| painter.triangle(corners));
    }

    /// Joins a closed stroke to its start, or caps the one side that has ink.
    fn close(&self, painter: &mut Painter, last: &Segment, first: &Segment, bends: &Bends) {
        let corner = [first.ends[0]; 2];
        if !self.view().holds(first.ends[0]) {
            return;
        }
        match (self.has_ink(last.distances[1]), self.has_ink(first.distances[0].next_up())) {
            (true, true) => self.turn(painter, last, first, bends),
            (true, false) => self.bar(painter, corner, last.direction, [End::Join, End::Stroke]),
            (false, true) => self.bar(painter, corner, first.direction, [End::Stroke, End::Join]),
            (false, false) => {}
        }
    }

    fn bar(&self, painter: &mut Painter, mut ends: [DVec2; 2], direction: DVec2, kinds: [End; 2]) {
        if self.has_flooded(painter) {
            return;
        }
        for ((end, kind), outward) in ends.iter_mut().zip(kinds).zip([-direction, direction]) {
            match (kind, self.cap) {
                (End::Join, _) | (End::Dash, None) | (_, Some(Cap::Butt)) => {}
                (End::Stroke, None) => *end += outward * OVERRUN,
                (_, Some(Cap::Square)) => *end += outward * self.half_width,
                (_, Some(Cap::Round)) => self.round_cap(painter, *end),
            }
        }
        if ends[0] != ends[1] {
            let (side, joined) =
                (direction.perp() * self.half_width, kinds.map(|kind| kind == End::Join));
            bar(ends, side, joined, |corners| painter.stroke_triangle(corners));
            self.note_bar(painter, ends, direction);
        }
    }

    /// Draws what the pen covers as it turns on a node.
    fn turn(&self, painter: &mut Painter, before: &Segment, after: &Segment, bends: &Bends) {
        let (center, bend) = (after.ends[0], bends.get(&after.index));
        let is_swept = matches!(bend, Some(Bend::Tangent(_)));
        if is_swept || before.direction == after.direction || !self.view().holds(center) {
            return;
        }
        self.join(painter, before, after);
        if bend.is_some() || self.dashes_fan_out(before, after) {
            // The stroke that runs the other way has its gap on the inside of this one's turn.
            self.fan(
                painter,
                &Gap::new(center, [-before.direction, -after.direction], self.half_width),
            );
        }
    }

    fn fan(&self, painter: &mut Painter, gap: &Gap) {
        self.budget.spend(gap.fan_size(self.tolerance / 2.0) - USUAL_FAN);
        if !self.budget.is_only_counting() {
            gap.fan(self.tolerance / 2.0, &mut |corners| painter.triangle(corners));
        }
    }

    fn join(&self, painter: &mut Painter, before: &Segment, after: &Segment) {
        let center = after.ends[0];
        let gap = Gap::new(center, [before.direction, after.direction], self.half_width);
        // A whole disc is one primitive, but it would stick out of a flat end nearby.
        let hides_disc = self.cap == Some(Cap::Round)
            || (self.dashes.is_none() && before.length.min(after.length) >= self.half_width);
        match (after.link, self.join) {
            (Link::Straight | Link::Curve, Some(Join::Round)) if hides_disc => {
                painter.ring(center, 0.0, self.half_width);
            }
            (Link::Smooth, _) | (_, Some(Join::Round)) => self.fan(painter, &gap),
            (_, None) if gap.reverses() => {
                self.bar(painter, [center; 2], before.direction, [End::Join, End::Stroke]);
            }
            (_, Some(Join::Bevel)) => painter.triangle(gap.bevel()),
            (_, None | Some(Join::Miter)) => match gap.miter(self.miter_limit) {
                Some(halves) => halves.into_iter().for_each(|corners| painter.triangle(corners)),
                None => painter.triangle(gap.bevel()),
            },
        }
    }
}
