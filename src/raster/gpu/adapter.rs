//! Finding adapters.

use wgpu::{Backend, DeviceType, DownlevelFlags, InstanceFlags};

/// The adapters that can run rastrum's compute shaders, best first and software ones last.
/// wgpu's environment variables apply, such as `WGPU_BACKEND=gl`.
pub fn adapters() -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // A shader bounds each indirect dispatch, so wgpu need not add a pass to check it.
    descriptor.flags = InstanceFlags::empty();
    let instance = wgpu::Instance::new(descriptor.with_env());
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let needed = DownlevelFlags::COMPUTE_SHADERS | DownlevelFlags::INDIRECT_EXECUTION;
    adapters.retain(|adapter| {
        adapter.get_downlevel_capabilities().flags.contains(needed)
            && adapter.limits().max_storage_buffers_per_shader_stage >= 8
    });
    adapters.sort_by_cached_key(|adapter| {
        let info = adapter.get_info();
        let kinds = [
            DeviceType::DiscreteGpu,
            DeviceType::IntegratedGpu,
            DeviceType::VirtualGpu,
            DeviceType::Other,
        ];
        let rank = kinds.iter().position(|&kind| kind == info.device_type).unwrap_or(kinds.len());
        (rank, info.backend == Backend::Gl, info.name.to_lowercase())
    });
    adapters
}

/// The best adapter that is not a software one.
pub(crate) fn hardware_adapter() -> Option<wgpu::Adapter> {
    if cfg!(target_os = "linux") && !has_device_node() {
        return None;
    }
    adapters().into_iter().find(|adapter| adapter.get_info().device_type != DeviceType::Cpu)
}

/// Loading software drivers only to pass them over takes longer than drawing most pictures.
fn has_device_node() -> bool {
    let Ok(entries) = std::fs::read_dir("/dev") else { return true };
    let prefixes = ["dri", "nvidia", "nvhost", "nvgpu", "dxg", "mali", "kgsl", "galcore"];
    entries.flatten().any(|entry| {
        prefixes.iter().any(|prefix| entry.file_name().to_string_lossy().starts_with(prefix))
    })
}
