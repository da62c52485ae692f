//! Buffers for the tables that change with the camera. They are written again, not made again.

use std::sync::{Arc, Mutex};

use wgpu::BufferUsages;

use super::{Gpu, buffer, lock};

#[derive(Default)]
pub(super) struct Tables {
    /// What each table is bound beside. With none, a table is itself the matrices.
    matrices: Option<wgpu::Buffer>,
    /// Smallest first.
    kept: Mutex<Vec<Table>>,
}

#[derive(Clone)]
pub(super) struct Table {
    buffer: wgpu::Buffer,
    pub group: wgpu::BindGroup,
    /// Held by the program that reads it, and by its commands until they have run.
    pub claim: Arc<()>,
}

impl Tables {
    pub fn beside(matrices: wgpu::Buffer) -> Self {
        Self { matrices: Some(matrices), kept: Mutex::default() }
    }

    /// A table that starts with `words`.
    pub fn lend(&self, gpu: &Gpu, words: &[u32]) -> Table {
        let (mut kept, bytes) = (lock(&self.kept), size_of_val(words) as u64);
        let is_free = |table: &Table| Arc::strong_count(&table.claim) == 1;
        let fitting = kept.iter().find(|table| is_free(table) && table.buffer.size() >= bytes);
        let table = fitting.cloned().unwrap_or_else(|| {
            // It replaces the largest that has proved too small.
            if let Some(outgrown) = kept.iter().rposition(is_free) {
                kept.remove(outgrown);
            }
            let table = self.create(gpu, bytes);
            let place = kept.partition_point(|other| other.buffer.size() < table.buffer.size());
            kept.insert(place, table.clone());
            table
        });
        gpu.queue.write_buffer(&table.buffer, 0, gpu.counted(bytemuck::cast_slice(words)));
        table
    }

    /// With room to spare, since the next frame's table may be a little longer.
    fn create(&self, gpu: &Gpu, bytes: u64) -> Table {
        let limits = gpu.device.limits();
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let size = ((bytes + bytes / 2).max(1 << 12).min(most) / 4 * 4).max(bytes);
        let buffer = buffer(&gpu.device, size, BufferUsages::STORAGE | BufferUsages::COPY_DST);
        let group = gpu.bind_tables(self.matrices.as_ref().unwrap_or(&buffer), &buffer);
        Table { buffer, group, claim: Arc::default() }
    }
}
