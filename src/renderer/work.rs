//! Handing each tile of one job to the back end in use, and to the CPU if that is a GPU that fails.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::engine::{Choice, Engine};
use super::wager::Wager;
use crate::color::Color;
use crate::error::Result;
use crate::plan::{Chunking, Hits, Plan};
use crate::raster::cpu::{self, Cpu};
use crate::raster::gpu::{Gpu, Session};
use crate::raster::{Backdrop, Nearest, Region, Tiling, reference};

/// What a back end keeps while it draws one plan, or counts one table.
pub(super) struct Work {
    engine: Engine,
    /// The GPU that has the job, while one does.
    session: Option<Session>,
    /// None for the reference.
    cpu: Option<Cpu>,
    pub wager: Wager,
}

impl Work {
    pub fn new(engine: &Engine) -> Self {
        let session = match &engine.choice {
            Choice::Gpu { gpu, .. } => Some(Session::new(Arc::clone(gpu))),
            _ => None,
        };
        let cpu = (!matches!(engine.choice, Choice::Reference)).then(|| Cpu::new(engine.level));
        Self { engine: engine.clone(), session, cpu, wager: Wager::default() }
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.session.take_if(|_| self.engine.has_given_up());
        self.session.as_mut()
    }

    /// How the back end that has the job wants it cut.
    pub fn tiling(&self) -> Tiling {
        match (&self.session, &self.cpu) {
            (Some(session), _) => session.tiling(),
            (None, Some(_)) => cpu::TILING,
            (None, None) => Tiling::LARGEST,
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

    /// Draws a tile without the GPU.
    pub fn render(&self, plan: &Plan, tile: Region, backdrop: Backdrop<'_>, pixels: &mut [Color]) {
        match &self.cpu {
            Some(cpu) => cpu.render(plan, tile, backdrop, pixels),
            None => pixels.copy_from_slice(&reference::render(plan, tile, backdrop)),
        }
    }

    pub fn nearest(&mut self, plan: &Plan, tile: Region) -> Result<Nearest> {
        let found = self.on_gpu(|session| session.nearest(plan, tile))?;
        Ok(found.unwrap_or_else(|| match &self.cpu {
            Some(cpu) => cpu.nearest(plan, tile),
            None => reference::nearest(plan, tile),
        }))
    }

    /// Adds a block of hits to the `counts` of a whole canvas.
    pub fn count(&mut self, hits: &Hits, counts: &mut [u32]) -> Result<()> {
        self.choose(|| 0);
        self.session().into_iter().for_each(Session::forget_plan);
        let (whole, started) = (Region::whole(hits.size), Instant::now());
        for tile in self.tiling().cut(whole, 1) {
            let added = self.on_gpu(|session| session.count(hits, tile))?;
            let added = added.unwrap_or_else(|| reference::count(hits, tile));
            for (row, added) in tile.rows_in(whole).zip(added.chunks(tile.width as usize)) {
                for (count, added) in counts[row].iter_mut().zip(added) {
                    *count = count.saturating_add(*added);
                }
            }
        }
        self.note(hits.len() as u64, started);
        Ok(())
    }

    /// The GPU's outcome, or nothing if the processor is to do the work.
    pub fn on_gpu<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<Option<T>> {
        let outcome = self.session().map(work).transpose();
        outcome.or_else(|error| self.engine.give_up(error).map(|()| None))
    }
}
