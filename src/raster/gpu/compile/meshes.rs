//! The commands that draw meshes: each batch is assembled, rasterized to ids, and shaded.

use super::batch::{Batch, Member, batches, stride};
use super::depth_test::DepthTest;
use super::resolve::{Shading, Unshaded};
use super::{Call, Compiler, Plane};
use crate::plan::meshes::studio::MapKind;
use crate::plan::meshes::{Draw, Meshes, Shader};
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource, Rasterizer};
use crate::raster::gpu::lock;
use crate::raster::gpu::params::{
    AssembleParams, BlockParams, CloudShading, DepthSink, DrawParams, GridParams, MaterialShading,
    MeshShading, MeshSource, Placement, RasterParams,
};
use crate::raster::gpu::sample_layout::SampleLayout;
use crate::raster::gpu::uploads::Uploads;

impl Compiler<'_> {
    pub(super) fn meshes(&mut self, meshes: &Meshes, uploads: &Uploads) {
        let [grid, surfaces, translucent, wires] =
            [&meshes.grid, &meshes.surfaces, &meshes.translucent, &meshes.wires]
                .map(|draws| self.batches(draws, true));
        if !grid.is_empty() {
            self.clear(DepthTest::TwoPasses.planes());
            self.draw_batches(meshes, &grid, DepthTest::TwoPasses, uploads);
            self.shade();
        }
        if self.keeps_planes {
            self.clear(DepthTest::TwoPasses.planes());
            self.draw_batches(meshes, &surfaces, DepthTest::TwoPasses, uploads);
        } else if !translucent.is_empty() {
            self.clear(DepthTest::TwoPasses.planes());
            self.draw_batches(meshes, &surfaces, DepthTest::TwoPasses, uploads);
            self.peel(meshes, &translucent, uploads);
        } else if meshes.shows_surfaces() && !surfaces.is_empty() {
            let test = DepthTest::for_surfaces(&surfaces);
            self.clear(test.planes());
            self.draw_batches(meshes, &surfaces, test, uploads);
        }
        if wires.is_empty() {
            return;
        }
        self.shade();
        let test = if meshes.ink().is_some() { DepthTest::Off } else { DepthTest::TwoPasses };
        self.clear(test.planes());
        let is_assembled = meshes.shows_surfaces() && surfaces.len() == 1 && translucent.is_empty();
        for batch in &surfaces {
            if !is_assembled {
                self.assemble(meshes, batch, uploads);
            }
            self.rasterize_batch(meshes, batch, 1, DepthTest::Occlusion(meshes.reach), uploads);
        }
        self.draw_batches(meshes, &wires, test, uploads);
    }

    /// Leaves the nearest triangles' ids and depths in the planes.
    pub fn visibility(&mut self, meshes: &Meshes, uploads: &Uploads) {
        self.clear(Plane::Ids..=Plane::Depths);
        // Each is a batch of its own, so that it keeps its ids when the one before is not seen.
        for draw in &meshes.surfaces {
            for batch in self.batches(std::slice::from_ref(draw), true) {
                self.assemble(meshes, &batch, uploads);
                self.rasterize_batch(meshes, &batch, draw.first_id, DepthTest::TwoPasses, uploads);
            }
        }
    }

    pub(super) fn batches<'d>(&self, draws: &'d [Draw], to_shade: bool) -> Vec<Batch<'d>> {
        let seen = draws.iter().filter(|draw| self.grid().samples_of(draw.bounds).is_some());
        batches(seen, self.gpu.folding.capacity, to_shade)
    }

    /// A later batch has higher ids, so it can claim samples after an earlier one was shaded.
    pub(super) fn draw_batches(
        &mut self,
        meshes: &Meshes,
        batches: &[Batch<'_>],
        test: DepthTest,
        uploads: &Uploads,
    ) {
        let mut first_id = 1;
        for batch in batches {
            self.shade();
            // A lone batch is still there from the peel before.
            if batches.len() > 1 || !matches!(test, DepthTest::Peel(1..)) {
                self.assemble(meshes, batch, uploads);
            }
            self.unshaded = Some(self.rasterize_batch(meshes, batch, first_id, test, uploads));
            // The kernel that resolves has no binding left for materials.
            if batch.members[0].draw.shader == Shader::Material {
                self.shade();
            }
            first_id += batch.records;
        }
    }

    /// Transforms and lights a batch's vertices, and writes a record for each of its primitives.
    pub(super) fn assemble(&mut self, meshes: &Meshes, batch: &Batch<'_>, uploads: &Uploads) {
        self.needs.texels = self.needs.texels.max(batch.texels);
        for &Member { draw, ref records, vertices_at } in &batch.members {
            let (chunk, vertices_at) = (&draw.chunk, batch.records + vertices_at);
            let (vertices, count) = (chunk.vertices.len() as u32, records.len() as u32);
            let stride = stride(draw) as u32;
            let params = self.uniforms.push(&AssembleParams {
                draw: DrawParams {
                    matrix: draw.matrices[0],
                    normal_matrix: draw.normal_matrix,
                    tangent_matrix: draw.tangent_matrix,
                    eye: draw.eye,
                    color: draw.color.packed(),
                    is_lit: draw.lit.into(),
                    has_colors: draw.own_colors.into(),
                    has_silhouettes: (!chunk.silhouettes.is_empty()).into(),
                    tiers_at: chunk.colors.len() as u32,
                    surface_at: (chunk.colors.len() + chunk.tiers.len()) as u32,
                    slots: chunk.surface.slots as u32,
                    first_material: draw.first_material,
                },
                lighting: meshes.lighting,
                placement: Placement {
                    first_record: records.start,
                    records: count,
                    vertices_at,
                    vertices,
                    stride,
                    clipped_at: vertices_at + stride * vertices,
                    padding: [0; 2],
                },
            });
            let (gpu, mixed, clipping) = (self.gpu, !chunk.tiers.is_empty(), draw.bounds.is_none());
            let matrices = mixed.then(|| {
                self.keep(
                    lock(&gpu.reserves).matrices.lend(gpu, bytemuck::cast_slice(&draw.matrices)),
                )
            });
            let kernel = Kernel {
                mixed,
                clipping,
                shader: if draw.shader == Shader::Material { draw.shader } else { Shader::Gouraud },
                ..Kernel::new(Entry::Transform, PrimitiveSource::Meshes)
            };
            let tables = Some(matrices.as_ref().unwrap_or(&gpu.nothing.matrices));
            let call = Call { kernel, geometry: Some(uploads.mesh(draw)), tables };
            self.needs.outcodes = self.needs.outcodes.max(chunk.vertices.len());
            self.run_threads(call, params, vertices);
            let kernel = Kernel { entry: Entry::Assemble, corners: chunk.corners as u32, ..kernel };
            self.run_threads(Call { kernel, ..call }, params, count);
        }
    }

    /// Rasterizes the batch that is assembled, and gives what it takes to shade its ids.
    pub(super) fn rasterize_batch(
        &mut self,
        meshes: &Meshes,
        batch: &Batch<'_>,
        first_id: u32,
        test: DepthTest,
        uploads: &Uploads,
    ) -> Unshaded {
        let (grid, first) = (GridParams::of(&self.grid()), batch.members[0].draw);
        let runs = batch.runs(self.gpu.chunking.primitives);
        let depth = test.params(batch, &runs, self.layout.words() as u32);
        // Any run may meet the clipped primitives of another.
        let (corners, clipping) = (first.chunk.corners as u32, runs.iter().any(|run| run.clipping));
        let kernel =
            Kernel { corners, clipping, ..Kernel::new(Entry::Resolve, PrimitiveSource::Meshes) };
        for (&sink, run) in
            test.sinks().iter().flat_map(|sink| runs.iter().map(move |run| (sink, run)))
        {
            let kind = match (corners, run.radius) {
                (3, _) => Rasterizer::Triangle,
                (_, 0) => Rasterizer::Line,
                _ => Rasterizer::Wire,
            };
            let source = MeshSource { first_id, radius: run.radius, padding: [0; 2] };
            let (first, count) = (run.records.start, run.records.len() as u32);
            let (masked, culling) = (run.is_masked, run.culls != 0);
            let kernel = Kernel {
                sink,
                masked,
                culling,
                peeling: matches!(test, DepthTest::Peel(_)),
                ..kernel
            };
            let sink = DepthSink { culls: run.culls, ..depth };
            let params = RasterParams { grid, source, sink, first, count, padding: [0; 2] };
            self.rasterize(
                kind,
                Call { kernel, geometry: None, tables: uploads.materials() },
                params,
            );
        }
        let textured = batch.members.iter().any(|member| member.draw.chunk.surface.slots > 0);
        Unshaded {
            kernel: Kernel {
                varying: test != DepthTest::Off,
                shader: first.shader,
                textured,
                ..kernel
            },
            grid,
            blocks: BlockParams { id_mask: depth.id_mask, ..self.blocks_of(batch) },
            shading: shading(meshes, first, first_id, batch.records, uploads),
        }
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
