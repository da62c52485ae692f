//! One line or cubic curve.

use glam::{DAffine2, DVec2};

use super::{Edges, TOLERANCE};
use crate::geometry::flatten::DEEPEST;
use crate::geometry::plane::Bounds;

/// A curve that needs more chords is halved first, so that its parts out of view cost nothing.
pub(super) const MOST_CHORDS: f64 = 24.0;

#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// A line has each of its ends twice.
    pub points: [DVec2; 4],
    pub is_curved: bool,
    /// Whether it carries on from the segment before, so that a turn between them is no corner.
    pub is_smooth: bool,
}

impl Segment {
    #[inline]
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self { points: [from, from, to, to], is_curved: false, is_smooth: false }
    }

    #[inline]
    pub fn curve(points: [DVec2; 4]) -> Self {
        Self { points, is_curved: true, is_smooth: false }
    }

    #[inline]
    pub fn start(&self) -> DVec2 {
        self.points[0]
    }

    #[inline]
    pub fn end(&self) -> DVec2 {
        self.points[3]
    }

    /// The parts before and after a share of its parameter.
    pub fn split(&self, share: f64) -> [Self; 2] {
        let [a, b, c, d] = self.points;
        let mix = |from: DVec2, to: DVec2| from * (1.0 - share) + to * share;
        let [first, second] = match self.is_curved {
            true => {
                let [ab, bc, cd] = [mix(a, b), mix(b, c), mix(c, d)];
                let [before, after] = [mix(ab, bc), mix(bc, cd)];
                let middle = mix(before, after);
                [Self::curve([a, ab, before, middle]), Self::curve([middle, after, cd, d])]
            }
            false => [Self::line(a, mix(a, d)), Self::line(mix(a, d), d)],
        };
        [Self { is_smooth: self.is_smooth, ..first }, Self { is_smooth: true, ..second }]
    }

    /// Rounding in a file can leave a control point just beside its end. The hook that this makes is
    /// too small to see, but would swing the whole width of a stroke round.
    #[inline]
    pub fn without_hooks(&self) -> Self {
        let [a, b, c, d] = self.points;
        let least = (b.distance_squared(c) / 4096.0).min(16.0 * TOLERANCE * TOLERANCE);
        let control =
            |own: DVec2, end: DVec2| if own.distance_squared(end) < least { end } else { own };
        Self { points: [a, control(b, a), control(c, d), d], ..*self }
    }

    /// A box that holds it.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        let [a, b, c, d] = self.points;
        Bounds { min: a.min(b).min(c.min(d)), max: a.max(b).max(c.max(d)) }
    }

    #[inline]
    pub fn seen_through(&self, matrix: DAffine2) -> Self {
        Self { points: self.points.map(|point| matrix.transform_point2(point)), ..*self }
    }

    /// How many equal steps of the parameter keep a curve within `tolerance`, by Wang's formula.
    #[inline]
    pub fn chords(&self, tolerance: f64) -> f64 {
        let [a, b, c, d] = self.points;
        let bend = ((a - b) + (c - b)).length_squared().max(((b - c) + (d - c)).length_squared());
        (bend.sqrt() * (0.75 / tolerance)).sqrt()
    }

    /// Whether a curve that needs so many `chords`, after `depth` halvings, is past following.
    #[inline]
    pub fn is_lost(chords: f64, depth: u32) -> bool {
        depth == DEEPEST || !chords.is_finite()
    }

    /// The factors of t, t² and t³ in a curve's offset from its start.
    #[inline]
    pub fn powers(&self) -> [DVec2; 3] {
        let [a, b, c, d] = self.points;
        [(b - a) * 3.0, ((a - b) + (c - b)) * 3.0, (d - a) + (b - c) * 3.0]
    }

    /// Adds the edges that stand for a curve in a fill.
    pub fn fill(&self, edges: &mut impl Edges, depth: u32) {
        let chords = self.chords(TOLERANCE);
        if Self::is_lost(chords, depth) || !self.bounds().meets(edges.view()) {
            return edges.add(self.start(), self.end());
        }
        if chords > MOST_CHORDS {
            return self.split(0.5).iter().for_each(|half| half.fill(edges, depth + 1));
        }
        let count = chords as u32 + 1;
        let (step, [linear, square, cube]) = (1.0 / f64::from(count), self.powers());
        // Chords cut the inside of each bend. Moving their ends out by this much of the second
        // derivative gives the area back.
        let lift = step / (12.0 * f64::from(count.max(2) - 1));
        let (start, linear) = (self.start() - square * (2.0 * lift), linear - cube * (6.0 * lift));
        let mut from = self.start();
        for index in 1..count {
            let t = f64::from(index) * step;
            let to = start + (linear + (square + cube * t) * t) * t;
            edges.add(std::mem::replace(&mut from, to), to);
        }
        edges.add(from, self.end());
    }
}
