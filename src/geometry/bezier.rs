//! Bézier curves of any degree.

use glam::DVec2;

/// The point at `u` on the Bézier curve with these control points, or `None` if there are none.
///
/// ```
/// let cubic = [[1.0, 1.0], [2.0, 3.0], [4.0, 3.0], [3.0, 1.0]];
/// assert_eq!(rastrum::bezier_point(&cubic, 0.5), Some([2.75, 2.5]));
/// ```
pub fn bezier_point(points: &[[f64; 2]], u: f64) -> Option<[f64; 2]> {
    let weights = bezier_weights(points.len().checked_sub(1)?, u);
    let terms = points.iter().zip(weights).map(|(&point, weight)| DVec2::from(point) * weight);
    Some(terms.sum::<DVec2>().into())
}

/// How much each of a Bézier curve's `degree + 1` control points counts at `u`: the Bernstein
/// polynomials.
///
/// ```
/// assert_eq!(rastrum::bezier_weights(2, 0.5), [0.25, 0.5, 0.25]);
/// ```
pub fn bezier_weights(degree: usize, u: f64) -> Vec<f64> {
    let mut weights = vec![1.0];
    for _ in 0..degree {
        let mut carried = 0.0;
        for weight in &mut weights {
            (*weight, carried) = (*weight * (1.0 - u) + carried, *weight * u);
        }
        weights.push(carried);
    }
    weights
}
