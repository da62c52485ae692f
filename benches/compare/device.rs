//! The one device that both GPU contenders draw on. A frame ends there, with no read-back.

use rastrum::wgpu::{self, Features, TextureFormat, TextureUsages};

use crate::Outcome;

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    /// With the features of rastrum's 64-bit tier if it `is_wide`, or by default on hardware, as rastrum does.
    pub fn open(is_wide: Option<bool>) -> Outcome<Self> {
        let adapter = rastrum::adapters().into_iter().next().ok_or("no GPU adapter was found")?;
        let is_wide = is_wide.unwrap_or(!rastrum::is_software(&adapter.get_info()));
        let wide =
            Features::SHADER_INT64 | Features::SHADER_INT64_ATOMIC_ALL_OPS | Features::SUBGROUP;
        let wanted = Features::TIMESTAMP_QUERY | if is_wide { wide } else { Features::empty() };
        let required_features = adapter.features() & wanted;
        // The render pipeline takes a giant in one buffer.
        let max_buffer_size = adapter.limits().max_buffer_size;
        let required_limits = wgpu::Limits { max_buffer_size, ..Default::default() };
        let descriptor =
            wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        Ok(Self { device, queue })
    }

    pub fn texture(
        &self,
        [width, height]: [u32; 2],
        format: TextureFormat,
        usage: TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// Submits what `record` records, and waits for it.
    pub fn run(&self, record: impl FnOnce(&mut wgpu::CommandEncoder) -> Outcome) -> Outcome {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder)?;
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }

    pub fn read(&self, texture: &wgpu::Texture) -> Outcome<Vec<u8>> {
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(4 * texture.width() * texture.height()),
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        self.run(|encoder| {
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(4 * texture.width()),
                ..Default::default()
            };
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
            encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
            Ok(())
        })?;
        Ok(buffer.get_mapped_range(..)?.to_vec())
    }
}
