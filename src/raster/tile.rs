//! Parts of a canvas.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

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
