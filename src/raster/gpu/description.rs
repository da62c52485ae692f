//! Adapters in words, and choosing among them by those words.

use wgpu::{Adapter, AdapterInfo, Backend, DeviceType};

use super::adapter::is_software;
use crate::error::{Error, ErrorKind, Result};

/// An adapter as `rastrum adapters` lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdapterDescription {
    /// A short name, such as `lavapipe (Vulkan)`.
    pub label: String,
    /// Such as `Vulkan` or `Direct3D 12`.
    pub api: &'static str,
    /// The driver's name and version.
    pub driver: String,
    /// `discrete`, `integrated`, `virtual`, `software` or `other`.
    pub kind: &'static str,
}

impl AdapterDescription {
    /// From what wgpu reports.
    pub fn of(info: &AdapterInfo) -> Self {
        let api = match info.backend {
            Backend::Vulkan => "Vulkan",
            Backend::Metal => "Metal",
            Backend::Dx12 => "Direct3D 12",
            Backend::Gl => "OpenGL",
            other => other.to_str(),
        };
        let name = match info.name.split([' ', '(']).next() {
            // Mesa's Vulkan driver reports the name of its OpenGL one.
            Some("llvmpipe") if info.backend == Backend::Vulkan => "lavapipe",
            Some(first) if info.device_type == DeviceType::Cpu && first != "Microsoft" => first,
            _ => &info.name,
        };
        let kind = match info.device_type {
            _ if is_software(info) => "software",
            DeviceType::DiscreteGpu => "discrete",
            DeviceType::IntegratedGpu => "integrated",
            DeviceType::VirtualGpu => "virtual",
            _ => "other",
        };
        let driver = format!("{} {}", info.driver, info.driver_info).trim().into();
        Self { label: format!("{name} ({api})"), api, driver, kind }
    }
}

/// Those of `adapters` whose name, driver or API holds `text`, in any case, as `--adapter` chooses
/// them. It is an error for there to be none.
pub fn matching_adapters(adapters: Vec<Adapter>, text: &str) -> Result<Vec<Adapter>> {
    let (wanted, mut labels) = (text.to_lowercase(), Vec::new());
    let is_wanted = |adapter: &Adapter| {
        let info = adapter.get_info();
        let AdapterDescription { label, driver, .. } = AdapterDescription::of(&info);
        let words = format!("{label} {} {driver}", info.name).to_lowercase();
        labels.push(label);
        words.contains(&wanted)
    };
    let found = Vec::from_iter(adapters.into_iter().filter(is_wanted));
    let cause = match (found.is_empty(), labels.is_empty()) {
        (false, _) => return Ok(found),
        (true, true) => "no GPU adapter was found".into(),
        (true, false) => format!("no adapter matches `{wanted}`; there are: {}", labels.join(", ")),
    };
    Err(Error::new(ErrorKind::NoAdapter, cause))
}
