//! Finding adapters.

use wgpu::{AdapterInfo, Backend, Backends, DeviceType, DownlevelFlags, InstanceFlags};

/// The adapters that can run rastrum's compute shaders, best first. Software ones are last, and
/// before them those that need OpenGL. wgpu's environment variables apply, such as
/// `WGPU_BACKEND=gl`.
pub fn adapters() -> Vec<wgpu::Adapter> {
    adapters_of(Backends::all())
}

/// Whether an adapter runs its shaders on the processor, where the `cpu` back end is faster.
/// Some of those do not report [`DeviceType::Cpu`].
pub fn is_software(info: &AdapterInfo) -> bool {
    let names = ["llvmpipe", "softpipe", "swiftshader", "software", "basic render", "swr ("];
    let name = info.name.to_lowercase();
    info.device_type == DeviceType::Cpu || names.iter().any(|part| name.contains(part))
}

/// The best adapter that is not a software one.
pub(crate) fn hardware_adapter() -> Option<wgpu::Adapter> {
    let names_a_driver = |name| std::env::var_os(name).is_some();
    let is_named = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].into_iter().any(names_a_driver);
    if cfg!(target_os = "linux") && !is_named && !has_render_node("/dev".as_ref()) {
        return None;
    }
    // OpenGL's drivers are loaded only if no other will do.
    let mut adapters = [Backends::PRIMARY, Backends::SECONDARY].into_iter().flat_map(adapters_of);
    adapters.find(|adapter| !is_software(&adapter.get_info()))
}

fn adapters_of(backends: Backends) -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // A shader bounds each indirect dispatch, so wgpu need not add a pass to check it.
    descriptor.flags = InstanceFlags::empty();
    descriptor = descriptor.with_env();
    descriptor.backends &= backends;
    let instance = wgpu::Instance::new(descriptor);
    let mut adapters = pollster::block_on(instance.enumerate_adapters(backends));
    let needed = DownlevelFlags::COMPUTE_SHADERS | DownlevelFlags::INDIRECT_EXECUTION;
    adapters.retain(|adapter| {
        adapter.get_downlevel_capabilities().flags.contains(needed)
            && adapter.limits().max_storage_buffers_per_shader_stage >= 8
    });
    adapters.sort_by_cached_key(|adapter| rank(&adapter.get_info()));
    adapters
}

/// Lower is better. Direct3D comes after Vulkan on the same card, since it compiles so slowly.
fn rank(info: &AdapterInfo) -> impl Ord + use<> {
    let kinds = [DeviceType::DiscreteGpu, DeviceType::IntegratedGpu, DeviceType::VirtualGpu];
    let kind = kinds.iter().position(|&kind| kind == info.device_type).unwrap_or(kinds.len());
    let [is_opengl, is_direct3d] = [Backend::Gl, Backend::Dx12].map(|api| info.backend == api);
    (is_software(info), is_opengl, kind, is_direct3d, info.name.to_lowercase())
}

/// Whether Linux has a device that can render, which is quicker to learn than by loading drivers.
/// A server's chip that only drives a console has a `dri/card` node, but no `dri/render` one.
fn has_render_node(devices: &std::path::Path) -> bool {
    let has = |folder: &str, prefixes: &[&str]| {
        let entries = std::fs::read_dir(devices.join(folder)).into_iter().flatten().flatten();
        let mut names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        names.any(|name| prefixes.iter().any(|prefix| name.starts_with(prefix)))
    };
    has("dri", &["render"])
        || has("", &["nvidia", "nvhost", "nvgpu", "dxg", "mali", "kgsl", "galcore"])
}

#[cfg(test)]
mod tests {
    use DeviceType::*;

    use super::*;

    #[test]
    fn hardware_comes_first_and_opengl_after_the_other_apis() {
        let best_first = [
            ("NVIDIA GeForce RTX 4070", DiscreteGpu, Backend::Vulkan),
            ("NVIDIA GeForce RTX 4070", DiscreteGpu, Backend::Dx12),
            ("Intel(R) UHD Graphics 630", IntegratedGpu, Backend::Vulkan),
            ("AMD Radeon HD 7770", DiscreteGpu, Backend::Gl),
            ("NVIDIA GeForce RTX 4070/PCIe/SSE2", Other, Backend::Gl),
            ("Virtio-GPU Venus (llvmpipe (LLVM 15))", VirtualGpu, Backend::Vulkan),
            ("Microsoft Basic Render Driver", Cpu, Backend::Dx12),
            ("softpipe", Other, Backend::Gl),
        ];
        let infos = best_first.map(|(name, device_type, backend)| AdapterInfo {
            name: name.into(),
            ..AdapterInfo::new(device_type, backend)
        });
        assert!(infos.windows(2).all(|pair| rank(&pair[0]) < rank(&pair[1])));
        assert_eq!(infos.iter().position(is_software), Some(5));
    }

    #[test]
    fn a_console_is_no_render_node() {
        for (node, expected) in [("dri/card0", false), ("dri/renderD128", true), ("nvidia0", true)]
        {
            let devices = tempfile::tempdir().unwrap();
            std::fs::create_dir_all(devices.path().join(node)).unwrap();
            assert_eq!(has_render_node(devices.path()), expected, "{node}");
        }
    }
}
