//! 2D shapes for exact coverage: the edges of each fill, cut into bands of rows.
//!
//! `walk` visits the scene, `shapes` outlines each shape, and `cutter` makes its edges integers.
//! Bands lie where they do on the whole canvas, so tiles and threads change no edge.

mod brush;
mod chunks;
mod cutter;
mod lists;
mod shapes;
mod text;
mod textures;
mod walk;

use std::ops::Range;

use crate::color::Color;
use crate::scene::effects::{Blend, MaskKind};
pub(crate) use brush::{Brush, BrushKind, LAST_STOP, Plane, Stop};
pub(super) use walk::{Backing, lower};

/// An edge's coordinates have this many bits within a pixel.
pub(crate) const EDGE_BITS: u32 = 10;
pub(crate) const BAND_ROWS: usize = 8;
/// No edge is wider, which keeps its arithmetic within 32 bits.
pub(crate) const WIDEST_EDGE: i32 = 32 << EDGE_BITS;
/// A whole pixel's area, and a weight of 1.
pub(crate) const FULL: i32 = 1 << 15;

/// The owner of what is a part of the meshes' picture.
pub(crate) const OF_MESHES: u32 = u32::MAX;

/// What is drawn over a picture's pixels, once its samples are resolved.
#[derive(Default)]
pub(crate) struct Coverage {
    /// In painter's order.
    pub chunks: Vec<CoverageChunk>,
    /// Each comes before those inside it. The first is the picture itself.
    pub groups: Vec<Group>,
}

/// Fills that follow one another.
#[derive(Default)]
pub(crate) struct CoverageChunk {
    pub fills: Vec<Fill>,
    pub brushes: Vec<Brush>,
    /// By band, and within a band by fill.
    pub edges: Vec<Edge>,
    first_band: usize,
    /// Where the edges of each band from the first start, and where the last end.
    starts: Vec<usize>,
}

/// A line within one band, from left to right. What lies left of the canvas has been moved onto
/// its side, and what lies right of it is left out.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Edge {
    pub x: [i32; 2],
    /// From the band's top.
    pub y: [i16; 2],
    /// Twice the index of its fill, and 1 more if its outline runs from right to left.
    tag: u32,
}

/// One inside of edges, which blends each pixel once. A stroke is one too.
#[derive(Clone, Copy)]
pub(crate) struct Fill {
    /// Unless it has a brush.
    pub color: Color,
    /// Its index in the chunk.
    pub brush: Option<u32>,
    pub is_even_odd: bool,
    /// Unless it is 0, a pixel with this much coverage is covered wholly, and any other not at all.
    pub threshold: u16,
    pub group: u32,
    /// The index of the top-level shape that it is a part of.
    pub owner: u32,
}

/// Fills that are drawn on a layer of their own.
pub(crate) struct Group {
    pub parent: u32,
    /// It and those inside it.
    pub members: Range<u32>,
    pub role: Role,
    /// How many of its last members are its masks. Where one of them has nothing, nor has it.
    pub masks: u32,
}

/// What a finished layer does to the one below it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// With an opacity, as a weight.
    Blend(Blend, i32),
    Mask(MaskKind),
}

impl Coverage {
    /// The fills that have edges in a band, in order.
    #[inline]
    pub fn band(&self, band: usize) -> impl Iterator<Item = (&CoverageChunk, &Fill, &[Edge])> {
        self.chunks.iter().flat_map(move |chunk| {
            chunk.fills_in(band).map(move |(fill, edges)| (chunk, fill, edges))
        })
    }

    pub fn edge_count(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.edges.len()).sum()
    }
}

impl CoverageChunk {
    /// Its fills that have edges in a band, in order.
    #[inline(always)]
    pub fn fills_in(&self, band: usize) -> impl Iterator<Item = (&Fill, &[Edge])> {
        let edges = match self.starts.get(band.wrapping_sub(self.first_band)..) {
            Some(&[start, end, ..]) => &self.edges[start..end],
            _ => &[],
        };
        let runs = edges.chunk_by(|one, next| one.fill() == next.fill());
        runs.map(|edges| (&self.fills[edges[0].fill()], edges))
    }

    #[inline]
    pub fn brush(&self, fill: &Fill) -> Option<&Brush> {
        fill.brush.map(|index| &self.brushes[index as usize])
    }
}

impl Edge {
    #[inline(always)]
    fn fill(&self) -> usize {
        self.tag as usize / 2
    }

    /// 1 if its outline runs from its first end to its second, and else −1.
    #[inline(always)]
    pub fn sense(&self) -> i32 {
        1 - 2 * (self.tag & 1) as i32
    }
}

/// A share from 0 to 1 as a weight.
fn weight(share: f64) -> i32 {
    (share * f64::from(FULL)).round() as i32
}
