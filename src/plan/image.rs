//! The image pass: a colour for each pixel of the canvas, blended over all the pixel's samples.

use std::ops::Range;

use crate::color::Color;
use crate::scene::shape::Shape;

pub(crate) const STRIP_PIXELS: u32 = 8;

/// Only strips that have a colour are kept, so a scene can hold many sparse images.
pub(crate) struct ImagePass {
    /// In reading order.
    pub strips: Vec<Strip>,
    /// How many pixels have a colour.
    pub covered: usize,
    /// The index of the top-level shape that it stands for.
    pub owner: usize,
    /// The axes and the rest of a figure, in the picture's pixels. They need exact coverage.
    pub figure: Option<Box<Shape>>,
}

/// Neighbouring pixels of one row, from the top left. Those that have no colour are transparent.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Strip {
    /// A multiple of [`STRIP_PIXELS`].
    pub x: u32,
    pub y: u32,
    pub colors: [Color; STRIP_PIXELS as usize],
}

impl ImagePass {
    pub fn new(owner: usize) -> Self {
        Self { strips: Vec::new(), covered: 0, owner, figure: None }
    }

    /// Colours some pixels of row `y`, which must come after all that are coloured so far.
    pub fn paint(&mut self, columns: Range<u32>, y: u32, color: Color) {
        self.covered += columns.len();
        for column in columns {
            let x = column - column % STRIP_PIXELS;
            debug_assert!(self.strips.last().is_none_or(|last| (last.y, last.x) <= (y, x)));
            let strip = match self.strips.last_mut().filter(|last| (last.y, last.x) == (y, x)) {
                Some(strip) => strip,
                None => self.strips.push_mut(Strip { x, y, colors: [Color::TRANSPARENT; _] }),
            };
            strip.colors[(column - x) as usize] = color;
        }
    }

    /// The indices of the strips in some `rows`.
    pub fn in_rows(&self, rows: Range<u32>) -> Range<usize> {
        let first_from = |y| self.strips.partition_point(|strip| strip.y < y);
        first_from(rows.start)..first_from(rows.end)
    }

    pub fn covers(&self, x: u32, y: u32) -> bool {
        let color = |strip: &Strip| strip.colors.get(x.checked_sub(strip.x)? as usize).copied();
        self.strips[self.in_rows(y..y + 1)].iter().filter_map(color).any(|color| color.a > 0)
    }
}
