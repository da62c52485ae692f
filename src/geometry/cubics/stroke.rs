//! The outline of a stroke: what a line as long as the stroke is wide sweeps, held square to the path.
//!
//! Every part winds the same way, so the nonzero rule gives their union.

use glam::{DAffine2, DVec2};

use super::segment::{MOST_CHORDS, Segment};
use super::{Contour, Edges, TOLERANCE};
use crate::geometry::plane::{Bounds, length};

/// How often a chord of a curve, or of an arc, may be halved for its direction's sake.
const TURN_HALVINGS: u32 = 12;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Butt,
    Round,
    Square,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Corner {
    Miter,
    /// Cut off at the miter limit, where a plain miter would become a bevel.
    ClippedMiter,
    Round,
    Bevel,
}

/// What a stroke is drawn with. It is round in a space of its own.
#[derive(Clone, Copy)]
pub(crate) struct Nib {
    pub half_width: f64,
    pub end: End,
    pub corner: Corner,
    pub miter_limit: f64,
    /// From its space to the canvas. It makes no length longer.
    pub matrix: DAffine2,
}

/// The nib at a point of the path.
#[derive(Clone, Copy)]
struct Pose {
    at: DVec2,
    /// Of unit length.
    heading: DVec2,
}

/// An end of a stretch, with the length by which a corner may draw its inner side back.
#[derive(Clone, Copy)]
struct Joint {
    pose: Pose,
    room: f64,
}

pub(crate) struct Stroker<'a, E> {
    pub(super) edges: &'a mut E,
    pub(super) nib: Nib,
    /// The part of the canvas from which a stroke can reach the view.
    pub(super) sight: Bounds,
    /// The cosine of the widest turn that one chord may stand for.
    least_cosine: f64,
    is_closed: bool,
    /// On the canvas: how far the left and right sides have been drawn.
    sides: [DVec2; 2],
    /// The contour's start, and where its sides first come to after it. What lies between waits
    /// until the corner or the cap there is known.
    first: Option<(Joint, Option<[DVec2; 2]>)>,
    last: Option<Joint>,
}

impl<'a, E: Edges> Stroker<'a, E> {
    pub fn new(edges: &'a mut E, nib: Nib) -> Self {
        let is_pointed = matches!(nib.corner, Corner::Miter | Corner::ClippedMiter);
        let reach = nib.half_width * (1.5 + if is_pointed { nib.miter_limit } else { 0.0 });
        Self {
            sight: edges.view().grown(reach),
            least_cosine: (1.0 - 2.0 * TOLERANCE / nib.half_width).clamp(0.85, 1.0 - 1e-7),
            is_closed: false,
            sides: [DVec2::ZERO; 2],
            first: None,
            last: None,
            edges,
            nib,
        }
    }

    pub fn stroke(&mut self, contour: Contour<'_>) {
        self.stroke_toward(contour, DVec2::X);
    }

    /// A contour of no length has its caps along `heading`.
    pub(super) fn stroke_toward(&mut self, contour: Contour<'_>, heading: DVec2) {
        (self.first, self.last, self.is_closed) = (None, None, contour.is_closed);
        for segment in contour.segments {
            if !self.edges.has_room(0.0) {
                return;
            }
            match segment.is_curved {
                true => self.curve(&segment.without_hooks(), 0),
                false => self.line(segment),
            }
        }
        let is_smooth = contour.segments[0].is_smooth;
        match (self.first.take(), self.last) {
            (Some((first, reached)), Some(last)) => {
                // With one stretch, both sides start at the caps.
                if reached.is_none() {
                    self.sides = self.tips(first.pose);
                }
                self.finish(first, reached, last, is_smooth);
            }
            _ if self.nib.end == End::Butt => {}
            _ => {
                let pose = Pose { at: contour.segments[0].start(), heading };
                self.cap(pose);
                self.cap(Pose { heading: -heading, ..pose });
            }
        }
    }

    fn finish(&mut self, first: Joint, reached: Option<[DVec2; 2]>, last: Joint, is_smooth: bool) {
        if let Some(reached) = reached.filter(|_| self.is_closed) {
            self.turn(last, first, is_smooth);
            return self.advance(reached);
        }
        self.advance(self.tips(last.pose));
        self.cap(last.pose);
        self.cap(Pose { heading: -first.pose.heading, ..first.pose });
        if let Some(reached) = reached {
            self.sides = self.tips(first.pose);
            self.advance(reached);
        }
    }

    #[inline]
    fn line(&mut self, segment: &Segment) {
        let offset = segment.end() - segment.start();
        let room = length(offset);
        if room > TOLERANCE * 1e-6 {
            let heading = offset / room;
            let [from, to] = [segment.start(), segment.end()].map(|at| Pose { at, heading });
            self.stretch(from, to, room, segment.is_smooth);
        }
    }

    fn curve(&mut self, segment: &Segment, depth: u32) {
        let [a, b, c, d] = segment.points;
        let first_of = |offsets: [DVec2; 3]| offsets.into_iter().find_map(Self::unit);
        let (Some(out), Some(into)) =
            (first_of([b - a, c - a, d - a]), first_of([d - c, d - b, d - a]))
        else {
            return;
        };
        let (from, to) = (Pose { at: a, heading: out }, Pose { at: d, heading: into });
        let chords = segment.chords(TOLERANCE);
        let is_seen = segment.seen_through(self.nib.matrix).bounds().meets(self.sight);
        if Segment::is_lost(chords, depth) || !is_seen {
            return self.stretch(from, to, 0.0, segment.is_smooth);
        }
        if chords > MOST_CHORDS {
            return segment.split(0.5).iter().for_each(|half| self.curve(half, depth + 1));
        }
        let (count, powers) = (chords as u32 + 1, segment.powers());
        let (mut before, mut is_smooth) = ((0.0, from), segment.is_smooth);
        for index in 1..=count {
            let t = f64::from(index) / f64::from(count);
            let next = (t, if index == count { to } else { Self::pose(a, &powers, t, before.1) });
            self.bend(a, &powers, [before, next], &mut is_smooth, TURN_HALVINGS);
            before = next;
        }
    }

    #[inline]
    fn unit(vector: DVec2) -> Option<DVec2> {
        let size = length(vector);
        (size > TOLERANCE * 1e-6).then(|| vector / size)
    }

    /// At a cusp, the nib still points as it did `before`.
    #[inline]
    fn pose(start: DVec2, &[linear, square, cube]: &[DVec2; 3], t: f64, before: Pose) -> Pose {
        let heading = Self::unit(linear + (square * 2.0 + cube * (3.0 * t)) * t);
        let at = start + (linear + (square + cube * t) * t) * t;
        Pose { at, heading: heading.unwrap_or(before.heading) }
    }

    /// Follows a curve between two values of its parameter.
    fn bend(
        &mut self,
        start: DVec2,
        powers: &[DVec2; 3],
        ends @ [(t0, from), (t1, to)]: [(f64, Pose); 2],
        is_smooth: &mut bool,
        halvings: u32,
    ) {
        let chord = to.at - from.at;
        let room = length(chord);
        let is_gentle = from.heading.dot(to.heading) >= self.least_cosine
            && from.heading.dot(chord) >= self.least_cosine * room;
        if is_gentle {
            let room = if self.mend_fold(from, to) { 0.0 } else { room };
            self.stretch(from, to, room, std::mem::replace(is_smooth, true));
        } else if halvings > 0 {
            let t = t0.midpoint(t1);
            let middle = (t, Self::pose(start, powers, t, from));
            self.bend(start, powers, [ends[0], middle], is_smooth, halvings - 1);
            self.bend(start, powers, [middle, ends[1]], is_smooth, halvings - 1);
        } else {
            self.stretch(from, from, 0.0, std::mem::replace(is_smooth, true));
            self.spin(from, to.heading, TURN_HALVINGS);
            self.stretch(Pose { at: from.at, ..to }, to, 0.0, true);
        }
    }

    /// Turns the nib on the spot, as at a cusp.
    fn spin(&mut self, from: Pose, heading: DVec2, halvings: u32) {
        if halvings > 0 && from.heading.dot(heading) < self.least_cosine {
            let middle = Self::between(from.heading, heading, from.heading.perp());
            self.spin(from, middle, halvings - 1);
            return self.spin(Pose { heading: middle, ..from }, heading, halvings - 1);
        }
        let to = Pose { heading, ..from };
        self.mend_fold(from, to);
        self.stretch(from, to, 0.0, true);
    }

    /// The direction half way from one to another, or `otherwise` if they are opposite.
    fn between(one: DVec2, other: DVec2, otherwise: DVec2) -> DVec2 {
        let sum = one + other;
        if sum.length_squared() > 1e-12 { sum / sum.length() } else { otherwise }
    }

    /// In a bend tighter than the nib, its inner tip moves backward, and so winds the wrong way
    /// round what it sweeps. This reverses that, and says whether it had to.
    #[inline]
    fn mend_fold(&mut self, from: Pose, to: Pose) -> bool {
        let (chord, turn) = (to.at - from.at, from.heading.perp_dot(to.heading));
        let farthest = chord.dot(from.heading).abs().max(chord.dot(to.heading).abs());
        if farthest >= turn.abs() * self.nib.half_width {
            return false;
        }
        let pivot = self.place(from.at + from.heading.perp() * (chord.dot(to.heading) / turn));
        let ([left, right], [next_left, next_right]) = (self.tips(from), self.tips(to));
        let [one, other] = if turn > 0.0 { [next_left, left] } else { [right, next_right] };
        for [from, to] in [[pivot, one], [one, other], [other, pivot]] {
            self.edges.add(from, to);
            self.edges.add(from, to);
        }
        true
    }

    /// Moves the nib in one straight sweep, after turning the corner that leads to it.
    #[inline]
    fn stretch(&mut self, from: Pose, to: Pose, room: f64, is_smooth: bool) {
        // If every corner of a small loop drew back too far, its middle would be left empty.
        let room = if self.is_closed { room / 2.0 } else { room };
        let joint = Joint { pose: from, room };
        match self.last.replace(Joint { pose: to, room }) {
            Some(last) => self.turn(last, joint, is_smooth),
            None => self.first = Some((joint, None)),
        }
    }

    #[inline]
    fn turn(&mut self, before: Joint, after: Joint, is_smooth: bool) {
        let (at, half) = (after.pose.at, self.nib.half_width);
        let (one, other) = (before.pose.heading, after.pose.heading);
        let (sine, cosine) = (one.perp_dot(other), one.dot(other));
        if cosine > 0.0 && sine.abs() * half <= TOLERANCE / 64.0 {
            return self.advance(self.tips(after.pose));
        }
        // Sides are numbered left first. The inner one is that which the path turns toward.
        let (inner, outward) = if sine > 0.0 { (0, -half) } else { (1, half) };
        let [from, to] = [one, other].map(|heading| heading.perp() * outward);
        let (opening, room) = (1.0 + cosine, before.room.min(after.room));
        let tip = (from + to) / opening;
        let has_room = half * sine.abs() <= room * opening.min(1.0) && opening > 1e-9;
        let is_mitered = match self.nib.corner {
            // A miter this short is as good as any join.
            _ if (1.0 - cosine) * half <= TOLERANCE => cosine > 0.0,
            Corner::Miter | Corner::ClippedMiter if !is_smooth => {
                opening * self.nib.miter_limit * self.nib.miter_limit >= 2.0
            }
            _ => false,
        };
        let mut reached = [DVec2::ZERO; 2];
        reached[inner] = self.place(at - if has_room { tip } else { from });
        reached[1 - inner] = self.place(at + if is_mitered { tip } else { from });
        self.advance(reached);
        if !has_room {
            self.side_to(inner, at);
            self.side_to(inner, at - to);
        }
        if is_mitered {
            return;
        }
        let ahead = Self::between(from / half, to / half, one);
        if is_smooth || self.nib.corner == Corner::Round {
            self.arc(1 - inner, at, [from / half, ahead], TURN_HALVINGS);
            return self.arc(1 - inner, at, [ahead, to / half], TURN_HALVINGS);
        }
        if self.nib.corner == Corner::ClippedMiter {
            let beyond = (self.nib.miter_limit * half - from.dot(ahead)) / one.dot(ahead);
            self.side_to(1 - inner, at + from + one * beyond);
            self.side_to(1 - inner, at + to - other * beyond);
        }
        self.side_to(1 - inner, at + to);
    }

    /// Takes a side round `center`, between two directions that are at most a right angle apart.
    fn arc(&mut self, side: usize, center: DVec2, [from, to]: [DVec2; 2], halvings: u32) {
        if halvings > 0 && from.dot(to) < self.least_cosine {
            let middle = Self::between(from, to, from);
            self.arc(side, center, [from, middle], halvings - 1);
            return self.arc(side, center, [middle, to], halvings - 1);
        }
        self.side_to(side, center + to * self.nib.half_width);
    }

    /// From the left tip to the right one, round what is ahead of them.
    fn cap(&mut self, pose @ Pose { at, heading }: Pose) {
        let ([left, right], across) = (self.tips(pose), heading.perp());
        self.sides[0] = left;
        match self.nib.end {
            End::Butt => {}
            End::Square => {
                self.side_to(0, at + (heading + across) * self.nib.half_width);
                self.side_to(0, at + (heading - across) * self.nib.half_width);
            }
            End::Round => {
                self.arc(0, at, [across, heading], TURN_HALVINGS);
                self.arc(0, at, [heading, -across], TURN_HALVINGS);
            }
        }
        self.edges.add(self.sides[0], right);
    }

    /// Adds a triangle to the stroke.
    pub(super) fn triangle(&mut self, mut corners @ [a, b, c]: [DVec2; 3]) {
        if (b - a).perp_dot(c - a) > 0.0 {
            corners.reverse();
        }
        let [a, b, c] = corners.map(|corner| self.place(corner));
        [[a, b], [b, c], [c, a]].into_iter().for_each(|[from, to]| self.edges.add(from, to));
    }

    #[inline]
    fn place(&self, point: DVec2) -> DVec2 {
        self.nib.matrix.transform_point2(point)
    }

    /// The nib's left and right ends, on the canvas.
    #[inline]
    fn tips(&self, Pose { at, heading }: Pose) -> [DVec2; 2] {
        let across = heading.perp() * self.nib.half_width;
        [self.place(at + across), self.place(at - across)]
    }

    /// Draws both sides on to these points of the canvas. The right one runs backward.
    #[inline]
    fn advance(&mut self, points: [DVec2; 2]) {
        match &mut self.first {
            Some((_, reached @ None)) => *reached = Some(points),
            _ => {
                self.edges.add(self.sides[0], points[0]);
                self.edges.add(points[1], self.sides[1]);
            }
        }
        self.sides = points;
    }

    #[inline]
    fn side_to(&mut self, side: usize, point: DVec2) {
        let to = self.place(point);
        let from = std::mem::replace(&mut self.sides[side], to);
        let [from, to] = if side == 0 { [from, to] } else { [to, from] };
        self.edges.add(from, to);
    }
}
