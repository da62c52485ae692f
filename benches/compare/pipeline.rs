//! An ordinary render pipeline: vertex buffers, indexed and instanced meshes, and a depth buffer.

use rastrum::wgpu::util::{BufferInitDescriptor, DeviceExt};
use rastrum::wgpu::{self, BufferUsages, PrimitiveTopology, TextureFormat, TextureUsages};

use crate::device::Gpu;
use crate::geometry::{Geometry, Vertex};

const SHADER: &str = "
@group(0) @binding(0) var<uniform> transform: mat4x4<f32>;

struct Varying {
    @builtin(position) position: vec4<f32>,
    @location(0) color: vec4<f32>,
}

@vertex
fn plain(@location(0) position: vec3<f32>, @location(1) color: vec4<f32>) -> Varying {
    return Varying(transform * vec4(position, 1.0), color);
}

fn shaded(position: vec3<f32>, normal: vec4<f32>) -> Varying {
    let light = 0.3 + 0.7 * abs(dot(normalize(normal.xyz - 0.5), vec3(0.2, -0.6, 0.77)));
    return Varying(transform * vec4(position, 1.0), vec4(vec3(0.58, 0.7, 0.84) * light, 1.0));
}

@vertex
fn lit(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Varying {
    return shaded(position, normal);
}

@vertex
fn placed(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>, @location(2) place: vec3<f32>) -> Varying {
    return shaded(position + place, normal);
}

@fragment
fn fragment(given: Varying) -> @location(0) vec4<f32> {
    return given.color;
}";

/// The geometry on the device.
pub struct Buffers {
    vertices: wgpu::Buffer,
    indices: Option<wgpu::Buffer>,
    count: u32,
    /// With the number of instances.
    places: Option<(wgpu::Buffer, u32)>,
}

impl Buffers {
    pub fn new(gpu: &Gpu, Geometry { vertices, indices, places, .. }: &Geometry) -> Self {
        Self {
            vertices: buffer(gpu, bytemuck::cast_slice(vertices), BufferUsages::VERTEX),
            indices: (!indices.is_empty())
                .then(|| buffer(gpu, bytemuck::cast_slice(indices), BufferUsages::INDEX)),
            count: if indices.is_empty() { vertices.len() } else { indices.len() } as u32,
            places: (!places.is_empty()).then(|| {
                (
                    buffer(gpu, bytemuck::cast_slice(places), BufferUsages::VERTEX),
                    places.len() as u32,
                )
            }),
        }
    }
}

fn buffer(gpu: &Gpu, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
    gpu.device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
}

pub struct Pipeline {
    pub target: wgpu::Texture,
    depth: Option<wgpu::TextureView>,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    buffers: Buffers,
}

impl Pipeline {
    pub fn new(gpu: &Gpu, geometry: &Geometry, buffers: Buffers) -> Self {
        let Geometry { size, topology, transform, .. } = *geometry;
        let (device, is_solid) = (&gpu.device, topology == PrimitiveTopology::TriangleList);
        let source = wgpu::ShaderSource::Wgsl(SHADER.into());
        let module =
            &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layouts = [
            Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4],
            }),
            Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<[f32; 3]>() as u64,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![2 => Float32x3],
            }),
        ];
        let (entry_point, layouts) = match (is_solid, &buffers.places) {
            (_, Some(_)) => ("placed", &layouts[..]),
            (true, None) => ("lit", &layouts[..1]),
            (false, None) => ("plain", &layouts[..1]),
        };
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(entry_point),
                compilation_options: Default::default(),
                buffers: layouts,
            },
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: is_solid.then(|| wgpu::DepthStencilState {
                format: TextureFormat::Depth32Float,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(TextureFormat::Rgba8Unorm.into())],
            }),
            multiview_mask: None,
            cache: None,
        });
        let columns = transform.to_cols_array();
        let uniform = buffer(gpu, bytemuck::cast_slice(&columns), BufferUsages::UNIFORM);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() }],
        });
        let depth =
            || gpu.texture(size, TextureFormat::Depth32Float, TextureUsages::RENDER_ATTACHMENT);
        Self {
            target: gpu.texture(
                size,
                TextureFormat::Rgba8Unorm,
                TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            ),
            depth: is_solid.then(|| depth().create_view(&Default::default())),
            pipeline,
            group,
            buffers,
        }
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color::WHITE),
                    store: wgpu::StoreOp::Store,
                },
            })],
            depth_stencil_attachment: self.depth.as_ref().map(|view| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(wgpu::Operations {
                        load: wgpu::LoadOp::Clear(1.0),
                        store: wgpu::StoreOp::Discard,
                    }),
                    stencil_ops: None,
                }
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.set_vertex_buffer(0, self.buffers.vertices.slice(..));
        let instances = self.buffers.places.as_ref().map_or(1, |(places, count)| {
            pass.set_vertex_buffer(1, places.slice(..));
            *count
        });
        match &self.buffers.indices {
            Some(indices) => {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(0..self.buffers.count, 0, 0..instances);
            }
            None => pass.draw(0..self.buffers.count, 0..1),
        }
    }
}
