//! Giving translucent layers and polygons room in `scratch`, by where on the tile they can land.
//!
//! The host only bounds them. Which samples they cover is for the shaders to find.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::geometry::words;
use crate::plan::Canvas;
use crate::plan::shapes::{Kind, Lists, Run, ShapeChunk};
use crate::raster::SampleGrid;
use crate::raster::rules::transform::{pixel, place};
use crate::scene::style::FillRule;

/// A mask is made of cells of 32 × 8 samples: a word for each row.
const CELL: [usize; 2] = [32, 8];
/// The most layers that one cell blends in one dispatch, which bounds a thread's work.
const DEEPEST: u32 = 1024;

/// What one batch may take. A single layer or polygon always fits.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The most words of `scratch` for masks. Polygons may take as many again.
    pub words: usize,
    pub polygons: usize,
    /// In one dispatch.
    pub threads: usize,
}

/// A batch of translucent layers.
pub(super) struct Masks {
    pub layers: Range<u32>,
    /// Each layer's place in this table, and there each band's first cell. Both are offset, with
    /// wrapping, so that a band and a column can be added as they are.
    pub addresses: Vec<u32>,
    /// The cells in use.
    cells: Vec<Cell>,
    marks: Vec<Mark>,
    pub scratch_words: usize,
}

/// As in `shapes/blend.wgsl`. Its marks are counted from the start of the cells, which they follow.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cell {
    pub column: u32,
    pub band: u32,
    pub first_mark: u32,
    pub end_mark: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Mark {
    pub mask: u32,
    pub id: u32,
}

/// Neighbouring cells of a batch, which one dispatch blends.
pub(super) struct CellRun {
    pub first_cell: u32,
    pub rows: u32,
    /// In all their masks.
    pub samples: u64,
}

/// A layer's cells in one band.
#[derive(Clone)]
struct CellRow {
    layer: u32,
    band: usize,
    columns: Range<usize>,
}

pub(super) fn masks(
    chunk: &ShapeChunk,
    canvas: &Canvas,
    grid: &SampleGrid,
    room: Room,
) -> Vec<Masks> {
    let runs = chunk.runs.iter().filter(|run| run.translucent);
    let mut primitives =
        runs.flat_map(|run| run.range.clone().map(move |index| (run, index))).peekable();
    let layer_of = |&(run, index): &(&Run, usize)| chunk.translucent.layer(run.kind, index);
    let across = grid.width().div_ceil(CELL[0]);
    let mut footprint =
        Footprint { grid, bands: vec![0..0; grid.height().div_ceil(CELL[1])], touched: 0..0 };
    let mut depths = vec![0; across * footprint.bands.len()];
    let (mut batches, mut cell_rows, mut cost) = (Vec::new(), Vec::<CellRow>::new(), 0);
    while let Some(layer) = primitives.peek().map(layer_of) {
        while let Some((run, index)) = primitives.next_if(|primitive| layer_of(primitive) == layer)
        {
            footprint.add(chunk, run.kind, index, canvas);
        }
        let is_far_on =
            cell_rows.first().is_some_and(|first| (layer - first.layer) as usize >= room.words);
        let mut is_full = is_far_on || cost >= room.words.min(room.threads / 2);
        for CellRow { band, columns, .. } in footprint.cell_rows(layer) {
            is_full |= depths[band * across..][columns].contains(&DEEPEST);
        }
        if is_full {
            batches.push(Masks::new(&std::mem::take(&mut cell_rows), &mut depths, across));
            cost = 0;
        }
        for cell_row in footprint.cell_rows(layer) {
            depths[cell_row.band * across..][cell_row.columns.clone()]
                .iter_mut()
                .for_each(|depth| *depth += 1);
            cost += 1 + CELL[1] * cell_row.columns.len();
            cell_rows.push(cell_row);
        }
        footprint.bands[std::mem::take(&mut footprint.touched)].fill(0..0);
    }
    batches.extend((!cell_rows.is_empty()).then(|| Masks::new(&cell_rows, &mut depths, across)));
    batches
}

impl Masks {
    /// The table that `blend` reads.
    pub fn table(&self) -> Vec<u32> {
        [words(&self.cells), words(&self.marks)].concat()
    }

    /// The cells in use, in runs of up to `most` samples, or of one cell.
    pub fn runs(&self, most: u64) -> Vec<CellRun> {
        let mut runs = Vec::<CellRun>::new();
        for (first_cell, cell) in (0..).zip(&self.cells) {
            let marks = u64::from(cell.end_mark - cell.first_mark);
            let (rows, samples) = (CELL[1] as u32, marks * (CELL[0] * CELL[1]) as u64);
            match runs.last_mut().filter(|run| run.samples + samples <= most) {
                Some(run) => (run.rows, run.samples) = (run.rows + rows, run.samples + samples),
                None => runs.push(CellRun { first_cell, rows, samples }),
            }
        }
        runs
    }

    /// `depths` holds how many layers cover each cell, and is left at 0.
    fn new(cell_rows: &[CellRow], depths: &mut [u32], across: usize) -> Self {
        let layers = cell_rows[0].layer..cell_rows[cell_rows.len() - 1].layer + 1;
        let in_use = depths.iter().filter(|&&depth| depth > 0).count();
        let skipped = (in_use * size_of::<Cell>() / size_of::<Mark>()) as u32;
        let (mut cells, mut end) = (Vec::new(), 0);
        // Each depth becomes the index of its cell's next mark.
        for (cell, depth) in depths.iter_mut().enumerate().filter(|(_, depth)| **depth > 0) {
            let (column, band, start) = ((cell % across) as u32, (cell / across) as u32, end);
            end += std::mem::replace(depth, start);
            cells.push(Cell { column, band, first_mark: skipped + start, end_mark: skipped + end });
        }
        let mut marks = vec![Mark::zeroed(); end as usize];
        let (mut addresses, mut mask) = (vec![0; layers.len()], 0u32);
        for cell_row in cell_rows {
            // A layer's rows of cells are in neighbouring bands, so each gives the same place.
            addresses[(cell_row.layer - layers.start) as usize] =
                addresses.len().wrapping_sub(cell_row.band) as u32;
            addresses.push(mask.wrapping_sub(cell_row.columns.start as u32));
            for next in &mut depths[cell_row.band * across..][cell_row.columns.clone()] {
                marks[*next as usize] = Mark { mask, id: cell_row.layer + 1 };
                (*next, mask) = (*next + 1, mask + 1);
            }
        }
        depths.fill(0);
        Self { layers, addresses, cells, marks, scratch_words: CELL[1] * mask as usize }
    }
}

/// The cells that one layer may touch, as a range of columns for each band.
struct Footprint<'a> {
    grid: &'a SampleGrid,
    bands: Vec<Range<usize>>,
    touched: Range<usize>,
}

impl Footprint<'_> {
    fn cell_rows(&self, layer: u32) -> impl Iterator<Item = CellRow> {
        self.touched.clone().map(move |band| CellRow {
            layer,
            band,
            columns: self.bands[band].clone(),
        })
    }

    fn add(&mut self, chunk: &ShapeChunk, kind: Kind, index: usize, canvas: &Canvas) {
        let list = &chunk.translucent[kind];
        let corner = |at: usize| place(chunk, list.vertex(index * kind.vertices() + at));
        let center =
            |at: usize| pixel(corner(at), canvas).map(|value| 256 * i64::from(value) + 128);
        match kind {
            Kind::Point => self.add_hull(&[center(0)], [0; 2]),
            Kind::Line => self.add_hull(&[center(0), center(1)], [128; 2]),
            Kind::Ellipse | Kind::FilledEllipse => {
                self.add_hull(&[center(0)], list.radii[index].map(|radius| 256 * i64::from(radius)))
            }
            Kind::Ring => self.add_hull(&[corner(0)], [list.radii[index][1].into(); 2]),
            Kind::Triangle => self.add_hull(&[0, 1, 2].map(corner), [0; 2]),
            Kind::Polygon => {
                let [low, high] = polygon_bounds(chunk, &chunk.translucent, index);
                self.add_hull(&[low, [high[0], low[1]], high, [low[0], high[1]]], [0; 2]);
            }
        }
    }

    /// Adds the samples within `margin` of a convex outline, all in subpixels.
    fn add_hull(&mut self, corners: &[[i64; 2]], margin: [i64; 2]) {
        let grid = self.grid;
        let levels = corners.iter().map(|corner| corner[1]);
        let (top, bottom) =
            (levels.clone().fold(i64::MAX, i64::min), levels.fold(i64::MIN, i64::max));
        let rows = grid.within(1, top - margin[1]..bottom + margin[1] + 1);
        if rows.is_empty() {
            return;
        }
        let [first, last] = [rows.start, rows.end - 1].map(|y| grid.stored_row(y) / CELL[1]);
        for band in first.min(last)..=first.max(last) {
            let [one, other] =
                [0, CELL[1] - 1].map(|row| grid.center(grid.row_stored_at(band * CELL[1] + row)));
            let (upper, lower) = (one.min(other) - margin[1], one.max(other) + margin[1]);
            let (mut left, mut right) = (i64::MAX / 2, i64::MIN / 2);
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                if from[1].max(to[1]) < upper || from[1].min(to[1]) > lower {
                    continue;
                }
                // Where the side enters and leaves the band.
                for end in [from, to] {
                    let x = match end[1].clamp(upper, lower) {
                        y if y == end[1] => end[0],
                        y => from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1]),
                    };
                    (left, right) = (left.min(x), right.max(x));
                }
            }
            let samples = grid.within(0, left - margin[0] - 1..right + margin[0] + 2);
            if !samples.is_empty() {
                let [start, last] =
                    [samples.start, samples.end - 1].map(|x| (x - grid.low[0]) as usize / CELL[0]);
                widen(&mut self.bands[band], start..last + 1);
                widen(&mut self.touched, band..band + 1);
            }
        }
    }
}

fn widen(range: &mut Range<usize>, to_hold: Range<usize>) {
    *range = if range.end == 0 {
        to_hold
    } else {
        range.start.min(to_hold.start)..range.end.max(to_hold.end)
    };
}

/// `Polygon` in `kinds/polygon.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PolygonBox {
    pub low: [i32; 2],
    pub size: [i32; 2],
    pub scratch_at: u32,
    pub id: u32,
    pub rule: u32,
    pub padding: u32,
}

/// A batch of polygons.
pub(super) struct Boxes {
    pub polygons: Range<usize>,
    pub records: Vec<PolygonBox>,
    /// Where the last one's box ends.
    pub scratch_words: usize,
}

/// Lays out the bounding boxes of `polygons` in `scratch`, from `first_word` on.
pub(super) fn boxes(
    chunk: &ShapeChunk,
    lists: &Lists,
    polygons: Range<usize>,
    grid: &SampleGrid,
    first_word: usize,
    room: Room,
) -> Vec<Boxes> {
    let mut batches: Vec<Boxes> = Vec::new();
    for index in polygons {
        let [low, high] = polygon_bounds(chunk, lists, index);
        let [columns, rows] = [0, 1].map(|axis| grid.within(axis, low[axis]..high[axis]));
        let (width, height) = (columns.len(), if columns.is_empty() { 0 } else { rows.len() });
        let has_room = |batch: &Boxes| {
            batch.polygons.len() < room.polygons
                && batch.scratch_words + width * height <= first_word + room.words
        };
        if !batches.last().is_some_and(has_room) {
            batches.push(Boxes {
                polygons: index..index,
                records: Vec::new(),
                scratch_words: first_word,
            });
        }
        let (polygon, last) = (&lists.polygons[index], batches.len() - 1);
        let rule = if polygon.rule == FillRule::EvenOdd { 1 } else { u32::MAX };
        let batch = &mut batches[last];
        batch.records.push(PolygonBox {
            low: [columns.start, rows.start],
            size: [width as i32, height as i32],
            scratch_at: batch.scratch_words as u32,
            id: polygon.layer + 1,
            rule,
            padding: 0,
        });
        batch.polygons.end += 1;
        batch.scratch_words += width * height;
    }
    batches.retain(|batch| batch.scratch_words > first_word);
    batches
}

fn polygon_bounds(chunk: &ShapeChunk, lists: &Lists, polygon: usize) -> [[i64; 2]; 2] {
    let starts = lists.polygons[polygon]
        .edges
        .clone()
        .map(|edge| place(chunk, lists[Kind::Polygon].vertex(2 * edge)));
    starts.fold([[i64::MAX; 2], [i64::MIN; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}
