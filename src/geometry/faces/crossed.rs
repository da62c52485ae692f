//! Filling a flat face whose outline crosses itself, as a five-pointed star's does.
//!
//! Triangles between such a face's corners spill outside it. So its inside, by the nonzero rule, is
//! cut into trapezoids between the heights of its corners and crossings.

use std::ops::Range;

use glam::DVec2;

/// What a crossing or a trapezoid costs of a [`Budget`], since each takes memory as well as time.
const STORED: usize = 64;

/// The triangles that are drawn for a face that crosses itself.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fill {
    /// The face's own triangles, among all those of its mesh.
    pub(crate) replaces: Range<usize>,
    /// Each lies on a side of the face: two vertices, and the share of the way between them.
    pub(crate) points: Vec<([u32; 2], f64)>,
    /// Indices into `points`.
    pub(crate) triangles: Vec<[u32; 3]>,
}

/// The steps that are left for a mesh's fills. A face of n corners can cross itself n²/2 times.
pub(super) struct Allowance(usize);

impl Allowance {
    pub(super) fn for_corners(corners: usize) -> Self {
        Self(corners.saturating_mul(256).saturating_add(20_000_000))
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(steps);
        (self.0 > 0).then_some(())
    }
}

/// A side of the face that is not level, from its lower end to its higher.
struct Side {
    vertices: [u32; 2],
    ends: [DVec2; 2],
    winding: i32,
}

impl Side {
    fn share(&self, y: f64) -> f64 {
        (y - self.ends[0].y) / (self.ends[1].y - self.ends[0].y)
    }

    fn x(&self, y: f64) -> f64 {
        let share = self.share(y);
        self.ends[0].x * (1.0 - share) + self.ends[1].x * share + 0.0
    }
}

struct Trapezoid {
    /// The left and the right one.
    sides: [usize; 2],
    /// The bottom and the top.
    heights: [f64; 2],
}

/// Fills `face`, whose corners in its plane are `outline`, unless the budget runs out.
pub(super) fn fill(
    face: &[u32],
    outline: &[DVec2],
    replaces: Range<usize>,
    budget: &mut Allowance,
) -> Option<Fill> {
    let side = |from: usize| {
        let to = (from + 1) % face.len();
        let rises = outline[from].y < outline[to].y;
        let (corners, winding) = if rises { ([from, to], 1) } else { ([to, from], -1) };
        Side { vertices: corners.map(|at| face[at]), ends: corners.map(|at| outline[at]), winding }
    };
    let mut sides: Vec<Side> =
        (0..face.len()).map(side).filter(|side| side.ends[0].y < side.ends[1].y).collect();
    sides.sort_by(|left, right| left.ends[0].y.total_cmp(&right.ends[0].y));
    let trapezoids = trapezoids(&sides, &heights(&sides, budget)?, budget)?;

    // Corners are ordered by y and then x. A trapezoid's top and bottom take in every corner that
    // lies on them, or cracks would open between it and its neighbours.
    let mut corners: Vec<([f64; 2], &Side)> = Vec::new();
    for trapezoid in &trapezoids {
        for side in trapezoid.sides.map(|side| &sides[side]) {
            corners.extend(trapezoid.heights.map(|y| ([y, side.x(y)], side)));
        }
    }
    corners.sort_by(|(left, _), (right, _)| {
        left[0].total_cmp(&right[0]).then(left[1].total_cmp(&right[1]))
    });
    corners.dedup_by_key(|(place, _)| *place);
    let mut triangles = Vec::new();
    for trapezoid in &trapezoids {
        let [(bottom_left, bottom_right), (top_left, top_right)] = trapezoid.heights.map(|y| {
            let [left, right] = trapezoid.sides.map(|side| {
                corners.partition_point(|(place, _)| *place < [y, sides[side].x(y)]) as u32
            });
            (left.min(right), left.max(right))
        });
        triangles.extend((bottom_left..bottom_right).map(|at| [at, at + 1, top_left]));
        triangles.extend((top_left..top_right).map(|at| [bottom_right, at + 1, at]));
    }
    let points = corners.iter().map(|&([y, _], side)| (side.vertices, side.share(y))).collect();
    Some(Fill { replaces, points, triangles })
}

/// The heights of all corners and crossings, in rising order.
fn heights(sides: &[Side], budget: &mut Allowance) -> Option<Vec<f64>> {
    let mut heights: Vec<f64> = sides.iter().flat_map(|side| side.ends.map(|end| end.y)).collect();
    for (index, side) in sides.iter().enumerate() {
        for other in sides[index + 1..].iter().take_while(|it| it.ends[0].y < side.ends[1].y) {
            let (bottom, top) = (other.ends[0].y, side.ends[1].y.min(other.ends[1].y));
            let [below, above] = [bottom, top].map(|y| side.x(y) - other.x(y));
            let crosses = below * above < 0.0;
            if crosses {
                heights.push(bottom + (top - bottom) * (below / (below - above)));
            }
            budget.spend(if crosses { STORED } else { 1 })?;
        }
    }
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    Some(heights)
}

fn trapezoids(sides: &[Side], heights: &[f64], budget: &mut Allowance) -> Option<Vec<Trapezoid>> {
    let mut trapezoids: Vec<Trapezoid> = Vec::new();
    // For each side, the last trapezoid that has it on the left.
    let mut latest = vec![usize::MAX; sides.len()];
    let (mut active, mut waiting) = (Vec::new(), (0..sides.len()).peekable());
    for (&bottom, &top) in heights.iter().zip(heights.iter().skip(1)) {
        while let Some(side) = waiting.next_if(|&side| sides[side].ends[0].y <= bottom) {
            active.push((0.0, side));
        }
        active.retain_mut(|(middle, side)| {
            *middle = sides[*side].x(bottom) + sides[*side].x(top);
            sides[*side].ends[1].y > bottom
        });
        active.sort_by(|left, right| left.0.total_cmp(&right.0));
        budget.spend(active.len())?;
        let (mut winding, mut left) = (0, 0);
        for &(_, side) in &active {
            if winding == 0 {
                left = side;
            }
            winding += sides[side].winding;
            if winding != 0 {
                continue;
            }
            match trapezoids.get_mut(latest[left]) {
                Some(below) if below.sides[1] == side && below.heights[1] == bottom => {
                    below.heights[1] = top;
                }
                _ => {
                    budget.spend(STORED)?;
                    latest[left] = trapezoids.len();
                    trapezoids.push(Trapezoid { sides: [left, side], heights: [bottom, top] });
                }
            }
        }
    }
    Some(trapezoids)
}
