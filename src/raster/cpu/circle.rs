//! Small circles, stamped from tables.

use std::ops::Range;

use super::ellipse;
use super::plotter::Plotter;
use crate::raster::SampleGrid;

/// Circles with a radius under this are stamped.
const STAMPED: usize = 128;

/// An outline's pixels, top row first.
#[derive(Default)]
struct Stamp {
    /// How far from the centre each is stored, and its column from there.
    offsets: Vec<i32>,
    columns: Vec<i8>,
    /// Where each row starts among them, and where the last one ends.
    rows: Vec<u16>,
}

/// A stamp for each radius, from the first time that it is needed.
#[derive(Default)]
pub(super) struct Stamps {
    stamps: Vec<Stamp>,
    /// How far apart their rows are stored.
    down: i32,
}

impl Stamps {
    /// Makes them suit the rows of `grid`.
    pub fn fit(&mut self, grid: &SampleGrid) {
        let down = grid.stride();
        if std::mem::replace(&mut self.down, down) != down {
            self.stamps.clear();
            self.stamps.resize_with(STAMPED, Stamp::default);
        }
    }

    /// Draws an ellipse's outline, by a stamp if there is one for it.
    #[inline(always)]
    pub fn outline(
        &mut self,
        center @ [x, y]: [i32; 2],
        radii: [u32; 2],
        grid: &SampleGrid,
        plotter: &mut impl Plotter,
    ) {
        let Some(stamp) = self.stamps.get_mut(radii[0] as usize).filter(|_| radii[0] == radii[1])
        else {
            return ellipse::draw(center, radii, false, grid, plotter);
        };
        let radius = radii[0] as i32;
        if stamp.rows.is_empty() {
            *stamp = Stamp::new(radius, self.down);
        }
        let pixels = stamp.pixels_in(grid.low[1] - y + radius..grid.high[1] - y + radius);
        let (left, width) = (x - grid.low[0], grid.width() as i32);
        let middle = (y - grid.row_stored_at(0)) * self.down + left;
        if (radius..width - radius).contains(&left) {
            plotter.scatter(middle, &stamp.offsets[pixels]);
        } else {
            for (&offset, &column) in
                stamp.offsets[pixels.clone()].iter().zip(&stamp.columns[pixels])
            {
                if (0..width).contains(&(left + i32::from(column))) {
                    plotter.plot((middle + offset) as usize);
                }
            }
        }
    }
}

impl Stamp {
    #[cold]
    fn new(radius: i32, down: i32) -> Self {
        let mut stamp = Self { rows: vec![0], ..Self::default() };
        for row in -radius..=radius {
            let right = ellipse::run(row.abs(), [radius as u32; 2]);
            let left = right.clone().rev().filter(|&column| column > 0).map(|column| -column);
            for column in left.chain(right) {
                stamp.offsets.push(row * down + column);
                stamp.columns.push(column as i8);
            }
            stamp.rows.push(stamp.offsets.len() as u16);
        }
        stamp
    }

    /// `rows` count from its top, and overlap it.
    #[inline(always)]
    fn pixels_in(&self, rows: Range<i32>) -> Range<usize> {
        let end = (rows.end as usize).min(self.rows.len() - 1);
        self.rows[rows.start.max(0) as usize].into()..self.rows[end].into()
    }
}
