//! The CPU back end: the reference's pixels, from cache-sized bands on all threads.
//!
//! Threads first transform a wave of primitives and bin them by bands of rows. Then each band
//! belongs to one thread, which draws it in order and resolves it while it is still in the cache.

mod bins;
mod circle;
mod count;
mod coverage;
mod ellipse;
mod image;
mod line;
mod maps;
mod meshes;
mod plotter;
mod resolve;
mod scatter;
mod shapes;
mod spans;
pub(crate) mod vector;
mod waves;

use rayon::prelude::*;

use super::rules::studio::Stage;
use super::{Backdrop, Region, SampleGrid, Tiling, Visibility};
use crate::color::Color;
use crate::plan::meshes::Meshes;
use crate::plan::{Canvas, Pass, Plan};
use crate::pool::Pool;
use bins::{Banding, Bins};
pub(crate) use count::count_hits;
use meshes::{MeshTask, PackedVertex, Veils, ZBuffer};
use plotter::Touched;
use vector::Level;
use waves::{WavePart, Waves};

/// Only a band's samples are held at a time, so a tile can be larger than a GPU's.
pub(crate) const TILING: Tiling = Tiling { side: 1 << 14, area: 1 << 24 };

/// The instructions to draw with, and the memory to draw in.
pub(crate) struct Cpu {
    level: Level,
    bins: Pool<Bins>,
    vertices: Pool<Vec<PackedVertex>>,
    buffers: Pool<BandBuffers>,
    z_buffers: Pool<ZBuffer>,
    point_buffers: Pool<shapes::PointBuffer>,
    texels: Pool<Vec<u32>>,
    coverage: Pool<coverage::CoverageBuffers>,
}

/// What a band draws in and with. Each is empty until it is needed.
#[derive(Default)]
struct BandBuffers {
    /// Without anti-aliasing, the picture's own pixels serve.
    colors: Vec<Color>,
    nearest: ZBuffer,
    veils: Veils,
    touched: Touched,
    stamps: circle::Stamps,
}

impl Cpu {
    pub fn new(level: Level) -> Self {
        let (bins, vertices, buffers, z_buffers, point_buffers, texels, coverage) =
            Default::default();
        Self { level, bins, vertices, buffers, z_buffers, point_buffers, texels, coverage }
    }

    /// Draws the `pixels` of one tile.
    pub fn render(&self, plan: &Plan, tile: Region, backdrop: Backdrop, pixels: &mut [Color]) {
        let Some(all) = &plan.coverage else {
            return self.passes(plan, tile, backdrop, pixels, None);
        };
        if !plan.passes.is_empty() {
            self.passes(plan, tile, backdrop, pixels, None);
        }
        let is_blank = plan.passes.is_empty() && backdrop == Backdrop::Background;
        self.cover(all, tile, is_blank.then_some(plan.canvas.background), pixels);
    }

    /// Draws a tile of a plan that [shows its arrays](Plan::shows_its_arrays).
    pub fn render_visible(&self, plan: &Plan, tile: Region, pixels: &mut [Color]) -> Visibility {
        let mut all = blank(tile);
        self.passes(plan, tile, Backdrop::Background, pixels, Some(&mut all));
        all
    }

    fn passes(
        &self,
        plan: &Plan,
        tile: Region,
        backdrop: Backdrop,
        pixels: &mut [Color],
        visible: Option<&mut Visibility>,
    ) {
        let (canvas, level) = (&plan.canvas, self.level);
        let has_depth = plan.meshes().is_some_and(|meshes| meshes.ink().is_none());
        let upright =
            Banding::new(SampleGrid::upright(canvas, tile), if has_depth { 8 } else { 4 });
        let flat = Banding { grid: SampleGrid::of_shapes(canvas, tile), ..upright };
        let band_pixels = upright.rows() / canvas.aa as usize * tile.width as usize;
        let mut kept = band_states(&upright, visible);

        let maps = plan.meshes().map_or(Vec::new(), |meshes| self.maps(meshes));

        let draw_wave = |wave: &[WavePart<'_>], is_last: bool| {
            let bands = pixels.par_chunks_mut(band_pixels).zip(&mut kept).enumerate();
            bands.with_max_len(1).for_each(|(band, (pixels, (kept, visible)))| {
                let mut buffers = kept.take().unwrap_or_else(|| {
                    let mut buffers = self.band_buffers();
                    resolve::clear(canvas, tile.width, backdrop, &mut buffers.colors, pixels);
                    buffers
                });
                let BandBuffers { colors, nearest, veils, touched, stamps } = &mut buffers;
                let samples = if canvas.aa == 1 { &mut *pixels } else { &mut colors[..] };
                for part in wave {
                    match part {
                        WavePart::Meshes(meshes, binned) => meshes::draw(
                            level,
                            meshes,
                            &Stage::new(&meshes.studio, &maps),
                            binned,
                            &upright.band(band),
                            (nearest, veils),
                            samples,
                        ),
                        WavePart::Primitives(binned) => {
                            shapes::draw(level, binned, &flat.band(band), touched, stamps, samples)
                        }
                        WavePart::Image(image) => {
                            image::draw(image, canvas.aa, &upright.band(band).grid, samples)
                        }
                    }
                }
                if is_last {
                    resolve::average(level, canvas.aa, colors, tile.width as usize, pixels);
                    visible.iter_mut().for_each(|planes| nearest.copy_to(planes));
                    self.buffers.give(buffers);
                } else {
                    *kept = Some(buffers);
                }
            });
        };
        Waves::run(self, draw_wave, |waves| {
            for pass in &plan.passes {
                match pass {
                    Pass::Meshes(meshes) => waves.add_meshes(
                        meshes,
                        meshes::tasks(self, meshes, &upright.grid),
                        &upright,
                    ),
                    Pass::Primitives(chunks) => waves.add_primitives(chunks, canvas, &flat),
                    Pass::Image(image) => waves.add_image(image),
                }
            }
        });
        if !maps.is_empty() {
            self.texels.give(maps);
        }
    }

    /// The nearest triangle at each sample of one tile.
    pub fn visibility(&self, meshes: &Meshes, canvas: &Canvas, tile: Region) -> Visibility {
        let (banding, mut all) = (Banding::new(SampleGrid::upright(canvas, tile), 8), blank(tile));
        let mut kept = band_states(&banding, Some(&mut all));
        let draw_wave = |wave: &[WavePart<'_>], is_last: bool| {
            kept.par_iter_mut().enumerate().with_max_len(1).for_each(|(band, (kept, visible))| {
                let (band, mut buffers) =
                    (banding.band(band), kept.take().unwrap_or_else(|| self.band_buffers()));
                if let [WavePart::Meshes(_, binned)] = wave {
                    for mesh in binned.iter().filter(|mesh| mesh.reaches(&band)) {
                        buffers.nearest.cover(&band.grid);
                        mesh.rasterize(self.level, meshes, &band, &mut buffers.nearest);
                    }
                }
                if is_last {
                    visible.iter_mut().for_each(|planes| buffers.nearest.copy_to(planes));
                    self.buffers.give(buffers);
                } else {
                    *kept = Some(buffers);
                }
            });
        };
        let tasks = self.culled(None, meshes, &meshes.surfaces, &banding.grid).into_iter();
        Waves::run(self, draw_wave, |waves| waves.add_meshes(meshes, tasks, &banding));
        all
    }

    fn band_buffers(&self) -> BandBuffers {
        let mut buffers = self.buffers.take();
        buffers.nearest.clear();
        buffers.touched.clear();
        buffers
    }

    /// An empty one for each band.
    fn z_buffers(&self, banding: &Banding) -> Vec<ZBuffer> {
        let mut bands = Vec::from_iter((0..banding.count()).map(|_| self.z_buffers.take()));
        bands.iter_mut().for_each(ZBuffer::clear);
        bands
    }

    /// Draws `tasks` into the Z-buffers of a tile's `bands`.
    fn deepen(
        &self,
        meshes: &Meshes,
        tasks: Vec<MeshTask<'_>>,
        banding: &Banding,
        bands: &mut [ZBuffer],
    ) {
        let draw_wave = |wave: &[WavePart<'_>], _| {
            bands.par_iter_mut().enumerate().with_max_len(1).for_each(|(band, nearest)| {
                let band = banding.band(band);
                nearest.cover(&band.grid);
                if let [WavePart::Meshes(_, binned)] = wave {
                    binned
                        .iter()
                        .for_each(|mesh| mesh.rasterize(self.level, meshes, &band, nearest));
                }
            });
        };
        Waves::run(self, draw_wave, |waves| waves.add_meshes(meshes, tasks.into_iter(), banding));
    }
}

fn blank(tile: Region) -> Visibility {
    Visibility { depths: vec![0; tile.area()], ids: vec![0; tile.area()] }
}

/// A band's buffers between waves, and where its depths and ids go if they are wanted.
type BandState<'a> = (Option<BandBuffers>, Option<[&'a mut [u32]; 2]>);

fn band_states<'a>(banding: &Banding, visible: Option<&'a mut Visibility>) -> Vec<BandState<'a>> {
    let samples = banding.rows() * banding.grid.width();
    let parts = visible.map(|all| all.depths.chunks_mut(samples).zip(all.ids.chunks_mut(samples)));
    let mut parts = parts.into_iter().flatten();
    (0..banding.count()).map(|_| (None, parts.next().map(Into::into))).collect()
}
