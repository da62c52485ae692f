//! A polygon's corners, taken two and three at a time.

use rastrum::glam::DVec2;

/// Each corner with the next.
pub fn edges(corners: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    (0..corners.len()).map(|index| [corners[index], corners[(index + 1) % corners.len()]])
}

/// The cross product of the edges from `a` to `b` and on to `c`. Rounding error alone gives 0.
pub fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let (first, second) = (b - a, c - b);
    let cross = first.perp_dot(second);
    if cross.abs() <= 1e-10 * first.length() * second.length() { 0.0 } else { cross }
}
