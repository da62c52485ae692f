//! The steps that draw meshes.

use super::batch::{Batch, Member, batches};
use super::{Call, Compiler, DEPTHS, IDS};
use crate::plan::space::{Draw, Space};
use crate::raster::Grid;
use crate::raster::gpu::geometry::Words;
use crate::raster::gpu::job::Job;
use crate::raster::gpu::kernels::{Kernel, Sink, Stage};
use crate::raster::gpu::lock;
use crate::raster::gpu::plane::Plane;

/// Exact depth where a contest cannot give it: the nearest depth, then the latest id at that depth.
const TWO_PASSES: &[Sink] = &[Sink::Nearest, Sink::Claim];

impl Compiler<'_> {
    pub fn space<'w>(&mut self, space: &Space, words: impl Fn(&Draw) -> &'w Words + Copy) {
        let [surfaces, wires] = [&space.surfaces, &space.wires].map(|draws| self.batches(draws));
        if space.shows_surfaces() && !surfaces.is_empty() {
            // A contest needs the corners of whichever triangle holds a sample.
            let is_whole = surfaces.len() == 1;
            self.clear(IDS, if is_whole { IDS } else { DEPTHS });
            self.draw_all(
                space,
                &surfaces,
                if is_whole { &[Sink::Contest] } else { TWO_PASSES },
                words,
            );
        }
        if wires.is_empty() {
            return;
        }
        self.shade();
        if space.ink().is_some() {
            self.clear(IDS, IDS);
            return self.draw_all(space, &wires, &[Sink::Latest], words);
        }
        self.clear(IDS, DEPTHS);
        let is_assembled = space.shows_surfaces() && surfaces.len() == 1;
        for batch in &surfaces {
            if !is_assembled {
                self.assemble(batch, words);
            }
            self.draw(space, batch, 1, &[Sink::Occlude]);
        }
        self.draw_all(space, &wires, TWO_PASSES, words);
    }

    /// Leaves the nearest triangles' ids and depths in the planes.
    pub fn nearest<'w>(&mut self, space: &Space, words: impl Fn(&Draw) -> &'w Words + Copy) {
        self.clear(IDS, DEPTHS);
        // Each is a batch of its own, so that it keeps its ids when the one before is not seen.
        for draw in &space.surfaces {
            for batch in self.batches(std::slice::from_ref(draw)) {
                self.assemble(&batch, words);
                self.draw(space, &batch, draw.first_id, TWO_PASSES);
            }
        }
    }

    fn grid(&self) -> Grid {
        Grid::upright(&self.canvas, self.tile)
    }

    fn batches<'d>(&self, draws: &'d [Draw]) -> Vec<Batch<'d>> {
        let seen = draws.iter().filter(|draw| self.grid().samples_of(draw.bounds).is_some());
        batches(seen, self.gpu.folding.capacity)
    }

    /// A later batch has higher ids, so it can claim samples after an earlier one was shaded.
    fn draw_all<'w>(
        &mut self,
        space: &Space,
        batches: &[Batch<'_>],
        sinks: &[Sink],
        words: impl Fn(&Draw) -> &'w Words + Copy,
    ) {
        let mut first_id = 1;
        for batch in batches {
            self.shade();
            self.assemble(batch, words);
            self.unshaded = Some(self.draw(space, batch, first_id, sinks));
            first_id += batch.records;
        }
    }

    /// Transforms a batch's vertices, and writes a record for each of its primitives.
    fn assemble<'w>(&mut self, batch: &Batch<'_>, words: impl Fn(&Draw) -> &'w Words) {
        self.needs.texels = self.needs.texels.max(batch.texels);
        for &Member { draw, ref records, vertices_at } in &batch.members {
            let (chunk, vertices_at) = (&draw.chunk, batch.records + vertices_at);
            let job = Job {
                matrix: draw.matrices[0],
                normal_matrix: draw.normal_matrix,
                eye: draw.eye,
                first: records.start,
                count: records.len() as u32,
                vertices_at,
                clipped_at: vertices_at + chunk.vertices.len() as u32,
                color: draw.color.packed(),
                lit: draw.lit.into(),
                ..self.job(&self.grid())
            };
            let (mixed, clipping) = (!chunk.levels.is_empty(), draw.bounds.is_none());
            let tables = match mixed {
                true => {
                    self.table(&lock(&self.gpu.pool).matrices, bytemuck::cast_slice(&draw.matrices))
                }
                false => self.gpu.nothing.tables.clone(),
            };
            let transform = Kernel {
                space: true,
                mixed,
                clipping,
                ..Kernel::new(Stage::Assemble, "transform")
            };
            let mut call = Call::new(transform, job, words(draw), &tables);
            if !draw.own_colors {
                call.job.own_colors_at = 0;
            }
            self.needs.outcodes = self.needs.outcodes.max(chunk.vertices.len());
            self.run_threads(&call, chunk.vertices.len() as u32);
            let corners = chunk.corners as u32;
            self.for_each(&call.with(Kernel { entry: "assemble", corners, ..transform }));
        }
    }

    /// Draws an assembled batch into each of `sinks`, and gives the call that would shade it.
    fn draw(&mut self, space: &Space, batch: &Batch<'_>, first_id: u32, sinks: &[Sink]) -> Call {
        let (grid, first) = (self.grid(), batch.members[0].draw);
        let mut job = Job {
            paint_low: [i32::MAX; 2],
            paint_high: [0; 2],
            count: batch.records,
            first_id,
            color: first.color.packed(),
            perspective: space.is_perspective().into(),
            reach: space.reach,
            ..self.job(&grid)
        };
        for samples in batch.members.iter().filter_map(|member| grid.samples_of(member.draw.bounds))
        {
            let [low, high] = Plane::blocks_of(&grid, samples);
            job.paint_low = [0, 1].map(|axis| job.paint_low[axis].min(low[axis]));
            job.paint_high = [0, 1].map(|axis| job.paint_high[axis].max(high[axis]));
        }
        let runs = batch.runs(self.gpu.chunking.primitives);
        if sinks == [Sink::Contest] {
            job = batch.with_levels(&runs, job);
        }
        // Any run may meet the clipped primitives of another.
        let (corners, clipping) = (first.chunk.corners as u32, runs.iter().any(|run| run.clipping));
        let kernel = Kernel { space: true, corners, clipping, ..Kernel::new(Stage::Triangle, "") };
        for (&sink, run) in sinks.iter().flat_map(|sink| runs.iter().map(move |run| (sink, run))) {
            let stage = match (corners, run.radius) {
                (3, _) => Stage::Triangle,
                (_, 0) => Stage::Line,
                _ => Stage::Wire,
            };
            let (first, count) = (run.records.start, run.records.len() as u32);
            let job = Job { first, count, radius: run.radius, ..job };
            self.rasterize(&Call::bare(self.gpu, Kernel { stage, sink, ..kernel }, job));
        }
        Call::bare(self.gpu, Kernel { gradients: sinks != [Sink::Latest], ..kernel }, job)
    }
}
