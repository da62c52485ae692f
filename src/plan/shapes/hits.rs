//! Points, lines and triangles whose hits on each pixel are to be tallied.

use glam::DVec2;

use super::clip::{ClippedPoint, clip_ring, clip_segment};
use super::painter::{SUBPIXEL_MATRIX, empty_chunk, subpixel_vertex};
use super::{Kind, ShapeChunk, Vertex};
use crate::error::{Error, Result};
use crate::plan::matrix::{BOX_PIXELS, SUBPIXEL_BITS};
use crate::zeroed::Zeroed;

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
pub(crate) struct Tally {
    pub size: [u32; 2],
    pub fold: Fold,
    /// They stop at the greatest.
    pub counts: Zeroed<u32>,
    /// Empty unless the fold has them.
    pub totals: Zeroed<u64>,
}

/// A block of primitives, with the top row first.
pub(crate) struct Hits {
    /// Their ends, with the first x doubled, and 1 more for one that skips its last pixel.
    lines: Vec<[i32; 4]>,
    /// Of the lines, unless they are only counted.
    words: Option<Vec<u64>>,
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

    /// Which of all the counts a hit adds to.
    #[inline(always)]
    pub fn count_of(self, pixel: usize, word: u64) -> usize {
        if let Self::Sort(channels) = self {
            pixel * channels as usize + word as usize
        } else {
            pixel
        }
    }

    /// Takes a hit on the `pixel` of that number.
    #[inline(always)]
    pub fn hit(self, counts: &mut [u32], totals: &mut [u64], pixel: usize, word: u64) {
        let count = &mut counts[self.count_of(pixel, word)];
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
        let counts = Zeroed::new(pixels * fold.channels());
        let totals = Zeroed::new(if fold.has_totals() { pixels } else { 0 });
        let (counts, totals) = counts.zip(totals).ok_or_else(|| Self::no_room(size))?;
        Ok(Self { size, fold, counts, totals })
    }

    pub fn no_room([width, height]: [u32; 2]) -> Error {
        Error::input(format!("the counts of {width}x{height} pixels do not fit in memory"))
    }
}

impl Hits {
    pub fn new(fold: Fold) -> Self {
        Self {
            lines: Vec::new(),
            words: (fold != Fold::Count).then(Vec::new),
            triangles: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn lines(&self) -> impl ExactSizeIterator<Item = Hit> {
        let words = self.words.as_deref().unwrap_or_default();
        self.lines.iter().enumerate().map(move |(index, &[x0, y0, x1, y1])| Hit {
            ends: [[x0 >> 1, y0], [x1, y1]],
            word: words.get(index).copied().unwrap_or(0),
            skips_last: x0 & 1 == 1,
        })
    }

    pub fn len(&self) -> usize {
        self.lines.len() + self.triangles.len()
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        self.words.iter_mut().for_each(Vec::clear);
        self.triangles.clear();
    }

    /// Between whole pixels, which may lie far off the canvas.
    #[inline(always)]
    pub fn line(&mut self, [from, to]: [DVec2; 2], skips_last: bool, word: u64) {
        // Adding this leaves a whole number in the low bits, in fewer steps than a cast takes.
        let whole = |it: f64| (it + (3u64 << 51) as f64).to_bits() as i32;
        let [[x0, y0], [x1, y1]] =
            match (from.x.abs() + from.y.abs()) + (to.x.abs() + to.y.abs()) < BOX_PIXELS {
                true => [[whole(from.x), whole(from.y)], [whole(to.x), whole(to.y)]],
                false => match clipped([from, to]) {
                    Some(ends) => ends,
                    None => return,
                },
            };
        self.lines.push([2 * x0 + i32::from(skips_last), y0, x1, y1]);
        if let Some(words) = &mut self.words {
            words.push(word);
        }
    }

    pub fn triangle(&mut self, corners: [DVec2; 3], word: u64) {
        let ring = clip_ring(corners.map(|canvas| ClippedPoint { canvas, user: None }).into());
        let ring = Vec::from_iter(ring.iter().map(|it| subpixel_vertex(it.canvas).position));
        self.triangles
            .extend((2..ring.len()).map(|last| ([ring[0], ring[last - 1], ring[last]], word)));
    }

    /// As opaque primitives, and their words if they have any. A tag is twice the index of the
    /// word, and 1 more for a line that skips its last pixel.
    pub fn chunk(&self) -> (ShapeChunk, Vec<u64>) {
        let (mut chunk, mut words) = (empty_chunk(), Vec::new());
        let mut add = |kind: Kind, corners: &[Vertex], word: u64, skips_last: bool| {
            chunk.opaque.lists[kind as usize]
                .push(corners, 2 * words.len() as u32 + u32::from(skips_last));
            words.extend(self.words.is_some().then_some(word));
        };
        let vertex = |position: [i32; 2]| Vertex { position, matrix: SUBPIXEL_MATRIX };
        for Hit { ends, word, skips_last } in self.lines() {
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
