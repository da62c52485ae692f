//! Turning a plan's passes over one tile into a program.

mod assembly;
mod batch;
mod cells;
mod clusters;
pub(super) mod coverage;
mod depth_test;
mod image;
mod maps;
mod meshes;
mod peel;
mod resolve;
mod shapes;

use std::ops::RangeInclusive;
use std::sync::Arc;

use bytemuck::Pod;

use super::geometry::GeometryBuffer;
use super::kernels::{Entry, Kernel, Rasterizer};
use super::params::{ColorPlaneParams, ParamsAt, RasterParams, ScanParams, Uniforms};
use super::program::{Command, Dispatch, Program, Size};
use super::recycling::Loan;
use super::sample_layout::SampleLayout;
use super::uploads::Uploads;
use super::workspace::Needs;
use super::{GROUP_SIZE, Gpu};
use crate::color::Color;
use crate::error::Result;
use crate::plan::{Canvas, Pass, Plan};
use crate::raster::rules::resolve::samples_of;
use crate::raster::{Region, SampleGrid};
pub(super) use batch::MOST_TEXELS_OF_PRIMITIVE;
pub(super) use cells::CELL_ROOM;
use resolve::Unshaded;

/// Each has a word for every sample. They are in this order in their buffer.
#[derive(Clone, Copy)]
pub(super) enum Plane {
    Ids,
    Depths,
    Colors,
    /// The rest are for translucent surfaces: one peel's colours, and those of all the peels before it.
    Peel,
    Veil,
    /// These two take turns to hold a peel's depths and those of the one before.
    EvenDepths,
    OddDepths,
}

pub(super) struct Compiler<'a> {
    gpu: &'a Gpu,
    canvas: Canvas,
    tile: Region,
    pub layout: SampleLayout,
    /// Whether scans are to drop the pieces that would pass a submission's budget.
    pub is_bounded: bool,
    /// Whether the surfaces' ids and exact depths are to be read back.
    pub keeps_planes: bool,
    commands: Vec<Command>,
    uniforms: Uniforms,
    needs: Needs,
    /// These keep the commands' tables from being lent again while they can run.
    claims: Vec<Arc<()>>,
    /// The shapes or meshes whose ids are still to be shaded. The last are shaded as the tile is
    /// resolved, so a picture of only those needs no plane of colours.
    unshaded: Option<Unshaded>,
    has_colors: bool,
    /// Whether shading goes to [`Plane::Peel`].
    is_peeling: bool,
}

/// A kernel, and its groups 2 and 3 where they are not the workspace's or the framebuffer.
#[derive(Clone, Copy)]
struct Call<'a> {
    kernel: Kernel,
    geometry: Option<&'a wgpu::BindGroup>,
    tables: Option<&'a wgpu::BindGroup>,
}

impl Call<'_> {
    fn bare(kernel: Kernel) -> Self {
        Self { kernel, geometry: None, tables: None }
    }

    fn at(self, entry: Entry) -> Self {
        Self { kernel: Kernel { entry, ..self.kernel }, ..self }
    }
}

impl<'a> Compiler<'a> {
    pub fn new(gpu: &'a Gpu, canvas: Canvas, tile: Region) -> Self {
        Self {
            gpu,
            canvas,
            tile,
            layout: SampleLayout::of(&SampleGrid::upright(&canvas, tile)),
            is_bounded: true,
            keeps_planes: false,
            commands: Vec::new(),
            uniforms: Uniforms::new(&gpu.device),
            needs: Needs::default(),
            claims: Vec::new(),
            unshaded: None,
            has_colors: false,
            is_peeling: false,
        }
    }

    /// Starts from the tile's `pixels`, and not from the background.
    pub fn backdrop(&mut self, pixels: &[Color]) {
        let background = self.canvas.background.packed();
        let samples = samples_of(pixels, self.tile.width, self.canvas.aa);
        let words = self.layout.pack(samples.map(|color| color.packed() ^ background));
        let source = GeometryBuffer::new(self.gpu, "backdrop", [&words]).buffer;
        let start = self.start_of(Plane::Colors);
        (self.has_colors, self.needs.plane_words) = (true, start + words.len());
        self.commands.push(Command::Fill(source, start));
    }

    pub fn passes(&mut self, plan: &Plan, uploads: &Uploads) {
        for (index, pass) in plan.passes.iter().enumerate() {
            match pass {
                Pass::Meshes(meshes) => self.meshes(meshes, uploads),
                Pass::Primitives(chunks) => self.primitives(chunks, &uploads.shapes[&index]),
                Pass::Image(image) => self.image(image, &uploads.images[&index]),
            }
        }
    }

    /// The program so far, which leaves its results in the planes.
    pub fn finish(self) -> Result<Program> {
        Program::new(self.gpu, self.commands, self.uniforms, self.needs, self.claims)
    }

    /// The tile's samples, as meshes and images see them.
    fn grid(&self) -> SampleGrid {
        SampleGrid::upright(&self.canvas, self.tile)
    }

    fn start_of(&self, plane: Plane) -> usize {
        plane as usize * self.layout.words()
    }

    /// Keeps a buffer from being lent again for as long as the program can run.
    fn keep(&mut self, loan: Loan) -> wgpu::BindGroup {
        self.claims.push(loan.claim);
        loan.group
    }

    fn clear(&mut self, planes: RangeInclusive<Plane>) {
        let words =
            self.start_of(*planes.start())..self.start_of(*planes.end()) + self.layout.words();
        self.needs.plane_words = self.needs.plane_words.max(words.end);
        self.commands.push(Command::Clear(words));
    }

    fn use_colors(&mut self) {
        if !std::mem::replace(&mut self.has_colors, true) {
            self.clear(Plane::Colors..=Plane::Colors);
        }
    }

    fn color_plane(&self) -> ColorPlaneParams {
        let (plane, background) = match self.is_peeling {
            true => (Plane::Peel, Color::TRANSPARENT),
            false => (Plane::Colors, self.canvas.background),
        };
        let (at, background) = (self.start_of(plane) as u32, background.packed());
        ColorPlaneParams { at, background, is_used: self.has_colors.into(), padding: 0 }
    }

    /// Draws `params.count` primitives: the small ones at once, then the pieces of the large ones.
    /// The entry point of `call` does not matter.
    fn rasterize<Source: Pod, Sink: Pod>(
        &mut self,
        kind: Rasterizer,
        call: Call<'_>,
        params: RasterParams<Source, Sink>,
    ) {
        let last = self.draw_small(kind, call, params);
        // A point is never queued.
        if kind != Rasterizer::Point {
            self.draw_pieces(kind, call, last, params.count);
        }
    }

    /// It queues the large ones, and gives parameters that serve for those.
    fn draw_small<Source: Pod, Sink: Pod>(
        &mut self,
        kind: Rasterizer,
        call: Call<'_>,
        params: RasterParams<Source, Sink>,
    ) -> ParamsAt {
        let (small, RasterParams { first, count, .. }) = (call.at(Entry::DrawSmall(kind)), params);
        let most = (self.gpu.budget / small.kernel.cost()).clamp(1, count.max(1).into()) as u32;
        let mut last = None;
        // Later primitives go first, so that earlier ones lose at a plain load.
        for done in (0..count).step_by(most as usize).rev() {
            let (first, count) = (first + done, most.min(count - done));
            let at = last.insert(self.uniforms.push(&RasterParams { first, count, ..params }));
            self.run_threads(small, *at, count);
        }
        last.unwrap_or_else(|| self.uniforms.push(&params))
    }

    /// Empties a queue of up to `count` primitives.
    fn draw_pieces(&mut self, kind: Rasterizer, call: Call<'_>, params: ParamsAt, count: u32) {
        let pieces = call.at(Entry::DrawPieces(kind));
        let piece_share = self.share_of(pieces.kernel.cost());
        let scan = self.uniforms.push(&ScanParams { piece_share, ..ScanParams::default() });
        self.needs.queued = self.needs.queued.max(count as usize);
        self.dispatch(Call::bare(Kernel::plain(Entry::Scan)), scan, Size::Line(1), count.into());
        self.dispatch(pieces, params, Size::Indirect, 0);
    }

    /// The part of a submission's budget that a `cost` is, or 0 if there is no bound.
    fn share_of(&self, cost: u64) -> f32 {
        f32::from(self.is_bounded) * cost as f32 / self.gpu.budget as f32
    }

    fn run_threads(&mut self, call: Call<'_>, params: ParamsAt, threads: u32) {
        self.dispatch(call, params, Size::Line(threads.div_ceil(GROUP_SIZE)), threads.into());
    }

    /// `amount` is how many times the dispatch may pay its kernel's cost.
    fn dispatch(&mut self, call: Call<'_>, params: ParamsAt, size: Size, amount: u64) {
        let (kernel, geometry, tables) =
            (call.kernel, call.geometry.cloned(), call.tables.cloned());
        let cost = amount * kernel.cost();
        self.commands.push(Command::Dispatch(Dispatch {
            kernel,
            params,
            geometry,
            tables,
            size,
            cost,
        }));
    }

    /// Adds to the cost of the last dispatch.
    fn charge(&mut self, cost: u64) {
        if let Some(Command::Dispatch(last)) = self.commands.last_mut() {
            last.cost += cost;
        }
    }
}
