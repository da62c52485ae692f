//! Compiling kernels into pipelines, each the first time that it is needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use wgpu::{ComputePipeline, ShaderModule};

use super::bindings::Layouts;
use super::cache::Cache;
use super::fault::watch;
use super::kernels::{Entry, Kernel};
use super::shaders::{Module, overrides};
use super::{Tier, is_single_threaded, lock};
use crate::error::Result;

/// Shader compilers recurse deeply, and expect a main thread's stack.
const STACK_BYTES: usize = 8 << 20;

/// A module, and the constants that it declares. The thread that needs it first parses it, and the
/// others wait for that.
type Parsed = Arc<OnceLock<(ShaderModule, Vec<String>)>>;

/// The bind group layouts, and the pipelines so far.
pub(super) struct Pipelines {
    pub layouts: Layouts,
    pub tier: Tier,
    /// The `override` constants that follow from the device's limits.
    constants: [(&'static str, u32); 2],
    modules: Mutex<HashMap<Module, Parsed>>,
    built: Mutex<HashMap<Kernel, ComputePipeline>>,
    cache: Option<Cache>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, constants: [(&'static str, u32); 2]) -> Self {
        let (layouts, cache) = (Layouts::new(device), Cache::open(device));
        let tier = Tier::best_of(device.features());
        Self { layouts, tier, constants, modules: Mutex::default(), built: Mutex::default(), cache }
    }

    /// The pipeline of each of `kernels`.
    pub fn get(&self, device: &wgpu::Device, kernels: &[Kernel]) -> Result<Vec<ComputePipeline>> {
        let (mut known, mut missing) = (lock(&self.built), Vec::new());
        for kernel in kernels {
            if !known.contains_key(kernel) && !missing.contains(kernel) {
                missing.push(*kernel);
            }
        }
        if !missing.is_empty() {
            // A module that a failing device made is not to be used again.
            known.extend(
                self.build_all(device, missing).inspect_err(|_| lock(&self.modules).clear())?,
            );
            self.cache.iter().for_each(Cache::save);
        }
        Ok(kernels.iter().map(|kernel| known[kernel].clone()).collect())
    }

    /// On threads of its own: one of rayon's could take up other work that waits for this device.
    fn build_all(
        &self,
        device: &wgpu::Device,
        mut kernels: Vec<Kernel>,
    ) -> Result<Vec<(Kernel, ComputePipeline)>> {
        let threads = if is_single_threaded(device) { 1 } else { rayon::current_num_threads() };
        let helpers = threads.min(kernels.len()) - 1;
        // These take longest, and the list is taken from its end.
        kernels.sort_by_key(|kernel| matches!(kernel.entry, Entry::DrawPieces(_) | Entry::Fill));
        let (waiting, built) = (Mutex::new(kernels), Mutex::new(Vec::new()));
        let work = || {
            for kernel in std::iter::from_fn(|| lock(&waiting).pop()) {
                let outcome = watch(device, || Ok((kernel, self.build(device, kernel))));
                lock(&built).push(outcome);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..helpers {
                // If the system has no thread to spare, this one does more.
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
            }
            work();
        });
        lock(&built).drain(..).collect()
    }

    fn build(&self, device: &wgpu::Device, kernel: Kernel) -> ComputePipeline {
        let label = format!("rastrum {}", kernel.description());
        let (label, module) = (Some(label.as_str()), kernel.module(self.tier));
        let parsed = Arc::clone(lock(&self.modules).entry(module).or_default());
        let (module, declared) = parsed.get_or_init(|| {
            let source = module.link();
            (parse(device, module, &source), overrides(&source))
        });
        let constants = kernel.constants().into_iter().chain(self.constants);
        let constants = constants.filter(|(name, _)| declared.iter().any(|known| known == name));
        let groups = kernel.groups().map(|group| group.map(|group| self.layouts.get(group)));
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &groups,
            immediate_size: 0,
        });
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module,
            entry_point: Some(kernel.entry.name()),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &Vec::from_iter(constants.map(|(name, value)| (name, value.into()))),
                zero_initialize_workgroup_memory: false,
            },
            cache: self.cache.as_ref().map(|cache| &cache.pipelines),
        })
    }
}

/// wgpu would give every loop a 64-bit counter, which makes FXC take about twice as long.
#[expect(unsafe_code, reason = "a loop that never ends is undefined behaviour on some APIs")]
fn parse(device: &wgpu::Device, module: Module, source: &str) -> ShaderModule {
    let name = format!("rastrum {} {} {}", module.root, module.kind, module.round);
    let (label, source) = (Some(name.trim_end()), wgpu::ShaderSource::Wgsl(source.into()));
    let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..Default::default() };
    // SAFETY: every loop in `shaders/` ends. Each steps toward a fixed bound or clears a bit of a
    // mask, but for the retry in `draw_span`, which repeats only when another thread has raised the
    // sample. Accesses and divisions are still checked.
    unsafe {
        device.create_shader_module_trusted(wgpu::ShaderModuleDescriptor { label, source }, checks)
    }
}
