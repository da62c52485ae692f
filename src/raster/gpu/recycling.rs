//! Buffers whose contents change with the camera. They are written again, not made again.

use std::sync::Arc;

use super::Gpu;

/// A buffer, bound.
#[derive(Clone)]
pub(super) struct Block {
    buffer: wgpu::Buffer,
    pub group: wgpu::BindGroup,
    /// Held by the program that reads it, and by its commands until they have run.
    pub claim: Arc<()>,
}

/// Blocks that are bound alike, smallest first.
#[derive(Default)]
pub(super) struct Blocks(Vec<Block>);

impl Blocks {
    /// A block that starts with `bytes`. If no free one has room, `create` is given their size.
    pub fn lend(
        &mut self,
        gpu: &Gpu,
        bytes: &[u8],
        create: impl FnOnce(u64) -> (wgpu::Buffer, wgpu::BindGroup),
    ) -> Block {
        let (kept, size) = (&mut self.0, bytes.len() as u64);
        let is_free = |block: &Block| Arc::strong_count(&block.claim) == 1;
        let fitting = kept.iter().find(|block| is_free(block) && block.buffer.size() >= size);
        let block = fitting.cloned().unwrap_or_else(|| {
            // It replaces the largest that has proved too small.
            if let Some(outgrown) = kept.iter().rposition(is_free) {
                kept.remove(outgrown);
            }
            let (buffer, group) = create(size);
            let place = kept.partition_point(|other| other.buffer.size() < buffer.size());
            kept.insert_mut(place, Block { buffer, group, claim: Arc::default() }).clone()
        });
        gpu.queue.write_buffer(&block.buffer, 0, gpu.counted(bytes));
        block
    }
}
