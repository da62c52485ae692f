//! The GPU back end: WGSL compute kernels, within WebGPU's default limits.
//!
//! A tile is compiled to a program of clears and dispatches, which is then submitted in parts
//! that each take a bounded time.

mod adapter;
mod bindings;
mod brushes;
mod cache;
mod cells;
mod compile;
mod cost;
mod counter;
mod description;
mod fault;
mod footprint;
mod geometry;
mod kernels;
mod ledger;
mod lookup;
mod materials;
mod order;
mod pages;
mod params;
mod pipelines;
mod program;
mod reach;
mod readback;
mod recycling;
mod sample_layout;
mod session;
#[cfg(test)]
mod shader_tests;
mod shaders;
mod staging;
mod submit;
mod tier;
mod timing;
mod uploads;
mod workspace;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Tiling;
use crate::error::Result;
use crate::plan::Chunking;
use crate::plan::matrix::Matrix;
pub(crate) use adapter::hardware_adapter;
pub use adapter::{adapters, is_software};
use bindings::Group;
pub(crate) use counter::Counter;
pub use description::{AdapterDescription, matching_adapters};
use fault::{failure, watch};
use lookup::Folding;
use pipelines::Pipelines;
pub(crate) use readback::Flight;
pub(crate) use session::Session;
pub(crate) use tier::Tier;
pub use timing::PassTime;
use workspace::Reserves;

/// The threads in a workgroup, as in `common/dispatch.wgsl`.
const GROUP_SIZE: u32 = 64;

/// A device, with what all drawing on it shares.
pub(crate) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub tiling: Tiling,
    pub chunking: Chunking,
    /// The most workgroups along one dimension of a dispatch.
    groups_in_row: u32,
    /// The cost that one submission may have.
    budget: u64,
    /// The most bytes that a kernel is given in one binding.
    binding_bytes: usize,
    folding: Folding,
    pipelines: Pipelines,
    /// Threads take turns to submit, since their programs share the workspace.
    turn: Mutex<()>,
    reserves: Mutex<Reserves>,
    nothing: Nothing,
    uploaded: AtomicU64,
}

/// What is bound where a kernel reads nothing.
struct Nothing {
    buffer: wgpu::Buffer,
    matrices: wgpu::BindGroup,
    tables: wgpu::BindGroup,
}

impl Gpu {
    /// Opens a device of its own on `adapter`.
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        Self::open_at(adapter, Tier::of(adapter).0)
    }

    pub fn open_at(adapter: &wgpu::Adapter, tier: Tier) -> Result<Self> {
        let wanted = wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::PIPELINE_CACHE;
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("rastrum"),
            required_features: adapter.features() & wanted | tier.features(),
            // The default reserves hundreds of megabytes at once, for a few long-lived buffers.
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
            ..Default::default()
        };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| {
                failure(format!("cannot open {}: {cause}", adapter.get_info().name))
            })?;
        Self::new(device, queue)
    }

    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        let limits = device.limits();
        let bytes =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(128 << 20);
        let groups_in_row = limits.max_compute_workgroups_per_dimension.min(65_535);
        if bytes < 1 << 14 || groups_in_row < 8 || limits.max_texture_dimension_2d < 8 {
            return Err(failure("its limits on buffers, dispatches or textures are too low"));
        }
        // Seven planes share a binding, and a tile's sides must leave room to pad them to blocks.
        // That takes little room only in a tile of the largest size.
        let area = if bytes == 128 << 20 { Tiling::LARGEST.area } else { bytes as u32 / 64 };
        let side = Tiling::LARGEST.side.min(limits.max_texture_dimension_2d).min(area / 4);
        // One dispatch must have a thread for every row of every cell of a mask.
        let side = side.min(4 * groups_in_row);
        let tiling = Tiling { side, area: area.min(side * side) };
        // One dispatch must have a thread for every piece of every primitive.
        let (threads, most_pieces) = (most_threads(groups_in_row), most_pieces(tiling.area, side));
        let folding = Folding::within(limits.max_texture_dimension_2d, bytes);
        let mut chunking = Chunking::within(bytes);
        chunking.primitives = (chunking.primitives.min((threads / most_pieces) as usize))
            .min(folding.capacity / compile::MOST_TEXELS_OF_PRIMITIVE);
        // The parts of a clipped gradient may follow a chunk's last layer.
        chunking.layers = chunking.layers.min(folding.capacity - 8);

        let constants = [("GROUPS_IN_ROW", groups_in_row), ("LOOKUP_BITS", folding.row_bits)];
        let (pipelines, nothing) = watch(&device, || {
            let pipelines = Pipelines::new(&device, constants);
            let size = size_of::<Matrix>() as u64;
            let buffer = buffer(&device, "nothing", size, wgpu::BufferUsages::STORAGE);
            let whole = [(); 2].map(|()| buffer.as_entire_binding());
            let matrices = pipelines.layouts.bind(&device, Group::Matrices, &whole[..1]);
            let tables = pipelines.layouts.bind(&device, Group::Tables, &whole);
            Ok((pipelines, Nothing { buffer, matrices, tables }))
        })?;
        let (turn, reserves, uploaded) = Default::default();
        Ok(Self {
            budget: cost::budget(&device.adapter_info()),
            binding_bytes: bytes as usize,
            device,
            queue,
            tiling,
            chunking,
            groups_in_row,
            folding,
            pipelines,
            turn,
            reserves,
            nothing,
            uploaded,
        })
    }

    pub fn info(&self) -> wgpu::AdapterInfo {
        self.device.adapter_info()
    }

    /// Whether a plan that was cut by `chunking` fits this device.
    pub fn holds(&self, chunking: Chunking) -> bool {
        let Chunking { primitives, layers, matrices } = chunking;
        let own = self.chunking;
        primitives <= own.primitives && layers <= own.layers && matrices <= own.matrices
    }

    /// Every byte that has gone to the device.
    pub fn uploaded_bytes(&self) -> u64 {
        self.uploaded.load(Ordering::Relaxed)
    }

    /// Takes note of bytes on their way to the device.
    fn counted<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        self.uploaded.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        bytes
    }

    fn bind(&self, group: Group, resources: &[wgpu::BindingResource<'_>]) -> wgpu::BindGroup {
        self.pipelines.layouts.bind(&self.device, group, resources)
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Gpu").field(&self.info().name).finish()
    }
}

/// In one dispatch.
fn most_threads(groups_in_row: u32) -> u64 {
    (u64::from(groups_in_row).pow(2) * u64::from(GROUP_SIZE)).min(0xf000_0000)
}

/// Of a primitive within a box of samples that has an `area`, and no longer `side`.
fn most_pieces(area: u32, side: u32) -> u64 {
    u64::from(area / 512 + side)
}

fn buffer(
    device: &wgpu::Device,
    label: &str,
    size: u64,
    usage: wgpu::BufferUsages,
) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(&format!("rastrum {label}")),
        size,
        usage,
        mapped_at_creation: false,
    })
}

fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

fn texture(
    device: &wgpu::Device,
    label: &str,
    size: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some(&format!("rastrum {label}")),
        size: extent(size),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

/// OpenGL has one context, and wgpu panics if a thread waits long for it.
fn is_single_threaded(device: &wgpu::Device) -> bool {
    device.adapter_info().backend == wgpu::Backend::Gl
}

/// Nothing that these locks guard is ever left half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
