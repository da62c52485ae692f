//! A list that goes on through the layers of a texture array, as `page_place` in `common/lookup.wgsl` reads it.

use wgpu::{TextureFormat, TextureUsages};

use super::fault::failure;
use super::{Gpu, extent};
use crate::error::Result;

/// Stretches of texels that each start a row of the array, so that they upload from where they are.
pub(super) struct Pages<'a> {
    gpu: &'a Gpu,
    texel_bytes: usize,
    /// Each with its first row.
    stretches: Vec<(usize, &'a [u8])>,
    rows: usize,
}

impl<'a> Pages<'a> {
    pub fn new(gpu: &'a Gpu, texel_bytes: usize) -> Self {
        Self { gpu, texel_bytes, stretches: Vec::new(), rows: 0 }
    }

    /// The texels along a layer's side.
    fn side(&self) -> usize {
        1 << self.gpu.folding.row_bits
    }

    /// Gives the number of the first texel.
    pub fn add(&mut self, bytes: &'a [u8]) -> u32 {
        let first = self.rows;
        self.stretches.push((first, bytes));
        self.rows += bytes.len().div_ceil(self.texel_bytes * self.side());
        (first * self.side()) as u32
    }

    pub fn upload(&self, label: &str, format: TextureFormat) -> Result<wgpu::TextureView> {
        let (gpu, side, layers) = (self.gpu, self.side(), self.rows.div_ceil(self.side()));
        if layers > gpu.device.limits().max_texture_array_layers as usize
            || self.rows * side >= 1 << 31
        {
            return Err(failure(format!("it has no room for the scene's {label}")));
        }
        let (array, size) =
            (wgpu::TextureViewDimension::D2Array, [side as u32, side.min(self.rows) as u32]);
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(&format!("rastrum {label}")),
            size: wgpu::Extent3d { depth_or_array_layers: layers as u32, ..extent(size) },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: Some(array),
        });
        for &(mut row, mut bytes) in &self.stretches {
            while !bytes.is_empty() {
                let row_bytes = bytes.len().min(side * self.texel_bytes);
                let rows = (bytes.len() / row_bytes).min(side - row % side);
                let origin =
                    wgpu::Origin3d { x: 0, y: (row % side) as u32, z: (row / side) as u32 };
                gpu.queue.write_texture(
                    wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                    gpu.counted(bytes.split_off(..rows * row_bytes).unwrap_or_default()),
                    wgpu::TexelCopyBufferLayout {
                        bytes_per_row: Some(row_bytes as u32),
                        ..Default::default()
                    },
                    extent([(row_bytes / self.texel_bytes) as u32, rows as u32]),
                );
                row += rows;
            }
        }
        Ok(texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(array),
            ..Default::default()
        }))
    }
}
