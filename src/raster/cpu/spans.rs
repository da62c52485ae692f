//! Rings, triangles and polygons as spans of rows.

use std::ops::Range;

use super::plotter::Plotter;
use crate::raster::SampleGrid;
use crate::raster::rules::Point;

pub(super) fn ring(center: Point, radii: [u32; 2], grid: &SampleGrid, plotter: &mut impl Plotter) {
    let [inner, outer] = radii.map(i64::from);
    for y in grid.within(1, center[1] - outer..center[1] + outer) {
        let chord = |radius: i64| match (radius * radius - (grid.center(y) - center[1]).pow(2) - 1)
            .checked_isqrt()
        {
            Some(half) => grid.within(0, center[0] - half..center[0] + half + 1),
            None => grid.within(0, center[0]..center[0]),
        };
        let (whole, hole) = (chord(outer), chord(inner));
        plotter.row(grid, y, whole.start..hole.start);
        plotter.row(grid, y, hole.end..whole.end);
    }
}

/// Calls `span` with each of the band's rows that the triangle reaches, and its samples there.
#[inline]
pub(super) fn triangle(
    mut corners: [Point; 3],
    grid: &SampleGrid,
    mut span: impl FnMut(i32, Range<i32>),
) {
    corners.sort_unstable_by_key(|corner| corner[1]);
    let [top, middle, bottom] = corners;
    for (from, to) in [(top, middle), (middle, bottom)] {
        let rows = grid.within(1, from[1]..to[1]);
        if rows.is_empty() {
            continue;
        }
        let mut sides =
            [Side::new(top, bottom, rows.start, grid), Side::new(from, to, rows.start, grid)];
        for y in rows {
            let (one, other) = (sides[0].next(), sides[1].next());
            span(y, grid.within(0, one.min(other)..one.max(other)));
        }
    }
}

/// Where a polygon's edges cross the rows of a band.
#[derive(Default)]
pub(super) struct Crossings {
    /// Row by row: twice the first sample at or right of each, and 1 more if its edge runs down.
    all: Vec<i32>,
    /// Where each row's next one goes.
    next: Vec<i32>,
}

impl Crossings {
    pub fn fill(
        &mut self,
        edges: &[[i32; 4]],
        is_even_odd: bool,
        grid: &SampleGrid,
        plotter: &mut impl Plotter,
    ) {
        let Self { all, next } = self;
        let rows_of =
            |&[_, y0, _, y1]: &[i32; 4]| grid.within(1, y0.min(y1).into()..y0.max(y1).into());
        let stored = |y: i32| (y - grid.low[1]) as usize;
        next.clear();
        next.resize(grid.height() + 1, 0);
        for rows in edges.iter().map(rows_of) {
            next[stored(rows.start)] += 1;
            next[stored(rows.end)] -= 1;
        }
        let (mut count, mut total) = (0, 0);
        for place in next.iter_mut() {
            count += std::mem::replace(place, total);
            total += count;
        }
        all.resize(total as usize, 0);
        for edge @ &[x0, y0, x1, y1] in edges {
            let (rows, [from, to]) =
                (rows_of(edge), [[x0, y0], [x1, y1]].map(|end| end.map(i64::from)));
            if rows.is_empty() {
                continue;
            }
            let [top, bottom] = if y0 < y1 { [from, to] } else { [to, from] };
            let mut side = Side::new(top, bottom, rows.start, grid);
            for place in &mut next[stored(rows.start)..stored(rows.end)] {
                let x = side.next();
                all[*place as usize] = 2 * grid.within(0, x..x).start + i32::from(y0 < y1);
                *place += 1;
            }
        }
        let (mut start, inside) = (0, if is_even_odd { 1 } else { -1 });
        for (y, &end) in (grid.low[1]..).zip(next.iter()) {
            let row = &mut all[std::mem::replace(&mut start, end as usize)..end as usize];
            row.sort_unstable();
            let (mut winding, mut left) = (0, 0);
            for &crossing in &*row {
                left = if winding & inside == 0 { crossing / 2 } else { left };
                winding += 2 * (crossing & 1) - 1;
                if winding & inside == 0 {
                    plotter.row(grid, y, left..crossing / 2);
                }
            }
        }
    }
}

/// Where a side crosses row after row, by a quotient and a remainder.
struct Side {
    x: i64,
    remainder: i64,
    height: i64,
    step: [i64; 2],
}

impl Side {
    #[inline]
    fn new(top: Point, bottom: Point, row: i32, grid: &SampleGrid) -> Self {
        let (run, height) = (bottom[0] - top[0], bottom[1] - top[1]);
        // Adding all but one of the height rounds the crossing up.
        let start = run * (grid.center(row) - top[1]) + height - 1;
        let step = [(run << grid.bits).div_euclid(height), (run << grid.bits).rem_euclid(height)];
        Self {
            x: top[0] + start.div_euclid(height),
            remainder: start.rem_euclid(height),
            height,
            step,
        }
    }

    #[inline]
    fn next(&mut self) -> i64 {
        let x = self.x;
        let carries = self.remainder + self.step[1] >= self.height;
        self.x += self.step[0] + i64::from(carries);
        self.remainder += self.step[1] - i64::from(carries) * self.height;
        x
    }
}
