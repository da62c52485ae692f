//! Putting a layer's colour on a band's samples, which are known by where they are stored.

use std::ops::Range;

use super::resolve::fill;
use crate::color::Color;
use crate::plan::figure::Figure;
use crate::raster::Grid;
use crate::raster::reference::paint::layer_color;

pub(super) trait Pen {
    fn plot(&mut self, at: usize);

    fn span(&mut self, samples: Range<usize>) {
        samples.for_each(|at| self.plot(at));
    }

    /// The samples at some `offsets` from one, which may itself be outside the band.
    fn scatter(&mut self, middle: i32, offsets: &[i32]) {
        offsets.iter().for_each(|offset| self.plot((middle + offset) as usize));
    }

    /// Some of the band's `columns` in one of its rows.
    #[inline]
    fn row(&mut self, grid: &Grid, y: i32, columns: Range<i32>) {
        let (left, right) = (columns.start.max(grid.low[0]), columns.end.min(grid.high[0]));
        if left < right {
            let start = grid.stored_row(y) * grid.width() + (left - grid.low[0]) as usize;
            self.span(start..start + (right - left) as usize);
        }
    }
}

/// For an opaque colour.
pub(super) struct Solid<'a> {
    pub colors: &'a mut [Color],
    pub color: Color,
}

impl Pen for Solid<'_> {
    #[inline]
    fn plot(&mut self, at: usize) {
        self.colors[at] = self.color;
    }

    #[inline]
    fn span(&mut self, samples: Range<usize>) {
        fill(&mut self.colors[samples], self.color);
    }

    #[inline(always)]
    fn scatter(&mut self, middle: i32, offsets: &[i32]) {
        // Copies stay in registers, where the pen's own would be read again after each write.
        let (colors, color) = (&mut *self.colors, self.color.packed());
        let mut plot =
            |&offset: &i32| colors[(middle + offset) as u32 as usize] = Color::unpacked(color);
        let (fours, rest) = offsets.as_chunks::<4>();
        fours.iter().for_each(|four| four.iter().for_each(&mut plot));
        rest.iter().for_each(plot);
    }
}

/// The layer that blended each sample last, so that none blends twice.
#[derive(Default)]
pub(super) struct Touched {
    layers: Vec<u32>,
    /// The address of the figure that they are layers of.
    figure: usize,
}

impl Touched {
    pub fn clear(&mut self) {
        self.figure = 0;
    }

    #[inline]
    pub fn by(&mut self, figure: &Figure, samples: usize) -> &mut [u32] {
        let address = std::ptr::from_ref(figure).addr();
        if std::mem::replace(&mut self.figure, address) != address {
            self.layers.clear();
            self.layers.resize(samples, u32::MAX);
        }
        &mut self.layers
    }
}

/// For a translucent colour or a gradient.
pub(super) struct Blending<'a> {
    pub colors: &'a mut [Color],
    pub touched: &'a mut [u32],
    pub figure: &'a Figure,
    pub layer: u32,
    pub grid: &'a Grid,
    /// The last colour blended over, and what came of it. Neighbours are mostly alike.
    pub last: Option<[Color; 2]>,
}

impl Pen for Blending<'_> {
    #[inline]
    fn plot(&mut self, at: usize) {
        if std::mem::replace(&mut self.touched[at], self.layer) == self.layer {
            return;
        }
        let below = self.colors[at];
        self.colors[at] = match self.last {
            Some([before, after]) if before == below => after,
            _ if self.figure.gradient(self.layer).is_some() => {
                let (grid, width) = (self.grid, self.grid.width());
                let sample = [grid.low[0] + (at % width) as i32, grid.row_stored_at(at / width)];
                layer_color(self.figure, self.layer, grid.pixel_center(sample)).over(below)
            }
            _ => self.last.insert([below, self.figure.colors[self.layer as usize].over(below)])[1],
        };
    }
}
