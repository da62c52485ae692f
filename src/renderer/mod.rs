//! Choosing a back end and drawing with it.

mod counting;
mod drawing;
mod engine;
mod inspect;
mod prepared;
mod surfaces;
mod surveying;
mod texture;
mod wager;
mod work;

use crate::error::{Error, Result};
use crate::names::named_enum;
use crate::picture::Image;
use crate::plan::meshes::settled_camera;
use crate::raster::cpu::vector;
use crate::raster::gpu::{Gpu, Tier};
use crate::raster::{Backdrop, Region};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use engine::Engine;
pub use inspect::{Primitive, Spot};
pub use prepared::Prepared;
pub use surfaces::Surfaces;

named_enum! {
    /// What does the drawing. All give the same bytes.
    pub enum Backend as "back end" {
        /// The CPU, until a job proves long enough to repay opening a hardware GPU. If that GPU
        /// fails or is slower, the CPU takes over again.
        Auto = "auto",
        /// Compute shaders on the best adapter, be it a software one. It never falls back.
        Gpu = "gpu",
        /// The processor, on all its threads.
        Cpu = "cpu",
        /// Serial textbook code, to check the others against.
        Reference = "reference",
    }
}

/// Draws scenes. Opening a GPU takes time, so keep one renderer; clones share it.
#[derive(Clone, Debug)]
pub struct Renderer {
    engine: Engine,
}

/// Draws `scene` with [`Backend::Auto`]. For more than one picture, keep a [`Renderer`].
pub fn render(scene: &Scene) -> Result<Image> {
    Renderer::new(Backend::Auto)?.render(scene)
}

impl Renderer {
    /// A renderer on the given back end.
    pub fn new(backend: Backend) -> Result<Self> {
        Ok(Self { engine: Engine::new(backend)? })
    }

    /// A renderer on a device of its own, on one of the [`adapters`](crate::adapters).
    pub fn from_adapter(adapter: &wgpu::Adapter) -> Result<Self> {
        Ok(Self { engine: Engine::on(Gpu::open(adapter)?) })
    }

    pub(crate) fn on_tier(adapter: &wgpu::Adapter, tier: Tier) -> Result<Self> {
        Ok(Self { engine: Engine::on(Gpu::open_at(adapter, tier)?) })
    }

    /// A renderer on the caller's device, for [`Prepared::record`]. It needs no feature, and no
    /// limit beyond wgpu's defaults. It uses 64-bit integers, their atomics and subgroups if the
    /// device has `SHADER_INT64`, `SHADER_INT64_ATOMIC_ALL_OPS` and `SUBGROUP`.
    pub fn from_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        Ok(Self { engine: Engine::on(Gpu::new(device.clone(), queue.clone())?) })
    }

    /// A [`Backend::Cpu`] renderer for each vector instruction set that this processor has, with
    /// the set's name. The first is the one that [`new`](Self::new) takes.
    pub fn by_instruction_set() -> Vec<(&'static str, Self)> {
        let renderer = |level| Self { engine: Engine::on_cpu(level) };
        vector::levels().into_iter().map(|level| (vector::name(level), renderer(level))).collect()
    }

    /// The same renderer, but if its GPU fails the CPU takes over, as with [`Backend::Auto`].
    #[must_use]
    pub fn with_fallback(self) -> Self {
        Self { engine: self.engine.with_fallback() }
    }

    /// The adapter that draws now, if one does.
    pub fn adapter_info(&self) -> Option<wgpu::AdapterInfo> {
        self.engine.gpu().map(|gpu| gpu.info())
    }

    /// Why the CPU took over from the GPU, if it has.
    pub fn gpu_fault(&self) -> Option<&Error> {
        self.engine.fault()
    }

    /// How many bytes this renderer and its clones have sent to the GPU.
    pub fn uploaded_bytes(&self) -> u64 {
        self.engine.gpu().map_or(0, |gpu| gpu.uploaded_bytes())
    }

    /// The back end that draws now, which is never [`Backend::Auto`].
    pub fn backend(&self) -> Backend {
        self.engine.backend()
    }

    /// Draws `scene`.
    pub fn render(&self, scene: &Scene) -> Result<Image> {
        self.prepare(scene)?.render()
    }

    /// Draws `scene` onto `image`, which takes the place of the scene's background and size.
    /// It draws in place, so after a GPU's failure the image may be partly drawn.
    pub fn draw_over(&self, scene: &Scene, image: &mut Image) -> Result<()> {
        let mut prepared = match scene.size == image.size {
            true => self.prepare(scene)?,
            false => self.prepare(&Scene { size: image.size, ..scene.clone() })?,
        };
        prepared.draw(Region::whole(image.size), Backdrop::Pixels, &mut image.pixels)
    }

    /// Turns `scene` into integer lists once, to draw many frames or regions of it.
    pub fn prepare(&self, scene: &Scene) -> Result<Prepared> {
        Prepared::new(self.clone(), scene)
    }
}

impl Scene {
    /// The camera with its eye, target, up, azimuth and elevation all chosen. It gives the same
    /// picture, and then orbits by its angles without being fitted again.
    /// Without meshes, or for a sheet of views, it is the camera as it is.
    pub fn fitted_camera(&self) -> Result<Camera> {
        settled_camera(self, false)
    }

    /// The cameras for one turn in `frames` even steps, fitted so that nothing leaves the picture.
    /// A scene [without meshes](Self::has_meshes) has nothing to turn, which is an error.
    pub fn turntable(&self, frames: u32) -> Result<impl Iterator<Item = Camera> + use<>> {
        if !self.has_meshes() {
            return Err(Error::input("a turntable needs a mesh to turn"));
        }
        if !self.inspection.views.is_empty() {
            return Err(Error::input("a sheet of views does not turn"));
        }
        let first = settled_camera(self, true)?;
        Ok((0..frames).map(move |frame| {
            let turn = 360.0 * f64::from(frame) / f64::from(frames);
            Camera { azimuth: first.azimuth.map(|azimuth| azimuth + turn), ..first }
        }))
    }
}
