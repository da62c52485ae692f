//! Bringing a program's results to the host, and checking that all of it ran.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::bindings::Group;
use super::fault::failure;
use super::program::Program;
use super::staging::{Arrival, Staging};
use super::submit::{Pace, Submitter};
use super::{Gpu, extent, texture};
use crate::color::Color;
use crate::error::Result;
use crate::raster::Region;

/// A storage texture that programs resolve into.
#[derive(Clone)]
pub(super) struct Framebuffer {
    pub texture: wgpu::Texture,
    pub group: wgpu::BindGroup,
}

impl Framebuffer {
    pub fn new(gpu: &Gpu, tile: Region) -> Self {
        let usage = wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC;
        let size = [tile.width, tile.height];
        Self::of(
            gpu,
            texture(&gpu.device, "framebuffer", size, wgpu::TextureFormat::Rgba8Unorm, usage),
        )
    }

    pub fn of(gpu: &Gpu, texture: wgpu::Texture) -> Self {
        let first_level =
            wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() };
        let view = wgpu::BindingResource::TextureView(&texture.create_view(&first_level));
        Self { group: gpu.bind(Group::Framebuffer, &[view]), texture }
    }

    pub fn holds(&self, tile: Region) -> bool {
        tile.width <= self.texture.width() && tile.height <= self.texture.height()
    }
}

/// What is read back after a program.
#[derive(Clone)]
pub(super) enum Cargo {
    /// The top left of the framebuffer, as much as this tile, and then so many words of the planes.
    Pixels(Framebuffer, Region, usize),
    /// The first words of the planes.
    Planes(usize),
    /// Nothing, as the results stay on the device: in the caller's texture, if there is one.
    Nothing(Option<Framebuffer>),
}

impl Cargo {
    pub fn bytes(&self) -> u64 {
        match *self {
            Self::Pixels(_, tile, words) => pixel_bytes(tile) + 4 * words as u64,
            Self::Planes(words) => 4 * words as u64,
            Self::Nothing(_) => 0,
        }
    }
}

/// A program that has been submitted, and whose results are on their way.
pub(crate) struct Flight {
    pub(super) program: Arc<Program>,
    pub(super) cargo: Cargo,
    pub(super) arrival: Arrival,
    pace: Pace,
}

impl Flight {
    /// There is none if `stop` was set on the way.
    pub(super) fn start(
        gpu: &Gpu,
        program: Arc<Program>,
        cargo: Cargo,
        staging: Staging,
        pace: Pace,
        stop: &AtomicBool,
    ) -> Result<Option<Self>> {
        let framebuffer = match &cargo {
            Cargo::Pixels(framebuffer, ..) | Cargo::Nothing(Some(framebuffer)) => {
                Some(&framebuffer.group)
            }
            Cargo::Planes(_) | Cargo::Nothing(None) => None,
        };
        let submitter = Submitter { gpu, program: &program, framebuffer };
        let Some(mut encoder) = submitter.all_but_last(pace, stop)? else { return Ok(None) };
        let planes = &program.workspace.buffers.planes;
        match &cargo {
            Cargo::Pixels(Framebuffer { texture, .. }, tile, words) => {
                let bytes_per_row = Some(row_bytes(*tile));
                let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
                let destination = wgpu::TexelCopyBufferInfo { buffer: &staging.0, layout };
                let size = extent([tile.width, tile.height]);
                encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, size);
                if *words > 0 {
                    encoder.copy_buffer_to_buffer(
                        planes,
                        0,
                        &staging.0,
                        pixel_bytes(*tile),
                        4 * *words as u64,
                    );
                }
            }
            Cargo::Planes(_) => {
                encoder.copy_buffer_to_buffer(planes, 0, &staging.0, 0, cargo.bytes());
            }
            Cargo::Nothing(_) => {}
        }
        let arrival = staging.fill(gpu, encoder, &program.workspace.buffers.queue)?;
        Ok(Some(Self { program, cargo, arrival, pace }))
    }

    /// Waits, and shows `take` the cargo. It gives nothing if the program must run again in slices.
    pub(super) fn land<T>(&self, gpu: &Gpu, take: impl FnOnce(&[u8]) -> T) -> Result<Option<T>> {
        self.arrival.read(gpu, |bytes, header| {
            if header.overrun != 0 && self.pace == Pace::Straight {
                return Ok(None);
            }
            match self.program.workgroups().wrapping_sub(header.finished) {
                0 => Ok(Some(take(&bytes[..self.cargo.bytes() as usize]))),
                missing => Err(unfinished(missing)),
            }
        })?
    }
}

pub(super) fn unfinished(missing: u32) -> crate::Error {
    failure(format!(
        "its count of finished workgroups is out by {}",
        (missing as i32).unsigned_abs()
    ))
}

/// The rows of a tile, among the bytes of its [`Cargo::Pixels`].
pub(super) fn rows(bytes: &[u8], tile: Region) -> impl Iterator<Item = &[Color]> {
    let rows = bytes.chunks(row_bytes(tile) as usize);
    rows.map(move |row| bytemuck::cast_slice(&row[..4 * tile.width as usize]))
}

pub(super) fn pixel_bytes(tile: Region) -> u64 {
    u64::from(row_bytes(tile)) * u64::from(tile.height)
}

fn row_bytes(tile: Region) -> u32 {
    (4 * tile.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
