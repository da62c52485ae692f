//! The parts of a wide stroke, as triangles.
//!
//! Parts that meet share their vertices exactly, so no sample falls between them.

use glam::DVec2;

/// The rectangle that reaches `side` either way from the line between `ends`.
///
/// An end that is `joined` has a vertex at its middle too, where the join's triangles meet it.
pub(crate) fn bar(
    [from, to]: [DVec2; 2],
    side: DVec2,
    joined: [bool; 2],
    mut triangle: impl FnMut([DVec2; 3]),
) {
    let (apex, far_corner) = (if joined[0] { from } else { from + side }, to - side);
    if joined[0] {
        triangle([apex, from + side, to + side]);
    }
    if joined[1] {
        triangle([apex, to + side, to]);
        triangle([apex, to, far_corner]);
    } else {
        triangle([apex, to + side, far_corner]);
    }
    triangle([apex, far_corner, from - side]);
}

/// The gap on the outer side of a turn, between two bars.
pub(crate) struct Gap {
    center: DVec2,
    directions: [DVec2; 2],
    /// From the centre to the bars' outer corners.
    sides: [DVec2; 2],
    half_width: f64,
}

impl Gap {
    /// The gap at a turn from one unit direction to another.
    pub fn new(center: DVec2, directions: [DVec2; 2], half_width: f64) -> Self {
        let outward = if directions[0].perp_dot(directions[1]) > 0.0 { -1.0 } else { 1.0 };
        let sides = directions.map(|direction| direction.perp() * half_width * outward);
        Self { center, directions, sides, half_width }
    }

    pub fn bevel(&self) -> [DVec2; 3] {
        self.wedge(self.sides)
    }

    /// The miter, unless it is longer than `limit` widths.
    pub fn miter(&self, limit: f64) -> Option<[[DVec2; 3]; 2]> {
        let [first, second] = self.sides;
        let opening = 1.0 + self.directions[0].dot(self.directions[1]);
        let tip = (first + second) / opening;
        (opening * limit * limit >= 2.0)
            .then(|| [[first, tip], [tip, second]].map(|sides| self.wedge(sides)))
    }

    /// Whether the stroke turns straight back.
    pub fn reverses(&self) -> bool {
        (self.directions[0] + self.directions[1]).length_squared() < 1e-12
    }

    /// About how many triangles [`Self::fan`] gives.
    pub fn fan_size(&self, tolerance: f64) -> f64 {
        self.directions[0].distance(self.directions[1]) * (self.half_width / tolerance).sqrt() / 2.0
    }

    /// A fan within `tolerance` of the round join.
    pub fn fan(&self, tolerance: f64, triangle: &mut impl FnMut([DVec2; 3])) {
        // The sides cancel at a full reversal, and the directions on a straight.
        let ahead = (self.directions[0] - self.directions[1]) * self.half_width;
        self.split(self.sides, self.sides[0] + self.sides[1] + ahead, tolerance, triangle);
    }

    fn split(
        &self,
        [first, second]: [DVec2; 2],
        outward: DVec2,
        tolerance: f64,
        triangle: &mut impl FnMut([DVec2; 3]),
    ) {
        if self.half_width - first.midpoint(second).length() <= tolerance {
            return triangle(self.wedge([first, second]));
        }
        let middle = outward.normalize() * self.half_width;
        self.split([first, middle], first + middle, tolerance, triangle);
        self.split([middle, second], middle + second, tolerance, triangle);
    }

    fn wedge(&self, [first, second]: [DVec2; 2]) -> [DVec2; 3] {
        [self.center, self.center + first, self.center + second]
    }
}
