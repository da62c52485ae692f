//! Compiling kernels into pipelines, each the first time that it is needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use wgpu::{BindingType, BufferBindingType, ComputePipeline, ShaderModule};

use super::cache::Cache;
use super::fault::watch;
use super::kernels::{Kernel, Output, Stage};
use super::{is_single_threaded, lock};
use crate::error::Result;

/// Shader compilers recurse deeply, and expect a main thread's stack.
const STACK_BYTES: usize = 8 << 20;

/// The thread that needs a module first parses it, and the others wait for that.
type Module = Arc<OnceLock<ShaderModule>>;

/// The bind group layouts, and the pipelines so far.
pub(super) struct Kernels {
    pub workspace: wgpu::BindGroupLayout,
    pub words: wgpu::BindGroupLayout,
    pub tables: wgpu::BindGroupLayout,
    pub lookup: wgpu::BindGroupLayout,
    pub workgroups: wgpu::BindGroupLayout,
    pub framebuffer: wgpu::BindGroupLayout,
    modules: Mutex<HashMap<(Stage, bool), Module>>,
    pipelines: Mutex<HashMap<Kernel, ComputePipeline>>,
    cache: Option<Cache>,
}

impl Kernels {
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = |types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::COMPUTE;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &entries,
            })
        };
        let buffer = |ty, has_dynamic_offset| BindingType::Buffer {
            ty,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let [read, write] =
            [true, false].map(|read_only| buffer(BufferBindingType::Storage { read_only }, false));
        let sampled = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let stored = |format| BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format,
            view_dimension: wgpu::TextureViewDimension::D2,
        };
        Self {
            workspace: layout(&[
                buffer(BufferBindingType::Uniform, true),
                write,
                write,
                write,
                write,
            ]),
            words: layout(&[read, sampled]),
            tables: layout(&[read, read]),
            workgroups: layout(&[write]),
            lookup: layout(&[stored(wgpu::TextureFormat::Rgba32Uint)]),
            framebuffer: layout(&[stored(wgpu::TextureFormat::Rgba8Unorm)]),
            modules: Mutex::default(),
            pipelines: Mutex::default(),
            cache: Cache::open(device),
        }
    }

    /// The pipeline of each of `kernels`.
    pub fn pipelines(
        &self,
        device: &wgpu::Device,
        kernels: &[Kernel],
    ) -> Result<Vec<ComputePipeline>> {
        let (mut known, mut missing) = (lock(&self.pipelines), Vec::new());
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
        kernels.sort_by_key(|kernel| kernel.entry == "draw_pieces");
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
        let label = format!("rastrum {:?} {}", kernel.stage, kernel.entry);
        let label = Some(label.as_str());
        let module =
            Arc::clone(lock(&self.modules).entry((kernel.stage, kernel.space)).or_default());
        let module = module.get_or_init(|| parse(device, kernel, label));
        let mut groups = vec![Some(&self.workspace), Some(&self.words), Some(&self.tables)];
        groups.extend(kernel.output().map(|output| match output {
            Output::Lookup => Some(&self.lookup),
            Output::Workgroups => Some(&self.workgroups),
            Output::Framebuffer => Some(&self.framebuffer),
        }));
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &groups,
            immediate_size: 0,
        });
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module,
            entry_point: Some(kernel.entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &kernel.constants(),
                zero_initialize_workgroup_memory: false,
            },
            cache: self.cache.as_ref().map(|cache| &cache.pipelines),
        })
    }
}

/// wgpu would give every loop a 64-bit counter, which makes FXC take about twice as long.
#[expect(unsafe_code, reason = "a loop that never ends is undefined behaviour on some APIs")]
fn parse(device: &wgpu::Device, kernel: Kernel, label: Option<&str>) -> ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(kernel.source().into());
    let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..Default::default() };
    // SAFETY: every loop in `shaders/` ends. Each steps toward a fixed bound or clears a bit of a
    // mask, but for the retry in `draw_span`, which repeats only when another thread has raised the
    // sample. Accesses and divisions are still checked.
    unsafe {
        device.create_shader_module_trusted(wgpu::ShaderModuleDescriptor { label, source }, checks)
    }
}
