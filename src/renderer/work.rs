//! Handing each tile of one job to the back end in use, and to the CPU if that is a GPU that fails.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::engine::{Choice, Engine};
use super::wager::Wager;
use crate::color::Color;
use crate::error::Result;
use crate::plan::meshes::Meshes;
use crate::plan::{Canvas, Chunking, Hits, Plan, Tally};
use crate::raster::cpu::{self, Cpu};
use crate::raster::gpu::{Gpu, Session};
use crate::raster::{Backdrop, Region, Tiling, Visibility, reference};

/// What a back end keeps while it draws one plan, or counts one table.
pub(super) struct Work {
    engine: Engine,
    /// The GPU that has the job, while one does.
    session: Option<Session>,
    processor: Processor,
    pub wager: Wager,
}

/// What draws when no GPU does.
enum Processor {
    Cpu(Box<Cpu>),
    Reference,
}

impl Work {
    pub fn new(engine: &Engine) -> Self {
        let session = match &engine.choice {
            Choice::Gpu { gpu, .. } => Some(Session::new(Arc::clone(gpu))),
            _ => None,
        };
        let processor = match engine.choice {
            Choice::Reference => Processor::Reference,
            _ => Processor::Cpu(Cpu::new(engine.level).into()),
        };
        Self { engine: engine.clone(), session, processor, wager: Wager::default() }
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.session.take_if(|_| self.engine.has_given_up());
        self.session.as_mut()
    }

    /// How the back end that has the job wants it cut.
    pub fn tiling(&self) -> Tiling {
        match (&self.session, &self.processor) {
            (Some(session), _) => session.tiling(),
            (None, Processor::Cpu(_)) => cpu::TILING,
            (None, Processor::Reference) => Tiling::LARGEST,
        }
    }

    /// How to cut a picture so that `auto` can [choose](Self::choose) anew for each part.
    pub fn stretches(&self) -> Tiling {
        if matches!(self.engine.choice, Choice::Auto(_)) { cpu::TILING } else { self.tiling() }
    }

    /// Lets `auto` move a job of so many `primitives` to a GPU, or back.
    pub fn choose(&mut self, primitives: impl FnOnce() -> u64) {
        let Choice::Auto(standby) = &self.engine.choice else { return };
        if self.wager.gpu_has_lost() || self.engine.has_given_up() {
            self.session = None;
        } else if self.session.is_none() && self.wager.gpu_pays(0, None) {
            let primitives = primitives();
            let pays = |api| self.wager.gpu_pays(primitives, api);
            let adapter = pays(None).then(|| standby.adapter()).flatten();
            let adapter = adapter.filter(|adapter| pays(Some(adapter.get_info().backend)));
            // The plan was cut into chunks before the device's limits were known.
            let fits = |gpu: &Arc<Gpu>| gpu.holds(Chunking::default());
            match adapter.map(|adapter| standby.open(adapter)).transpose() {
                Ok(gpu) => self.session = gpu.filter(fits).map(Session::new),
                Err(error) => _ = self.engine.give_up(error),
            }
        }
        standby.is_drawing.store(self.session.is_some(), Ordering::Relaxed);
    }

    /// Takes note that so much `work` has been done since `started`.
    pub fn note(&mut self, work: u64, started: Instant) {
        self.wager.note(self.session.is_some(), work, started.elapsed());
    }

    /// The CPU back end, unless a GPU was asked for by name and is still in use.
    pub fn lone_cpu(&self) -> Option<&Cpu> {
        let is_on_gpu =
            matches!(self.engine.choice, Choice::Gpu { .. }) && !self.engine.has_given_up();
        match &self.processor {
            Processor::Cpu(cpu) if !is_on_gpu => Some(cpu),
            _ => None,
        }
    }

    /// Draws a tile without the GPU.
    pub fn render(&self, plan: &Plan, tile: Region, backdrop: Backdrop, pixels: &mut [Color]) {
        match &self.processor {
            Processor::Cpu(cpu) => cpu.render(plan, tile, backdrop, pixels),
            Processor::Reference => reference::render(plan, tile, backdrop, pixels),
        }
    }

    pub fn visibility(
        &mut self,
        meshes: &Meshes,
        canvas: &Canvas,
        tile: Region,
    ) -> Result<Visibility> {
        let found = self.on_gpu(|session| session.visibility(meshes, canvas, tile))?;
        Ok(found.unwrap_or_else(|| match &self.processor {
            Processor::Cpu(cpu) => cpu.visibility(meshes, canvas, tile),
            Processor::Reference => reference::visibility(meshes, canvas, tile),
        }))
    }

    /// Draws a tile of a plan that [shows its arrays](Plan::shows_its_arrays).
    pub fn render_visible(
        &mut self,
        plan: &Plan,
        tile: Region,
        pixels: &mut [Color],
    ) -> Result<Visibility> {
        let found = self.on_gpu(|session| session.render_visible(plan, tile, pixels))?;
        Ok(found.unwrap_or_else(|| match &self.processor {
            Processor::Cpu(cpu) => cpu.render_visible(plan, tile, pixels),
            Processor::Reference => {
                reference::render(plan, tile, Backdrop::Background, pixels);
                let visible = |meshes| reference::visibility(meshes, &plan.canvas, tile);
                plan.meshes().map(visible).unwrap_or_default()
            }
        }))
    }

    /// Adds a block of hits to the `tally` of a whole canvas.
    pub fn count_on_processor(&self, hits: &Hits, tally: &mut Tally) {
        match &self.processor {
            Processor::Cpu(_) => cpu::count_hits(hits, tally),
            Processor::Reference => reference::count(hits, tally),
        }
    }

    /// The GPU's outcome, or nothing if the processor is to do the work.
    pub fn on_gpu<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<Option<T>> {
        let outcome = self.session().map(work).transpose();
        outcome.or_else(|error| self.engine.give_up(error).map(|()| None))
    }
}
