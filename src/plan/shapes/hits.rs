//! Points and lines whose hits on each pixel are to be counted.

use glam::DVec2;

use super::clip::{ClippedPoint, clip_segment, is_in_box};
use super::painter::{SUBPIXEL_MATRIX, empty_chunk, subpixel_vertex};
use super::{Kind, ShapeChunk, Vertex};
use crate::plan::matrix::SUBPIXELS;

/// A block of primitives to count, in whole pixels with the top row first.
pub(crate) struct Hits {
    pub size: [u32; 2],
    /// Only its matrices and its opaque points and lines are in use.
    pub chunk: ShapeChunk,
}

impl Hits {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, chunk: empty_chunk() }
    }

    pub fn len(&self) -> usize {
        self.chunk.opaque[Kind::Point].tags.len() + self.chunk.opaque[Kind::Line].tags.len()
    }

    #[inline]
    pub fn point(&mut self, pixel: DVec2) {
        let center = pixel + 0.5;
        if is_in_box(center) {
            // A pixel's centre is whole subpixels already.
            let vertex = Vertex {
                position: (center * SUBPIXELS).as_ivec2().into(),
                matrix: SUBPIXEL_MATRIX,
            };
            self.chunk.opaque.lists[Kind::Point as usize].push(&[vertex], 0);
        }
    }

    /// The line's tag is 1 if its last pixel is left for the next line to count.
    pub fn line(&mut self, from: DVec2, to: DVec2, skip_last: bool) {
        let ends = [from, to].map(|end| ClippedPoint { canvas: end + 0.5, user: None });
        if let Some(ends) = clip_segment(ends) {
            let ends = ends.map(|end| subpixel_vertex(end.canvas));
            self.chunk.opaque.lists[Kind::Line as usize].push(&ends, skip_last.into());
        }
    }
}
