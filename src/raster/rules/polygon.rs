//! The scan-line polygon fill.

use super::Point;
use crate::raster::SampleGrid;
use crate::scene::style::FillRule;

/// Calls `span` with each row and each stretch of it that is inside.
pub(crate) fn spans(
    edges: impl Iterator<Item = [Point; 2]>,
    rule: FillRule,
    grid: &SampleGrid,
    mut span: impl FnMut(i32, std::ops::Range<i32>),
) {
    let mut crossings = Vec::new();
    for [from, to] in edges {
        for y in grid.within(1, from[1].min(to[1])..from[1].max(to[1])) {
            let x = crossing([from, to], grid.center(y));
            crossings.extend(x.map(|x| (y, x, (to[1] - from[1]).signum())));
        }
    }
    crossings.sort_unstable();
    // Rings are closed, so the winding is back at 0 after each row's last crossing.
    let mut winding = 0;
    for pair in crossings.windows(2) {
        let ((y, left, turn), (_, right, _)) = (pair[0], pair[1]);
        winding += turn;
        let is_inside = if rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 };
        if is_inside {
            span(y, grid.within(0, left..right));
        }
    }
}

/// The first subpixel at or right of where an edge meets the level `y`. An edge holds its upper
/// end and not its lower.
#[inline]
pub(crate) fn crossing([from, to]: [Point; 2], y: i64) -> Option<i64> {
    let (top, bottom) = if from[1] < to[1] { (from, to) } else { (to, from) };
    let run = (top[1]..bottom[1]).contains(&y).then(|| (bottom[0] - top[0]) * (y - top[1]))?;
    Some(top[0] - (-run).div_euclid(bottom[1] - top[1]))
}
