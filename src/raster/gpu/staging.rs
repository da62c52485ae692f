//! Buffers that the host can read.

use std::sync::mpsc;

use wgpu::{BufferAsyncError, BufferUsages};

use super::fault::{failure, lost, wait};
use super::workspace::QueueHeader;
use super::{Gpu, buffer};
use crate::error::Result;

/// A buffer that the host can read: some bytes, and a queue's header after them.
#[derive(Clone)]
pub(super) struct Staging(pub wgpu::Buffer);

impl Staging {
    pub fn new(gpu: &Gpu, bytes: u64) -> Self {
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        Self(buffer(&gpu.device, "staging", bytes + QueueHeader::BYTES, usage))
    }

    pub fn room(&self) -> u64 {
        self.0.size() - QueueHeader::BYTES
    }

    /// Ends `encoder` with a copy of the header at the start of `source`, and submits it.
    pub fn fill(
        self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        source: &wgpu::Buffer,
    ) -> Result<Arrival> {
        encoder.copy_buffer_to_buffer(source, 0, &self.0, self.room(), QueueHeader::BYTES);
        let submission = gpu.submit(encoder)?;
        let (sender, mapped) = mpsc::channel();
        self.0.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        Ok(Arrival { staging: self, submission, mapped })
    }
}

/// A staging buffer that the device is about to fill.
pub(super) struct Arrival {
    pub staging: Staging,
    submission: wgpu::SubmissionIndex,
    mapped: mpsc::Receiver<Result<(), BufferAsyncError>>,
}

impl Arrival {
    /// Waits for the device, and shows `take` the bytes and the header. It works once.
    pub fn read<T>(&self, gpu: &Gpu, take: impl FnOnce(&[u8], QueueHeader) -> T) -> Result<T> {
        wait(&gpu.device, Some(self.submission.clone()))?;
        self.mapped.recv().map_err(|_| lost())?.map_err(|_| lost())?;
        let taken = self.staging.0.get_mapped_range(..).map_err(failure).map(|all| {
            let (bytes, header) = all.split_at(self.staging.room() as usize);
            take(bytes, bytemuck::pod_read_unaligned(header))
        });
        self.staging.0.unmap();
        taken
    }
}
