//! Points, lines and triangles whose hits on each pixel are to be tallied.

use glam::DVec2;

use super::clip::{ClippedPoint, clip_ring, clip_segment, is_in_box};
use super::painter::{SUBPIXEL_MATRIX, empty_chunk, subpixel_vertex};
use super::{Kind, ShapeChunk, Vertex};
use crate::error::{Error, Result};
use crate::plan::matrix::SUBPIXEL_BITS;

/// What a hit does with its primitive's word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fold {
    /// Nothing. It only counts.
    Count,
    /// It adds to the count that the word names, of so many in each pixel.
    Sort(u32),
    /// It counts, and adds the word to the pixel's total.
    Add,
    /// It counts, and the pixel's total is the greatest word.
    Raise,
}

/// What has hit each pixel, row by row from the top. The order of the hits does not show in it.
#[derive(Clone)]
pub(crate) struct Tally {
    pub size: [u32; 2],
    pub fold: Fold,
    /// They stop at the greatest.
    pub counts: Vec<u32>,
    /// Empty unless the fold has them.
    pub totals: Vec<u64>,
}

/// A block of primitives, with the top row first.
pub(crate) struct Hits {
    pub lines: Vec<Hit>,
    /// In subpixels, each with its word.
    pub triangles: Vec<([[i32; 2]; 3], u64)>,
}

/// A line between two pixels, or a point if they are one.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub ends: [[i32; 2]; 2],
    pub word: u64,
    /// Whether its last pixel is left for the next line.
    pub skips_last: bool,
}

impl Fold {
    /// How many counts a pixel has.
    pub fn channels(self) -> usize {
        if let Self::Sort(count) = self { count as usize } else { 1 }
    }

    pub fn has_totals(self) -> bool {
        matches!(self, Self::Add | Self::Raise)
    }

    #[inline(always)]
    pub fn total(self, one: u64, other: u64) -> u64 {
        if self == Self::Add { one.wrapping_add(other) } else { one.max(other) }
    }

    /// Takes a hit on the `pixel` of that number.
    #[inline(always)]
    pub fn hit(self, counts: &mut [u32], totals: &mut [u64], pixel: usize, word: u64) {
        let count = match self {
            Self::Sort(channels) => &mut counts[pixel * channels as usize + word as usize],
            _ => &mut counts[pixel],
        };
        *count = count.saturating_add(1);
        if self.has_totals() {
            totals[pixel] = self.total(totals[pixel], word);
        }
    }
}

impl Tally {
    /// With no hits. Its memory is not touched until there are some.
    pub fn new(size @ [width, height]: [u32; 2], fold: Fold) -> Result<Self> {
        let pixels = width as usize * height as usize;
        let counts = bytemuck::try_zeroed_vec(pixels * fold.channels());
        let totals = bytemuck::try_zeroed_vec(if fold.has_totals() { pixels } else { 0 });
        let (Ok(counts), Ok(totals)) = (counts, totals) else {
            return Err(Error::input(format!(
                "the counts of {width}x{height} pixels do not fit in memory"
            )));
        };
        Ok(Self { size, fold, counts, totals })
    }
}

impl Hits {
    pub const NONE: Self = Self { lines: Vec::new(), triangles: Vec::new() };

    pub fn len(&self) -> usize {
        self.lines.len() + self.triangles.len()
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        self.triangles.clear();
    }

    /// Between whole pixels, which may lie far off the canvas.
    #[inline]
    pub fn line(&mut self, [from, to]: [DVec2; 2], skips_last: bool, word: u64) {
        let ends = match is_in_box(from + 0.5) & is_in_box(to + 0.5) {
            true => Some([from.as_ivec2().into(), to.as_ivec2().into()]),
            false => clipped([from, to]),
        };
        self.lines.extend(ends.map(|ends| Hit { ends, word, skips_last }));
    }

    pub fn triangle(&mut self, corners: [DVec2; 3], word: u64) {
        let ring = clip_ring(corners.map(|canvas| ClippedPoint { canvas, user: None }).into());
        let ring = Vec::from_iter(ring.iter().map(|it| subpixel_vertex(it.canvas).position));
        self.triangles
            .extend((2..ring.len()).map(|last| ([ring[0], ring[last - 1], ring[last]], word)));
    }

    /// As opaque primitives, and their words if the `fold` takes any. A tag is twice the index of the
    /// word, and 1 more for a line that skips its last pixel.
    pub fn chunk(&self, fold: Fold) -> (ShapeChunk, Vec<u64>) {
        let (mut chunk, mut words) = (empty_chunk(), Vec::new());
        let mut add = |kind: Kind, corners: &[Vertex], word: u64, skips_last: bool| {
            chunk.opaque.lists[kind as usize]
                .push(corners, 2 * words.len() as u32 + u32::from(skips_last));
            words.extend((fold != Fold::Count).then_some(word));
        };
        let vertex = |position: [i32; 2]| Vertex { position, matrix: SUBPIXEL_MATRIX };
        for &Hit { ends, word, skips_last } in &self.lines {
            let centers = ends.map(|end| vertex(end.map(|it| (2 * it + 1) << (SUBPIXEL_BITS - 1))));
            match ends[0] == ends[1] && !skips_last {
                true => add(Kind::Point, &centers[..1], word, false),
                false => add(Kind::Line, &centers, word, skips_last),
            }
        }
        for &(corners, word) in &self.triangles {
            add(Kind::Triangle, &corners.map(vertex), word, false);
        }
        (chunk, words)
    }
}

#[cold]
fn clipped(ends: [DVec2; 2]) -> Option<[[i32; 2]; 2]> {
    let ends = clip_segment(ends.map(|end| ClippedPoint { canvas: end + 0.5, user: None }))?;
    Some(ends.map(|end| subpixel_vertex(end.canvas).position.map(|it| it >> SUBPIXEL_BITS)))
}
