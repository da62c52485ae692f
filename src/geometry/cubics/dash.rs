//! Cutting a contour into dashes, by distance along it.

use glam::DVec2;

use super::segment::Segment;
use super::{Contour, Edges, Stroker, TOLERANCE};
use crate::geometry::dash::Dashes;
use crate::geometry::flatten::DEEPEST;
use crate::geometry::plane::length;

/// A dash has at least this many edges.
const EDGES_OF_DASH: f64 = 4.0;

/// A part of a contour along which the parameter is nearly in step with the distance, unless it is
/// out of sight.
#[derive(Clone, Copy)]
struct Measured {
    segment: Segment,
    /// How far into the pattern its ends are.
    distances: [f64; 2],
    is_seen: bool,
}

pub(crate) struct Dasher {
    dashes: Dashes,
    offset: f64,
    measured: Vec<Measured>,
    dash: Vec<Segment>,
}

impl Dasher {
    /// Each contour starts `offset` into the pattern.
    pub fn new(dashes: Dashes, offset: f64) -> Self {
        let offset = offset.rem_euclid(dashes.period);
        Self { dashes, offset, measured: Vec::new(), dash: Vec::new() }
    }

    pub fn stroke(&mut self, contour: Contour<'_>, stroker: &mut Stroker<'_, impl Edges>) {
        self.measured.clear();
        contour.segments.iter().for_each(|segment| self.measure(segment, stroker, 0));
        let Self { dashes, offset, measured, dash } = self;
        let (start, end) = (*offset, measured[measured.len() - 1].distances[1]);
        let first_dash = dashes.touching(start, start).find(|dash| dash[1] > start);
        if first_dash.is_some_and(|dash| dash[1] >= end) {
            return stroker.stroke(contour);
        }
        // On a closed contour, the last dash carries on into the first.
        let last_dash = dashes.touching(end, end).find(|dash| dash[0] < end);
        let joined = first_dash.zip(last_dash).filter(|_| contour.is_closed);
        if let Some(([_, stop], [from, _])) = joined {
            dash.clear();
            cut(measured, [from, end], dash);
            cut(measured, [start, stop], dash);
            stroker.stroke(Contour { segments: dash, is_closed: false });
        }
        // Nor does it have a dot at both ends.
        let has_dot = contour.is_closed && dashes.touching(start, start).any(|it| it == [start; 2]);
        for run in measured.chunk_by(|one, next| one.is_seen == next.is_seen) {
            let [low, high] = [run[0].distances[0], run[run.len() - 1].distances[1]];
            if !run[0].is_seen || !stroker.edges.has_room(EDGES_OF_DASH * dashes.count(low, high)) {
                continue;
            }
            for own @ [from, to] in dashes.touching(low, high) {
                // A dash that only touches an end is not on the contour, unless it is a dot.
                let is_outside = match from < to {
                    true => to <= low || from >= high,
                    false => has_dot && from > end - TOLERANCE,
                };
                if is_outside || joined.is_some_and(|(first, last)| own == first || own == last) {
                    continue;
                }
                dash.clear();
                let heading = cut(run, [from.max(low), to.min(high)], dash);
                stroker.stroke_toward(Contour { segments: dash, is_closed: false }, heading);
            }
        }
    }

    fn measure(&mut self, segment: &Segment, stroker: &Stroker<'_, impl Edges>, depth: u32) {
        let bounds = segment.seen_through(stroker.nib.matrix).bounds();
        let is_seen = bounds.meets(stroker.sight);
        let [a, b, c, d] = segment.points;
        let (chord, legs) = (length(d - a), length(b - a) + length(c - b) + length(d - c));
        let is_settled = match (is_seen, segment.is_curved) {
            (true, true) => segment.chords(TOLERANCE) <= 2.0,
            // A line is halved only to leave its far parts out.
            (true, false) => {
                length(bounds.max - bounds.min) <= length(stroker.sight.max - stroker.sight.min)
            }
            (false, _) => legs - chord <= TOLERANCE.max(chord * 1e-4),
        };
        if !is_settled && depth < DEEPEST && legs.is_finite() && segment.chords(1.0).is_finite() {
            return segment
                .split(0.5)
                .iter()
                .for_each(|half| self.measure(half, stroker, depth + 1));
        }
        let start = self.measured.last().map_or(self.offset, |last| last.distances[1]);
        // Gravesen's estimate of a cubic's length.
        let distances = [start, start + chord.midpoint(legs)];
        self.measured.push(Measured { segment: *segment, distances, is_seen });
    }
}

/// Adds the segments between two distances to `dash`, and gives the direction at the first.
fn cut(measured: &[Measured], [from, to]: [f64; 2], dash: &mut Vec<Segment>) -> DVec2 {
    let first = measured.partition_point(|part| part.distances[1] < from).min(measured.len() - 1);
    for Measured { mut segment, distances: [start, end], .. } in measured[first..].iter().copied() {
        if to < end {
            segment = segment.split(((to - start) / (end - start)).clamp(0.0, 1.0))[0];
        }
        if from > start {
            segment = segment.split(((from - start) / (end.min(to) - start)).clamp(0.0, 1.0))[1];
        }
        dash.push(segment);
        if to <= end {
            break;
        }
    }
    let along = measured[first].segment;
    (along.end() - along.start()).normalize_or(DVec2::X)
}
