//! Merging a crowd of tall, narrow triangles into a few rectangles that cover the same samples.
//!
//! The back ends work row by row, and a stroke that zigzags densely has thousands of triangles in
//! each row. Each triangle is only a few columns wide, so here they are covered column by column.

use foldhash::HashMap;
use glam::DVec2;

use super::clip::is_in_box;
use crate::geometry::plane::Bounds;
use crate::plan::Canvas;
use crate::plan::matrix::{SUBPIXELS, snap};

/// The least height of a steep triangle, in pixels and in its own widths.
const LEAST_HEIGHT: f64 = 16.0;
const LEAST_ASPECT: f64 = 8.0;

/// The rows of samples at which coverage starts and stops by turns, in order.
type Toggles = Vec<i64>;

/// Steep triangles of one colour, in canvas pixels.
pub(super) struct Steep {
    canvas: Canvas,
    triangles: Vec<[DVec2; 3]>,
}

impl Steep {
    pub fn new(canvas: Canvas) -> Self {
        Self { canvas, triangles: Vec::new() }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Keeps the triangle if it is steep, and says whether it did.
    #[inline]
    pub fn take(&mut self, corners: [DVec2; 3]) -> bool {
        let Bounds { min, max } = bounds(corners);
        let is_steep = max.y - min.y >= LEAST_HEIGHT.max(LEAST_ASPECT * (max.x - min.x))
            && is_in_box(min * 2.0)
            && is_in_box(max * 2.0);
        if is_steep {
            self.triangles.push(corners);
        }
        is_steep
    }

    /// Triangles that cover what the kept ones do.
    pub fn drain(&mut self) -> Vec<[DVec2; 3]> {
        let triangles = std::mem::take(&mut self.triangles);
        if !self.is_crowd(&triangles) {
            return triangles;
        }
        let mut columns = HashMap::<i64, Toggles>::default();
        for corners in triangles {
            self.cover(corners, |x, rows| insert(columns.entry(x).or_default(), rows));
        }
        let mut columns: Vec<(i64, Toggles)> = columns.into_iter().collect();
        columns.sort_unstable_by_key(|&(x, _)| x);
        let mut merged = Vec::new();
        for neighbours in columns.chunk_by(|left, right| left.0 + 1 == right.0) {
            let shared = self.shared_rows(neighbours, &mut merged);
            self.add_rectangles(neighbours, &shared, &mut merged);
        }
        merged
    }

    /// Whether the triangles have more rows in all than their box has samples. Merging fewer would
    /// only make more of them.
    fn is_crowd(&self, triangles: &[[DVec2; 3]]) -> bool {
        let size = DVec2::from(self.canvas.size.map(f64::from));
        let (mut low, mut high, mut heights) = (size, DVec2::ZERO, 0.0);
        for Bounds { min, max } in triangles.iter().copied().map(bounds) {
            let (min, max) = (min.max(DVec2::ZERO), max.min(size));
            if min.cmplt(max).all() {
                (low, high, heights) = (low.min(min), high.max(max), heights + max.y - min.y);
            }
        }
        heights > 2.0 * (high - low + 1.0).abs().element_product() * f64::from(self.canvas.aa)
    }

    /// Calls `visit` with each column of samples and the rows that the triangle covers in it, by
    /// the top-left rule: those where an odd number of edges are at or left of the sample.
    fn cover(&self, corners: [DVec2; 3], mut visit: impl FnMut(i64, [i64; 2])) {
        let step = SUBPIXELS as i64 / i64::from(self.canvas.aa);
        // The first sample at or after a coordinate, along one axis of the canvas.
        let sample = |axis: usize, subpixels: i64| {
            let count = i64::from(self.canvas.size[axis] * self.canvas.aa);
            (subpixels + step / 2 - 1).div_euclid(step).clamp(0, count)
        };
        let mut corners = corners.map(|corner| corner.to_array().map(|at| i64::from(snap(at))));
        corners.sort_unstable_by_key(|&[_, y]| y);
        let [a, b, c] = corners;
        for column in sample(0, a[0].min(b[0]).min(c[0]))..sample(0, a[0].max(b[0]).max(c[0])) {
            let x = column * step + step / 2;
            let mut toggles = [[a, b], [b, c], [a, c]].map(|[[x0, y0], [x1, y1]]| {
                // The edge counts where (y − y0)·dx ≤ (x − x0)·dy.
                let (dx, room) = (x1 - x0, (x - x0) * (y1 - y0));
                let rows = match dx {
                    0 => [y0, if room >= 0 { y1 } else { y0 }],
                    1.. => [y0, y0 + room.div_euclid(dx) + 1],
                    _ => [y0 - room.div_euclid(-dx), y1],
                };
                rows.map(|y| sample(1, y.clamp(y0, y1)))
            });
            let toggles = toggles.as_flattened_mut();
            toggles.sort_unstable();
            let spans = toggles.as_chunks().0.iter().filter(|[start, end]| start < end);
            spans.for_each(|&rows| visit(column, rows));
        }
    }

    /// The rows that all of some neighbouring columns cover. The rest goes to `merged`, so that
    /// each rectangle is as wide as halving lets it be.
    fn shared_rows(&self, columns: &[(i64, Toggles)], merged: &mut Vec<[DVec2; 3]>) -> Toggles {
        if let [(_, only)] = columns {
            return only.clone();
        }
        let halves = <[_; 2]>::from(columns.split_at(columns.len() / 2));
        let rows = halves.map(|half| self.shared_rows(half, merged));
        let shared = combined(&rows[0], &rows[1], |left, right| left && right);
        for (half, rows) in halves.into_iter().zip(rows) {
            self.add_rectangles(half, &combined(&rows, &shared, |all, both| all && !both), merged);
        }
        shared
    }

    fn add_rectangles(
        &self,
        columns: &[(i64, Toggles)],
        rows: &[i64],
        merged: &mut Vec<[DVec2; 3]>,
    ) {
        let place = |x: i64, y: i64| DVec2::new(x as f64, y as f64) / f64::from(self.canvas.aa);
        let (left, right) = (columns[0].0, columns[0].0 + columns.len() as i64);
        for &[top, bottom] in rows.as_chunks().0 {
            let (first, opposite) = (place(left, top), place(right, bottom));
            merged.extend([place(right, top), place(left, bottom)].map(|by| [first, by, opposite]));
        }
    }
}

#[inline]
fn bounds([a, b, c]: [DVec2; 3]) -> Bounds {
    Bounds::around(a).including(b).including(c)
}

fn insert(column: &mut Toggles, [start, end]: [i64; 2]) {
    let first = column.partition_point(|&row| row < start);
    let after = column.partition_point(|&row| row <= end);
    // An end that falls where there is coverage already makes no toggle.
    let toggles = [(first, start), (after, end)].into_iter().filter(|(index, _)| index % 2 == 0);
    if first < after || first % 2 == 0 {
        column.splice(first..after, toggles.map(|(_, row)| row));
    }
}

/// The rows that `keep` chooses, from whether each of two columns covers them.
fn combined(first: &[i64], second: &[i64], keep: impl Fn(bool, bool) -> bool) -> Toggles {
    let mut rows = [first, second].concat();
    rows.sort_unstable();
    let covers = |column: &[i64], row: i64| column.partition_point(|&at| at <= row) % 2 == 1;
    let mut is_kept = false;
    rows.retain(|&row| {
        let now = keep(covers(first, row), covers(second, row));
        std::mem::replace(&mut is_kept, now) != now
    });
    rows
}
