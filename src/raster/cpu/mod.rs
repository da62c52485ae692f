//! The CPU back end: the reference's pixels, from cache-sized bands on all threads.
//!
//! Threads first transform primitives and sort them into bands of rows. Then each band belongs to
//! one thread, which draws it in order and resolves it while it is still in the cache.

mod bins;
mod depth;
mod ellipse;
mod figure;
mod line;
mod pen;
mod space;
mod spans;

use rayon::prelude::*;

use super::reference::resolve;
use super::{Backdrop, Grid, Region, Tiling};
use crate::color::Color;
use crate::plan::{Canvas, Plan};
use bins::Banding;

/// Only a band's samples are held at a time, so a tile can be larger than a GPU's.
pub(crate) const TILING: Tiling = Tiling { side: 1 << 14, area: 1 << 24 };
/// How many primitives are sorted before the bands draw them, which bounds the bins' memory.
const WAVE_PRIMITIVES: usize = 1 << 21;

/// Primitives that one thread, or a few, will sort.
enum Task<'a> {
    Space(space::Task<'a>),
    Figure(figure::Task<'a>),
}

enum Sorted<'a> {
    Space(space::Sorted<'a>),
    Figure(figure::Sorted<'a>),
}

/// A band's samples.
struct Band {
    index: usize,
    region: Region,
    colors: Vec<Color>,
    /// The nearest depth, and below it the id that won there. Empty until a mesh needs it.
    nearest: Vec<u64>,
    /// The translucent layer that blended last. Empty until one does.
    touched: Vec<u32>,
}

/// The pixels of one tile.
pub(crate) fn render(plan: &Plan, tile: Region, backdrop: Backdrop<'_>) -> Vec<Color> {
    let canvas = &plan.canvas;
    let has_depth = !(plan.space.surfaces.is_empty() && plan.space.wires.is_empty());
    let banding =
        Banding::new(Grid::upright(canvas, tile), canvas.aa, if has_depth { 12 } else { 4 });
    let flat_banding = Banding { grid: Grid::of_figures(canvas, tile), ..banding };
    let mut tasks: Vec<Task<'_>> =
        space::tasks(&plan.space, &banding.grid).map(Task::Space).collect();
    tasks.extend(plan.figures.iter().flat_map(figure::tasks).map(Task::Figure));

    // Zeroed memory is not touched until a band's own thread fills it.
    let mut pixels = vec![[0u8; 4]; tile.area()];
    let rows = banding.rows() as u32 / canvas.aa;
    let band_pixels = rows as usize * tile.width as usize;
    let mut bands: Vec<Option<Band>> = (0..banding.count()).map(|_| None).collect();
    let mut waiting = &tasks[..];
    loop {
        let mut primitives = 0;
        let is_past_wave = |task: &Task<'_>| {
            let so_far = primitives;
            primitives += task.primitives();
            so_far >= WAVE_PRIMITIVES
        };
        let wave;
        (wave, waiting) =
            waiting.split_at(waiting.iter().position(is_past_wave).unwrap_or(waiting.len()));
        let sorted: Vec<Sorted<'_>> = (wave.par_iter())
            .map(|task| match task {
                Task::Space(task) => Sorted::Space(task.sort(&banding)),
                Task::Figure(task) => Sorted::Figure(task.sort(canvas, &flat_banding)),
            })
            .collect();

        let outputs = bytemuck::cast_slice_mut(&mut pixels).par_chunks_mut(band_pixels);
        outputs.zip(&mut bands).enumerate().with_max_len(1).for_each(|(index, (output, kept))| {
            let mut band = kept.take().unwrap_or_else(|| {
                let height = (output.len() / tile.width as usize) as u32;
                let region = Region { y: tile.y + index as u32 * rows, height, ..tile };
                let behind = backdrop.map(|pixels| &pixels[index * band_pixels..][..output.len()]);
                let colors = resolve::clear(canvas, region, behind);
                Band { index, region, colors, nearest: Vec::new(), touched: Vec::new() }
            });
            band.draw(plan, &sorted);
            match waiting {
                [] => band.resolve(canvas, output),
                _ => *kept = Some(band),
            }
        });
        if waiting.is_empty() {
            return pixels.into_iter().map(Color::from).collect();
        }
    }
}

impl Task<'_> {
    fn primitives(&self) -> usize {
        match self {
            Self::Space(task) => task.primitives(),
            Self::Figure(task) => task.primitives(),
        }
    }
}

impl Band {
    fn draw(&mut self, plan: &Plan, sorted: &[Sorted<'_>]) {
        let meshes = sorted.iter().map_while(|sorted| match sorted {
            Sorted::Space(sorted) => Some(sorted),
            Sorted::Figure(_) => None,
        });
        space::draw(&plan.space, meshes, &Grid::upright(&plan.canvas, self.region), self);
        let grid = Grid::of_figures(&plan.canvas, self.region);
        for sorted in sorted {
            if let Sorted::Figure(sorted) = sorted {
                sorted.draw(&grid, self);
            }
        }
    }

    fn resolve(&self, canvas: &Canvas, pixels: &mut [Color]) {
        let width = self.region.width as usize;
        match canvas.aa {
            1 => pixels.copy_from_slice(&self.colors),
            2 => average::<2>(&self.colors, width, pixels),
            4 => average::<4>(&self.colors, width, pixels),
            _ => average::<8>(&self.colors, width, pixels),
        }
    }
}

fn average<const AA: usize>(samples: &[Color], width: usize, pixels: &mut [Color]) {
    for (rows, pixels) in samples.chunks(width * AA * AA).zip(pixels.chunks_mut(width)) {
        let rows = rows.as_chunks::<AA>().0;
        for (x, pixel) in pixels.iter_mut().enumerate() {
            let block: [[Color; AA]; AA] = std::array::from_fn(|row| rows[row * width + x]);
            let block = block.as_flattened();
            // Most pixels are of one colour, which is its own mean.
            let mixed =
                block.iter().fold(0, |bits, color| bits | (color.packed() ^ block[0].packed()));
            *pixel = if mixed == 0 { block[0] } else { resolve::mean(block.iter().copied()) };
        }
    }
}
