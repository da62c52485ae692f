//! Laying pictures over each other on the GPU.

use std::sync::Arc;

use rastrum::wgpu::util::{BufferInitDescriptor, DeviceExt};
use rastrum::{Image, Renderer, Result, wgpu};

use super::layer::{LOUPE_REACH, Layer, Picture};

/// The device that the window and the render thread share.
#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    pub fn renderer(&self) -> Result<Renderer> {
        Renderer::from_device(&self.device, &self.queue)
    }

    /// A texture that a [`Layer`] can show.
    pub fn texture(&self, [width, height]: [u32; 2], usage: wgpu::TextureUsages) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("layer"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: usage | wgpu::TextureUsages::TEXTURE_BINDING,
            dimension: wgpu::TextureDimension::D2,
            mip_level_count: 1,
            sample_count: 1,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// As much of `image` as a texture can hold.
    fn upload(&self, image: &Image) -> wgpu::Texture {
        let limit = self.device.limits().max_texture_dimension_2d;
        let texture =
            self.texture(image.size().map(|side| side.min(limit)), wgpu::TextureUsages::COPY_DST);
        let bytes_per_row = Some(4 * image.width());
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        self.queue.write_texture(texture.as_image_copy(), image.as_bytes(), layout, texture.size());
        texture
    }
}

pub struct Compositor {
    gpu: Gpu,
    pipeline: wgpu::RenderPipeline,
    /// The images on show, so that each is uploaded once.
    uploaded: Vec<(Arc<Image>, wgpu::Texture)>,
}

impl Compositor {
    pub fn new(gpu: Gpu, format: wgpu::TextureFormat) -> Self {
        let module = &gpu.device.create_shader_module(wgpu::include_wgsl!("compositor.wgsl"));
        let blend = Some(wgpu::BlendState::ALPHA_BLENDING);
        let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("compositor"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Self { gpu, pipeline, uploaded: Vec::new() }
    }

    /// Draws `layers` onto `target`, later over earlier.
    pub fn draw(&mut self, layers: &[Layer], target: &wgpu::TextureView) {
        let old = std::mem::take(&mut self.uploaded);
        let size = Picture::Texture(target.texture().clone()).size();
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let load = wgpu::LoadOp::Clear(wgpu::Color { r: 0.2, g: 0.2, b: 0.2, a: 1.0 });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        for layer in layers {
            let [low, high] = layer.bounds(size).map(|corner| corner.as_uvec2());
            if low.cmplt(high).all() {
                pass.set_scissor_rect(low.x, low.y, high.x - low.x, high.y - low.y);
                let texture = self.texture_of(&layer.picture, &old);
                pass.set_bind_group(0, &self.bind(layer, &texture), &[]);
                pass.draw(0..3, 0..1);
            }
        }
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
    }

    fn texture_of(
        &mut self,
        picture: &Picture,
        old: &[(Arc<Image>, wgpu::Texture)],
    ) -> wgpu::Texture {
        let image = match picture {
            Picture::Texture(texture) => return texture.clone(),
            Picture::Image(image) => image,
        };
        let known = old.iter().chain(&self.uploaded).find(|(other, _)| Arc::ptr_eq(other, image));
        let texture = known.map_or_else(|| self.gpu.upload(image), |(_, texture)| texture.clone());
        self.uploaded.push((Arc::clone(image), texture.clone()));
        texture
    }

    fn bind(&self, layer: &Layer, texture: &wgpu::Texture) -> wgpu::BindGroup {
        let Layer { corner, first, cell, backed, .. } = *layer;
        let words = [corner.x, corner.y, first.x, first.y, cell, LOUPE_REACH, backed.into(), 0];
        let uniform = self.gpu.device.create_buffer_init(&BufferInitDescriptor {
            label: Some("rastrum window"),
            contents: bytemuck::bytes_of(&words),
            usage: wgpu::BufferUsages::UNIFORM,
        });
        let view = texture.create_view(&Default::default());
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("rastrum window"),
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[
                wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() },
                wgpu::BindGroupEntry {
                    binding: 1,
                    resource: wgpu::BindingResource::TextureView(&view),
                },
            ],
        })
    }
}
