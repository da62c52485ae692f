//! Turning a plan and a tile into a program.

mod figure;
mod space;

use super::geometry::Words;
use super::job::Job;
use super::kernels::{Kernel, Stage};
use super::plane::Plane;
use super::program::{Dispatch, Needs, Program, Step};
use super::{GROUP_SIZE, Gpu};
use crate::plan::Canvas;
use crate::plan::space::LIGHTING;
use crate::raster::reference::resolve::clear;
use crate::raster::{Backdrop, Grid, Region};

/// The planes, in their order in the buffer.
const IDS: usize = 0;
pub(super) const DEPTHS: usize = 1;
const COLORS: usize = 2;

pub(super) struct Compiler<'a> {
    gpu: &'a Gpu,
    canvas: Canvas,
    tile: Region,
    pub plane: Plane,
    steps: Vec<Step>,
    jobs: Vec<Job>,
    needs: Needs,
    /// The chunk whose winning samples are still to be shaded. The last is shaded as the tile is
    /// resolved, so a picture of one chunk needs no colour plane.
    unshaded: Option<Call>,
    has_colors: bool,
}

/// A kernel with all that it is given.
#[derive(Clone)]
struct Call {
    kernel: Kernel,
    job: Job,
    words: wgpu::BindGroup,
    tables: wgpu::BindGroup,
}

impl Call {
    fn new(kernel: Kernel, job: Job, words: &Words, tables: &wgpu::BindGroup) -> Self {
        Self { kernel, job: words.locate(job), words: words.group.clone(), tables: tables.clone() }
    }

    fn with(&self, kernel: Kernel) -> Self {
        Self { kernel, ..self.clone() }
    }
}

impl<'a> Compiler<'a> {
    pub fn new(gpu: &'a Gpu, canvas: Canvas, tile: Region, backdrop: Backdrop<'_>) -> Self {
        let plane = Plane::of(&Grid::upright(&canvas, tile));
        let (steps, jobs, needs) = Default::default();
        let has_colors = backdrop.is_some();
        let mut compiler =
            Self { gpu, canvas, tile, plane, steps, jobs, needs, unshaded: None, has_colors };
        compiler.needs.plane_words = plane.words() * if has_colors { COLORS + 1 } else { 1 };
        if has_colors {
            let colors = clear(&canvas, tile, backdrop).into_iter();
            let words = plane.pack(colors.map(|color| color.packed() ^ canvas.background.packed()));
            let source = gpu.upload(bytemuck::cast_slice(&words), wgpu::BufferUsages::COPY_SRC);
            compiler.steps.push(Step::Fill(source, COLORS * plane.words()));
        }
        compiler
    }

    /// The program so far, which leaves its results in the planes.
    pub fn finish(self) -> Program {
        Program::new(self.gpu, self.steps, &self.jobs, self.needs)
    }

    /// The program, ending with the tile's pixels going to `corner` of the framebuffer.
    pub fn resolve(mut self, corner: [u32; 2]) -> Program {
        let mut call = self.unshaded.take().unwrap_or_else(|| {
            let job = self.job(&Grid::upright(&self.canvas, self.tile));
            let tables = self.gpu.bind_tables(&self.gpu.nothing, &[]);
            Call::new(Kernel::new(Stage::Resolve, ""), job, &Words::none(self.gpu), &tables)
        });
        (call.job.paint_low, call.job.paint_high) = ([0; 2], self.plane.blocks());
        call.job.texture_corner = corner.map(|value| value as i32);
        self.for_each_block(call, "resolve");
        self.finish()
    }

    /// What every dispatch on `grid` starts from.
    fn job(&self, grid: &Grid) -> Job {
        Job {
            lighting: LIGHTING,
            low: grid.low,
            high: grid.high,
            closed_edge: [i32::MAX; 2],
            paint_high: self.plane.blocks(),
            blocks_across: self.plane.blocks()[0],
            bits: grid.bits,
            first_row: if grid.y_up { grid.height() as i32 - 1 } else { 0 },
            row_step: if grid.y_up { -1 } else { 1 },
            depths_at: (DEPTHS * self.plane.words()) as u32,
            colors_at: (COLORS * self.plane.words()) as u32,
            background: self.canvas.background.packed(),
            groups_in_row: self.gpu.groups_in_row,
            ..Job::default()
        }
    }

    /// Zeroes the planes from `first` to `last`.
    fn clear(&mut self, first: usize, last: usize) {
        let words = first * self.plane.words()..(last + 1) * self.plane.words();
        self.needs.plane_words = self.needs.plane_words.max(words.end);
        self.steps.push(Step::Clear(words));
    }

    fn use_colors(&mut self) {
        if !std::mem::replace(&mut self.has_colors, true) {
            self.clear(COLORS, COLORS);
        }
    }

    /// Shades the last chunk into the colour plane, before its ids or vertices are overwritten.
    fn shade(&mut self) {
        if let Some(call) = self.unshaded.take() {
            self.use_colors();
            self.for_each_block(call, "store");
        }
    }

    fn for_each_block(&mut self, mut call: Call, entry: &'static str) {
        call.kernel = Kernel { stage: Stage::Resolve, entry, aa: self.canvas.aa, ..call.kernel };
        call.job.has_colors = self.has_colors.into();
        let side = if entry == "resolve" { self.canvas.aa.div_ceil(4) } else { 1 };
        let blocks = |axis: usize| (call.job.paint_high[axis] - call.job.paint_low[axis]) as u32;
        self.dispatch(&call, Some([0, 1].map(|axis| blocks(axis).div_ceil(8 * side))));
    }

    /// Runs `job.count` threads.
    fn for_each(&mut self, call: &Call) {
        let (groups, row) = (call.job.count.div_ceil(GROUP_SIZE), self.gpu.groups_in_row);
        self.dispatch(call, Some([groups.min(row), groups.div_ceil(row)]));
    }

    /// Draws `job.count` primitives: the small ones at once, then the pieces of the large ones.
    fn rasterize(&mut self, call: &Call) {
        self.for_each(&call.with(Kernel { entry: "draw_small", ..call.kernel }));
        if call.kernel.stage != Stage::Point {
            self.needs.queued = self.needs.queued.max(call.job.count as usize);
            self.dispatch(&call.with(Kernel::new(Stage::Scan, "scan")), Some([1, 1]));
            self.dispatch(&call.with(Kernel { entry: "draw_pieces", ..call.kernel }), None);
        }
    }

    fn dispatch(&mut self, call: &Call, groups: Option<[u32; 2]>) {
        if self.jobs.last().map(bytemuck::bytes_of) != Some(bytemuck::bytes_of(&call.job)) {
            self.jobs.push(call.job);
        }
        let Call { kernel, words, tables, .. } = call.clone();
        self.steps.push(Step::Dispatch(Dispatch {
            kernel,
            job: self.jobs.len() - 1,
            words,
            tables,
            groups,
        }));
    }
}
