//! The CPU back end: the reference's pixels, from cache-sized bands on all threads.
//!
//! Threads first transform a wave of primitives and sort them into bands of rows. Then each band
//! belongs to one thread, which draws it in order and resolves it while it is still in the cache.

mod bins;
mod circle;
mod count;
mod ellipse;
mod figure;
mod line;
mod pen;
mod resolve;
mod space;
mod spans;
pub(crate) mod vector;

use rayon::prelude::*;

use super::{Backdrop, Grid, Nearest, Region, Tiling};
use crate::color::Color;
use crate::plan::{Canvas, Plan};
use crate::spare::Spare;
use bins::{Banding, Bins};
pub(crate) use count::count_points;
use pen::Touched;
use space::{Vertex, ZBuffer};
use vector::Level;

/// Only a band's samples are held at a time, so a tile can be larger than a GPU's.
pub(crate) const TILING: Tiling = Tiling { side: 1 << 14, area: 1 << 24 };
/// How many primitives are sorted before the bands draw them, which bounds the bins' memory.
const WAVE_PRIMITIVES: usize = 1 << 21;

/// The instructions to draw with, and the memory to draw in.
pub(crate) struct Cpu {
    level: Level,
    bins: Spare<Bins>,
    vertices: Spare<Vec<Vertex>>,
    planes: Spare<Planes>,
    sheets: Spare<figure::Sheet>,
}

/// Primitives that one thread, or a few, will sort.
enum Task<'a> {
    Space(space::Task<'a>),
    Figure(figure::Task<'a>),
}

/// Primitives in their bins. Meshes are drawn first.
#[derive(Default)]
struct Wave<'a> {
    meshes: Vec<space::Sorted<'a>>,
    figures: Vec<figure::Sorted<'a>>,
    is_last: bool,
}

/// What a band draws in and with. Each plane is empty until it is needed.
#[derive(Default)]
struct Planes {
    /// Without anti-aliasing, the picture's own pixels serve.
    colors: Vec<Color>,
    nearest: ZBuffer,
    touched: Touched,
    stamps: circle::Stamps,
}

impl Cpu {
    pub fn new(level: Level) -> Self {
        let (bins, vertices, planes, sheets) = Default::default();
        Self { level, bins, vertices, planes, sheets }
    }

    /// Draws the `pixels` of one tile.
    pub fn render(&self, plan: &Plan, tile: Region, backdrop: Backdrop<'_>, pixels: &mut [Color]) {
        let (canvas, space) = (&plan.canvas, &plan.space);
        let has_depth = space.ink().is_none() && space.surfaces.len() + space.wires.len() > 0;
        let banding = Banding::new(Grid::upright(canvas, tile), if has_depth { 8 } else { 4 });
        let meshes = space::tasks(space, &banding.grid).map(Task::Space);
        let figures =
            figure::tasks(&plan.figures, banding.grid.len()).into_iter().map(Task::Figure);
        let flat_banding = Banding { grid: Grid::of_figures(canvas, tile), ..banding };
        let band_pixels = banding.rows() / canvas.aa as usize * tile.width as usize;
        let mut kept: Vec<Option<Planes>> = (0..banding.count()).map(|_| None).collect();
        self.for_each_wave(meshes.chain(figures), canvas, [banding, flat_banding], |wave| {
            let bands = pixels.par_chunks_mut(band_pixels).zip(&mut kept).enumerate();
            bands.with_max_len(1).for_each(|(band, (pixels, kept))| {
                let mut planes = kept.take().unwrap_or_else(|| {
                    let behind = backdrop.map(|all| &all[band * band_pixels..][..pixels.len()]);
                    let mut planes = self.planes.take();
                    resolve::clear(canvas, tile.width, behind, &mut planes.colors, pixels);
                    planes.nearest.clear();
                    planes.touched.clear();
                    planes
                });
                let Planes { colors, nearest, touched, stamps } = &mut planes;
                let samples = if canvas.aa == 1 { &mut *pixels } else { &mut colors[..] };
                space::draw(self.level, space, &wave.meshes, &banding.band(band), nearest, samples);
                figure::draw(
                    self.level,
                    &wave.figures,
                    &flat_banding.band(band),
                    touched,
                    stamps,
                    samples,
                );
                if wave.is_last {
                    resolve::average(self.level, canvas.aa, colors, tile.width as usize, pixels);
                    self.planes.give(planes);
                } else {
                    *kept = Some(planes);
                }
            });
        });
    }

    /// The nearest triangle at each pixel of one tile.
    pub fn nearest(&self, plan: &Plan, tile: Region) -> Nearest {
        let banding = Banding::new(Grid::upright(&plan.canvas, tile), 8);
        let mut bands: Vec<ZBuffer> = (0..banding.count()).map(|_| ZBuffer::default()).collect();
        let tasks = space::surface_tasks(&plan.space, &banding.grid).map(Task::Space);
        self.for_each_wave(tasks, &plan.canvas, [banding; 2], |wave| {
            bands.par_iter_mut().enumerate().with_max_len(1).for_each(|(band, nearest)| {
                let band = banding.band(band);
                nearest.cover(&band.grid);
                for mesh in &wave.meshes {
                    mesh.draw(self.level, &plan.space, &band, nearest);
                }
            });
        });
        let mut all = Nearest { depths: Vec::new(), ids: Vec::new() };
        for (depths, ids) in bands.iter().flat_map(ZBuffer::rows) {
            all.depths.extend_from_slice(bytemuck::cast_slice(depths));
            all.ids.extend_from_slice(bytemuck::cast_slice(ids));
        }
        all
    }

    /// Sorts the tasks a wave at a time, and has each wave drawn. There is at least one.
    fn for_each_wave<'a>(
        &self,
        tasks: impl Iterator<Item = Task<'a>> + Send,
        canvas: &Canvas,
        [banding, flat_banding]: [Banding; 2],
        mut draw: impl FnMut(&Wave<'a>) + Send,
    ) {
        let mut tasks = tasks.peekable();
        // From inside the pool, its threads need not be woken for each step.
        rayon::scope(|_| {
            let mut wave = Wave::default();
            while !wave.is_last {
                let (mut meshes, mut figures, mut primitives) = (Vec::new(), Vec::new(), 0);
                while let Some(task) = tasks.next_if(|_| primitives < WAVE_PRIMITIVES) {
                    match task {
                        Task::Space(task) => {
                            primitives += task.primitives();
                            meshes.push(task);
                        }
                        Task::Figure(task) => {
                            primitives += task.primitives();
                            figures.push(task);
                        }
                    }
                }
                wave.is_last = tasks.peek().is_none();
                wave.meshes.par_extend(meshes.par_iter().map(|task| task.sort(self, &banding)));
                let figures = figures.par_iter().with_max_len(1);
                wave.figures.par_extend(figures.map(|task| task.sort(self, canvas, &flat_banding)));
                draw(&wave);
                wave.meshes.drain(..).for_each(|sorted| sorted.recycle(self));
                wave.figures.drain(..).for_each(|sorted| sorted.recycle(self));
            }
        });
    }
}
