//! Counting the workgroups of frames that the caller submits, to tell later whether all ran.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use wgpu::BufferUsages;

use super::fault::wait;
use super::program::{Portion, Program};
use super::readback::unfinished;
use super::staging::Staging;
use super::workspace::QueueHeader;
use super::{Gpu, buffer};
use crate::error::Result;

pub(super) struct Ledger {
    /// A header whose count of finished workgroups runs on from frame to frame.
    finished: wgpu::Buffer,
    /// What that should be, by the frames that the queue has reported done.
    expected: Arc<AtomicU32>,
}

impl Ledger {
    pub fn new(gpu: &Gpu) -> Self {
        let usage = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self {
            finished: buffer(&gpu.device, "finished workgroups", QueueHeader::BYTES, usage),
            expected: Arc::default(),
        }
    }

    /// Records all of `program`. If the encoder is never submitted, nothing is expected of it.
    pub fn record(
        &self,
        program: &Program,
        encoder: &mut wgpu::CommandEncoder,
        framebuffer: &wgpu::BindGroup,
    ) {
        let queue = &program.workspace.buffers.queue;
        program.begin(encoder);
        encoder.copy_buffer_to_buffer(&self.finished, 0, queue, 0, 4);
        program.encode(Portion::Commands(0..program.len()), encoder, Some(framebuffer), None);
        encoder.copy_buffer_to_buffer(queue, 0, &self.finished, 0, 4);
        let (expected, workgroups) = (Arc::clone(&self.expected), program.workgroups());
        encoder
            .on_submitted_work_done(move || _ = expected.fetch_add(workgroups, Ordering::Relaxed));
    }

    /// Waits for the frames that were submitted, and requires that they ran whole.
    pub fn check(&self, gpu: &Gpu) -> Result<()> {
        wait(&gpu.device, None)?;
        let expected = self.expected.load(Ordering::Relaxed);
        let arrival = Staging::new(gpu, 0).fill(gpu, gpu.encoder(), &self.finished)?;
        let missing = arrival.read(gpu, |_, header| expected.wrapping_sub(header.finished))?;
        // A surplus is a frame that another thread has submitted, or is still reporting as done.
        if missing as i32 > 0 { Err(unfinished(missing)) } else { Ok(()) }
    }
}
