//! Splitting lines into what shows and what is hidden.
//!
//! What hides a line must cut the curtain that it sweeps on its way to the eye. A triangle cuts that in a
//! chord, which hides the stretch that it lies before.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::solid::{Line, Solid};
use crate::plan::meshes::view::Viewpoint;

/// A surface hides a line that is behind it by this share of the solid's size.
const CLEARANCE: f64 = 2e-5;
/// Lines are kept this many pixels past the canvas, so that the widest pen's ends are outside it.
const MARGIN: f64 = 40.0;
/// A shorter stretch, in pixels, is rounding.
const SHORTEST: f64 = 1e-3;

/// One view of a solid.
pub(super) struct Sight {
    /// From the scene to pixels and depth, which is 1 at the near plane and falls with distance.
    pub matrix: DMat4,
    /// The eye in the scene, as a point, or with parallel rays as a direction.
    eye: DVec4,
    size: DVec2,
}

/// A stretch of a line, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub ends: [DVec2; 2],
    pub source: usize,
    pub is_hidden: bool,
    /// Whether the rest of its line is otherwise.
    pub is_partial: bool,
}

/// Where a triangle meets a plane, unless it lies in it. Corners within `slack` of the plane are on it.
#[inline]
pub(super) fn chord(
    corners: [DVec3; 3],
    origin: DVec3,
    normal: DVec3,
    slack: f64,
) -> Option<[DVec3; 2]> {
    let heights = corners.map(|corner| {
        Some(normal.dot(corner - origin)).filter(|it| it.abs() > slack).unwrap_or(0.0)
    });
    let (mut ends, mut count) = ([DVec3::ZERO; 3], 0);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        // Always from below, so that neighbours find the very same point.
        let (low, high) = if heights[from] < heights[to] { (from, to) } else { (to, from) };
        ends[count] = match heights[from] {
            0.0 => corners[from],
            _ if heights[low] < 0.0 && heights[high] > 0.0 => {
                corners[low].lerp(corners[high], heights[low] / (heights[low] - heights[high]))
            }
            _ => continue,
        };
        count += 1;
    }
    (count == 2).then_some([ends[0], ends[1]])
}

/// The part of `span` where what runs evenly from `from` at 0 to `to` at 1 is 0 or more.
#[inline]
fn where_positive([start, end]: [f64; 2], from: f64, to: f64) -> Option<[f64; 2]> {
    let span = match (from >= 0.0, to >= 0.0) {
        (true, true) => [start, end],
        (true, false) => [start, end.min(from / (from - to))],
        (false, true) => [start.max(from / (from - to)), end],
        (false, false) => return None,
    };
    (span[0] < span[1]).then_some(span)
}

impl Sight {
    /// `placement` takes the scene to what `view` sees.
    pub fn new(view: &Viewpoint, placement: DMat4, size: DVec2) -> Self {
        let eye = if view.orthographic { DVec4::NEG_Z } else { DVec4::W };
        Self {
            matrix: view.to_pixels() * placement,
            eye: (view.matrix * placement).inverse() * eye,
            size,
        }
    }

    /// Of any length.
    #[inline]
    pub fn toward_eye(&self, point: DVec3) -> DVec3 {
        self.eye.truncate() - point * self.eye.w
    }

    /// What is left of a segment past the near plane, and if it is to be `in_sight`, about the canvas.
    #[inline]
    pub fn clipped(&self, ends: [DVec3; 2], in_sight: bool) -> Option<[DVec3; 2]> {
        let far = self.size + MARGIN;
        let [from, to] = ends.map(|end| {
            let DVec4 { x, y, z, w } = self.matrix * end.extend(1.0);
            [w - z, x + MARGIN * w, y + MARGIN * w, far.x * w - x, far.y * w - y]
        });
        let mut planes = from.into_iter().zip(to).take(if in_sight { 5 } else { 1 });
        let span =
            planes.try_fold([0.0, 1.0], |span, (from, to)| where_positive(span, from, to))?;
        Some(span.map(|share| ends[0].lerp(ends[1], share)))
    }

    pub fn split(&self, solid: &Solid, lines: &[Line]) -> Vec<Stretch> {
        let (mut stretches, mut spans) = (Vec::new(), Vec::new());
        for &Line { ends, source } in lines {
            let Some(ends) = self.clipped(ends, true) else { continue };
            let [from, to] = ends.map(|end| self.matrix.project_point3(end).truncate());
            let least = SHORTEST / from.distance(to);
            if !(0.0..1.0).contains(&least) {
                continue;
            }
            self.hidden_spans(solid, ends, &mut spans);
            spans.sort_by(|one, other| one[0].total_cmp(&other[0]));
            let mut add = |span: [f64; 2], is_hidden| {
                let (ends, is_partial) =
                    (span.map(|share| from.lerp(to, share)), span[1] - span[0] < 1.0 - least);
                stretches.extend((span[1] - span[0] > least).then_some(Stretch {
                    ends,
                    source,
                    is_hidden,
                    is_partial,
                }));
            };
            let mut hidden = [0.0; 2];
            for [start, end] in spans.drain(..) {
                if start > hidden[1] + least {
                    add(hidden, true);
                    add([hidden[1], start], false);
                    hidden = [start; 2];
                }
                hidden[1] = hidden[1].max(end);
            }
            add(hidden, true);
            add([hidden[1], 1.0], false);
        }
        stretches
    }

    /// Adds the shares of the way along a segment, on the canvas, between which something hides it.
    fn hidden_spans(&self, solid: &Solid, ends: [DVec3; 2], spans: &mut Vec<[f64; 2]>) {
        let (slack, rays) = (solid.rounding, ends.map(|end| self.toward_eye(end).normalize()));
        let clearance = solid.size * CLEARANCE + 4.0 * slack;
        let [from, to] = [0, 1].map(|at| {
            ends[at]
                + rays[at]
                    * clearance.min(self.toward_eye(ends[at]).length() / self.eye.w.abs() / 2.0)
        });
        let Some(normal) = (to - from).cross(rays[0]).try_normalize() else { return };
        // The curtain is where all these are 0 or more.
        let sides = [
            (normal, from),
            (-normal, from),
            (rays[0].cross(normal), from),
            (normal.cross(rays[1]), to),
            (normal.cross(to - from), from),
        ];
        let sides = sides.map(|(inward, origin)| (inward.normalize(), origin));
        let may_meet = |[low, high]: [DVec3; 2]| {
            sides.iter().all(|&(inward, origin)| {
                inward.dot(DVec3::select(inward.cmpgt(DVec3::ZERO), high, low) - origin) >= -slack
            })
        };
        let [from_seen, to_seen] = [from, to].map(|end| self.matrix.project_point3(end));
        let run = (to_seen - from_seen).truncate();
        // A point's share of the way, and by how much it is before the segment there.
        let place = |point: DVec3| {
            let seen = self.matrix.project_point3(point) - from_seen;
            let share = seen.truncate().dot(run) / run.length_squared();
            (share, seen.z - share * (to_seen.z - from_seen.z))
        };
        let span = |triangle: u32| {
            let [one, other] = self
                .clipped(chord(solid.corners(triangle), from, normal, slack)?, false)?
                .map(place);
            let [first, last] = where_positive([0.0, 1.0], one.1, other.1)?
                .map(|it| one.0 + (other.0 - one.0) * it);
            Some([first.min(last).max(0.0), first.max(last).min(1.0)])
                .filter(|[start, end]| start < end)
        };
        solid.tree.search(may_meet, |triangle| {
            let found = span(triangle);
            spans.extend(found);
            found != Some([0.0, 1.0])
        });
    }
}
