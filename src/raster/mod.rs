//! The back ends. Each draws a [`Plan`](crate::plan::Plan), a tile at a time, to the same bytes.
//! None imports another: what they share is in [`rules`].

pub(crate) mod cpu;
mod culling;
pub(crate) mod gpu;
pub(crate) mod reference;
mod rules;
mod sample_grid;
mod tile;

use sample_grid::SampleGrid;
pub use tile::Region;
pub(crate) use tile::Tiling;

/// A visibility buffer: the nearest primitive at each sample of a tile.
#[derive(Default)]
pub(crate) struct Visibility {
    /// Larger is nearer, and 0 is nothing.
    pub depths: Vec<u32>,
    /// Counted from 1, and 0 is nothing.
    pub ids: Vec<u32>,
}

/// What a tile's passes are drawn over.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Backdrop {
    /// The canvas's colour.
    Background,
    /// What its pixels hold already.
    Pixels,
}
