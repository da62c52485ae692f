//! The commands that draw meshes: each batch is assembled, rasterized to ids, and shaded.

use std::cmp::Reverse;

use super::batch::{Batch, DrawRun, batches};
use super::clusters::Drawing;
use super::depth_test::DepthTest;
use super::resolve::{Shading, Unshaded};
use super::{Call, Compiler, Plane};
use crate::plan::meshes::studio::MapKind;
use crate::plan::meshes::{Draw, Meshes, Shader};
use crate::raster::culling::{Culling, Demand};
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource, Rasterizer, Sink};
use crate::raster::gpu::params::{
    BlockParams, CloudShading, DepthSink, GridParams, MaterialShading, MeshShading, MeshSource,
    RasterParams,
};
use crate::raster::gpu::sample_layout::SampleLayout;
use crate::raster::gpu::uploads::Uploads;

/// Culling takes many dispatches. They pay for so many instances, or for so many triangles.
const MANY_INSTANCES: usize = 64;
const MANY_TRIANGLES: usize = 1 << 16;

/// The draws of one list that reach the tile.
#[derive(Default)]
pub(super) struct Batches<'a> {
    pub all: Vec<Batch<'a>>,
    pub culling: Culling<'a>,
}

impl Compiler<'_> {
    pub(super) fn meshes(&mut self, meshes: &Meshes, uploads: &Uploads) {
        let [grid, translucent, wires] =
            [&meshes.grid, &meshes.translucent, &meshes.wires].map(|it| self.batches(it, true));
        let surfaces = self.opaque_batches(&meshes.surfaces, true);
        if !grid.all.is_empty() {
            self.clear(DepthTest::TwoPasses.planes());
            self.draw_batches(meshes, &grid, DepthTest::TwoPasses, uploads);
            self.shade();
        }
        if self.keeps_planes {
            self.clear(DepthTest::TwoPasses.planes());
            self.draw_batches(meshes, &surfaces, DepthTest::TwoPasses, uploads);
        } else if !translucent.all.is_empty() {
            self.clear(DepthTest::TwoPasses.planes());
            self.draw_batches(meshes, &surfaces, DepthTest::TwoPasses, uploads);
            self.peel(meshes, &translucent, uploads);
        } else if meshes.shows_surfaces() && !surfaces.all.is_empty() {
            let test = DepthTest::for_surfaces(&surfaces, self.gpu.pipelines.tier);
            self.clear(test.planes());
            self.draw_batches(meshes, &surfaces, test, uploads);
        }
        if wires.all.is_empty() {
            return;
        }
        self.shade();
        let test = if meshes.ink().is_some() { DepthTest::Off } else { DepthTest::TwoPasses };
        self.clear(test.planes());
        let occlusion = DepthTest::Occlusion(meshes.reach);
        match &surfaces.all[..] {
            // It is assembled already.
            [only] if meshes.shows_surfaces() && translucent.all.is_empty() => {
                self.rasterize_batch(meshes, &surfaces, only, occlusion, uploads);
            }
            _ => self.draw_unshaded(meshes, &surfaces, occlusion, uploads),
        }
        self.draw_batches(meshes, &wires, test, uploads);
    }

    /// Leaves the nearest triangles' ids and depths in the planes.
    pub fn visibility(&mut self, meshes: &Meshes, uploads: &Uploads) {
        self.clear(Plane::Ids..=Plane::Depths);
        // A batch has one kind of primitive, and no gap in its ids for a draw that is not seen.
        let grid = self.grid();
        let kind = |draw: &Draw| grid.samples_of(draw.bounds).map(|_| draw.chunk.corners);
        for draws in meshes.surfaces.chunk_by(|one, next| kind(one) == kind(next)) {
            let mut batches = self.opaque_batches(draws, true);
            batches.all.iter_mut().for_each(|batch| batch.first_id += draws[0].first_id - 1);
            self.draw_unshaded(meshes, &batches, DepthTest::TwoPasses, uploads);
        }
    }

    fn batches<'d>(&self, draws: &'d [Draw], to_shade: bool) -> Batches<'d> {
        let seen = draws.iter().filter(|draw| self.grid().samples_of(draw.bounds).is_some());
        Batches { all: batches(seen, self.gpu.folding.capacity, to_shade), ..Batches::default() }
    }

    /// The same with clusters, where those pay. In a deep tile the nearest batch is first, to hide the others.
    pub(super) fn opaque_batches<'d>(&self, draws: &'d [Draw], to_shade: bool) -> Batches<'d> {
        let pays = |Demand { draws, triangles, may_cull }| {
            may_cull && (draws >= MANY_INSTANCES || triangles >= MANY_TRIANGLES)
        };
        let (grid, mut all) = (self.grid(), self.batches(draws, to_shade).all);
        let culling = Culling::new(draws, &grid, true, pays);
        all.iter_mut().for_each(|batch| batch.find_instances(&culling, &grid, self.gpu));
        if culling.is_deep {
            all.sort_by_cached_key(|batch| Reverse(batch.depths().iter().sum::<u32>()));
        }
        Batches { all, culling }
    }

    /// A batch can claim samples after an earlier one was shaded.
    pub(super) fn draw_batches(
        &mut self,
        meshes: &Meshes,
        batches: &Batches<'_>,
        test: DepthTest,
        uploads: &Uploads,
    ) {
        for batch in &batches.all {
            self.shade();
            // A lone batch is still there from the peel before.
            if batches.all.len() > 1 || !matches!(test, DepthTest::Peel(1..)) {
                self.assemble(meshes.lighting, batch, uploads);
            }
            self.unshaded = Some(self.rasterize_batch(meshes, batches, batch, test, uploads));
            // The kernel that resolves has no binding left for materials.
            if batch.members[0].draw.shader == Shader::Material {
                self.shade();
            }
        }
    }

    pub(super) fn draw_unshaded(
        &mut self,
        meshes: &Meshes,
        batches: &Batches<'_>,
        test: DepthTest,
        uploads: &Uploads,
    ) {
        for batch in &batches.all {
            self.assemble(meshes.lighting, batch, uploads);
            self.rasterize_batch(meshes, batches, batch, test, uploads);
        }
    }

    /// Rasterizes the batch that is assembled, and gives what it takes to shade its ids.
    fn rasterize_batch(
        &mut self,
        meshes: &Meshes,
        batches: &Batches<'_>,
        batch: &Batch<'_>,
        test: DepthTest,
        uploads: &Uploads,
    ) -> Unshaded {
        let (grid, first, first_id) =
            (GridParams::of(&self.grid()), batch.members[0].draw, batch.first_id);
        let depth = test.params(batch, self.layout.words() as u32);
        // Any member may meet the clipped primitives of another.
        let clipping = batch.members.iter().any(|member| member.draw.bounds.is_none());
        let corners = first.chunk.corners as u32;
        let kernel =
            Kernel { corners, clipping, ..Kernel::new(Entry::Resolve, PrimitiveSource::Meshes) };
        let source = MeshSource { first_id, ..MeshSource::default() };
        let params = RasterParams { grid, source, sink: depth, ..RasterParams::default() };
        let runs = batch.runs(self.gpu.chunking.primitives);
        let clusters = self.cluster_lists(batch, &batches.culling, uploads);
        let is_shuffled =
            test == DepthTest::TwoPasses && batches.culling.is_deep && batches.all.len() > 1;
        for &sink in test.sinks() {
            let (peeling, resetting) =
                (matches!(test, DepthTest::Peel(_)), is_shuffled && sink == Sink::Nearest);
            let drawing = (Kernel { sink, peeling, resetting, ..kernel }, params);
            runs.iter().for_each(|run| self.draw_run(run, drawing, clusters.coarse_words, uploads));
            match sink {
                Sink::Claim => self.draw_chosen(&clusters, drawing),
                _ => self.cull_and_draw(&clusters, meshes.lighting, drawing),
            }
        }
        let textured = batch.members.iter().any(|member| member.draw.chunk.surface.slots > 0);
        Unshaded {
            kernel: Kernel {
                varying: test != DepthTest::Off,
                shader: first.shader,
                textured,
                sink: if test == DepthTest::Packed { Sink::Packed } else { Sink::Latest },
                ..kernel
            },
            grid,
            blocks: BlockParams { id_mask: depth.id_mask, ..self.blocks_of(batch) },
            shading: shading(meshes, first, first_id, batch.records, uploads),
        }
    }

    fn draw_run(
        &mut self,
        run: &DrawRun,
        (kernel, params): Drawing,
        coarse_words: u32,
        uploads: &Uploads,
    ) {
        let kernel = Kernel { masked: run.is_masked, culling: run.culls != 0, ..kernel };
        let call = Call { kernel, geometry: None, tables: uploads.materials() };
        let params = RasterParams {
            source: MeshSource { radius: run.radius, ..params.source },
            sink: DepthSink { culls: run.culls, ..params.sink },
            first: run.records.start,
            count: run.records.len() as u32,
            ..params
        };
        let kind = match (kernel.corners, run.radius) {
            (3, _) => Rasterizer::Triangle,
            (_, 0) => return self.rasterize(Rasterizer::Line, call, params),
            _ => Rasterizer::Wire,
        };
        let at = self.draw_small(kind, call, params);
        self.draw_large(call, (params, at), params.count, coarse_words);
    }

    /// The blocks of samples that a batch can reach.
    fn blocks_of(&self, batch: &Batch<'_>) -> BlockParams {
        let (grid, mut low, mut high) = (self.grid(), [i32::MAX; 2], [0; 2]);
        for samples in batch.members.iter().filter_map(|member| grid.samples_of(member.draw.bounds))
        {
            let [first, end] = SampleLayout::blocks_of(&grid, samples);
            low = [0, 1].map(|axis| low[axis].min(first[axis]));
            high = [0, 1].map(|axis| high[axis].max(end[axis]));
        }
        BlockParams { low, high, ..self.all_blocks() }
    }
}

/// For a batch that starts with `draw`, and has `count` ids from `first_id` on.
fn shading(meshes: &Meshes, draw: &Draw, first_id: u32, count: u32, uploads: &Uploads) -> Shading {
    let (studio, padding) = (&meshes.studio, [0; 2]);
    match draw.shader {
        Shader::Gouraud => {
            let (ink, is_perspective) = (draw.color.packed(), meshes.is_perspective().into());
            Shading::Meshes(MeshShading { first_id, count, ink, is_perspective })
        }
        Shader::Material => {
            let [occlusion, shadow] =
                [MapKind::Occlusion, MapKind::Shadow].map(|it| studio.map(it));
            let shading = MaterialShading {
                first_id,
                count,
                padding,
                lights: studio.lights,
                occlusion,
                shadow,
            };
            Shading::Materials(shading.into(), uploads.materials().cloned())
        }
        Shader::Cloud => Shading::Cloud(CloudShading {
            first_id,
            count,
            padding,
            eye_dome: studio.map(MapKind::EyeDome),
        }),
    }
}
