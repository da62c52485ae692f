//! Handing each tile to the back end in use, and to the CPU if that is a GPU that fails.

use std::sync::{Arc, OnceLock};

use super::Backend;
use crate::color::Color;
use crate::error::{Error, ErrorKind, Result};
use crate::plan::{Chunking, Hits, Plan};
use crate::raster::cpu::Cpu;
use crate::raster::cpu::vector::Level;
use crate::raster::gpu::{self, Gpu, Session};
use crate::raster::{Backdrop, Nearest, Region, Tiling, cpu, reference};

#[derive(Clone, Debug)]
pub(super) struct Engine {
    gpu: Option<Arc<Gpu>>,
    /// What draws when no GPU does: nothing, if the GPU alone was asked for.
    processor: Option<Backend>,
    /// The CPU back end's instruction set.
    pub level: Level,
    /// Why the GPU was given up.
    fault: Arc<OnceLock<Error>>,
}

impl Engine {
    pub fn new(backend: Backend) -> Result<Self> {
        match backend {
            Backend::Gpu => {
                let cause = "no GPU adapter was found; the `cpu` back end needs none";
                let adapter = gpu::adapters()
                    .into_iter()
                    .next()
                    .ok_or(Error::new(ErrorKind::NoAdapter, cause))?;
                Gpu::open(&adapter).map(Self::on)
            }
            Backend::Auto => Ok(match gpu::hardware_adapter().as_ref().map(Gpu::open) {
                Some(Ok(gpu)) => Self::on(gpu).with_fallback(),
                Some(Err(error)) => {
                    Self { fault: Arc::new(error.into()), ..Self::new(Backend::Cpu)? }
                }
                None => Self::new(Backend::Cpu)?,
            }),
            _ => Ok(Self::on_processor(backend, Level::new())),
        }
    }

    pub fn on_processor(backend: Backend, level: Level) -> Self {
        Self { gpu: None, processor: Some(backend), level, fault: Arc::default() }
    }

    pub fn on(gpu: Gpu) -> Self {
        Self {
            gpu: Some(Arc::new(gpu)),
            processor: None,
            level: Level::new(),
            fault: Arc::default(),
        }
    }

    pub fn with_fallback(self) -> Self {
        Self { processor: self.processor.or(Some(Backend::Cpu)), ..self }
    }

    /// The GPU, while it is in use.
    pub fn gpu(&self) -> Option<&Arc<Gpu>> {
        self.gpu.as_ref().filter(|_| self.fault().is_none())
    }

    pub fn fault(&self) -> Option<&Error> {
        self.fault.get()
    }

    pub fn backend(&self) -> Backend {
        self.processor.filter(|_| self.gpu().is_none()).unwrap_or(Backend::Gpu)
    }

    pub fn chunking(&self) -> Chunking {
        self.gpu().map_or_else(Chunking::default, |gpu| gpu.chunking)
    }

    pub fn tiling(&self) -> Tiling {
        match (self.gpu(), self.processor) {
            (Some(gpu), _) => gpu.tiling,
            (None, Some(Backend::Cpu)) => cpu::TILING,
            (None, _) => Tiling::LARGEST,
        }
    }

    pub fn work(&self) -> Work {
        let cpu = (self.processor != Some(Backend::Reference)).then(|| Cpu::new(self.level));
        Work { engine: self.clone(), session: self.gpu().cloned().map(Session::new), cpu }
    }
}

/// What a back end keeps while it draws one plan.
pub(super) struct Work {
    engine: Engine,
    pub session: Option<Session>,
    /// None for the reference.
    cpu: Option<Cpu>,
}

impl Work {
    pub fn render(
        &mut self,
        plan: &Plan,
        tile: Region,
        backdrop: Backdrop<'_>,
        pixels: &mut [Color],
    ) -> Result<()> {
        self.on_gpu(|session| session.render(plan, tile, backdrop, pixels)).unwrap_or_else(|| {
            match &self.cpu {
                Some(cpu) => cpu.render(plan, tile, backdrop, pixels),
                None => pixels.copy_from_slice(&reference::render(plan, tile, backdrop)),
            }
            Ok(())
        })
    }

    pub fn nearest(&mut self, plan: &Plan, tile: Region) -> Result<Nearest> {
        self.on_gpu(|session| session.nearest(plan, tile)).unwrap_or_else(|| match &self.cpu {
            Some(cpu) => Ok(cpu.nearest(plan, tile)),
            None => Ok(reference::nearest(plan, tile)),
        })
    }

    pub fn count(&mut self, hits: &Hits, tile: Region) -> Result<Vec<u32>> {
        self.on_gpu(|session| session.count(hits, tile))
            .unwrap_or_else(|| Ok(reference::count(hits, tile)))
    }

    /// The GPU's outcome, or nothing if the processor is to do the work.
    fn on_gpu<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Option<Result<T>> {
        self.session.take_if(|_| self.engine.gpu().is_none());
        match work(self.session.as_mut()?) {
            Err(error) if self.engine.processor.is_some() => {
                self.engine.fault.get_or_init(|| error);
                None
            }
            outcome => Some(outcome),
        }
    }
}
