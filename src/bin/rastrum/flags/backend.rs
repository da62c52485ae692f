//! The flags that choose a back end, and adapters in words.

use clap::Args;
use rastrum::wgpu::{Adapter, AdapterInfo};
use rastrum::{AdapterDescription, Backend, Renderer, Result};

use crate::flags::values::one_of;
use crate::terminal::{self, bad};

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
        rastrum::matching_adapters(adapters, self.text.as_deref().unwrap_or_default())
    }
}

pub fn label(info: &AdapterInfo) -> String {
    AdapterDescription::of(info).label
}

/// An adapter, as `adapters --json` lists it.
pub fn json(info: &AdapterInfo) -> serde_json::Value {
    let AdapterDescription { label, api, driver, kind, .. } = AdapterDescription::of(info);
    serde_json::json!({ "label": label, "name": info.name, "api": api, "driver": driver, "type": kind })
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
