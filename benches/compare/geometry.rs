//! A workload as the peers take it: vertices of `f32`, and a matrix.

use rastrum::glam::{Mat4, Vec3};
use rastrum::wgpu::PrimitiveTopology;
use rastrum::{Camera, Mesh, Mode, Topology};

use crate::workloads::{Content, Workload};

/// A position, and a colour or a normal.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Vertex(pub [f32; 3], pub [u8; 4]);

pub struct Geometry {
    pub size: [u32; 2],
    pub topology: PrimitiveTopology,
    pub transform: Mat4,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// Where each instance stands, if there are several.
    pub places: Vec<[f32; 3]>,
}

/// Nothing for circles, which a render pipeline has no primitive for.
pub fn geometry(workload: &Workload, camera: &Camera) -> Option<Geometry> {
    let [width, height] = workload.size.map(|side| side as f32);
    match &workload.content {
        Content::Circles(..) | Content::Studio(_) => None,
        Content::List(topology, points, colors) => {
            let corners = points.len() / colors.len();
            let vertex = |(index, &[x, y]): (usize, &[f64; 2])| {
                Vertex([x as f32 + 0.5, y as f32 + 0.5, 0.0], colors[index / corners].into())
            };
            Some(Geometry {
                size: workload.size,
                topology: if *topology == Topology::Points {
                    PrimitiveTopology::PointList
                } else {
                    PrimitiveTopology::LineList
                },
                transform: Mat4::from_translation(Vec3::new(-1.0, 1.0, 0.5))
                    * Mat4::from_scale(Vec3::new(2.0 / width, -2.0 / height, 1.0)),
                vertices: points.iter().enumerate().map(vertex).collect(),
                indices: Vec::new(),
                places: Vec::new(),
            })
        }
        Content::Mesh(mesh, mode) => {
            Some(mesh_geometry(workload.size, mesh, *mode, projection(camera, width / height)?))
        }
        Content::Instances(mesh, places) => Some(Geometry {
            places: places.iter().map(|&place| narrow(place).into()).collect(),
            ..mesh_geometry(workload.size, mesh, Mode::Shaded, projection(camera, width / height)?)
        }),
    }
}

fn projection(camera: &Camera, aspect: f32) -> Option<Mat4> {
    use rastrum::glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
    let [eye, target] = [camera.eye?, camera.target?].map(narrow);
    let (fov, distance) = ((camera.fov as f32).to_radians(), eye.distance(target));
    Some(
        perspective(fov, aspect, distance / 10.0, distance * 10.0)
            * look_at_mat4(eye, target, Vec3::Z),
    )
}

fn mesh_geometry(size: [u32; 2], mesh: &Mesh, mode: Mode, transform: Mat4) -> Geometry {
    let positions: Vec<Vec3> = mesh.positions().map(narrow).collect();
    if mode == Mode::Wireframe {
        let vertices =
            positions.iter().map(|&position| Vertex(position.into(), [24, 32, 48, 255])).collect();
        return Geometry {
            size,
            topology: PrimitiveTopology::LineList,
            transform,
            vertices,
            indices: mesh.edges().concat(),
            places: Vec::new(),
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
        size,
        topology: PrimitiveTopology::TriangleList,
        transform,
        vertices,
        indices: mesh.triangles().concat(),
        places: Vec::new(),
    }
}

fn narrow(point: [f64; 3]) -> Vec3 {
    point.map(|value| value as f32).into()
}
