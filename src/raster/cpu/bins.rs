//! Binning primitives into bands of rows.

use super::vector::pick;
use crate::pool::Pool;
use crate::raster::SampleGrid;

/// About the size of a core's own cache.
const BAND_BYTES: usize = 1 << 19;

/// A list of words for each band.
pub(super) type Bins = Vec<Vec<i32>>;

/// A tile's rows of samples, in bands of a power of two.
#[derive(Clone, Copy)]
pub(super) struct Banding {
    pub grid: SampleGrid,
    pub bits: u32,
}

pub(super) struct Band {
    pub index: usize,
    /// How many of the tile's samples are above it.
    pub first_sample: usize,
    pub grid: SampleGrid,
}

impl Banding {
    pub fn new(grid: SampleGrid, sample_bytes: usize) -> Self {
        let cached = BAND_BYTES / sample_bytes / grid.width();
        // Several bands for each thread even out their work.
        let shared = grid.height() / (4 * rayon::current_num_threads());
        // A band holds whole pixels, and in a lower one each primitive would be set up too often.
        Self { grid, bits: cached.min(shared).max(16).ilog2() }
    }

    pub fn rows(&self) -> usize {
        1 << self.bits
    }

    pub fn count(&self) -> usize {
        self.grid.height().div_ceil(self.rows())
    }

    pub fn band(&self, index: usize) -> Band {
        let (mut grid, above) = (self.grid, index << self.bits);
        let rows = above..grid.height().min(above + self.rows());
        let [one, other] = [rows.start, rows.end - 1].map(|row| grid.row_stored_at(row));
        (grid.low[1], grid.high[1]) = (one.min(other), one.max(other) + 1);
        Band { index, first_sample: above * grid.width(), grid }
    }

    /// The first band that a box of samples reaches, and one past the last. Both of the box's
    /// corners are in it.
    #[inline(always)]
    pub fn reached(&self, low: [i32; 2], high: [i32; 2]) -> [u32; 2] {
        let grid = &self.grid;
        let (top, bottom) = (low[1].max(grid.low[1]), high[1].min(grid.high[1] - 1));
        let is_seen = (top <= bottom) & (low[0].max(grid.low[0]) <= high[0].min(grid.high[0] - 1));
        let [first, last] = if grid.y_up { [bottom, top] } else { [top, bottom] };
        let band = |y: i32| grid.stored_row(y) as u32 >> self.bits;
        [pick(is_seen, band(first), 0), pick(is_seen, band(last).wrapping_add(1), 0)]
    }

    /// The bands that have a sample's centre in the box round `points`, grown by `margin`.
    /// All are in subpixels, and the box's far sides are not in it.
    #[inline(always)]
    pub fn covered(&self, points: impl IntoIterator<Item = [i32; 2]>, margin: i64) -> [u32; 2] {
        let (mut low, mut high) = ([i32::MAX; 2], [i32::MIN; 2]);
        for [x, y] in points {
            (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
        }
        let reach = |axis: usize| i64::from(low[axis]) - margin..i64::from(high[axis]) + margin;
        let (columns, rows) = (self.grid.within(0, reach(0)), self.grid.within(1, reach(1)));
        self.reached([columns.start, rows.start], [columns.end - 1, rows.end - 1])
    }

    /// An empty list for each band.
    pub fn bins(&self, spare: &Pool<Bins>) -> Bins {
        let mut bins = spare.take();
        bins.resize_with(self.count(), Vec::new);
        for bin in &mut bins {
            // Or else, as sorted input moves down the picture, every list would grow to hold it all.
            bin.shrink_to(4 * bin.len() + (1 << 13));
            bin.clear();
        }
        bins
    }
}

/// Adds `words` to the bins of the bands from `first` up to `end`.
#[inline(always)]
pub(super) fn push<const WORDS: usize>(
    bins: &mut [Vec<i32>],
    [first, end]: [u32; 2],
    words: [i32; WORDS],
) {
    for band in first..end {
        bins[band as usize].extend(words);
    }
}
