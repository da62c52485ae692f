//! The tables that a tile's program reads beside its geometry.

use std::sync::Mutex;

use wgpu::BufferUsages;

use super::recycling::{Block, Blocks};
use super::{Gpu, buffer, lock};

#[derive(Default)]
pub(super) struct Tables {
    /// What each table is bound beside. With none, a table is itself the matrices.
    matrices: Option<wgpu::Buffer>,
    blocks: Mutex<Blocks>,
}

impl Tables {
    pub fn beside(matrices: wgpu::Buffer) -> Self {
        Self { matrices: Some(matrices), blocks: Mutex::default() }
    }

    /// A table that starts with `words`.
    pub fn lend(&self, gpu: &Gpu, words: &[u32]) -> Block {
        lock(&self.blocks).lend(gpu, bytemuck::cast_slice(words), |bytes| self.create(gpu, bytes))
    }

    /// With room to spare, since the next frame's table may be a little longer.
    fn create(&self, gpu: &Gpu, bytes: u64) -> (wgpu::Buffer, wgpu::BindGroup) {
        let limits = gpu.device.limits();
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let size = ((bytes + bytes / 2).max(1 << 12).min(most) / 4 * 4).max(bytes);
        let buffer = buffer(&gpu.device, size, BufferUsages::STORAGE | BufferUsages::COPY_DST);
        let group = gpu.bind_tables(self.matrices.as_ref().unwrap_or(&buffer), &buffer);
        (buffer, group)
    }
}
