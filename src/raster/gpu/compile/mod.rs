//! Turning a plan and a tile into a program.

mod batch;
mod figure;
mod space;

use std::sync::Arc;

use super::geometry::Words;
use super::job::Job;
use super::kernels::{Kernel, Stage};
use super::plane::Plane;
use super::program::{Dispatch, Program, Size, Step};
use super::tables::Tables;
use super::workspace::Needs;
use super::{GROUP_SIZE, Gpu};
use crate::error::Result;
use crate::plan::Canvas;
use crate::plan::space::LIGHTING;
use crate::raster::reference::resolve::clear;
use crate::raster::{Backdrop, Grid, Region};
pub(super) use batch::MOST_TEXELS_OF_PRIMITIVE;

/// The planes, in their order in the buffer.
const IDS: usize = 0;
pub(super) const DEPTHS: usize = 1;
const COLORS: usize = 2;
/// A workgroup's threads in `resolve.wgsl`. It is wide, so that memory is read and written in runs.
const BLOCK_GROUP: [u32; 2] = [32, 2];
/// As in `margin.wgsl`.
const MARGIN_ROWS: u32 = 16;

pub(super) struct Compiler<'a> {
    gpu: &'a Gpu,
    canvas: Canvas,
    tile: Region,
    pub plane: Plane,
    /// Whether scans are to drop the pieces that would pass a submission's budget.
    pub is_bounded: bool,
    steps: Vec<Step>,
    jobs: Vec<Job>,
    needs: Needs,
    /// On the tables that the steps read.
    claims: Vec<Arc<()>>,
    /// The figure or batch of meshes whose winning samples are still to be shaded. The last is
    /// shaded as the tile is resolved, so a picture of one needs no colour plane.
    unshaded: Option<Call>,
    has_colors: bool,
}

/// A kernel with all that it is given.
#[derive(Clone)]
struct Call {
    kernel: Kernel,
    job: Job,
    words: Option<wgpu::BindGroup>,
    tables: wgpu::BindGroup,
}

impl Call {
    fn new(kernel: Kernel, job: Job, words: &Words, tables: &wgpu::BindGroup) -> Self {
        let (job, words) = (words.locate(job), Some(words.group.clone()));
        Self { kernel, job, words, tables: tables.clone() }
    }

    /// For a kernel that reads no lists, other than the assembled meshes.
    fn bare(gpu: &Gpu, kernel: Kernel, job: Job) -> Self {
        Self { kernel, job, words: None, tables: gpu.nothing.tables.clone() }
    }

    fn with(&self, kernel: Kernel) -> Self {
        Self { kernel, ..self.clone() }
    }
}

impl<'a> Compiler<'a> {
    pub fn new(gpu: &'a Gpu, canvas: Canvas, tile: Region, backdrop: Backdrop<'_>) -> Self {
        let plane = Plane::of(&Grid::upright(&canvas, tile));
        let (steps, jobs, needs, claims) = Default::default();
        let has_colors = backdrop.is_some();
        let mut compiler = Self {
            gpu,
            canvas,
            tile,
            plane,
            is_bounded: true,
            steps,
            jobs,
            needs,
            claims,
            unshaded: None,
            has_colors,
        };
        compiler.needs.plane_words = plane.words() * if has_colors { COLORS + 1 } else { 1 };
        if has_colors {
            let colors = clear(&canvas, tile, backdrop).into_iter();
            let words = plane.pack(colors.map(|color| color.packed() ^ canvas.background.packed()));
            compiler.steps.push(Step::Fill(gpu.storage(&words), COLORS * plane.words()));
        }
        compiler
    }

    /// The program so far, which leaves its results in the planes.
    pub fn finish(self) -> Result<Program> {
        Program::new(self.gpu, self.steps, &self.jobs, self.needs, self.claims)
    }

    /// The program, ending with the pixels of `outer` going to `corner` of the framebuffer. Those
    /// outside the tile are the background, as all are if nothing was drawn.
    pub fn resolve(mut self, outer: Region, corner: [u32; 2]) -> Result<Program> {
        let job = self.job(&Grid::upright(&self.canvas, self.tile));
        let blank = Call::bare(self.gpu, Kernel::new(Stage::Resolve, "margin"), job);
        let is_drawn = self.unshaded.is_some() || self.has_colors;
        let (corner, size) = (corner.map(|at| at as i32), [outer.width, outer.height]);
        let low = [self.tile.x - outer.x, self.tile.y - outer.y].map(|at| at as i32);
        let mut high = low;
        if is_drawn {
            let mut call = self.unshaded.take().unwrap_or_else(|| blank.clone());
            (call.job.paint_low, call.job.paint_high) = ([0; 2], self.plane.blocks());
            call.job.texture_corner = [corner[0] + low[0], corner[1] + low[1]];
            self.for_each_block(call, "resolve");
            high = [low[0] + self.tile.width as i32, low[1] + self.tile.height as i32];
        }
        if !is_drawn || self.tile != outer {
            let paint_high = size.map(|side| side as i32);
            let job = Job { low, high, paint_high, texture_corner: corner, ..job };
            let groups = [size[0].div_ceil(GROUP_SIZE), size[1].div_ceil(MARGIN_ROWS)];
            self.dispatch(&Call { job, ..blank }, Size::Box(groups), outer.area() as u64);
        }
        // With room for all of `outer`, the planes need not grow as the camera moves.
        let words = Plane::of(&Grid::upright(&self.canvas, outer)).words();
        self.needs.plane_words = self.needs.plane_words / self.plane.words() * words;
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
            lookup_bits: self.gpu.folding.row_bits,
            id_mask: u32::MAX,
            ..Job::default()
        }
    }

    /// One of `tables`, which holds `words` for as long as the program can run.
    fn table(&mut self, tables: &Tables, words: &[u32]) -> wgpu::BindGroup {
        let table = tables.lend(self.gpu, words);
        self.claims.push(table.claim);
        table.group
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

    /// Shades the last figure or batch into the colour plane, before its ids or vertices are overwritten.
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
        let groups = [0, 1].map(|axis| blocks(axis).div_ceil(BLOCK_GROUP[axis] * side));
        self.dispatch(&call, Size::Box(groups), 16 * u64::from(blocks(0) * blocks(1)));
    }

    /// Runs `job.count` threads.
    fn for_each(&mut self, call: &Call) {
        self.run_threads(call, call.job.count);
    }

    fn run_threads(&mut self, call: &Call, threads: u32) {
        self.dispatch(call, Size::Line(threads.div_ceil(GROUP_SIZE)), threads.into());
    }

    /// Draws `job.count` primitives: the small ones at once, then the pieces of the large ones.
    fn rasterize(&mut self, call: &Call) {
        let [small, pieces] =
            ["draw_small", "draw_pieces"].map(|entry| Kernel { entry, ..call.kernel });
        let piece_share =
            f32::from(self.is_bounded) * pieces.cost() as f32 / self.gpu.budget as f32;
        let call = Call { job: Job { piece_share, ..call.job }, ..call.clone() };
        let Job { first, count, .. } = call.job;
        let most = (self.gpu.budget / small.cost()).min(count.into()) as u32;
        // Later primitives go first, so that earlier ones lose at a plain load.
        for done in (0..count).step_by(most.max(1) as usize).rev() {
            let job = Job { first: first + done, count: most.min(count - done), ..call.job };
            self.for_each(&Call { job, ..call.with(small) });
        }
        if call.kernel.stage != Stage::Point {
            self.needs.queued = self.needs.queued.max(count as usize);
            self.dispatch(
                &call.with(Kernel::new(Stage::Scan, "scan")),
                Size::Line(1),
                count.into(),
            );
            self.dispatch(&call.with(pieces), Size::Indirect, 0);
        }
    }

    /// `amount` is how many times the dispatch may pay its kernel's cost.
    fn dispatch(&mut self, call: &Call, size: Size, amount: u64) {
        if self.jobs.last().map(bytemuck::bytes_of) != Some(bytemuck::bytes_of(&call.job)) {
            self.jobs.push(call.job);
        }
        let Call { kernel, words, tables, .. } = call.clone();
        let (job, cost) = (self.jobs.len() - 1, amount * kernel.cost());
        self.steps.push(Step::Dispatch(Dispatch { kernel, job, words, tables, size, cost }));
    }

    /// Adds to the cost of the last dispatch.
    fn charge(&mut self, cost: u64) {
        if let Some(Step::Dispatch(last)) = self.steps.last_mut() {
            last.cost += cost;
        }
    }
}
