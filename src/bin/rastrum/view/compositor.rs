//! Laying textures over each other on the screen.

use rastrum::glam::IVec2;
use rastrum::wgpu::util::{BufferInitDescriptor, DeviceExt};
use rastrum::{Image, Renderer, Result, wgpu};

/// The texels on each side of the one in the loupe's middle.
const LOUPE_REACH: i32 = 8;

/// The device that the window and the studio share.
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

    pub fn upload(&self, image: &Image) -> wgpu::Texture {
        let texture = self.texture([image.width(), image.height()], wgpu::TextureUsages::COPY_DST);
        let bytes_per_row = Some(4 * image.width());
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        self.queue.write_texture(texture.as_image_copy(), image.as_bytes(), layout, texture.size());
        texture
    }
}

/// A texture's place on the screen, as in `compositor.wgsl`.
pub struct Layer {
    texture: wgpu::Texture,
    pub corner: IVec2,
    pub size: IVec2,
    first: IVec2,
    cell: i32,
    backed: bool,
}

impl Layer {
    /// A texture that blends with what is below it.
    pub fn over(texture: &wgpu::Texture) -> Self {
        let (size, texture) = (size_of(texture), texture.clone());
        Self { texture, corner: IVec2::ZERO, size, first: IVec2::ZERO, cell: 1, backed: false }
    }

    /// A picture, with a chequerboard wherever it is transparent.
    pub fn picture(texture: &wgpu::Texture) -> Self {
        Self { backed: true, ..Self::over(texture) }
    }

    /// The texels round `middle`, each `cell` pixels wide.
    pub fn loupe(texture: &wgpu::Texture, middle: IVec2, cell: i32) -> Self {
        let size = IVec2::splat((2 * LOUPE_REACH + 1) * cell + 1);
        Self { size, first: middle - LOUPE_REACH, cell, ..Self::picture(texture) }
    }
}

pub struct Compositor {
    gpu: Gpu,
    pipeline: wgpu::RenderPipeline,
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
        Self { gpu, pipeline }
    }

    /// Draws `layers` onto `target`, later over earlier.
    pub fn draw(&self, layers: &[Layer], target: &wgpu::TextureView) {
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
            let [low, high] = [layer.corner, layer.corner + layer.size]
                .map(|corner| corner.clamp(IVec2::ZERO, size_of(target.texture())).as_uvec2());
            if low.cmplt(high).all() {
                pass.set_scissor_rect(low.x, low.y, high.x - low.x, high.y - low.y);
                pass.set_bind_group(0, &self.bind(layer), &[]);
                pass.draw(0..3, 0..1);
            }
        }
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
    }

    fn bind(&self, layer: &Layer) -> wgpu::BindGroup {
        let Layer { corner, first, cell, backed, .. } = *layer;
        let words = [corner.x, corner.y, first.x, first.y, cell, LOUPE_REACH, backed.into(), 0];
        let uniform = self.gpu.device.create_buffer_init(&BufferInitDescriptor {
            label: None,
            contents: bytemuck::bytes_of(&words),
            usage: wgpu::BufferUsages::UNIFORM,
        });
        let view = layer.texture.create_view(&Default::default());
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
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

fn size_of(texture: &wgpu::Texture) -> IVec2 {
    IVec2::new(texture.width() as i32, texture.height() as i32)
}
