//! Curves as chains of short lines.
//!
//! A curve is halved until each piece is flat. A piece that lies wholly out of view stays whole,
//! and the view has no say in how the others are cut, so it never changes a pixel.

use std::ops::Range;
use std::rc::Rc;

use glam::{DAffine2, DVec2, DVec3};

use super::budget::Budget;
use super::condensed::{Condensed, Condenser};
use super::path::PathStep;
use super::plane::{Bounds, heading, length};

/// More halvings than this only divide rounding errors.
pub(super) const DEEPEST: u32 = 60;
/// A piece of a wide stroke is a bar and a join, of about this many triangles.
const WIDE_PIECE: f64 = 5.0;
/// A curve of ordinary size has no more primitives than this, and the budget leaves them out.
const USUAL_CURVE: f64 = 64.0 * WIDE_PIECE;
/// Where curves are only counted, a piece stands for this many.
pub(crate) const COUNTED_PIECES: f64 = 16.0;
/// How often a piece in a tight bend may be halved again, for its direction's sake.
const DETAIL_HALVINGS: u32 = 6;

/// What leads to a point of an outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Straight,
    /// A piece of a curve that starts at a corner.
    Curve,
    /// A piece of a curve that carries on from the piece before.
    Smooth,
}

/// A connected part of an outline.
pub(crate) struct Contour<'a> {
    pub points: &'a [DVec2],
    pub links: &'a [Link],
    pub closed: bool,
    /// The index of its first point in the outline.
    start: usize,
    details: &'a [Detail],
}

/// A point inside a piece, with the index of the outline's point that ends the piece.
type Detail = (usize, DVec2);

impl Contour<'_> {
    /// The same contour with more points in its tight bends, if it has any. A line that is close to
    /// such a bend can still point the wrong way, which shows at the tips of a wide pen.
    pub fn detailed(&self) -> Option<Vec<(DVec2, Link)>> {
        if self.details.is_empty() {
            return None;
        }
        let (mut nodes, mut details) = (Vec::new(), self.details.iter().peekable());
        for (index, (&point, mut link)) in
            (self.start..).zip(self.points.iter().zip(self.links.iter().copied()))
        {
            while let Some(&(_, inner)) = details.next_if(|detail| detail.0 == index) {
                nodes.push((inner, std::mem::replace(&mut link, Link::Smooth)));
            }
            nodes.push((point, link));
        }
        Some(nodes)
    }
}

/// How closely lines must follow a curve, in pixels.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub tolerance: f64,
    /// Curves matter only here.
    pub view: Bounds,
    /// The part of the view where they can show.
    pub sight: Bounds,
    /// Half the stroke's width. Where a wide stroke is cut off, its direction shows too.
    pub half_width: f64,
    /// Whether the stroke may be cut off anywhere, and not only at a curve's ends.
    pub dashed: bool,
    /// Whether [`Contour::detailed`] is wanted.
    pub detailed: bool,
}

impl Accuracy {
    /// How far a piece may stray for each pixel of its length, where its direction shows.
    pub fn slope(&self) -> f64 {
        // The floor bounds the work on the widest strokes.
        (self.tolerance / (3.0 * self.half_width)).max(1e-4)
    }
}

/// How a line fits a piece of a curve.
struct Flatness {
    deviation: f64,
    allowed: f64,
    chord: f64,
    is_in_view: bool,
}

/// Flattened contours, in canvas pixels. It keeps its buffers from shape to shape.
pub(crate) struct Outline<'a> {
    accuracy: Accuracy,
    budget: &'a Budget,
    /// How many pieces each one of the current curve stands for.
    coarseness: f64,
    /// The primitives that the current curve has come to.
    cost: f64,
    points: Vec<DVec2>,
    links: Vec<Link>,
    details: Vec<Detail>,
    contours: Vec<(Range<usize>, bool)>,
    pen: DVec2,
    drawing: bool,
    /// The homogeneous control points of the pieces that are still to be flattened.
    pieces: Vec<DVec3>,
    /// For the current curve, once a piece of it has needed one.
    condenser: Option<Rc<Condenser>>,
}

impl<'a> Outline<'a> {
    pub fn new(accuracy: Accuracy, budget: &'a Budget) -> Self {
        Self {
            accuracy,
            budget,
            coarseness: 1.0,
            cost: 0.0,
            points: Vec::new(),
            links: Vec::new(),
            details: Vec::new(),
            contours: Vec::new(),
            pen: DVec2::ZERO,
            drawing: false,
            pieces: Vec::new(),
            condenser: None,
        }
    }

    /// Empties the outline, and puts the pen at `point`.
    pub fn restart(&mut self, point: DVec2) {
        self.points.clear();
        self.links.clear();
        self.details.clear();
        self.contours.clear();
        self.move_to(point);
    }

    pub fn contours(&self) -> impl Iterator<Item = Contour<'_>> {
        let before = |end: usize| self.details.partition_point(|detail| detail.0 < end);
        self.contours.iter().map(move |(range, closed)| Contour {
            points: &self.points[range.clone()],
            links: &self.links[range.clone()],
            closed: *closed,
            start: range.start,
            details: &self.details[before(range.start)..before(range.end)],
        })
    }

    /// Follows `steps`, seen through `matrix`.
    pub fn follow(&mut self, steps: impl IntoIterator<Item = PathStep>, matrix: DAffine2) {
        let place = |point| matrix.transform_point2(point);
        for step in steps {
            match step {
                PathStep::Move(point) => self.move_to(place(point)),
                PathStep::Line(end) => self.push(place(end), Link::Straight),
                PathStep::Conic([control, end], weight) => {
                    self.rational([place(control).extend(1.0) * weight, place(end).extend(1.0)]);
                }
                PathStep::Cubic(points) => self.bezier(points.map(place)),
                PathStep::Close => self.close(),
            }
        }
    }

    /// Adds the Bézier curve whose control points are the pen and `rest`.
    pub fn bezier(&mut self, rest: impl IntoIterator<Item = DVec2>) {
        self.rational(rest.into_iter().map(|point| point.extend(1.0)));
    }

    pub fn close(&mut self) {
        self.start_contour();
        if let Some((range, closed)) = self.contours.last_mut() {
            *closed = true;
            let start = self.points[range.start];
            self.move_to(start);
        }
    }

    pub fn push(&mut self, point: DVec2, link: Link) {
        self.start_contour();
        self.points.push(point);
        self.links.push(link);
        self.pen = point;
        if let Some((range, _)) = self.contours.last_mut() {
            range.end += 1;
        }
    }

    /// Whether the line from `from` to `to` can stand for a curve between them that stays within
    /// the convex hull of these and `hull`.
    pub(super) fn is_settled(
        &self,
        [from, to]: [DVec2; 2],
        hull: impl Iterator<Item = DVec2>,
        at_end: bool,
    ) -> bool {
        let fit = self.fit([from, to], hull, at_end);
        fit.deviation <= fit.allowed || !fit.is_in_view || self.budget.is_exceeded()
    }

    /// Has `cut` add one curve's pieces, and charges the budget for them.
    pub(super) fn curve(&mut self, cut: impl FnOnce(&mut Self)) {
        self.coarseness = if self.budget.is_only_counting() { COUNTED_PIECES } else { 1.0 };
        (self.cost, self.condenser) = (0.0, None);
        cut(self);
        self.budget.spend(self.cost * self.coarseness - USUAL_CURVE);
    }

    pub(super) fn push_piece(&mut self, point: DVec2, link: Link) {
        let is_wide = self.accuracy.half_width > 0.0 && self.accuracy.sight.holds(point);
        self.cost += if is_wide { WIDE_PIECE } else { 1.0 };
        self.push(point, link);
    }

    fn fit(
        &self,
        [from, to]: [DVec2; 2],
        hull: impl Iterator<Item = DVec2>,
        at_end: bool,
    ) -> Flatness {
        let (direction, chord) = heading(from, to).unwrap_or((DVec2::X, 0.0));
        let (mut bounds, mut deviation) = (Bounds::around(from).including(to), 0.0f64);
        for point in hull {
            let (along, across) = (direction.dot(point - from), direction.perp_dot(point - from));
            deviation = deviation.max(length(DVec2::new(along - along.clamp(0.0, chord), across)));
            bounds = bounds.including(point);
        }
        let mut allowed = self.accuracy.tolerance * self.coarseness * self.coarseness;
        if at_end || self.accuracy.dashed {
            // The floor bounds the work at a cusp.
            allowed = allowed.min(chord * self.accuracy.slope() * self.coarseness).max(1e-7);
        }
        Flatness { deviation, allowed, chord, is_in_view: bounds.meets(self.accuracy.view) }
    }

    fn move_to(&mut self, point: DVec2) {
        (self.pen, self.drawing) = (point, false);
    }

    fn start_contour(&mut self) {
        if !std::mem::replace(&mut self.drawing, true) {
            self.contours.push((self.points.len()..self.points.len() + 1, false));
            self.points.push(self.pen);
            self.links.push(Link::Straight);
        }
    }

    fn rational(&mut self, rest: impl IntoIterator<Item = DVec3>) {
        self.pieces.push(self.pen.extend(1.0));
        self.pieces.extend(rest);
        if let [_, end] = self.pieces[..] {
            self.pieces.clear();
            return self.push(end.truncate(), Link::Straight);
        }
        self.curve(|outline| outline.subdivide(0, 0, [true; 2]));
    }

    /// Flattens and removes the last piece, which starts at `start`. `ends` says which of the
    /// whole curve's ends it has.
    fn subdivide(&mut self, start: usize, depth: u32, ends: [bool; 2]) {
        let after = self.pieces.len();
        let to = project(&self.pieces[after - 1]);
        let hull = self.pieces[start..].iter().map(project);
        if depth == DEEPEST || self.is_settled([self.pen, to], hull, ends != [false; 2]) {
            if self.accuracy.detailed && !self.budget.is_only_counting() {
                self.detail(start, DETAIL_HALVINGS);
            }
            self.pieces.truncate(start);
            return self.push_piece(to, link(ends));
        }
        if after - start >= Condenser::LEAST_POINTS && depth >= 3 {
            let new = || Rc::new(Condenser::new(after - start));
            let condenser = Rc::clone(self.condenser.get_or_insert_with(new));
            if let Some(piece) = condenser.condense(|index| project(&self.pieces[start + index])) {
                self.pieces.truncate(start);
                return self.subdivide_condensed(&condenser, &piece, depth, ends);
            }
        }
        self.halve(start);
        self.subdivide(after, depth + 1, [ends[0], false]);
        self.subdivide(start, depth + 1, [false, ends[1]]);
    }

    /// De Casteljau's steps leave the last piece's second half in place, and stack the first on it.
    fn halve(&mut self, start: usize) {
        for last in (start..self.pieces.len()).rev() {
            self.pieces.push(self.pieces[start]);
            for index in start..last {
                self.pieces[index] = self.pieces[index] * 0.5 + self.pieces[index + 1] * 0.5;
            }
        }
    }

    /// Notes points inside the last piece if it is a tight bend, and removes it.
    fn detail(&mut self, start: usize, halvings: u32) {
        let after = self.pieces.len();
        let line = [start, after - 1].map(|index| project(&self.pieces[index]));
        let Flatness { deviation, chord, is_in_view, .. } =
            self.fit(line, self.pieces[start..].iter().map(project), false);
        // The radius is about chord² / (4 · deviation). A third of it leaves room for that guess.
        let is_tight = 12.0 * self.accuracy.half_width * deviation > chord * chord;
        let is_bent = deviation > (chord * self.accuracy.slope()).max(1e-7);
        if halvings > 0 && is_in_view && is_tight && is_bent {
            self.halve(start);
            self.detail(after, halvings - 1);
            self.start_contour();
            self.details.push((self.points.len(), project(&self.pieces[start])));
            self.cost += 1.0;
            self.detail(start, halvings - 1);
        }
        self.pieces.truncate(start);
    }

    /// Cuts a piece where [`Self::subdivide`] would.
    fn subdivide_condensed(
        &mut self,
        condenser: &Condenser,
        piece: &Condensed,
        depth: u32,
        ends: [bool; 2],
    ) {
        let (line, at_end) = ([self.pen, piece[piece.len() - 1]], ends != [false; 2]);
        // The kept control points decide all but the close cases.
        let Flatness { deviation, allowed, is_in_view, .. } =
            self.fit(line, piece.iter().copied(), at_end);
        let is_settled = deviation < 0.97 * allowed
            || ((deviation <= allowed || !is_in_view)
                && self.is_settled(line, condenser.control_points(piece), at_end));
        if depth == DEEPEST || is_settled {
            return self.push_piece(line[1], link(ends));
        }
        let [first, second] = condenser.halve(piece);
        self.subdivide_condensed(condenser, &first, depth + 1, [ends[0], false]);
        self.subdivide_condensed(condenser, &second, depth + 1, [false, ends[1]]);
    }
}

fn project(point: &DVec3) -> DVec2 {
    point.truncate() / point.z
}

/// What leads to the end of a piece that has these of the whole curve's `ends`.
fn link(ends: [bool; 2]) -> Link {
    if ends[0] { Link::Curve } else { Link::Smooth }
}
