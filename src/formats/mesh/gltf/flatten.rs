//! Putting copies of primitives, each under its transform, into one mesh.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::color;
use super::primitive::Geometry;
use super::size::Size;
use super::transform::{Transform, skinned};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::normals::face_normal;
use crate::scene::mesh::attributes::NONE;
use crate::scene::mesh::{Mesh, Part};
use crate::scene::style::Look;

pub(super) struct Flattener {
    mesh: Mesh,
    /// The triangles whose primitives have no normals.
    flat: Vec<Range<usize>>,
}

impl Flattener {
    /// With room for `size`, which has passed the limits.
    pub fn new(size: Size) -> Result<Self> {
        let mut mesh = Mesh::of_triangles(Vec::new(), Vec::new())?;
        (mesh.positions.try_reserve_exact(size.vertices as usize))
            .and(mesh.triangles.try_reserve_exact(size.triangles as usize))
            .map_err(|_| Error::input("there is not enough memory for the scene"))?;
        (mesh.up, mesh.look) = (DVec3::Y, Look::Studio);
        Ok(Self { mesh, flat: Vec::new() })
    }

    /// Names all that has been added since the last part, if anything has.
    pub fn end_part(&mut self, name: String) {
        let mesh = &mut self.mesh;
        let last = mesh.parts.last();
        let starts = last.map_or([0; 3], |it| [it.triangles.end, it.lines.end, it.points.end]);
        let ends = [mesh.triangles.len(), mesh.lines.len(), mesh.points.len()];
        if starts != ends {
            let [triangles, lines, points] = [0, 1, 2].map(|kind| starts[kind]..ends[kind]);
            mesh.parts.push(Part { name, triangles, lines, points });
        }
    }

    /// Where there are `joints`, they move the vertices in place of `world`.
    pub fn add(&mut self, geometry: &Geometry, world: DAffine3, joints: &[DAffine3]) -> Result<()> {
        let first = self.mesh.positions.len();
        let is_mirrored = self.add_vertices(geometry, world, joints)?;
        let (mesh, shift) = (&mut self.mesh, |vertex: u32| vertex + first as u32);
        let starts = [mesh.triangles.len(), mesh.lines.len(), mesh.points.len()];
        let wind =
            |&[a, b, c]: &[u32; 3]| if is_mirrored[a as usize] { [a, c, b] } else { [a, b, c] };
        mesh.triangles.extend(geometry.triangles.iter().map(|it| wind(it).map(shift)));
        mesh.lines.extend(geometry.lines.iter().map(|line| line.map(shift)));
        mesh.points.extend(geometry.points.iter().copied().map(shift));
        if geometry.normals.is_empty() {
            self.flat.push(starts[0]..mesh.triangles.len());
        }
        let surface = geometry.surface;
        if surface.material != NONE {
            let materials = std::iter::repeat_n(surface.material, geometry.triangles.len());
            append(&mut mesh.attributes.triangle_materials, starts[0], NONE, materials);
        }
        // Triangles take these in the classic look, where white would only stand in for a texture.
        let Some(color) = surface.color.map(color::listed) else { return Ok(()) };
        let stands_in = surface.is_textured && Color { a: 255, ..color } == Color::WHITE;
        let faces = if stands_in { 0 } else { geometry.triangles.len() };
        let lists = [&mut mesh.triangle_colors, &mut mesh.line_colors, &mut mesh.point_colors];
        let counts = [faces, geometry.lines.len(), geometry.points.len()];
        for ((list, start), count) in lists.into_iter().zip(starts).zip(counts) {
            append(list, start, Color::TRANSPARENT, std::iter::repeat_n(color, count));
        }
        Ok(())
    }

    /// Says for each vertex whether its transform mirrors it.
    fn add_vertices(
        &mut self,
        geometry: &Geometry,
        world: DAffine3,
        joints: &[DAffine3],
    ) -> Result<Vec<bool>> {
        let (mesh, rigid) = (&mut self.mesh, Transform::new(world));
        let (first, attributes) = (mesh.positions.len(), &mut mesh.attributes);
        let (mut normals, mut tangents, mut is_mirrored) = (Vec::new(), Vec::new(), Vec::new());
        for (vertex, &position) in geometry.positions.iter().enumerate() {
            let skinned = skinned(geometry, vertex, joints)?.map(Transform::new);
            let transform = skinned.as_ref().unwrap_or(&rigid);
            let position = transform.points.transform_point3(position.into());
            if !position.is_finite() {
                return Err(Error::input("a position is not finite"));
            }
            mesh.positions.push(position);
            is_mirrored.push(transform.sign < 0.0);
            normals.extend(geometry.normals.get(vertex).map(|&it| transform.normal(it)));
            tangents.extend(geometry.tangents.get(vertex).map(|&it| transform.tangent(it)));
        }
        append(&mut attributes.normals.values, first, [0.0; 3], normals);
        append(&mut attributes.tangents.values, first, [0.0; 4], tangents);
        for (all, own) in attributes.uvs.iter_mut().zip(&geometry.uvs) {
            append(&mut all.values, first, [0.0; 2], own.iter().copied());
        }
        append(&mut mesh.vertex_colors, first, Color::TRANSPARENT, geometry.colors.iter().copied());
        Ok(is_mirrored)
    }

    pub fn finish(self) -> Mesh {
        let Self { mut mesh, flat } = self;
        let (vertices, triangles) = (mesh.positions.len(), mesh.triangles.len());
        let attributes = &mut mesh.attributes;
        complete(&mut attributes.normals.values, vertices, [0.0; 3]);
        complete(&mut attributes.tangents.values, vertices, [0.0; 4]);
        attributes.uvs.iter_mut().for_each(|uvs| complete(&mut uvs.values, vertices, [0.0; 2]));
        complete(&mut attributes.triangle_materials, triangles, NONE);
        complete(&mut mesh.vertex_colors, vertices, Color::TRANSPARENT);
        complete(&mut mesh.triangle_colors, triangles, Color::TRANSPARENT);
        complete(&mut mesh.line_colors, mesh.lines.len(), Color::TRANSPARENT);
        complete(&mut mesh.point_colors, mesh.points.len(), Color::TRANSPARENT);
        // glTF asks that triangles with no normals look flat, so each gets its own.
        let normals = &mut attributes.normals;
        for triangle in flat.into_iter().flatten() {
            if normals.corners.is_empty() {
                normals.corners.clone_from(&mesh.triangles);
            }
            normals.corners[triangle] = [normals.values.len() as u32; 3];
            let normal = face_normal(&mesh.positions, mesh.triangles[triangle]);
            normals.values.push(normal.as_vec3().into());
        }
        mesh
    }
}

/// Adds `items` at `start`. A list stays empty until some primitive has values for it.
fn append<T: Copy>(
    list: &mut Vec<T>,
    start: usize,
    absent: T,
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
) {
    let items = items.into_iter();
    if items.len() > 0 {
        list.resize(start, absent);
        list.extend(items);
    }
}

fn complete<T: Copy>(list: &mut Vec<T>, count: usize, absent: T) {
    if !list.is_empty() {
        list.resize(count, absent);
    }
}
