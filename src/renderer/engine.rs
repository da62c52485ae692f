//! The back end that a renderer and its clones draw on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::Backend;
use crate::error::{Error, ErrorKind, Result};
use crate::plan::Chunking;
use crate::raster::cpu::vector::Level;
use crate::raster::gpu::{self, Gpu};

#[derive(Clone, Debug)]
pub(super) struct Engine {
    pub choice: Choice,
    /// The CPU back end's instruction set.
    pub level: Level,
    /// Why the GPU was given up.
    fault: Arc<OnceLock<Error>>,
}

#[derive(Clone, Debug)]
pub(super) enum Choice {
    Reference,
    Cpu,
    Gpu {
        gpu: Arc<Gpu>,
        falls_back: bool,
    },
    /// The CPU, until a job is long enough for a GPU to pay.
    Auto(Arc<Standby>),
}

/// A hardware GPU that is looked for, and then opened, only when it is wanted.
#[derive(Debug, Default)]
pub(super) struct Standby {
    adapter: OnceLock<Option<wgpu::Adapter>>,
    gpu: OnceLock<Result<Arc<Gpu>>>,
    /// Whether it drew the latest tile.
    pub is_drawing: AtomicBool,
}

impl Standby {
    pub fn adapter(&self) -> Option<&wgpu::Adapter> {
        self.adapter.get_or_init(gpu::hardware_adapter).as_ref()
    }

    pub fn open(&self, adapter: &wgpu::Adapter) -> Result<Arc<Gpu>> {
        self.gpu.get_or_init(|| Gpu::open(adapter).map(Arc::new)).clone()
    }

    fn opened(&self) -> Option<&Arc<Gpu>> {
        self.gpu.get()?.as_ref().ok()
    }
}

impl Engine {
    pub fn new(backend: Backend) -> Result<Self> {
        Ok(Self::of(match backend {
            Backend::Gpu => {
                let cause = "no GPU adapter was found; the `cpu` back end needs none";
                let adapter = gpu::adapters().into_iter().next();
                let adapter = adapter.ok_or(Error::new(ErrorKind::NoAdapter, cause))?;
                return Gpu::open(&adapter).map(Self::on);
            }
            Backend::Auto => Choice::Auto(Arc::default()),
            Backend::Cpu => Choice::Cpu,
            Backend::Reference => Choice::Reference,
        }))
    }

    fn of(choice: Choice) -> Self {
        Self { choice, level: Level::new(), fault: Arc::default() }
    }

    pub fn on_cpu(level: Level) -> Self {
        Self { level, ..Self::of(Choice::Cpu) }
    }

    pub fn on(gpu: Gpu) -> Self {
        Self::of(Choice::Gpu { gpu: Arc::new(gpu), falls_back: false })
    }

    pub fn with_fallback(mut self) -> Self {
        if let Choice::Gpu { falls_back, .. } = &mut self.choice {
            *falls_back = true;
        }
        self
    }

    /// The GPU, while it is in use.
    pub fn gpu(&self) -> Option<&Arc<Gpu>> {
        match &self.choice {
            _ if self.has_given_up() => None,
            Choice::Gpu { gpu, .. } => Some(gpu),
            Choice::Auto(standby) if standby.is_drawing.load(Ordering::Relaxed) => standby.opened(),
            _ => None,
        }
    }

    pub fn fault(&self) -> Option<&Error> {
        self.fault.get()
    }

    /// Whether the CPU has taken over from a GPU that failed.
    pub fn has_given_up(&self) -> bool {
        self.fault().is_some() && !self.is_strict()
    }

    /// Gives the GPU up for `error`, or gives the error back if nothing else may draw.
    pub fn give_up(&self, error: Error) -> Result<()> {
        if self.is_strict() {
            return Err(error);
        }
        self.fault.get_or_init(|| error);
        Ok(())
    }

    fn is_strict(&self) -> bool {
        matches!(self.choice, Choice::Gpu { falls_back: false, .. })
    }

    pub fn backend(&self) -> Backend {
        match self.choice {
            Choice::Reference => Backend::Reference,
            _ if self.gpu().is_some() => Backend::Gpu,
            _ => Backend::Cpu,
        }
    }

    pub fn chunking(&self) -> Chunking {
        match &self.choice {
            Choice::Gpu { gpu, .. } if !self.has_given_up() => gpu.chunking,
            _ => Chunking::default(),
        }
    }
}
