//! Sorting and drawing figures.
//!
//! A band's bin is a stream of words. Each primitive is a header and then its coordinates on the
//! canvas. A header's top byte gives the kind. The rest is the colour if that is solid, and else
//! the layer.

mod batch;
mod draw;
mod place;
mod sheet;
mod sort;

use std::ops::Range;

use super::Cpu;
use super::bins::{Banding, Bins};
use crate::color::Color;
use crate::plan::Canvas;
use crate::plan::figure::{Figure, Kind, Run};
pub(super) use draw::draw;
pub(super) use sheet::Sheet;

/// How many primitives one thread sorts at a time.
const BLOCK: usize = 1 << 15;
/// How many each of a short figure's blocks has at least.
const LEAST_BLOCK: usize = 1 << 10;

/// Neighbouring primitives of one run.
#[derive(Clone)]
struct Part<'a> {
    figure: &'a Figure,
    run: &'a Run,
    range: Range<usize>,
}

/// What one thread takes: parts of one figure for bins, or of any for a sheet.
pub(super) struct Task<'a> {
    parts: Vec<Part<'a>>,
    count: usize,
    for_sheet: bool,
}

pub(super) struct Sorted<'a> {
    figure: &'a Figure,
    content: Content,
}

enum Content {
    Bins(Bins),
    Sheet(Sheet),
}

pub(super) fn tasks<'a>(figures: &'a [Figure], samples: usize) -> Vec<Task<'a>> {
    let parts = |figure: &'a Figure| {
        figure.runs.iter().map(move |run| Part { figure, run, range: run.range.clone() })
    };
    let parts: Vec<Part<'a>> = figures.iter().flat_map(parts).collect();
    let count = |parts: &[Part<'_>]| parts.iter().map(|part| part.range.len()).sum::<usize>();
    let block = count(&parts).div_ceil(2 * rayon::current_num_threads()).clamp(LEAST_BLOCK, BLOCK);
    let mut tasks = Vec::<Task<'a>>::new();
    for alike in parts.chunk_by(|one, next| sheet::takes(one) == sheet::takes(next)) {
        let share = sheet::takes(&alike[0]).then(|| sheet::share(count(alike), samples)).flatten();
        let (for_sheet, size) = (share.is_some(), share.unwrap_or(block));
        for mut part in alike.iter().cloned() {
            while !part.range.is_empty() {
                let is_open = |task: &&mut Task<'a>| {
                    let is_same_figure = std::ptr::eq(task.parts[0].figure, part.figure);
                    task.for_sheet == for_sheet
                        && (for_sheet || is_same_figure)
                        && task.count < size
                };
                let task = match tasks.last_mut().filter(is_open) {
                    Some(task) => task,
                    None => tasks.push_mut(Task { parts: Vec::new(), count: 0, for_sheet }),
                };
                let end = part.range.end.min(part.range.start + size - task.count);
                task.count += end - part.range.start;
                task.parts.push(Part { range: part.range.start..end, ..part });
                part.range.start = end;
            }
        }
    }
    tasks
}

impl<'a> Task<'a> {
    /// How many primitives it puts in bins.
    pub fn primitives(&self) -> usize {
        if self.for_sheet { 0 } else { self.count }
    }

    pub fn sort(&self, cpu: &Cpu, canvas: &Canvas, banding: &Banding) -> Sorted<'a> {
        let batch = batch::Batch::new(cpu.level, canvas, banding);
        let content = match self.for_sheet {
            true => Content::Sheet(sheet::paint(&self.parts, batch, cpu.sheets.take())),
            false => Content::Bins(sort::sort(&self.parts, batch, banding.bins(&cpu.bins))),
        };
        Sorted { figure: self.parts[0].figure, content }
    }
}

impl Sorted<'_> {
    pub fn recycle(self, cpu: &Cpu) {
        match self.content {
            Content::Bins(bins) => cpu.bins.give(bins),
            Content::Sheet(sheet) => cpu.sheets.give(sheet),
        }
    }
}

/// The top byte of a solid primitive's header. It is negative, and a point's header is its colour.
const fn solid(kind: Kind) -> i32 {
    !(kind as i32)
}

/// A gradient's entry among a figure's colours is transparent.
#[inline(always)]
fn header(kind: Kind, layer: u32, color: Color) -> i32 {
    let is_solid = color.packed() >= 0xff00_0000;
    (if is_solid { color.packed() } else { layer } ^ (kind as u32) << 24) as i32
}

#[inline(always)]
fn color_of(header: i32) -> Color {
    Color::unpacked(header as u32 | 0xff00_0000)
}
