//! The steps that draw meshes.

use super::{Call, Compiler, DEPTHS, IDS};
use crate::plan::space::{Draw, Space};
use crate::raster::Grid;
use crate::raster::gpu::geometry::Words;
use crate::raster::gpu::job::Job;
use crate::raster::gpu::kernels::{Kernel, Sink, Stage};
use crate::raster::gpu::plane::Plane;

/// A clipped primitive's slots in `projected`, as in `space.wgsl`.
const CLIPPED_SLOTS: usize = 9;

impl Compiler<'_> {
    pub fn space<'w>(&mut self, space: &Space, words: impl Fn(&Draw) -> &'w Words + Copy) {
        if space.shows_surfaces() {
            self.clear(IDS, DEPTHS);
            self.draws(space, &space.surfaces, &[Sink::Nearest, Sink::Claim], true, words);
        }
        if space.wires.is_empty() {
            return;
        }
        self.shade();
        if space.ink().is_some() {
            self.clear(IDS, IDS);
            return self.draws(space, &space.wires, &[Sink::Latest], true, words);
        }
        self.clear(IDS, DEPTHS);
        self.draws(space, &space.surfaces, &[Sink::Occlude], false, words);
        self.draws(space, &space.wires, &[Sink::Nearest, Sink::Claim], true, words);
    }

    /// Leaves the nearest triangles' ids and depths in the planes.
    pub fn nearest<'w>(&mut self, space: &Space, words: impl Fn(&Draw) -> &'w Words) {
        self.clear(IDS, DEPTHS);
        self.draws(space, &space.surfaces, &[Sink::Nearest, Sink::Claim], false, words);
    }

    /// A later chunk has higher ids, so it can claim samples after an earlier one was shaded.
    fn draws<'w>(
        &mut self,
        space: &Space,
        draws: &[Draw],
        sinks: &[Sink],
        shaded: bool,
        words: impl Fn(&Draw) -> &'w Words,
    ) {
        let grid = Grid::upright(&self.canvas, self.tile);
        let no_tables = self.gpu.bind_tables(&self.gpu.nothing, &[]);
        for draw in draws {
            let Some(samples) = grid.samples_of(draw.bounds) else { continue };
            let [paint_low, paint_high] = Plane::blocks_of(&grid, samples);
            let chunk = &draw.chunk;
            let job = Job {
                matrix: draw.matrices[0],
                normal_matrix: draw.normal_matrix,
                eye: draw.eye,
                paint_low,
                paint_high,
                count: chunk.len() as u32,
                first_id: draw.first_id,
                clipped_at: chunk.vertices.len() as u32,
                color: draw.color.packed(),
                lit: draw.lit.into(),
                perspective: space.is_perspective().into(),
                radius: draw.radius,
                reach: space.reach,
                ..self.job(&grid)
            };
            let mixed = !chunk.levels.is_empty();
            let tables = if mixed {
                self.gpu.bind_tables(&self.gpu.storage(&draw.matrices), &[])
            } else {
                no_tables.clone()
            };
            let transform = Kernel { space: true, mixed, ..Kernel::new(Stage::Clip, "transform") };
            let mut call = Call::new(transform, job, words(draw), &tables);
            if !draw.own_colors {
                call.job.own_colors_at = 0;
            }

            self.shade();
            self.for_each(&Call {
                job: Job { count: call.job.clipped_at, ..call.job },
                ..call.clone()
            });
            let (corners, clipping) = (chunk.corners as u32, draw.bounds.is_none());
            if clipping {
                self.for_each(&call.with(Kernel { entry: "clip", corners, ..transform }));
            }
            let slots = chunk.vertices.len() + usize::from(clipping) * CLIPPED_SLOTS * chunk.len();
            self.needs.vertices = self.needs.vertices.max(slots);

            let stage = match (corners, draw.radius) {
                (3, _) => Stage::Triangle,
                (_, 0) => Stage::Line,
                _ => Stage::Wire,
            };
            call.kernel = Kernel { stage, corners, clipping, mixed: false, ..transform };
            sinks
                .iter()
                .for_each(|&sink| self.rasterize(&call.with(Kernel { sink, ..call.kernel })));
            call.kernel.gradients = sinks != [Sink::Latest];
            self.unshaded = shaded.then_some(call);
        }
    }
}
