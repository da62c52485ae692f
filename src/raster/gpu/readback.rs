//! Running a program and bringing its results to the host.

use std::sync::mpsc;

use wgpu::BufferUsages;

use super::program::Program;
use super::{Gpu, bind, buffer, extent, failure, texture};
use crate::color::Color;
use crate::error::Result;
use crate::raster::Region;

/// Systems reset a GPU that spends a second or two on one submission.
const STEPS_IN_SUBMISSION: usize = 24;

/// A storage texture for one tile, and a buffer to read it through.
pub(super) struct Framebuffer {
    texture: wgpu::Texture,
    pub group: wgpu::BindGroup,
    staging: wgpu::Buffer,
}

impl Framebuffer {
    pub fn new(gpu: &Gpu, tile: Region) -> Self {
        let usage = wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC;
        let texture =
            texture(&gpu.device, [tile.width, tile.height], wgpu::TextureFormat::Rgba8Unorm, usage);
        let staging = staging(gpu, u64::from(row_bytes(tile)) * u64::from(tile.height));
        Self { group: bind_texture(gpu, &texture), texture, staging }
    }

    pub fn holds(&self, tile: Region) -> bool {
        tile.width <= self.texture.width() && tile.height <= self.texture.height()
    }

    /// Runs a program that resolves `tile` into this framebuffer, and copies out the pixels.
    pub fn render(
        &self,
        gpu: &Gpu,
        program: &Program,
        tile: Region,
        pixels: &mut [Color],
    ) -> Result<()> {
        let copy = |encoder: &mut wgpu::CommandEncoder| {
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(row_bytes(tile)),
                rows_per_image: None,
            };
            let destination = wgpu::TexelCopyBufferInfo { buffer: &self.staging, layout };
            let size = extent([tile.width, tile.height]);
            encoder.copy_texture_to_buffer(self.texture.as_image_copy(), destination, size);
        };
        run(gpu, program, Some(&self.group), &self.staging, copy, |bytes| {
            let rows = bytes.chunks(row_bytes(tile) as usize);
            for (pixels, row) in pixels.chunks_mut(tile.width as usize).zip(rows) {
                pixels.copy_from_slice(bytemuck::cast_slice(&row[..4 * pixels.len()]));
            }
        })
    }
}

pub(super) fn bind_texture(gpu: &Gpu, texture: &wgpu::Texture) -> wgpu::BindGroup {
    let first_level =
        wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() };
    bind(
        &gpu.device,
        &gpu.kernels.framebuffer,
        &[wgpu::BindingResource::TextureView(&texture.create_view(&first_level))],
    )
}

/// Runs a program and returns the first `words` of its planes.
pub(super) fn planes(gpu: &Gpu, program: &Program, words: usize) -> Result<Vec<u32>> {
    let (bytes, staging) = (4 * words as u64, staging(gpu, 4 * words as u64));
    let copy = |encoder: &mut wgpu::CommandEncoder| {
        encoder.copy_buffer_to_buffer(&program.workspace.planes, 0, &staging, 0, bytes);
    };
    run(gpu, program, None, &staging, copy, |bytes| {
        bytes.as_chunks().0[..words].iter().map(|&word| u32::from_ne_bytes(word)).collect()
    })
}

/// Room for `bytes`, and for the count of finished dispatches after them.
fn staging(gpu: &Gpu, bytes: u64) -> wgpu::Buffer {
    buffer(&gpu.device, bytes + 4, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
}

fn run<T>(
    gpu: &Gpu,
    program: &Program,
    framebuffer: Option<&wgpu::BindGroup>,
    staging: &wgpu::Buffer,
    copy: impl Fn(&mut wgpu::CommandEncoder),
    take: impl FnOnce(&[u8]) -> T,
) -> Result<T> {
    for first in (0..program.len()).step_by(STEPS_IN_SUBMISSION) {
        let end = program.len().min(first + STEPS_IN_SUBMISSION);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        program.encode(first..end, &mut encoder, framebuffer, None);
        if end == program.len() {
            copy(&mut encoder);
            encoder.copy_buffer_to_buffer(
                &program.workspace.queue,
                0,
                staging,
                staging.size() - 4,
                4,
            );
        }
        gpu.queue.submit([encoder.finish()]);
    }
    let expected = program.dispatches();
    read(gpu, staging, |bytes| match bytes.last_chunk().map(|&word| u32::from_le_bytes(word)) {
        Some(finished) if finished != expected => {
            Err(failure(format!("it finished {finished} of {expected} passes")))
        }
        _ => Ok(take(bytes)),
    })?
}

/// Waits for the device, and shows `take` the contents of `staging`.
pub(super) fn read<T>(
    gpu: &Gpu,
    staging: &wgpu::Buffer,
    take: impl FnOnce(&[u8]) -> T,
) -> Result<T> {
    let (sender, receiver) = mpsc::channel();
    staging.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failure)?;
    if !matches!(receiver.recv(), Ok(Ok(()))) {
        return Err(failure("the device was lost, or ran out of memory"));
    }
    let taken = staging.get_mapped_range(..).map(|bytes| take(&bytes)).map_err(failure);
    staging.unmap();
    taken
}

fn row_bytes(tile: Region) -> u32 {
    (4 * tile.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
