//! Splitting a concave polygon into convex ones, by extending edges.

use rastrum::Transform;
use rastrum::glam::DVec2;

use super::corners::{edges, turn};
use crate::teach::table::{Cell, Table, row};

/// A point that is nearer to a line than this lies on it.
const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// Finds a concave corner by the sign of a cross product.
    Vector,
    /// Finds it by turning each edge onto the x axis.
    Rotational,
}

pub struct Split {
    pub parts: Vec<Vec<DVec2>>,
    pub cuts: Vec<Vec<DVec2>>,
    pub working: Table,
}

fn angle([from, to]: [DVec2; 2]) -> f64 {
    libm::atan2(to.y - from.y, to.x - from.x).to_degrees()
}

impl Method {
    /// How far `point` lies along `edge` from its start, and how far to its left.
    fn measure(self, edge @ [from, to]: [DVec2; 2], point: DVec2) -> DVec2 {
        let measured = match self {
            Self::Vector => {
                let direction = (to - from).normalize();
                DVec2::new(direction.dot(point - from), direction.perp_dot(point - from))
            }
            Self::Rotational => Transform::rotate(-angle(edge)).apply((point - from).into()).into(),
        };
        if measured.y.abs() < TOLERANCE { measured.with_y(0.0) } else { measured }
    }
}

impl Split {
    /// Splits a simple polygon whose corners run counterclockwise.
    pub fn of(corners: &[DVec2], method: Method) -> Self {
        let working = match method {
            Method::Vector => Table::new(
                "Vector method: extend the first of two edges whose cross product is negative",
                &["from", "to", "next", "cross product", "cut ends at"],
            ),
            Method::Rotational => Table::new(
                "Rotational method: turn each edge onto +x, and cut if the next corner is below the axis",
                &["from", "to", "next", "rotation", "next, rotated", "cut ends at"],
            ),
        };
        let mut split = Self { parts: Vec::new(), cuts: Vec::new(), working };
        let mut pending = vec![corners.to_vec()];
        while let Some(polygon) = pending.pop() {
            // Each cut removes a concave corner, so there are fewer cuts than corners.
            let halves = (split.cuts.len() < corners.len()).then(|| split.cut(&polygon, method));
            match halves.flatten() {
                Some(halves) => pending.extend(halves.map(without_flat_corners)),
                None => split.parts.push(polygon),
            }
        }
        split
    }

    /// Cuts at the first concave corner, if there is one.
    fn cut(&mut self, polygon: &[DVec2], method: Method) -> Option<[Vec<DVec2>; 2]> {
        let count = polygon.len();
        let mut rows = Vec::new();
        for (index, edge @ [from, to]) in edges(polygon).enumerate() {
            // The corners from `to` round to `from`.
            let ring: Vec<DVec2> =
                (1..=count).map(|ahead| polygon[(index + ahead) % count]).collect();
            let next = method.measure(edge, ring[1]);
            let hit = (next.y < 0.0)
                .then(|| first_hit(&ring, |point| method.measure(edge, point)))
                .flatten();
            let end = Cell::from(hit.map(|(_, point)| point));
            match method {
                Method::Vector if hit.is_none() => {}
                Method::Vector => rows.push(row![from, to, ring[1], turn(from, to, ring[1]), end]),
                Method::Rotational => rows.push(row![from, to, ring[1], -angle(edge), next, end]),
            }
            if let Some((before, point)) = hit {
                self.working.rows.extend(rows);
                self.cuts.push(vec![to, point]);
                return Some([
                    [&ring[..=before], &[point]].concat(),
                    [&[point], &ring[before + 1..]].concat(),
                ]);
            }
        }
        None
    }
}

/// Where the x axis of `measure` first meets the outline beyond `ring[0]`, and the corner before.
fn first_hit(ring: &[DVec2], measure: impl Fn(DVec2) -> DVec2) -> Option<(usize, DVec2)> {
    let start = measure(ring[0]).x + TOLERANCE;
    let hits = ring.windows(2).enumerate().skip(1).filter_map(|(index, ends)| {
        let (from, to) = (measure(ends[0]), measure(ends[1]));
        if to.y == 0.0 {
            return Some((to.x, index, ends[1]));
        }
        let share = from.y / (from.y - to.y);
        // Rounded, so that both methods give 2 and neither 1.9999999999999996.
        let point = (ends[0].lerp(ends[1], share) * 1e12).round() / 1e12;
        (from.y * to.y < 0.0).then(|| (from.lerp(to, share).x, index, point))
    });
    let nearest = hits.filter(|hit| hit.0 > start).min_by(|left, right| left.0.total_cmp(&right.0));
    nearest.map(|(_, index, point)| (index, point))
}

fn without_flat_corners(mut corners: Vec<DVec2>) -> Vec<DVec2> {
    corners.dedup();
    let count = corners.len();
    let turns = |&index: &usize| {
        turn(corners[(index + count - 1) % count], corners[index], corners[(index + 1) % count])
            != 0.0
    };
    (0..count).filter(turns).map(|index| corners[index]).collect()
}
