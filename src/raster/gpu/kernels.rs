//! Which WGSL files make each kernel, and the pipelines built from them.

use std::collections::HashMap;
use std::sync::Mutex;

use wgpu::{BindingType, BufferBindingType};

use super::lock;

macro_rules! wgsl {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),+)
    };
}

/// The files that hold a stage's entry points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Assemble,
    Scan,
    Resolve,
    Point,
    Line,
    Ellipse,
    Fill,
    Ring,
    Triangle,
    Polygon,
    Wire,
}

/// What lighting a sample does, in the order of the constants in `plot.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sink {
    Latest,
    Mark,
    Count,
    Nearest,
    Claim,
    Occlude,
    Contest,
}

/// What the last bind group holds.
#[derive(Clone, Copy)]
pub(super) enum Output {
    Lookup,
    Workgroups,
    Framebuffer,
}

/// An entry point, and the `override` constants that specialise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kernel {
    pub stage: Stage,
    pub entry: &'static str,
    /// Whether primitives come from a mesh rather than a figure.
    pub space: bool,
    pub corners: u32,
    pub sink: Sink,
    pub aa: u32,
    pub mixed: bool,
    pub shifted: bool,
    pub clipping: bool,
    pub gradients: bool,
    pub summing: bool,
}

impl Kernel {
    pub const fn new(stage: Stage, entry: &'static str) -> Self {
        Self {
            stage,
            entry,
            space: false,
            corners: 1,
            sink: Sink::Latest,
            aa: 1,
            mixed: false,
            shifted: false,
            clipping: false,
            gradients: false,
            summing: false,
        }
    }

    /// What it does, for people to read.
    pub fn description(&self) -> String {
        let kind = format!("{:?}", self.stage).to_lowercase();
        let sink = match self.sink {
            Sink::Latest | Sink::Count | Sink::Contest => "",
            Sink::Mark => ", masks",
            Sink::Nearest => ", depth",
            Sink::Claim => ", ids",
            Sink::Occlude => ", hiding",
        };
        match self.entry {
            "draw_small" => format!("small {kind}s{sink}"),
            "draw_pieces" => format!("large {kind}s{sink}"),
            entry => entry.replace('_', " "),
        }
    }

    /// What it writes besides the workspace's buffers.
    pub fn output(&self) -> Option<Output> {
        match (self.stage, self.entry) {
            (Stage::Assemble, _) => Some(Output::Lookup),
            (Stage::Scan, _) => Some(Output::Workgroups),
            (_, "resolve" | "margin") => Some(Output::Framebuffer),
            _ => None,
        }
    }

    pub fn source(&self) -> String {
        let common = wgsl!("bindings", "wide", "grid", "transform", "paint");
        let primitives = if self.space { wgsl!("space") } else { wgsl!("figure") };
        let stage = match self.stage {
            Stage::Assemble => wgsl!("light", "clip", "assemble"),
            Stage::Scan => wgsl!("scan"),
            Stage::Resolve => wgsl!("resolve", "blend", "margin"),
            Stage::Point => wgsl!("plot", "point"),
            Stage::Line => wgsl!("plot", "line"),
            Stage::Ellipse => wgsl!("plot", "curve", "ellipse"),
            Stage::Fill => wgsl!("plot", "curve", "rows", "fill"),
            Stage::Ring => wgsl!("plot", "rows", "ring"),
            Stage::Triangle => wgsl!("plot", "contest", "triangle"),
            Stage::Polygon => wgsl!("plot", "polygon"),
            Stage::Wire => wgsl!("plot", "wire"),
        };
        [common, primitives, stage].concat()
    }

    /// Those that differ from their defaults, since a stage declares only the ones it has a use for.
    pub fn constants(&self) -> Vec<(&'static str, f64)> {
        let all = [
            ("CORNERS", self.corners, 1),
            ("SINK", self.sink as u32, 0),
            ("AA", self.aa, 1),
            ("MIXED", self.mixed.into(), 0),
            ("SHIFTED", self.shifted.into(), 0),
            ("CLIPPING", self.clipping.into(), 0),
            ("GRADIENTS", self.gradients.into(), 0),
            ("SUMMING", self.summing.into(), 0),
        ];
        let changed = all.into_iter().filter(|(_, value, default)| value != default);
        changed.map(|(name, value, _)| (name, value.into())).collect()
    }
}

/// The bind group layouts, and each pipeline from the first time that it is needed.
pub(super) struct Kernels {
    pub workspace: wgpu::BindGroupLayout,
    pub words: wgpu::BindGroupLayout,
    pub tables: wgpu::BindGroupLayout,
    pub lookup: wgpu::BindGroupLayout,
    pub workgroups: wgpu::BindGroupLayout,
    pub framebuffer: wgpu::BindGroupLayout,
    modules: Mutex<HashMap<(Stage, bool), wgpu::ShaderModule>>,
    pipelines: Mutex<HashMap<Kernel, wgpu::ComputePipeline>>,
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
        }
    }

    pub fn pipeline(&self, device: &wgpu::Device, kernel: Kernel) -> wgpu::ComputePipeline {
        lock(&self.pipelines).entry(kernel).or_insert_with(|| self.build(device, kernel)).clone()
    }

    fn build(&self, device: &wgpu::Device, kernel: Kernel) -> wgpu::ComputePipeline {
        let label = format!("rastrum {:?} {}", kernel.stage, kernel.entry);
        let label = Some(label.as_str());
        let mut modules = lock(&self.modules);
        let module = modules.entry((kernel.stage, kernel.space)).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(kernel.source().into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
        });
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
            cache: None,
        })
    }
}
