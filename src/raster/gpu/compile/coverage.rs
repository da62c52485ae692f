//! The commands that draw exact coverage over a tile's finished pixels.

use bytemuck::Zeroable;
use rayon::prelude::*;
use wgpu::{BindingResource, TextureFormat};

use super::{Call, Compiler};
use crate::error::Result;
use crate::plan::coverage::Coverage;
use crate::raster::gpu::bindings::Group;
use crate::raster::gpu::brushes::Brushes;
use crate::raster::gpu::cells::{self, CellList, Command, SIDE};
use crate::raster::gpu::fault::failure;
use crate::raster::gpu::kernels::{Entry, Kernel};
use crate::raster::gpu::pages::Pages;
use crate::raster::gpu::params::{CoverParams, GridParams};
use crate::raster::gpu::program::Size;
use crate::raster::gpu::{GROUP_SIZE, cost};

/// The most turns of its loops that a thread takes in one dispatch. Mesa stops at 65,535.
const MOST_TURNS: u64 = 40_000;
/// The most that looking a brush up adds.
const BRUSH_TURNS: u64 = 56;
/// A paused cell keeps its colours and its areas, and each layer under another keeps its colours.
const PAUSE_WORDS: usize = 3 * (SIDE * SIDE) as usize;
const LAYER_WORDS: usize = 2 * (SIDE * SIDE) as usize;
/// So many bands are sorted at a time, which bounds the host's memory.
const BANDS_AT_ONCE: usize = 64;

/// A cell, or a part of one with a long list. It has the layout of `Cell` in `coverage/cell.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, Zeroable)]
#[repr(C)]
pub(in crate::raster::gpu) struct Cell {
    pub place: u32,
    pub first: u32,
    pub end: u32,
    pub scratch: u32,
}

/// What a cell asks of the kernel that draws it.
#[derive(Clone, Copy, Default)]
struct Wants {
    is_rich: bool,
    has_brushes: bool,
    mixes: bool,
    is_resumed: bool,
    is_paused: bool,
    scratch_words: usize,
    cost: u64,
}

/// The cells of one band, with their places in its own commands.
#[derive(Default)]
struct Band {
    cells: Vec<(Cell, Wants)>,
    commands: Vec<Command>,
}

/// The cells of one dispatch.
#[derive(Default)]
struct Batch {
    cells: Vec<Cell>,
    commands: Vec<Command>,
    wants: Wants,
}

impl Compiler<'_> {
    /// The tile's pixels are at `corner` of the framebuffer, and its samples are in the plane of
    /// colours unless it has only the background.
    pub(super) fn cover(
        &mut self,
        all: &Coverage,
        brushes: &Brushes,
        corner: [i32; 2],
    ) -> Result<()> {
        let (tile, gpu, has_colors) = (self.tile, self.gpu, self.has_colors);
        let span = |start: u32, length: u32| start / SIDE..(start + length).div_ceil(SIDE);
        let (columns, rows) = (span(tile.x, tile.width), span(tile.y, tile.height));
        let most_commands = gpu.folding.capacity / 2;
        let most_words = 4 * gpu.tiling.area as usize;
        let most_cells = (gpu.groups_in_row as usize).saturating_pow(2);
        let mut batches = [Batch::default(), Batch::default()];
        for rows in Vec::from_iter(rows.clone().zip(0u32..)).chunks(BANDS_AT_ONCE) {
            let lists = || vec![CellList::default(); columns.len()];
            let sort = |lists: &mut Vec<CellList>, &(band, row): &(u32, u32)| {
                lists.iter_mut().for_each(CellList::clear);
                cells::sort(all, &brushes.places, band as usize, columns.start, lists);
                Band::of(lists, row, has_colors, most_commands)
            };
            for band in rows.par_iter().map_init(lists, sort).collect::<Vec<_>>() {
                for (cell, wants) in band.cells {
                    if wants.scratch_words > most_words {
                        return Err(failure(
                            "its limits are too low for groups that are nested so deeply",
                        ));
                    }
                    let batch = &mut batches[usize::from(wants.is_rich)];
                    let commands = &band.commands[cell.first as usize..cell.end as usize];
                    // The parts of a cell are each first in a batch, and so find their scratch again.
                    let is_full = wants.is_resumed
                        || wants.is_paused
                        || batch.commands.len() + commands.len() + batch.cells.len()
                            > most_commands
                        || batch.wants.scratch_words + wants.scratch_words > most_words
                        || batch.wants.cost + wants.cost > gpu.budget
                        || batch.cells.len() == most_cells;
                    if is_full {
                        self.draw_cells(std::mem::take(batch), brushes, corner)?;
                    }
                    batch.add(cell, wants, commands);
                }
            }
        }
        batches.into_iter().try_for_each(|batch| self.draw_cells(batch, brushes, corner))
    }

    fn draw_cells(
        &mut self,
        Batch { cells, commands, wants }: Batch,
        brushes: &Brushes,
        corner: [i32; 2],
    ) -> Result<()> {
        if cells.is_empty() {
            return Ok(());
        }
        let mut records = Pages::new(self.gpu, size_of::<Command>());
        records.add(bytemuck::cast_slice(&commands));
        let first_cell = records.add(bytemuck::cast_slice(&cells));
        let records = records.upload("cells", TextureFormat::Rgba32Uint)?;
        let [table, atlas] = &brushes.views;
        let group = self
            .gpu
            .bind(Group::Cells, &[&records, table, atlas].map(BindingResource::TextureView));
        let (entry, threads) = match wants.is_rich {
            true => (Entry::CoverPixels, cells.len() as u32 * SIDE * SIDE),
            false => (Entry::CoverRows, cells.len() as u32 * SIDE),
        };
        let kernel =
            Kernel { varying: wants.has_brushes, mixed: wants.mixes, ..Kernel::plain(entry) };
        let params = self.uniforms.push(&CoverParams {
            grid: GridParams::of(&self.grid()),
            color_plane: self.color_plane(),
            corner,
            threads,
            first_cell,
        });
        self.needs.scratch_words = self.needs.scratch_words.max(wants.scratch_words);
        let call = Call { geometry: Some(&group), ..Call::bare(kernel) };
        self.dispatch(call, params, Size::Line(threads.div_ceil(GROUP_SIZE)), threads.into());
        self.charge(wants.cost);
        Ok(())
    }
}

impl Band {
    /// Cuts each list that is too long for one dispatch into parts.
    fn of(lists: &[CellList], row: u32, has_colors: bool, most_commands: usize) -> Self {
        let mut band = Self::default();
        band.commands.reserve(lists.iter().map(|list| list.commands.len()).sum());
        for (column, list) in (0..).zip(lists) {
            let (mut rest, mut is_resumed) = (&list.commands[..], false);
            while !rest.is_empty() {
                let (mut wants, mut length, mut turns) =
                    (Wants { is_resumed, ..Wants::default() }, 0, 0);
                let fits = |length: usize, it: &Command| {
                    length == 0 || length + it.records() <= most_commands
                };
                while let Some(command) =
                    rest.get(length).filter(|it| turns < MOST_TURNS && fits(length, it))
                {
                    turns += 3
                        + u64::from(command.edges + command.solids)
                        + BRUSH_TURNS * u64::from(command.has_brush());
                    (wants.has_brushes, wants.mixes) =
                        (wants.has_brushes | command.has_brush(), wants.mixes | command.mixes());
                    length += command.records();
                }
                wants.is_paused = length < rest.len();
                let is_cut = wants.is_paused || is_resumed;
                wants.is_rich = list.is_rich || has_colors || is_cut;
                wants.scratch_words = if is_cut || list.depth > 0 {
                    PAUSE_WORDS + list.depth * LAYER_WORDS
                } else {
                    0
                };
                wants.cost =
                    turns * if wants.is_rich { cost::RICH_CELL_TURN } else { cost::CELL_TURN };
                let first = band.commands.len() as u32;
                band.cells.push((
                    Cell {
                        place: row << 16 | column,
                        first,
                        end: first + length as u32,
                        scratch: 0,
                    },
                    wants,
                ));
                band.commands.extend_from_slice(&rest[..length]);
                (rest, is_resumed) = (&rest[length..], true);
            }
        }
        band
    }
}

impl Batch {
    fn add(&mut self, cell: Cell, wants: Wants, commands: &[Command]) {
        let (all, first) = (&mut self.wants, self.commands.len() as u32);
        let scratch = all.scratch_words as u32
            | u32::from(wants.is_resumed)
            | u32::from(wants.is_paused) << 1;
        self.cells.push(Cell { first, end: first + commands.len() as u32, scratch, ..cell });
        self.commands.extend_from_slice(commands);
        (all.is_rich, all.has_brushes, all.mixes) =
            (wants.is_rich, all.has_brushes | wants.has_brushes, all.mixes | wants.mixes);
        (all.scratch_words, all.cost) =
            (all.scratch_words + wants.scratch_words, all.cost + wants.cost);
    }
}
