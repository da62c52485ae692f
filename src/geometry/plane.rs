//! Lengths, directions and boxes in the plane, safe for coordinates of any size.

use glam::DVec2;

/// An upright box, with its boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub min: DVec2,
    pub max: DVec2,
}

impl Bounds {
    pub fn around(point: DVec2) -> Self {
        Self { min: point, max: point }
    }

    pub fn including(self, point: DVec2) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn meets(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    pub fn holds(self, point: DVec2) -> bool {
        self.meets(Self::around(point))
    }

    /// The distances from `point` to the nearest and the farthest point of the box.
    pub fn distances(self, point: DVec2) -> [f64; 2] {
        let farthest = (point - self.min).max(self.max - point);
        [point - point.clamp(self.min, self.max), farthest].map(length)
    }

    /// The least and the greatest distance of the box from `origin`, along a unit `direction`.
    pub fn span(self, origin: DVec2, direction: DVec2) -> [f64; 2] {
        let middle = (self.min.midpoint(self.max) - origin).dot(direction);
        let radius = (self.max - self.min).dot(direction.abs()) / 2.0;
        [middle - radius, middle + radius]
    }
}

/// A vector's length, even where its square overflows.
#[inline]
pub(crate) fn length(vector: DVec2) -> f64 {
    let plain = vector.length();
    if plain.is_finite() { plain } else { huge_length(vector) }
}

#[cold]
fn huge_length(vector: DVec2) -> f64 {
    libm::hypot(vector.x, vector.y)
}

/// The unit direction and the distance from one point of the canvas to another, unless they are
/// too close to have a direction.
pub(crate) fn heading(from: DVec2, to: DVec2) -> Option<(DVec2, f64)> {
    let quarter = to / 4.0 - from / 4.0;
    let size = length(quarter);
    (size > 1e-9).then(|| (quarter / size, (size * 4.0).min(f64::MAX)))
}

/// Twice the area of a ring, positive if it turns from +x toward +y.
pub(crate) fn signed_area(ring: &[DVec2]) -> f64 {
    let edges = ring.windows(2).map(|pair| (pair[0] - ring[0]).perp_dot(pair[1] - ring[0]));
    edges.sum()
}

pub(crate) const FIRST_DIAGONAL: &[[usize; 3]] = &[[0, 1, 2], [0, 2, 3]];
const SECOND_DIAGONAL: &[[usize; 3]] = &[[1, 2, 3], [1, 3, 0]];

/// The triangles that tile a face of three or four corners, unless it crosses itself.
#[inline]
pub(crate) fn triangles(points: &[DVec2]) -> Option<&'static [[usize; 3]]> {
    if points.len() == 3 {
        return Some(&[[0, 1, 2]]);
    }
    [FIRST_DIAGONAL, SECOND_DIAGONAL].into_iter().find(|parts| {
        let [first, second] =
            [0, 1].map(|part| signed_area(&parts[part].map(|corner| points[corner])));
        !(first.min(second) < 0.0 && first.max(second) > 0.0)
    })
}
