//! Sorting primitives into bands of rows.

use std::ops::Range;

use crate::raster::Grid;

/// About half of a core's own cache.
const BAND_BYTES: usize = 1 << 19;

/// A tile's rows of samples, in bands of a power of two.
#[derive(Clone, Copy)]
pub(super) struct Banding {
    pub grid: Grid,
    pub bits: u32,
}

impl Banding {
    pub fn new(grid: Grid, aa: u32, sample_bytes: usize) -> Self {
        let cached = BAND_BYTES / sample_bytes / grid.width();
        // Several bands for each thread even out their work.
        let shared = grid.height() / (4 * rayon::current_num_threads());
        Self { grid, bits: cached.min(shared).max(aa.max(8) as usize).ilog2() }
    }

    pub fn rows(&self) -> usize {
        1 << self.bits
    }

    pub fn count(&self) -> usize {
        self.grid.height().div_ceil(self.rows())
    }

    /// The bands that a box of samples reaches. Both of its corners are in it.
    #[inline]
    pub fn reached(&self, low: [i32; 2], high: [i32; 2]) -> Range<usize> {
        let grid = &self.grid;
        let (top, bottom) = (low[1].max(grid.low[1]), high[1].min(grid.high[1] - 1));
        if top > bottom || low[0].max(grid.low[0]) > high[0].min(grid.high[0] - 1) {
            return 0..0;
        }
        let [one, other] = [top, bottom].map(|y| grid.stored_row(y) >> self.bits);
        one.min(other)..one.max(other) + 1
    }

    /// The bands that have a sample's centre in the box round `points`, grown by `margin`.
    /// All are in subpixels, and the box's far sides are not in it.
    #[inline]
    pub fn covered(&self, points: impl IntoIterator<Item = [i64; 2]>, margin: i64) -> Range<usize> {
        let (mut low, mut high) = ([i64::MAX / 2; 2], [i64::MIN / 2; 2]);
        for [x, y] in points {
            (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
        }
        let columns = self.grid.within(0, low[0] - margin..high[0] + margin);
        let rows = self.grid.within(1, low[1] - margin..high[1] + margin);
        self.reached([columns.start, rows.start], [columns.end - 1, rows.end - 1])
    }

    /// An empty list for each band, with room for its share of `words`.
    pub fn bins<T>(&self, words: usize) -> Vec<Vec<T>> {
        (0..self.count()).map(|_| Vec::with_capacity(words * 5 / 4 / self.count())).collect()
    }
}
