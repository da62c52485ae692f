//! Buffers whose contents change with the camera or the tile. They are written again, not made again.

use std::sync::Arc;

use wgpu::{BindingResource, BufferUsages};

use super::bindings::Group;
use super::params::BOUND_BYTES;
use super::{Gpu, buffer};

/// A buffer that is lent out, and its bind group.
#[derive(Clone)]
pub(super) struct Loan {
    buffer: wgpu::Buffer,
    pub group: wgpu::BindGroup,
    /// Held by the program that reads it, and by its commands until they have run.
    pub claim: Arc<()>,
}

/// Buffers that are each the whole of one kind of bind group, smallest first.
pub(super) struct Recycler {
    group: Group,
    kept: Vec<Loan>,
}

impl Recycler {
    pub fn new(group: Group) -> Self {
        Self { group, kept: Vec::new() }
    }

    /// A buffer that starts with `bytes`.
    pub fn lend(&mut self, gpu: &Gpu, bytes: &[u8]) -> Loan {
        let size = bytes.len() as u64;
        let is_free = |loan: &Loan| Arc::strong_count(&loan.claim) == 1;
        let fitting = self.kept.iter().find(|loan| is_free(loan) && loan.buffer.size() >= size);
        let loan = fitting.cloned().unwrap_or_else(|| {
            // It replaces the largest that has proved too small.
            if let Some(outgrown) = self.kept.iter().rposition(is_free) {
                self.kept.remove(outgrown);
            }
            let loan = self.create(gpu, size);
            let place = self.kept.partition_point(|other| other.buffer.size() < loan.buffer.size());
            self.kept.insert_mut(place, loan).clone()
        });
        gpu.queue.write_buffer(&loan.buffer, 0, gpu.counted(bytes));
        loan
    }

    /// With room to spare, since the next frame may need a little more.
    fn create(&self, gpu: &Gpu, bytes: u64) -> Loan {
        let limits = gpu.device.limits();
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let size = ((bytes + bytes / 2).max(1 << 12).min(most) / 4 * 4).max(bytes);
        let (label, usage, bound) = match self.group {
            Group::Params => ("parameters", BufferUsages::UNIFORM, BOUND_BYTES as u64),
            _ => ("tables", BufferUsages::STORAGE, size),
        };
        let buffer = buffer(&gpu.device, label, size, usage | BufferUsages::COPY_DST);
        let binding =
            wgpu::BufferBinding { buffer: &buffer, offset: 0, size: bound.try_into().ok() };
        let resources = vec![BindingResource::Buffer(binding); self.group.bindings().len()];
        Loan { group: gpu.bind(self.group, &resources), buffer, claim: Arc::default() }
    }
}
