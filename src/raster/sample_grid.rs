//! A tile in samples.

use std::ops::Range;

use super::Region;
use crate::plan::Canvas;
use crate::plan::matrix::SUBPIXEL_BITS;

/// A tile's samples, numbered across the whole canvas, and where each is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SampleGrid {
    /// The first sample's column and row.
    pub low: [i32; 2],
    /// One past the last sample's.
    pub high: [i32; 2],
    /// A sample is 2^`bits` subpixels wide.
    pub bits: u32,
    /// Whether rows are numbered from the canvas's bottom. They are always stored top first.
    pub y_up: bool,
}

impl SampleGrid {
    /// The samples as meshes see them.
    pub fn upright(canvas: &Canvas, tile: Region) -> Self {
        let samples = |pixels: [u32; 2]| pixels.map(|value| (value * canvas.aa) as i32);
        Self {
            low: samples([tile.x, tile.y]),
            high: samples([tile.x + tile.width, tile.y + tile.height]),
            bits: SUBPIXEL_BITS - canvas.aa.ilog2(),
            y_up: false,
        }
    }

    /// The samples as 2D shapes see them.
    pub fn of_shapes(canvas: &Canvas, tile: Region) -> Self {
        let y = if canvas.y_up { canvas.size[1] - tile.y - tile.height } else { tile.y };
        Self { y_up: canvas.y_up, ..Self::upright(canvas, Region { y, ..tile }) }
    }

    pub fn width(&self) -> usize {
        (self.high[0] - self.low[0]) as usize
    }

    pub fn height(&self) -> usize {
        (self.high[1] - self.low[1]) as usize
    }

    pub fn len(&self) -> usize {
        self.width() * self.height()
    }

    /// Where a sample is stored, if it is in the tile.
    #[inline]
    pub fn index(&self, [x, y]: [i32; 2]) -> Option<usize> {
        let inside =
            (self.low[0]..self.high[0]).contains(&x) && (self.low[1]..self.high[1]).contains(&y);
        inside.then(|| self.stored_row(y) * self.width() + (x - self.low[0]) as usize)
    }

    /// The inverse of [`index`](Self::index).
    #[inline]
    pub fn sample_at(&self, index: usize) -> [i32; 2] {
        [self.low[0] + (index % self.width()) as i32, self.row_stored_at(index / self.width())]
    }

    /// The row that the samples at `y` are stored in.
    #[inline]
    pub fn stored_row(&self, y: i32) -> usize {
        (if self.y_up { self.high[1] - 1 - y } else { y - self.low[1] }) as usize
    }

    /// The y of the samples that are stored in `row`.
    #[inline]
    pub fn row_stored_at(&self, row: usize) -> i32 {
        if self.y_up { self.high[1] - 1 - row as i32 } else { self.low[1] + row as i32 }
    }

    /// How far a sample's index moves when y grows by one.
    #[inline]
    pub fn stride(&self) -> i32 {
        if self.y_up { -(self.width() as i32) } else { self.width() as i32 }
    }

    /// The tile's samples in a box of pixels, if it has any there. No box stands for everywhere.
    pub fn samples_of(&self, pixels: Option<[[i32; 2]; 2]>) -> Option<[[i32; 2]; 2]> {
        let Some(pixels) = pixels else { return Some([self.low, self.high]) };
        let sample = |pixel: i32, axis: usize| {
            (pixel << (SUBPIXEL_BITS - self.bits)).clamp(self.low[axis], self.high[axis])
        };
        let [low, high] = pixels.map(|[x, y]| [sample(x, 0), sample(y, 1)]);
        (low[0] < high[0] && low[1] < high[1]).then_some([low, high])
    }

    /// A sample's centre along either axis, in subpixels.
    #[inline]
    pub fn center(&self, sample: i32) -> i64 {
        (i64::from(sample) << self.bits) + (1 << (self.bits - 1))
    }

    /// The tile's samples along `axis` whose centres are in a range of subpixels.
    #[inline]
    pub fn within(&self, axis: usize, subpixels: Range<i64>) -> Range<i32> {
        let first_from = |position: i64| {
            let sample = (position + (1 << (self.bits - 1)) - 1) >> self.bits;
            sample.max(self.low[axis].into()).min(self.high[axis].into()) as i32
        };
        first_from(subpixels.start)..first_from(subpixels.end)
    }

    /// The centre of the pixel that holds a sample, in subpixels.
    #[inline]
    pub fn pixel_center(&self, sample: [i32; 2]) -> [i64; 2] {
        sample.map(|value| (i64::from(value) << self.bits & !255) + 128)
    }
}
