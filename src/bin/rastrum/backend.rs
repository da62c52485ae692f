//! The flags that choose a back end, and adapters in words.

use clap::Args;
use rastrum::wgpu::{self, Adapter, AdapterInfo, DeviceType};
use rastrum::{Backend, Error, ErrorKind, Renderer, Result};

use crate::terminal::{self, bad};
use crate::values::one_of;

#[derive(Args)]
#[command(next_help_heading = "Back end")]
pub struct BackendOptions {
    /// What draws: `auto` takes the CPU, or a hardware GPU for a long job; `gpu` takes any adapter
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of(Backend::ALL, Backend::name))]
    pub backend: Backend,
    #[command(flatten)]
    pub adapter: AdapterOption,
}

#[derive(Args)]
pub struct AdapterOption {
    /// Draw on the adapter whose name, driver or API holds this text
    #[arg(long = "adapter", value_name = "TEXT", help_heading = "Back end")]
    pub text: Option<String>,
}

impl BackendOptions {
    pub fn open(&self) -> Result<Renderer> {
        match (self.backend, &self.adapter.text) {
            (backend, None) => Renderer::new(backend),
            (Backend::Gpu, _) => Renderer::from_adapter(&self.adapter.find()?[0]),
            (Backend::Auto, _) => match Renderer::from_adapter(&self.adapter.find()?[0]) {
                Ok(renderer) => Ok(renderer.with_fallback()),
                Err(fault) => {
                    terminal::warn(format!("{fault}; the CPU takes over"));
                    Renderer::new(Backend::Cpu)
                }
            },
            (backend, _) => Err(bad(format!("--adapter has no use with --backend {backend}"))),
        }
    }
}

impl AdapterOption {
    /// The adapters that the flag allows, best first. There is at least one.
    pub fn find(&self) -> Result<Vec<Adapter>> {
        self.among(rastrum::adapters())
    }

    /// Those of `adapters` that the flag allows. There is at least one.
    pub fn among(&self, adapters: Vec<Adapter>) -> Result<Vec<Adapter>> {
        let wanted = self.text.as_deref().unwrap_or_default().to_lowercase();
        let (found, others): (Vec<_>, Vec<_>) = adapters.into_iter().partition(|adapter| {
            let info = adapter.get_info();
            format!("{} {} {}", label(&info), info.name, driver(&info))
                .to_lowercase()
                .contains(&wanted)
        });
        let others: Vec<String> = others.iter().map(|adapter| label(&adapter.get_info())).collect();
        let cause = match (found.is_empty(), others.is_empty()) {
            (false, _) => return Ok(found),
            (true, true) => "no GPU adapter was found".into(),
            (true, false) => {
                format!("no adapter matches `{wanted}`; there are: {}", others.join(", "))
            }
        };
        Err(Error::new(ErrorKind::NoAdapter, cause))
    }
}

pub fn api(info: &AdapterInfo) -> &'static str {
    match info.backend {
        wgpu::Backend::Vulkan => "Vulkan",
        wgpu::Backend::Metal => "Metal",
        wgpu::Backend::Dx12 => "Direct3D 12",
        wgpu::Backend::Gl => "OpenGL",
        other => other.to_str(),
    }
}

pub fn driver(info: &AdapterInfo) -> String {
    format!("{} {}", info.driver, info.driver_info).trim().into()
}

/// A short name, such as `lavapipe (Vulkan)`.
pub fn label(info: &AdapterInfo) -> String {
    let name = match info.name.split([' ', '(']).next() {
        // Mesa's Vulkan driver reports the name of its OpenGL one.
        Some("llvmpipe") if info.backend == wgpu::Backend::Vulkan => "lavapipe",
        Some(first) if info.device_type == DeviceType::Cpu && first != "Microsoft" => first,
        _ => &info.name,
    };
    format!("{name} ({})", api(info))
}

/// An adapter, as `adapters --json` lists it.
pub fn json(info: &AdapterInfo) -> serde_json::Value {
    serde_json::json!({
        "label": label(info), "name": info.name, "api": api(info), "driver": driver(info),
        "type": kind(info),
    })
}

pub fn kind(info: &AdapterInfo) -> &'static str {
    match info.device_type {
        _ if rastrum::is_software(info) => "software",
        DeviceType::DiscreteGpu => "discrete",
        DeviceType::IntegratedGpu => "integrated",
        DeviceType::VirtualGpu => "virtual",
        _ => "other",
    }
}

/// The back end in words, such as `cpu` or `gpu [lavapipe (Vulkan)]`.
pub fn describe(renderer: &Renderer) -> String {
    match renderer.adapter_info() {
        Some(info) => format!("gpu [{}]", label(&info)),
        None => renderer.backend().to_string(),
    }
}

/// Warns if the CPU had to take over from a GPU.
pub fn warn_of_fault(renderer: &Renderer) {
    if let Some(fault) = renderer.gpu_fault() {
        terminal::warn(format!("{fault}; the CPU finished the work"));
    }
}
