//! Bresenham's line, cut to the band beforehand so that its loop tests nothing.

use crate::raster::Grid;

/// Calls `plot` with where each pixel is stored.
#[inline]
pub(super) fn draw(from: [i32; 2], to: [i32; 2], grid: &Grid, mut plot: impl FnMut(usize)) {
    // Directions are random, so selecting beats branching here.
    let steep = (to[0] - from[0]).abs() < (to[1] - from[1]).abs();
    let turned = |[x, y]: [i32; 2]| [pick(steep, y, x), pick(steep, x, y)];
    let (one, other, low, high) = (turned(from), turned(to), turned(grid.low), turned(grid.high));
    let reversed = one[0] > other[0];
    let start = [pick(reversed, other[0], one[0]), pick(reversed, other[1], one[1])];
    let rise = pick(reversed, one[1] - other[1], other[1] - one[1]);
    let (n, m) = (i64::from((other[0] - one[0]).abs()), i64::from(rise.abs()));

    // The steps, and the minor offsets, that are in the band.
    let (mut first, mut last) =
        (i64::from(low[0] - start[0]).max(0), i64::from(high[0] - 1 - start[0]).min(n));
    let least = i64::from(pick(rise < 0, start[1] - high[1] + 1, low[1] - start[1]));
    let most = i64::from(pick(rise < 0, start[1] - low[1], high[1] - 1 - start[1]));
    if least > m || most < 0 {
        return;
    }
    let first_at = |offset: i64| ((2 * n * offset - n + 2 * m - 1) as u64 / (2 * m) as u64) as i64;
    if least > 0 {
        first = first.max(first_at(least));
    }
    if most < m {
        last = last.min(first_at(most + 1) - 1);
    }
    if first > last {
        return;
    }
    let offset = if first > 0 { ((2 * m * first + n) as u64 / (2 * n) as u64) as i64 } else { 0 };

    let [x, y] = turned([start[0] + first as i32, start[1] + rise.signum() * offset as i32]);
    let mut at = grid.stored_row(y) * grid.width() + (x - grid.low[0]) as usize;
    let down = if grid.y_up { -(grid.width() as i32) } else { grid.width() as i32 };
    let [along, across] = turned([1, down]).map(|step| step as isize);
    let across = across * rise.signum() as isize;
    let mut decision = 2 * m * (first + 1) - n - 2 * n * offset;
    for _ in first..last + 1 {
        plot(at);
        let steps = !(decision >> 63);
        at = at.wrapping_add_signed(along + (across & steps as isize));
        decision += 2 * m - ((2 * n) & steps);
    }
}

#[inline]
fn pick(condition: bool, when: i32, otherwise: i32) -> i32 {
    std::hint::select_unpredictable(condition, when, otherwise)
}
