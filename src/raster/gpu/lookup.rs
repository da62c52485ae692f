//! Lists in textures, for what kernels fetch by number rather than in order.
//!
//! A GPU's texture units are made for scattered reads. Mesa 22.3 fetches a texel about seven times
//! as fast as it loads four words from a buffer.

use wgpu::{TextureFormat, TextureUsages};

/// How a list is folded into rows, as `texel_place` in `common/lookup.wgsl` has it.
#[derive(Clone, Copy)]
pub(super) struct Folding {
    pub row_bits: u32,
    /// The most texels in a list.
    pub capacity: usize,
}

impl Folding {
    /// For textures of up to `side` texels either way, and `bytes` at 16 to a texel.
    pub fn within(side: u32, bytes: u64) -> Self {
        let row_bits = side.min(2048).min((bytes / 16) as u32).ilog2();
        let rows = u64::from(side).min((bytes / 16) >> row_bits);
        Self { row_bits, capacity: (rows as usize) << row_bits }
    }

    pub fn texture(
        self,
        device: &wgpu::Device,
        label: &str,
        texels: usize,
        format: TextureFormat,
        usage: TextureUsages,
    ) -> wgpu::Texture {
        let (texels, row) = (texels.max(1) as u32, 1 << self.row_bits);
        let size = [texels.min(row), texels.div_ceil(row)];
        super::texture(device, label, size, format, usage | TextureUsages::TEXTURE_BINDING)
    }
}

impl super::Gpu {
    /// A texture with one of `words` in each texel.
    pub(super) fn upload_lookup(&self, label: &str, words: &[u32]) -> wgpu::TextureView {
        let (format, usage) = (TextureFormat::R32Uint, TextureUsages::COPY_DST);
        let texture = self.folding.texture(&self.device, label, words.len(), format, usage);
        let row = texture.width();
        let (whole, rest) = words.split_at(words.len() - words.len() % row as usize);
        for (y, part) in [(0, whole), (whole.len() as u32 / row, rest)] {
            if part.is_empty() {
                continue;
            }
            let width = row.min(part.len() as u32);
            let origin = wgpu::Origin3d { y, ..wgpu::Origin3d::ZERO };
            self.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                self.counted(bytemuck::cast_slice(part)),
                wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(4 * width),
                    ..Default::default()
                },
                super::extent([width, part.len() as u32 / width]),
            );
        }
        texture.create_view(&Default::default())
    }
}
