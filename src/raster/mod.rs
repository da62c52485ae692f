//! The back ends. Each draws a [`Plan`](crate::plan::Plan), a tile at a time, to the same bytes.

pub(crate) mod cpu;
pub(crate) mod gpu;
pub(crate) mod reference;
mod tile;

pub use tile::Region;
pub(crate) use tile::{Grid, Tiling};

use crate::color::Color;

/// The nearest triangle at each sample of a tile.
pub(crate) struct Nearest {
    /// Larger is nearer, and 0 is nothing.
    pub depths: Vec<u32>,
    /// Counted from 1, and 0 is nothing.
    pub ids: Vec<u32>,
}

/// A tile's pixels before anything is drawn, where they are not just the background.
pub(crate) type Backdrop<'a> = Option<&'a [Color]>;
