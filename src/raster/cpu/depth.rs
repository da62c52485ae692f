//! Triangles and wires against the Z-buffer.
//!
//! A sample holds a depth above an id, so one maximum keeps the nearest and, on a tie, the latest.

use super::{line, spans};
use crate::raster::Grid;
use crate::raster::reference::transform::Projected;
use crate::raster::reference::wire;

/// A triangle whose box has at most this many samples tests them all, and needs no set-up.
const FEW_SAMPLES: usize = 36;

/// Depth as a corner's, plus the weighted rises to the other two over the total weight.
struct Slope {
    base: i64,
    rises: [i64; 2],
    total: i64,
    inverse: f64,
}

impl Slope {
    #[inline]
    fn new([first, second, third]: [i64; 3], total: i64) -> Self {
        Self {
            base: first,
            rises: [second - first, third - first],
            total,
            inverse: 1.0 / total as f64,
        }
    }

    /// The rise at `weights`, rounded down, and the remainder. A float estimates it. The exact
    /// remainder is small, so it survives wrapping, and corrects the estimate.
    #[inline]
    fn rise(&self, [one, other]: [i64; 2]) -> [i64; 2] {
        let estimate = ((one as f64 * self.rises[0] as f64 + other as f64 * self.rises[1] as f64)
            * self.inverse) as i64;
        let sum = one.wrapping_mul(self.rises[0]).wrapping_add(other.wrapping_mul(self.rises[1]));
        let remainder = sum.wrapping_sub(estimate.wrapping_mul(self.total));
        // Casting rounds toward zero, so a negative rise is usually one too high.
        let (estimate, remainder) =
            (estimate.wrapping_add(remainder >> 63), remainder + (self.total & (remainder >> 63)));
        if (0..self.total).contains(&remainder) {
            return [estimate, remainder];
        }
        [estimate.wrapping_add(remainder.div_euclid(self.total)), remainder.rem_euclid(self.total)]
    }
}

#[inline]
fn keep(nearest: &mut u64, depth: i64, id: u32) {
    *nearest = (*nearest).max((depth.max(0) as u64) << 32 | u64::from(id));
}

/// Draws a triangle, pushed back by `bias`.
#[inline]
pub(super) fn triangle(
    corners: [Projected; 3],
    bias: i64,
    id: u32,
    grid: &Grid,
    nearest: &mut [u64],
) {
    let positions @ [a, b, c] = corners.map(|corner| corner.position);
    let signed_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    if signed_area == 0 {
        return;
    }
    let slope = Slope::new(corners.map(|corner| corner.depth - bias), signed_area.abs());
    // How each corner's weight grows with x and with y.
    let turn = signed_area.signum();
    let side = |from: [i64; 2], to: [i64; 2]| [(from[1] - to[1]) * turn, (to[0] - from[0]) * turn];
    let growth = [side(b, c), side(c, a), side(a, b)];
    let weights_at = |x: i32, y: i32| {
        let away = [grid.center(x) - a[0], grid.center(y) - a[1]];
        [1, 2].map(|corner| growth[corner][0] * away[0] + growth[corner][1] * away[1])
    };
    let steps = [1, 2].map(|corner| growth[corner][0] << grid.bits);
    let row_start = |x: i32, y: i32| grid.stored_row(y) * grid.width() + (x - grid.low[0]) as usize;

    let reach = |axis: usize| {
        grid.within(axis, a[axis].min(b[axis]).min(c[axis])..a[axis].max(b[axis]).max(c[axis]))
    };
    let (columns, rows) = (reach(0), reach(1));
    if columns.len() * rows.len() <= FEW_SAMPLES {
        // A sample on a left or a top side is inside, and one on any other side is not.
        let least = growth.map(|[right, down]| i64::from(2 * right + down.signum() <= 0));
        for y in rows {
            let mut weights = weights_at(columns.start, y);
            for sample in &mut nearest[row_start(columns.start, y)..][..columns.len()] {
                let first = slope.total - weights[0] - weights[1];
                if (first - least[0]) | (weights[0] - least[1]) | (weights[1] - least[2]) >= 0 {
                    keep(sample, slope.base + slope.rise(weights)[0], id);
                }
                weights = [weights[0] + steps[0], weights[1] + steps[1]];
            }
        }
        return;
    }
    // If this overflows, no row has two samples, and it goes unused.
    let [whole_step, part_step] = slope.rise(steps);
    spans::triangle(positions, grid, |y, columns| {
        if columns.is_empty() {
            return;
        }
        let [rise, mut remainder] = slope.rise(weights_at(columns.start, y));
        let mut depth = slope.base + rise;
        for sample in &mut nearest[row_start(columns.start, y)..][..columns.len()] {
            keep(sample, depth, id);
            remainder += part_step - slope.total;
            let borrow = remainder >> 63;
            depth = depth.wrapping_add(whole_step).wrapping_add(1 + borrow);
            remainder += slope.total & borrow;
        }
    });
}

pub(super) fn wire(
    [from, to]: [Projected; 2],
    radius: u32,
    id: u32,
    grid: &Grid,
    nearest: &mut [u64],
) {
    let ends = [from.position, to.position];
    let slope =
        Slope::new([from.depth, to.depth, from.depth], wire::weights(ends, ends[0]).iter().sum());
    wire::draw(ends, radius, grid, &mut |sample| {
        if let Some(at) = grid.index(sample) {
            let weights = wire::weights(ends, sample.map(|value| grid.center(value)));
            keep(&mut nearest[at], slope.base + slope.rise([weights[1], 0])[0], id);
        }
    });
}

/// Calls `plot` with where each of a wire's samples is stored, when depth plays no part.
#[inline]
pub(super) fn flat_wire(
    ends: [Projected; 2],
    radius: u32,
    grid: &Grid,
    mut plot: impl FnMut(usize),
) {
    let ends = ends.map(|end| end.position);
    if radius == 0 {
        let [from, to] = ends.map(|end| end.map(|value| (value >> grid.bits) as i32));
        return line::draw(from, to, grid, plot);
    }
    wire::draw(ends, radius, grid, &mut |sample| {
        grid.index(sample).into_iter().for_each(&mut plot)
    });
}
