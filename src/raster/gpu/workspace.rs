//! The buffers that all of a device's programs run in. They only grow.

use wgpu::{BindingResource, BufferUsages};

use super::bindings::Group;
use super::recycling::Recycler;
use super::{Gpu, buffer};

/// What stands before the entries of `Queue` in `common/dispatch.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct QueueHeader {
    pub finished: u32,
    pub arriving: u32,
    pub items: u32,
    pub pieces: u32,
    pub first_piece: u32,
    pub spent: f32,
    pub overrun: u32,
    pub peeled: u32,
}

impl QueueHeader {
    pub const BYTES: u64 = size_of::<Self>() as u64;
}

/// The most that a program keeps in each part of the workspace.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub plane_words: usize,
    /// The same for the depth maps, which are drawn before the planes hold anything else.
    pub map_words: usize,
    pub texels: usize,
    pub map_texels: usize,
    pub outcodes: usize,
    pub scratch_words: usize,
    pub queued: usize,
    pub coarse_words: usize,
    pub setup_texels: usize,
}

/// What kernels write.
#[derive(Clone)]
pub(super) struct Buffers {
    pub queue: wgpu::Buffer,
    /// An id, a depth and a colour for each sample, and more for translucent surfaces, in planes.
    pub planes: wgpu::Buffer,
    pub scratch: wgpu::Buffer,
    outcodes: wgpu::Buffer,
    coarse: wgpu::Buffer,
    /// The size of the next indirect dispatch.
    pub workgroups: wgpu::Buffer,
    /// The texture that meshes are assembled in, and how many texels it has.
    assembled: (wgpu::TextureView, usize),
    /// The same for the set-ups of large triangles.
    setups: (wgpu::TextureView, usize),
    /// The depth maps, a texture as large for their making, and how many texels each has.
    maps: ([wgpu::TextureView; 2], usize),
}

/// The buffers, and their bind groups.
#[derive(Clone)]
pub(super) struct Workspace {
    pub buffers: Buffers,
    groups: [(Group, wgpu::BindGroup); 11],
}

/// What is used again by one program after another, so that a frame need create nothing.
pub(super) struct Reserves {
    workspace: Option<Workspace>,
    pub params: Recycler,
    pub matrices: Recycler,
    pub tables: Recycler,
}

impl Default for Reserves {
    fn default() -> Self {
        let [params, matrices, tables] =
            [Group::Params, Group::Matrices, Group::Tables].map(Recycler::new);
        Self { workspace: None, params, matrices, tables }
    }
}

impl Reserves {
    /// A workspace that meets `needs`.
    pub fn workspace(&mut self, gpu: &Gpu, needs: Needs) -> Workspace {
        let old = self.workspace.take();
        let mut buffers = old.as_ref().map_or_else(|| Buffers::new(gpu), |old| old.buffers.clone());
        let has_grown = buffers.grow(gpu, needs);
        let workspace = old.filter(|_| !has_grown).unwrap_or_else(|| Workspace::new(gpu, buffers));
        self.workspace.insert(workspace).clone()
    }
}

pub(super) const WORKING: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_SRC).union(BufferUsages::COPY_DST);

impl Buffers {
    fn new(gpu @ Gpu { device, .. }: &Gpu) -> Self {
        let [queue, planes, scratch, outcodes, coarse] =
            ["queue", "planes", "scratch", "outcodes", "coarse"]
                .map(|label| buffer(device, label, 64, WORKING));
        let usage = BufferUsages::STORAGE | BufferUsages::INDIRECT;
        let workgroups = buffer(device, "indirect workgroups", 12, usage);
        Self {
            queue,
            planes,
            scratch,
            outcodes,
            workgroups,
            coarse,
            assembled: records(gpu, "assembled meshes", 1),
            setups: records(gpu, "set-ups", 1),
            maps: maps(gpu, 1),
        }
    }

    /// Says whether any is new.
    fn grow(&mut self, gpu: &Gpu, needs: Needs) -> bool {
        let mut has_grown = false;
        for (old, label, texels) in [
            (&mut self.assembled, "assembled meshes", needs.texels),
            (&mut self.setups, "set-ups", needs.setup_texels),
        ] {
            if old.1 < texels {
                // A moving camera needs a little more each time that another chunk is clipped.
                let texels = texels.max(2 * old.1).min(gpu.folding.capacity);
                (*old, has_grown) = (records(gpu, label, texels), true);
            }
        }
        if self.maps.1 < needs.map_texels {
            (self.maps, has_grown) = (maps(gpu, needs.map_texels), true);
        }
        for (old, label, bytes) in [
            (&mut self.queue, "queue", QueueHeader::BYTES + 8 * (needs.queued as u64 + 1)),
            (&mut self.planes, "planes", 4 * needs.plane_words.max(needs.map_words) as u64),
            (&mut self.scratch, "scratch", 4 * needs.scratch_words as u64),
            (&mut self.outcodes, "outcodes", 4 * needs.outcodes as u64),
            (&mut self.coarse, "coarse", 4 * needs.coarse_words as u64),
        ] {
            if old.size() < bytes {
                (*old, has_grown) = (buffer(&gpu.device, label, bytes, WORKING), true);
            }
        }
        has_grown
    }
}

fn records(gpu: &Gpu, label: &str, texels: usize) -> (wgpu::TextureView, usize) {
    let (format, usage) = (wgpu::TextureFormat::Rgba32Uint, wgpu::TextureUsages::STORAGE_BINDING);
    let texture = gpu.folding.texture(&gpu.device, label, texels, format, usage);
    (texture.create_view(&Default::default()), texels)
}

fn maps(gpu: &Gpu, texels: usize) -> ([wgpu::TextureView; 2], usize) {
    let (format, usage) = (wgpu::TextureFormat::R32Uint, wgpu::TextureUsages::STORAGE_BINDING);
    let texture = |label| gpu.folding.texture(&gpu.device, label, texels, format, usage);
    (
        ["depth maps", "rough depth maps"].map(|it| texture(it).create_view(&Default::default())),
        texels,
    )
}

impl Workspace {
    fn new(gpu: &Gpu, buffers: Buffers) -> Self {
        let Buffers {
            queue,
            planes,
            scratch,
            outcodes,
            workgroups,
            coarse,
            assembled,
            setups,
            maps,
        } = &buffers;
        let [queue, planes, scratch, outcodes, workgroups, coarse] =
            [queue, planes, scratch, outcodes, workgroups, coarse]
                .map(wgpu::Buffer::as_entire_binding);
        let [assembled, setups] = [&assembled.0, &setups.0].map(BindingResource::TextureView);
        let [finished, rough] = maps.0.each_ref().map(BindingResource::TextureView);
        let bind = |group, resources: &[BindingResource<'_>]| (group, gpu.bind(group, resources));
        let groups = [
            bind(Group::Samples, &[queue.clone(), planes.clone()]),
            bind(Group::Coverage, &[queue.clone(), planes.clone(), scratch.clone()]),
            bind(Group::Assembly, &[queue.clone(), outcodes, assembled.clone()]),
            bind(Group::InstanceAssembly, &[queue.clone(), assembled.clone()]),
            bind(Group::Coarse, &[queue.clone(), planes, scratch.clone(), coarse.clone()]),
            bind(Group::Scan, &[queue, scratch, workgroups, coarse]),
            bind(Group::ToSetups, std::slice::from_ref(&setups)),
            bind(Group::FromSetups, &[setups]),
            bind(Group::Assembled, &[assembled, finished.clone()]),
            bind(Group::ToMaps, &[rough.clone(), finished.clone()]),
            bind(Group::FromMaps, &[finished, rough]),
        ];
        Self { buffers, groups }
    }

    /// The same, but with `planes` that no other program writes.
    pub fn with_planes(&self, gpu: &Gpu, planes: &wgpu::Buffer) -> Self {
        Self::new(gpu, Buffers { planes: planes.clone(), ..self.buffers.clone() })
    }

    /// The bind group, if it is one of the workspace's.
    pub fn group(&self, wanted: Group) -> Option<&wgpu::BindGroup> {
        self.groups.iter().find(|(group, _)| *group == wanted).map(|(_, bound)| bound)
    }
}
