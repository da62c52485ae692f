//! Checking that this machine's back ends give the reference's bytes.

mod studio;
mod suite;
mod tables;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};
use crate::picture::{Difference, Image};
use crate::raster::gpu::{AdapterDescription, Tier};
use crate::renderer::{Backend, Renderer};
use crate::scene::Scene;

/// Draws scenes on many back ends, and compares their bytes with the reference's, as
/// `rastrum verify` does.
///
/// ```
/// # use rastrum::{Scene, Shape, Verifier};
/// let mut scene = Scene::new(32, 32);
/// scene.add(Shape::circle([16.0, 16.0], 9.0));
/// // `&rastrum::adapters()` would check the GPUs too.
/// for verdict in Verifier::new(&[]).check(&scene)? {
///     assert!(verdict.sha256.is_ok() && verdict.difference.is_none(), "{}", verdict.device);
/// }
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Debug)]
pub struct Verifier {
    candidates: Vec<Candidate>,
}

/// How one back end drew one scene.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Never [`Backend::Auto`].
    pub backend: Backend,
    /// Its adapter, or its instruction set and threads. The reference has `-`.
    pub device: String,
    /// The [hash](Image::sha256) of its picture, or why it drew none.
    pub sha256: Result<String>,
    /// How its picture differs from the reference's, if it does.
    pub difference: Option<Difference>,
}

impl Verifier {
    /// For each of `adapters` on each tier that it has, and each vector instruction set that the processor has.
    pub fn new(adapters: &[wgpu::Adapter]) -> Self {
        Self {
            candidates: Candidate::processors()
                .chain(adapters.iter().flat_map(Candidate::on))
                .collect(),
        }
    }

    /// Scenes, with their names, that take in every mode of meshes, every 2D shape and counted data.
    pub fn suite() -> Result<Vec<(String, Scene)>> {
        suite::scenes()
    }

    /// The reference's verdict, and then each back end's. It is an error only if the reference
    /// cannot draw `scene`.
    pub fn check(&self, scene: &Scene) -> Result<Vec<Verdict>> {
        let expected = Renderer::new(Backend::Reference)?.render(scene)?;
        let verdict = |backend, device: &str, drawn: Result<&Image, &Error>| Verdict {
            backend,
            device: device.into(),
            sha256: drawn.map(Image::sha256).map_err(Error::clone),
            difference: drawn.ok().and_then(|image| expected.difference(image)),
        };
        let others = self.candidates.iter().map(|candidate| {
            let backend = candidate.renderer.as_ref().map_or(Backend::Gpu, Renderer::backend);
            verdict(backend, &candidate.device, candidate.render(scene).as_ref())
        });
        Ok([verdict(Backend::Reference, "-", Ok(&expected))].into_iter().chain(others).collect())
    }
}

/// A back end under test.
#[derive(Debug)]
struct Candidate {
    /// Its adapter, or its instruction set and threads.
    device: String,
    renderer: Result<Renderer>,
    /// Threads other than the usual ones.
    pool: Option<ThreadPool>,
}

impl Candidate {
    /// Each instruction set takes another number of threads, which cuts the work differently.
    fn processors() -> impl Iterator<Item = Self> {
        Renderer::by_instruction_set().into_iter().enumerate().map(|(index, (set, renderer))| {
            let pool = |before: usize| ThreadPoolBuilder::new().num_threads(2 * before + 1).build();
            let pool = index.checked_sub(1).and_then(|before| pool(before).ok());
            let threads =
                pool.as_ref().map_or(rayon::current_num_threads(), ThreadPool::current_num_threads);
            let device = format!("{set}, {threads} thread{}", if threads == 1 { "" } else { "s" });
            Self { device, renderer: Ok(renderer), pool }
        })
    }

    fn on(adapter: &wgpu::Adapter) -> impl Iterator<Item = Self> {
        let device = AdapterDescription::of(&adapter.get_info()).label;
        let named =
            |tier: Tier| (format!("{device}, {}", tier.name()), Renderer::on_tier(adapter, tier));
        let other = Tier::of(adapter).1.map(named);
        let tiers = [(device, Renderer::from_adapter(adapter))].into_iter().chain(other);
        tiers.map(|(device, renderer)| Self { device, renderer, pool: None })
    }

    fn render(&self, scene: &Scene) -> Result<Image> {
        let render = || self.renderer.as_ref().map_err(Error::clone)?.render(scene);
        self.pool.as_ref().map_or_else(render, |pool| pool.install(render))
    }
}
