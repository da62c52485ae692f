//! Parts of a canvas, in pixels and in samples.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::plan::Canvas;
use crate::plan::matrix::SUBPIXEL_BITS;

/// A rectangle of pixels, measured from the picture's top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Region {
    /// All of a picture of `size`.
    pub fn whole([width, height]: [u32; 2]) -> Self {
        Self { x: 0, y: 0, width, height }
    }

    pub(crate) fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// Requires that it is a part of a picture of `size`.
    pub(crate) fn check(self, size: [u32; 2]) -> Result<()> {
        let Self { x, y, width, height } = self;
        let fits =
            |start: u32, length: u32, side: u32| length > 0 && length <= side.saturating_sub(start);
        if fits(x, width, size[0]) && fits(y, height, size[1]) {
            return Ok(());
        }
        let [columns, rows] = size;
        Err(Error::input(format!(
            "the region {x},{y},{width},{height} is empty or not inside the {columns}x{rows} picture"
        )))
    }

    /// Requires that it may be drawn at once.
    pub(crate) fn check_area(self, limits: &Limits) -> Result<()> {
        let Self { width, height, .. } = self;
        let what = format_args!("the picture has {width}x{height} pixels");
        limits.check(Limit::Pixels, u64::from(width) * u64::from(height), what)
    }

    /// A zero for each of its pixels, if it is a part of a picture of `size` and memory allows.
    /// The memory is not touched until a thread draws in it.
    pub(crate) fn buffer<T: bytemuck::Zeroable>(self, size: [u32; 2]) -> Result<Vec<T>> {
        self.check(size)?;
        bytemuck::try_zeroed_vec(self.area()).map_err(|()| {
            let cause = format!("{}x{} pixels do not fit in memory", self.width, self.height);
            Error::input(cause + "; write a PNG, which is streamed, or draw regions")
        })
    }

    /// Copies a value for each of its pixels to their places among those of `outer`.
    pub(crate) fn paste<T>(
        self,
        values: impl IntoIterator<Item = T>,
        outer: Self,
        buffer: &mut [T],
    ) {
        let mut values = values.into_iter();
        for row in self.rows_in(outer) {
            buffer[row].iter_mut().zip(&mut values).for_each(|(place, value)| *place = value);
        }
    }

    /// Where each of its rows lies among the pixels of `outer`, which holds it.
    pub(crate) fn rows_in(self, outer: Self) -> impl Iterator<Item = Range<usize>> {
        (self.y - outer.y..).take(self.height as usize).map(move |row| {
            let start = row as usize * outer.width as usize + (self.x - outer.x) as usize;
            start..start + self.width as usize
        })
    }
}

/// How large a tile may be, in samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiling {
    pub side: u32,
    pub area: u32,
}

impl Tiling {
    /// It holds 1920 × 1080 whole, and keeps each loop along a row short.
    pub const LARGEST: Self = Self { side: 4096, area: 1 << 22 };

    /// `region` in tiles, row by row.
    pub fn cut(self, region: Region, aa: u32) -> impl Iterator<Item = Region> {
        let even = |length: u32, most: u32| length.div_ceil(length.div_ceil(most.max(1)));
        let (side, area) = (self.side / aa, self.area / (aa * aa));
        let width = even(region.width, side.min(area));
        let height = even(region.height, side.min(area / width));
        (0..region.height).step_by(height as usize).flat_map(move |y| {
            (0..region.width).step_by(width as usize).map(move |x| Region {
                x: region.x + x,
                y: region.y + y,
                width: width.min(region.width - x),
                height: height.min(region.height - y),
            })
        })
    }
}

/// A tile's samples, numbered across the whole canvas, and where each is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// The first sample's column and row.
    pub low: [i32; 2],
    /// One past the last sample's.
    pub high: [i32; 2],
    /// A sample is 2^`bits` subpixels wide.
    pub bits: u32,
    /// Whether rows are numbered from the canvas's bottom. They are always stored top first.
    pub y_up: bool,
}

impl Grid {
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

    /// The samples as figures see them.
    pub fn of_figures(canvas: &Canvas, tile: Region) -> Self {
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
