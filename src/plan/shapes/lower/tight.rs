//! Strokes that are wider than their curve's radius.
//!
//! The pen is a line across the curve. In a tight bend its inner tip passes the centre of curvature
//! and swings backward, so the bars of a flattened curve fan out like spokes, and overshoot near
//! the centre. The rest of the stroke hides that, except where the stroke is cut off flat. Only
//! there do bars give way to what the pen sweeps.

use glam::DVec2;

use super::pen::{Bend, Bends, OVERRUN, Pen, Segment};
use crate::geometry::flatten::Link;
use crate::geometry::plane::Bounds;
use crate::geometry::stroke::Gap;
use crate::plan::shapes::Painter;
use crate::scene::style::{Cap, FillRule, Join};

/// A flat end or a bevel: the part of the disc round `center` that is over `depth` outward.
struct Cut {
    index: usize,
    center: DVec2,
    outward: DVec2,
    depth: f64,
}

/// A node of a tight bend.
struct Node {
    index: usize,
    point: DVec2,
    directions: [DVec2; 2],
    lengths: [f64; 2],
}

impl Node {
    fn between(before: &Segment, after: &Segment) -> Self {
        let (directions, lengths) =
            ([before.direction, after.direction], [before.length, after.length]);
        Self { index: after.index, point: after.ends[0], directions, lengths }
    }

    /// The radius of curvature.
    fn radius(&self) -> f64 {
        self.lengths[0].midpoint(self.lengths[1]) / self.directions[0].distance(self.directions[1])
    }

    fn bend(&self) -> Bend {
        let ([before, after], [first, second]) = (self.directions, self.lengths);
        match before.dot(after) > 0.8 {
            // That of the circle through the node and its neighbours.
            true => Bend::Tangent((before * second + after * first).normalize()),
            false => Bend::Pivot,
        }
    }
}

/// Bars start to overshoot a flat end at this share of the radius.
const OVERSHOOT: f64 = 2.0 / 3.0;

impl Pen<'_> {
    /// The nodes of a solid stroke that its bars would get visibly wrong.
    pub fn tight_bends(&self, mut segments: impl Iterator<Item = Segment>, closed: bool) -> Bends {
        let is_never_cut = self.join == Some(Join::Round) && (closed || self.has_caps());
        if self.thin || self.dashes.is_some() || is_never_cut || self.budget.is_only_counting() {
            return Bends::new();
        }
        let Some(first) = segments.next() else { return Bends::new() };
        let (mut nodes, mut cuts, mut before) = (Vec::new(), Vec::new(), first);
        cuts.extend(self.flat_end(0, first.ends[0], -first.direction).filter(|_| !closed));
        for after in segments.chain(closed.then_some(first)) {
            let node = Node::between(&before, &after);
            if !self.is_smooth(&before, &after) {
                cuts.extend(self.bevel(&node));
            } else if self.half_width > OVERSHOOT * node.radius() {
                nodes.push(node);
            }
            before = after;
        }
        cuts.extend(
            self.flat_end(usize::MAX, before.ends[1], before.direction).filter(|_| !closed),
        );
        if nodes.is_empty() || cuts.is_empty() {
            return Bends::new();
        }
        cuts.sort_by_key(|cut| cut.index);

        // Trying every cut on every node would take their product in time.
        let near = |node: &Node| {
            let next = cuts.partition_point(|cut| cut.index <= node.index).min(cuts.len() - 1);
            [0, next.saturating_sub(1), next, cuts.len() - 1].map(|cut| {
                (cuts[cut].center.distance(node.point) <= 2.0 * self.half_width).then_some(cut)
            })
        };
        let mut is_spoilt = vec![false; cuts.len()];
        for node in &nodes {
            for cut in near(node).into_iter().flatten() {
                is_spoilt[cut] |= self.pokes(node, &cuts[cut]);
            }
        }
        nodes.retain(|node| near(node).into_iter().flatten().any(|cut| is_spoilt[cut]));
        nodes.iter().map(|node| (node.index, node.bend())).collect()
    }

    /// Whether the bars of a dashed stroke leave a gap on the inside of a node. They are too short
    /// to overshoot.
    pub fn dashes_fan_out(&self, before: &Segment, after: &Segment) -> bool {
        self.dashes.is_some()
            && (!self.has_caps() || self.join == Some(Join::Bevel))
            && self.half_width > 1.8 * Node::between(before, after).radius()
            && self.is_smooth(before, after)
    }

    /// Draws what the pen sweeps along a segment, and gives its directions at the two ends.
    pub fn sweep(
        &self,
        painter: &mut Painter,
        segment: &Segment,
        bends: [Option<Bend>; 2],
        outermost: [bool; 2],
    ) -> [DVec2; 2] {
        let directions = [0, 1].map(|end| match (bends[end], bends[1 - end]) {
            (Some(Bend::Tangent(tangent)), _) => tangent,
            // A chord runs halfway between the tangents at its ends.
            (_, Some(Bend::Tangent(other))) if outermost[end] && segment.link != Link::Straight => {
                (segment.direction * 2.0 - other).normalize()
            }
            _ => segment.direction,
        });
        let [from, to] = segment.ends;
        if !Bounds::around(from).including(to).meets(self.canvas.grown(self.half_width)) {
            return directions;
        }
        let turn = directions[0].distance(directions[1]);
        let steps = (turn * (self.half_width / self.tolerance).sqrt() / 2.0).ceil().max(1.0);
        self.budget.spend(6.0 * (steps - 1.0));
        let across = |point: DVec2, direction: DVec2| {
            let side = direction.perp() * self.half_width;
            [point + side, point, point - side]
        };
        let mut last = across(from, directions[0]);
        for step in 1..=steps as u32 {
            let share = f64::from(step) / steps;
            let next = match share < 1.0 {
                true => across(
                    from.lerp(to, share),
                    directions[0].lerp(directions[1], share).normalize(),
                ),
                false => across(to, directions[1]),
            };
            // Past the centre of curvature the pens cross, and the polygon is a bow tie.
            let ring = [last[0], last[1], last[2], next[2], next[1], next[0]];
            painter.polygon([ring], FillRule::NonZero);
            last = next;
        }
        directions
    }

    /// Whether a node is inside a curve, or where a curve meets the next piece along its tangent.
    fn is_smooth(&self, before: &Segment, after: &Segment) -> bool {
        let is_curved = before.link != Link::Straight || after.link != Link::Straight;
        let turn = before.direction.distance(after.direction);
        after.link == Link::Smooth || (is_curved && turn <= 8.0 * self.accuracy().slope())
    }

    fn flat_end(&self, index: usize, center: DVec2, outward: DVec2) -> Option<Cut> {
        let depth = if self.cap == Some(Cap::Butt) { 0.0 } else { OVERRUN };
        (!self.has_caps()).then_some(Cut { index, center, outward, depth })
    }

    fn bevel(&self, &Node { index, point: center, directions, .. }: &Node) -> Option<Cut> {
        let (gap, [before, after]) = (Gap::new(center, directions, self.half_width), directions);
        match self.join {
            None if gap.reverses() => return self.flat_end(index, center, before),
            None | Some(Join::Miter) if gap.miter(self.miter_limit).is_none() => {}
            Some(Join::Bevel) => {}
            _ => return None,
        }
        let depth = self.half_width * before.midpoint(after).length();
        Some(Cut { index, center, outward: (before - after).try_normalize()?, depth })
    }

    /// Whether the far part of a node's pen reaches into what a cut takes away.
    fn pokes(&self, node: &Node, cut: &Cut) -> bool {
        let turn = node.directions[0].perp_dot(node.directions[1]).signum();
        let offset = node.point - cut.center;
        let lacking = cut.depth + self.tolerance - offset.dot(cut.outward);
        node.directions.iter().any(|direction| {
            let inward = direction.perp() * turn;
            let (mut near, mut far) = (OVERSHOOT * node.radius(), self.half_width);
            match inward.dot(cut.outward) {
                rate if rate > 0.0 => near = near.max(lacking / rate),
                rate if lacking < 0.0 => far = far.min(lacking.abs() / rate.abs()),
                _ => return false,
            }
            let nearest = || offset + inward * (-offset.dot(inward)).clamp(near, far);
            near <= far && nearest().length() < self.half_width
        })
    }
}
