//! Clamped, uniform B-splines.

use glam::DVec2;

use super::flatten::Outline;

/// Starts `outline` anew with the spline. With one span it is the Bézier curve of its `points`.
pub(crate) fn flatten(outline: &mut Outline<'_>, points: &[DVec2], degree: usize) {
    outline.restart(points[0]);
    match points.len() - degree {
        1 => outline.bezier(points[1..].iter().copied()),
        spans => (0..spans).for_each(|index| outline.bezier(span(points, degree, index))),
    }
}

/// The control points of the Bézier curve that is one span of a B-spline, less the first, which
/// ends the span before. There are `points.len() - degree` spans.
pub(crate) fn span(points: &[DVec2], degree: usize, span: usize) -> impl Iterator<Item = DVec2> {
    let knot = move |index: usize| (index.clamp(degree, points.len()) - degree) as f64;
    let mut work = Vec::new();
    // De Boor's algorithm gives control point `order` when that many of its rounds take the
    // span's end as their parameter, and the others its start.
    (1..=degree).map(move |order| {
        work.clear();
        work.extend_from_slice(&points[span..=span + degree]);
        for round in 1..=degree {
            let parameter = (span + usize::from(round <= order)) as f64;
            for index in (round..=degree).rev() {
                let (low, high) = (knot(span + index), knot(span + index + degree + 1 - round));
                let share = (parameter - low) / (high - low);
                work[index] = work[index - 1] * (1.0 - share) + work[index] * share;
            }
        }
        work[degree]
    })
}
