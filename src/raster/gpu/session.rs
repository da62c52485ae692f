//! One plan's life on the device: its geometry uploads once, and its programs are kept.

use std::collections::HashMap;
use std::sync::Arc;

use super::compile::{Compiler, DEPTHS};
use super::geometry::{FigureWords, Words};
use super::program::Program;
use super::reach::{self, Bounds};
use super::readback::{self, Framebuffer};
use super::{Gpu, PassTime, lock, timing, watch};
use crate::color::Color;
use crate::error::Result;
use crate::plan::space::{Chunk, Draw};
use crate::plan::{Canvas, Hits, Plan};
use crate::raster::{Backdrop, Nearest, Region};

/// The programs of more tiles than this are not worth their memory.
const MOST_PROGRAMS: usize = 16;

pub(crate) struct Session {
    gpu: Arc<Gpu>,
    /// By the chunk's address, which the `Arc` keeps from being reused.
    chunks: HashMap<usize, (Arc<Chunk>, Words)>,
    figures: Option<Vec<FigureWords>>,
    figure_bounds: Option<Bounds>,
    /// By tile, and by where it goes in the framebuffer.
    programs: HashMap<(Region, [u32; 2]), Arc<Program>>,
    framebuffer: Option<Framebuffer>,
    /// The caller's texture that was drawn into last.
    target: Option<(wgpu::Texture, wgpu::BindGroup)>,
}

impl Session {
    pub fn new(gpu: Arc<Gpu>) -> Self {
        let (chunks, figures, figure_bounds, programs, framebuffer, target) = Default::default();
        Self { gpu, chunks, figures, figure_bounds, programs, framebuffer, target }
    }

    /// Takes note that the plan's draws have changed.
    pub fn forget_camera(&mut self) {
        self.programs.clear();
    }

    /// Takes note that there is a new plan. The chunks that it still holds stay on the device.
    pub fn forget_plan(&mut self) {
        self.forget_camera();
        (self.figures, self.figure_bounds) = (None, None);
        self.chunks.retain(|_, (chunk, _)| Arc::strong_count(chunk) > 1);
    }

    pub fn render(
        &mut self,
        plan: &Plan,
        tile: Region,
        backdrop: Backdrop<'_>,
        pixels: &mut [Color],
    ) -> Result<()> {
        self.watch(|session, gpu| {
            let program = session.program(plan, tile, backdrop, [0; 2]);
            session.framebuffer(tile).render(gpu, &program, tile, pixels)
        })
    }

    /// Records the whole picture into the top left of `texture`.
    pub fn record(
        &mut self,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::Texture,
    ) -> Result<()> {
        self.watch(|session, gpu| {
            session.target.take_if(|(last, _)| last != texture);
            let bind = || (texture.clone(), readback::bind_texture(gpu, texture));
            let group = session.target.get_or_insert_with(bind).1.clone();
            for tile in gpu.tiling.cut(Region::whole(plan.canvas.size), plan.canvas.aa) {
                let program = session.program(plan, tile, None, [tile.x, tile.y]);
                program.encode(0..program.len(), encoder, Some(&group), None);
            }
            Ok(())
        })
    }

    /// Draws the whole picture and times its passes, if the device has timestamps.
    pub fn time_passes(&mut self, plan: &Plan) -> Result<Vec<PassTime>> {
        self.watch(|session, gpu| {
            let mut times = Vec::new();
            if gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
                for tile in gpu.tiling.cut(Region::whole(plan.canvas.size), plan.canvas.aa) {
                    let program = session.program(plan, tile, None, [0; 2]);
                    timing::time(gpu, &program, &session.framebuffer(tile).group, &mut times)?;
                }
            }
            Ok(times)
        })
    }

    pub fn nearest(&mut self, plan: &Plan, tile: Region) -> Result<Nearest> {
        self.watch(|session, gpu| {
            session.upload(plan);
            let mut compiler = Compiler::new(gpu, plan.canvas, tile, None);
            compiler.nearest(&plan.space, |draw| session.words(draw));
            let (plane, program) = (compiler.plane, compiler.finish());
            let words = readback::planes(gpu, &program, 2 * plane.words())?;
            let depths = plane.unpack(&words[DEPTHS * plane.words()..]);
            Ok(Nearest { depths, ids: plane.unpack(&words) })
        })
    }

    /// A session counts one block of hits, over any number of tiles.
    pub fn count(&mut self, hits: &Hits, tile: Region) -> Result<Vec<u32>> {
        self.watch(|session, gpu| {
            let words =
                session.figures.get_or_insert_with(|| vec![FigureWords::new(gpu, &hits.figure)]);
            let mut compiler = Compiler::new(gpu, Canvas::plain(hits.size), tile, None);
            compiler.count(&hits.figure, &words[0]);
            let (plane, program) = (compiler.plane, compiler.finish());
            Ok(plane.unpack(&readback::planes(gpu, &program, plane.words())?))
        })
    }

    fn watch<T>(&mut self, work: impl FnOnce(&mut Self, &Gpu) -> Result<T>) -> Result<T> {
        let gpu = Arc::clone(&self.gpu);
        let _turn = lock(&gpu.turn);
        // What a failed device made is not to be used again.
        watch(&gpu.device, || work(self, &gpu)).inspect_err(|_| {
            *self = Self::new(Arc::clone(&gpu));
            *lock(&gpu.pool) = Default::default();
        })
    }

    fn framebuffer(&mut self, tile: Region) -> &Framebuffer {
        self.framebuffer.take_if(|framebuffer| !framebuffer.holds(tile));
        self.framebuffer.get_or_insert_with(|| Framebuffer::new(&self.gpu, tile))
    }

    fn upload(&mut self, plan: &Plan) {
        for Draw { chunk, .. } in plan.space.surfaces.iter().chain(&plan.space.wires) {
            let upload = || (Arc::clone(chunk), Words::of_chunk(&self.gpu, chunk));
            self.chunks.entry(Arc::as_ptr(chunk).addr()).or_insert_with(upload);
        }
        let upload = |figure| FigureWords::new(&self.gpu, figure);
        self.figures.get_or_insert_with(|| plan.figures.iter().map(upload).collect());
    }

    fn words(&self, draw: &Draw) -> &Words {
        &self.chunks[&Arc::as_ptr(&draw.chunk).addr()].1
    }

    fn program(
        &mut self,
        plan: &Plan,
        tile: Region,
        backdrop: Backdrop<'_>,
        corner: [u32; 2],
    ) -> Arc<Program> {
        if let Some(program) = self.programs.get(&(tile, corner)).filter(|_| backdrop.is_none()) {
            return Arc::clone(program);
        }
        self.upload(plan);
        let figures = *self.figure_bounds.get_or_insert_with(|| reach::of_figures(plan));
        let reached = backdrop.map(|_| tile).or_else(|| reach::within(tile, &plan.space, figures));
        let mut compiler = Compiler::new(&self.gpu, plan.canvas, reached.unwrap_or(tile), backdrop);
        if reached.is_some() {
            compiler.space(&plan.space, |draw| self.words(draw));
            for (figure, words) in plan.figures.iter().zip(self.figures.iter().flatten()) {
                compiler.figure(figure, words);
            }
        }
        let program = Arc::new(compiler.resolve(tile, corner));
        if backdrop.is_none() && self.programs.len() < MOST_PROGRAMS {
            self.programs.insert((tile, corner), Arc::clone(&program));
        }
        program
    }
}
