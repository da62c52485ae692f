//! A few primitives of one kind, transformed together.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::place::{Locator, place};
use super::{RunPart, header};
use crate::plan::Canvas;
use crate::plan::shapes::{Kind, List, ShapeChunk};
use crate::raster::cpu::bins::Banding;
use crate::raster::cpu::vector::{LANES, Level};

const BATCH: usize = 256;

pub(super) struct Placer {
    pub level: Level,
    pub closed_edge: [i32; 2],
    pub banding: Banding,
    pub headers: [i32; BATCH],
    /// The vertices: in subpixels for rings and triangles, and else in pixels.
    pub placed: [[i32; 2]; 3 * BATCH],
    /// Where each point is stored in the tile, or −1 if it is outside.
    pub stored: [i32; BATCH],
    /// The first band that each line reaches, and one past the last.
    pub bands: [[i32; BATCH]; 2],
}

impl Placer {
    pub fn new(level: Level, canvas: &Canvas, &banding: &Banding) -> Self {
        Self {
            level,
            closed_edge: canvas.closed_edge,
            banding,
            headers: [0; BATCH],
            placed: [[0; 2]; 3 * BATCH],
            stored: [0; BATCH],
            bands: [[0; BATCH]; 2],
        }
    }

    /// Transforms `part` a batch at a time, and shows `visit` each with its entries of the list.
    #[inline(always)]
    pub fn for_each(&mut self, part: &RunPart<'_>, mut visit: impl FnMut(&Self, Range<usize>)) {
        for first in part.range.clone().step_by(BATCH) {
            let entries = first..part.range.end.min(first + BATCH);
            self.load(part, entries.clone());
            visit(self, entries);
        }
    }

    fn load(&mut self, &RunPart { chunk, run, .. }: &RunPart<'_>, entries: Range<usize>) {
        let (list, kind) = (&chunk.lists(run)[run.kind], run.kind);
        dispatch!(self.level, simd => {
            self.find_headers(chunk, list, kind, entries.clone());
            let vertices = entries.start * kind.vertices()..entries.end * kind.vertices();
            place(chunk, list, vertices, &mut self.placed);
            self.locate(simd, kind, entries.len());
        });
    }

    #[inline(always)]
    fn find_headers(&mut self, chunk: &ShapeChunk, list: &List, kind: Kind, entries: Range<usize>) {
        let (headers, first) = (&mut self.headers[..entries.len()], list.tags[entries.start]);
        match list.tag_step(entries.clone()) {
            Some(0) => headers.fill(header(kind, first, chunk.colors[first as usize])),
            Some(_) => {
                let colors = &chunk.colors[first as usize..][..headers.len()];
                for at in 0..headers.len() {
                    headers[at] = header(kind, first + at as u32, colors[at]);
                }
            }
            None => {
                for (place, &layer) in headers.iter_mut().zip(&list.tags[entries]) {
                    *place = header(kind, layer, chunk.colors[layer as usize]);
                }
            }
        }
    }

    #[inline(always)]
    fn locate<S: Simd>(&mut self, simd: S, kind: Kind, count: usize) {
        if matches!(kind, Kind::Ring | Kind::Triangle) {
            return;
        }
        let Banding { grid, bits } = self.banding;
        let locator @ Locator { width, height, .. } = Locator::new(simd, self.closed_edge, grid);
        let vectors = self.placed.as_flattened_mut().as_chunks_mut::<LANES>().0;
        let groups = vectors.chunks_exact_mut(2 * kind.vertices()).take(count.div_ceil(LANES));
        for (first, group) in (0..).step_by(LANES).zip(groups) {
            let mut pixels = [i32x8::splat(simd, 0); 4];
            for (pixels, pairs) in pixels.iter_mut().zip(group) {
                *pixels = locator.pixels(i32x8::load_array_ref(simd, pairs));
                pixels.store_array(pairs);
            }
            if kind == Kind::Point {
                let indices = locator.indices(pixels[0], pixels[1]);
                indices.store_slice(&mut self.stored[first..][..LANES]);
            } else if kind == Kind::Line {
                let (columns, rows) = locator.stored(pixels[0], pixels[1]);
                let (more_columns, more_rows) = locator.stored(pixels[2], pixels[3]);
                let ((x0, x1), (y0, y1)) =
                    (columns.deinterleave(more_columns), rows.deinterleave(more_rows));
                let (top, bottom) = (y0.min(y1).max(0), y0.max(y1).min(height - 1));
                let across = x0.max(x1).min(width - 1) - x0.min(x1).max(0);
                let seen = !((across | (bottom - top)) >> 31);
                (top >> bits & seen).store_slice(&mut self.bands[0][first..][..LANES]);
                (((bottom >> bits) + 1) & seen).store_slice(&mut self.bands[1][first..][..LANES]);
            }
        }
    }
}
