//! An ordinary render pipeline: vertex buffers, indexed meshes and a depth buffer.

use rastrum::glam::{Mat4, Vec3};
use rastrum::wgpu::util::{BufferInitDescriptor, DeviceExt};
use rastrum::wgpu::{self, BufferUsages, PrimitiveTopology, TextureFormat, TextureUsages};
use rastrum::{Camera, Mesh, Mode, Topology};

use crate::device::Gpu;
use crate::workloads::{SIZE, Workload};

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

@vertex
fn lit(@location(0) position: vec3<f32>, @location(1) normal: vec4<f32>) -> Varying {
    let light = 0.3 + 0.7 * abs(dot(normalize(normal.xyz - 0.5), vec3(0.2, -0.6, 0.77)));
    return Varying(transform * vec4(position, 1.0), vec4(vec3(0.58, 0.7, 0.84) * light, 1.0));
}

@fragment
fn fragment(given: Varying) -> @location(0) vec4<f32> {
    return given.color;
}";

/// A position, and a colour or a normal.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Vertex([f32; 3], [u8; 4]);

struct Geometry {
    topology: PrimitiveTopology,
    transform: Mat4,
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
}

pub struct Pipeline {
    pub target: wgpu::Texture,
    depth: Option<wgpu::TextureView>,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: Option<wgpu::Buffer>,
    count: u32,
}

impl Pipeline {
    /// Nothing for circles, which a render pipeline has no primitive for.
    pub fn new(gpu: &Gpu, workload: &Workload, camera: &Camera) -> Option<Self> {
        let Geometry { topology, transform, vertices, indices } = geometry(workload, camera)?;
        let (device, is_solid) = (&gpu.device, topology == PrimitiveTopology::TriangleList);
        let buffer = |contents, usage| {
            device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
        };
        let source = wgpu::ShaderSource::Wgsl(SHADER.into());
        let module =
            &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(if is_solid { "lit" } else { "plain" }),
                compilation_options: Default::default(),
                buffers: &[Some(wgpu::VertexBufferLayout {
                    array_stride: size_of::<Vertex>() as u64,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4],
                })],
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
        let uniform = buffer(bytemuck::cast_slice(&columns), BufferUsages::UNIFORM);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() }],
        });
        let depth = || gpu.texture(TextureFormat::Depth32Float, TextureUsages::RENDER_ATTACHMENT);
        Some(Self {
            target: gpu.texture(
                TextureFormat::Rgba8Unorm,
                TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            ),
            depth: is_solid.then(|| depth().create_view(&Default::default())),
            pipeline,
            group,
            vertices: buffer(bytemuck::cast_slice(&vertices), BufferUsages::VERTEX),
            indices: (!indices.is_empty())
                .then(|| buffer(bytemuck::cast_slice(&indices), BufferUsages::INDEX)),
            count: if indices.is_empty() { vertices.len() } else { indices.len() } as u32,
        })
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
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        match &self.indices {
            Some(indices) => {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(0..self.count, 0, 0..1);
            }
            None => pass.draw(0..self.count, 0..1),
        }
    }
}

fn geometry(workload: &Workload, camera: &Camera) -> Option<Geometry> {
    let [width, height] = SIZE.map(|side| side as f32);
    match workload {
        Workload::Circles(..) => None,
        Workload::List(topology, points, colors) => {
            let corners = points.len() / colors.len();
            let vertex = |(index, &[x, y]): (usize, &[f64; 2])| {
                Vertex([x as f32 + 0.5, y as f32 + 0.5, 0.0], colors[index / corners].into())
            };
            Some(Geometry {
                topology: if *topology == Topology::Points {
                    PrimitiveTopology::PointList
                } else {
                    PrimitiveTopology::LineList
                },
                transform: Mat4::from_translation(Vec3::new(-1.0, 1.0, 0.5))
                    * Mat4::from_scale(Vec3::new(2.0 / width, -2.0 / height, 1.0)),
                vertices: points.iter().enumerate().map(vertex).collect(),
                indices: Vec::new(),
            })
        }
        Workload::Mesh(mesh, mode) => {
            let [eye, target] = [camera.eye?, camera.target?].map(narrow);
            let (fov, distance) = ((camera.fov as f32).to_radians(), eye.distance(target));
            let projection = rastrum::glam::camera::rh::proj::directx::perspective(
                fov,
                width / height,
                distance / 10.0,
                distance * 10.0,
            );
            Some(mesh_geometry(
                mesh,
                *mode,
                projection * rastrum::glam::camera::rh::view::look_at_mat4(eye, target, Vec3::Z),
            ))
        }
    }
}

fn mesh_geometry(mesh: &Mesh, mode: Mode, transform: Mat4) -> Geometry {
    let positions: Vec<Vec3> = mesh.positions().map(narrow).collect();
    if mode == Mode::Wireframe {
        let vertices =
            positions.iter().map(|&position| Vertex(position.into(), [24, 32, 48, 255])).collect();
        return Geometry {
            topology: PrimitiveTopology::LineList,
            transform,
            vertices,
            indices: mesh.edges().concat(),
        };
    }
    let mut normals = vec![Vec3::ZERO; positions.len()];
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        triangle.iter().for_each(|&vertex| normals[vertex as usize] += (b - a).cross(c - a));
    }
    let pack = |normal: Vec3| {
        (normal.normalize_or(Vec3::Z) * 127.0 + 128.0)
            .extend(0.0)
            .to_array()
            .map(|value| value as u8)
    };
    let vertices = positions
        .iter()
        .zip(normals)
        .map(|(&position, normal)| Vertex(position.into(), pack(normal)))
        .collect();
    Geometry {
        topology: PrimitiveTopology::TriangleList,
        transform,
        vertices,
        indices: mesh.triangles().concat(),
    }
}

fn narrow(point: [f64; 3]) -> Vec3 {
    point.map(|value| value as f32).into()
}
