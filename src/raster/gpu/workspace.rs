//! The buffers that all of a device's programs run in. They only grow.

use wgpu::{BindingResource, BufferUsages};

use super::job::Job;
use super::recycling::{Block, Blocks};
use super::tables::Tables;
use super::{Gpu, bind, buffer};

/// Dynamic offsets must be multiples of 256.
pub(super) const JOB_STRIDE: usize = size_of::<Job>().next_multiple_of(256);

/// What stands before the entries of `Queue` in `bindings.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub finished: u32,
    pub arriving: u32,
    pub items: u32,
    pub pieces: u32,
    pub first_piece: u32,
    pub spent: f32,
    pub overrun: u32,
    pub padding: u32,
}

impl Header {
    pub const BYTES: u64 = size_of::<Self>() as u64;
}

/// What kernels write.
#[derive(Clone)]
pub(super) struct Workspace {
    pub planes: wgpu::Buffer,
    outcodes: wgpu::Buffer,
    pub scratch: wgpu::Buffer,
    pub queue: wgpu::Buffer,
    pub workgroups: wgpu::Buffer,
    pub workgroups_group: wgpu::BindGroup,
    pub meshes: Assembled,
}

/// The texture that meshes are assembled in, bound for writing and for reading.
#[derive(Clone)]
pub(super) struct Assembled {
    texels: usize,
    pub writing: wgpu::BindGroup,
    pub reading: wgpu::BindGroup,
}

/// The most that a program keeps in each part of the workspace.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub plane_words: usize,
    pub texels: usize,
    pub outcodes: usize,
    pub scratch_words: usize,
    pub queued: usize,
}

/// The latest workspace and its blocks, which are used again so that a frame need create none.
#[derive(Default)]
pub(super) struct Pool {
    workspace: Option<Workspace>,
    /// Buffers of jobs, bound with the workspace.
    blocks: Blocks,
    /// For the meshes that have more than one matrix.
    pub matrices: Tables,
}

impl Pool {
    /// A workspace that meets `needs`, and a block that holds each list of jobs.
    pub fn lend<'a>(
        &mut self,
        gpu: &Gpu,
        needs: Needs,
        lists: impl Iterator<Item = &'a [Job]>,
    ) -> (Workspace, Vec<Block>) {
        let workspace = self.workspace.get_or_insert_with(|| Workspace::new(gpu));
        if workspace.grow(gpu, needs) {
            self.blocks = Blocks::default();
        }
        let block = |jobs: &[Job]| {
            let mut bytes = vec![0; jobs.len() * JOB_STRIDE];
            for (place, job) in bytes.chunks_mut(JOB_STRIDE).zip(jobs) {
                place[..size_of::<Job>()].copy_from_slice(bytemuck::bytes_of(job));
            }
            self.blocks.lend(gpu, &bytes, |size| workspace.block(gpu, size))
        };
        let blocks = lists.map(block).collect();
        (workspace.clone(), blocks)
    }
}

impl Workspace {
    fn new(gpu @ Gpu { device, kernels, .. }: &Gpu) -> Self {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let [planes, outcodes, scratch, queue] = [(); 4].map(|()| buffer(device, 64, usage));
        let workgroups = buffer(device, 12, BufferUsages::STORAGE | BufferUsages::INDIRECT);
        let workgroups_group = bind(device, &kernels.workgroups, &[workgroups.as_entire_binding()]);
        let meshes = Assembled::new(gpu, 1);
        Self { planes, outcodes, scratch, queue, workgroups, workgroups_group, meshes }
    }

    /// Says whether any buffer is new.
    fn grow(&mut self, gpu: &Gpu, needs: Needs) -> bool {
        if self.meshes.texels < needs.texels {
            // A moving camera needs a little more each time that another chunk is clipped.
            let texels = needs.texels.max(2 * self.meshes.texels).min(gpu.folding.capacity);
            self.meshes = Assembled::new(gpu, texels);
        }
        let mut has_grown = false;
        for (old, bytes) in [
            (&mut self.planes, 4 * needs.plane_words as u64),
            (&mut self.outcodes, 4 * needs.outcodes as u64),
            (&mut self.scratch, 4 * needs.scratch_words as u64),
            (&mut self.queue, Header::BYTES + 8 * (needs.queued as u64 + 1)),
        ] {
            if old.size() < bytes {
                (*old, has_grown) = (buffer(&gpu.device, bytes, old.usage()), true);
            }
        }
        has_grown
    }

    fn block(
        &self,
        Gpu { device, kernels, .. }: &Gpu,
        bytes: u64,
    ) -> (wgpu::Buffer, wgpu::BindGroup) {
        let bytes = (2 * bytes).min(device.limits().max_buffer_size);
        let buffer = buffer(device, bytes, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let size = wgpu::BufferSize::new(size_of::<Job>() as u64);
        let job = BindingResource::Buffer(wgpu::BufferBinding { buffer: &buffer, offset: 0, size });
        let [planes, outcodes, scratch, queue] =
            [&self.planes, &self.outcodes, &self.scratch, &self.queue]
                .map(wgpu::Buffer::as_entire_binding);
        let group = bind(device, &kernels.workspace, &[job, planes, outcodes, scratch, queue]);
        (buffer, group)
    }
}

impl Assembled {
    fn new(gpu @ Gpu { device, kernels, .. }: &Gpu, texels: usize) -> Self {
        let (format, usage) =
            (wgpu::TextureFormat::Rgba32Uint, wgpu::TextureUsages::STORAGE_BINDING);
        let view =
            gpu.folding.texture(device, texels, format, usage).create_view(&Default::default());
        Self {
            texels,
            writing: bind(device, &kernels.lookup, &[BindingResource::TextureView(&view)]),
            reading: gpu.bind_words(&gpu.nothing.buffer, &view),
        }
    }
}
