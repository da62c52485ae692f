//! Binning and drawing 2D primitives.
//!
//! A band's bin is a stream of words. Each primitive is a header and then its coordinates on the
//! canvas. The header of an opaque, solid one is negative:
//!
//! ```text
//!           31      24 23                        0
//! solid    [  !kind   |  blue  |  green  |  red  ]
//! others   [   kind   |          layer           ]
//! ```

mod batch;
mod binning;
mod draw;
mod place;
mod point_buffer;

use std::ops::Range;

use super::Cpu;
use super::bins::{Banding, Bins};
use crate::color::Color;
use crate::plan::Canvas;
use crate::plan::shapes::{Kind, Run, ShapeChunk};
pub(super) use draw::draw;
pub(super) use point_buffer::PointBuffer;

/// How many primitives one thread bins at a time.
const BLOCK: usize = 1 << 15;
/// How many each of a short chunk's blocks has at least.
const LEAST_BLOCK: usize = 1 << 10;

/// Neighbouring primitives of one run.
#[derive(Clone)]
struct RunPart<'a> {
    chunk: &'a ShapeChunk,
    run: &'a Run,
    range: Range<usize>,
}

/// What one thread takes: parts of one chunk for bins, or of any for a buffer.
pub(super) struct ShapeTask<'a> {
    parts: Vec<RunPart<'a>>,
    count: usize,
    for_buffer: bool,
}

pub(super) struct BinnedShapes<'a> {
    chunk: &'a ShapeChunk,
    storage: Storage,
}

enum Storage {
    Bins(Bins),
    PointBuffer(PointBuffer),
}

pub(super) fn tasks<'a>(chunks: &'a [ShapeChunk], samples: usize) -> Vec<ShapeTask<'a>> {
    let parts = |chunk: &'a ShapeChunk| {
        chunk.runs.iter().map(move |run| RunPart { chunk, run, range: run.range.clone() })
    };
    let parts: Vec<RunPart<'a>> = chunks.iter().flat_map(parts).collect();
    let count = |parts: &[RunPart<'_>]| parts.iter().map(|part| part.range.len()).sum::<usize>();
    let block = count(&parts).div_ceil(2 * rayon::current_num_threads()).clamp(LEAST_BLOCK, BLOCK);
    let mut tasks = Vec::<ShapeTask<'a>>::new();
    for alike in parts.chunk_by(|one, next| point_buffer::takes(one) == point_buffer::takes(next)) {
        let share = point_buffer::takes(&alike[0])
            .then(|| point_buffer::share(count(alike), samples))
            .flatten();
        let (for_buffer, size) = (share.is_some(), share.unwrap_or(block));
        for mut part in alike.iter().cloned() {
            while !part.range.is_empty() {
                let is_open = |task: &&mut ShapeTask<'a>| {
                    let is_same_figure = std::ptr::eq(task.parts[0].chunk, part.chunk);
                    task.for_buffer == for_buffer
                        && (for_buffer || is_same_figure)
                        && task.count < size
                };
                let task = match tasks.last_mut().filter(is_open) {
                    Some(task) => task,
                    None => tasks.push_mut(ShapeTask { parts: Vec::new(), count: 0, for_buffer }),
                };
                let end = part.range.end.min(part.range.start + size - task.count);
                task.count += end - part.range.start;
                task.parts.push(RunPart { range: part.range.start..end, ..part });
                part.range.start = end;
            }
        }
    }
    tasks
}

impl<'a> ShapeTask<'a> {
    /// How many primitives it puts in bins.
    pub fn primitives(&self) -> usize {
        if self.for_buffer { 0 } else { self.count }
    }

    pub fn bin(&self, cpu: &Cpu, canvas: &Canvas, banding: &Banding) -> BinnedShapes<'a> {
        let batch = batch::Placer::new(cpu.level, canvas, banding);
        let storage = match self.for_buffer {
            true => Storage::PointBuffer(point_buffer::paint(
                &self.parts,
                batch,
                cpu.point_buffers.take(),
            )),
            false => Storage::Bins(binning::bin(&self.parts, batch, banding.bins(&cpu.bins))),
        };
        BinnedShapes { chunk: self.parts[0].chunk, storage }
    }
}

impl BinnedShapes<'_> {
    pub fn recycle(self, cpu: &Cpu) {
        match self.storage {
            Storage::Bins(bins) => cpu.bins.give(bins),
            Storage::PointBuffer(buffer) => cpu.point_buffers.give(buffer),
        }
    }
}

/// The top byte of a solid primitive's header. It is negative, and a point's header is its colour.
const fn solid(kind: Kind) -> i32 {
    !(kind as i32)
}

/// A gradient's entry among a chunk's colours is transparent.
#[inline(always)]
fn header(kind: Kind, layer: u32, color: Color) -> i32 {
    debug_assert!(layer < 1 << 24, "a header has 24 bits for its layer");
    let is_solid = color.packed() >= 0xff00_0000;
    (if is_solid { color.packed() } else { layer } ^ (kind as u32) << 24) as i32
}

#[inline(always)]
fn color_of(header: i32) -> Color {
    Color::unpacked(header as u32 | 0xff00_0000)
}
