//! What a mesh's triangles carry for materials: normals, texture coordinates and tangents.

use glam::DVec3;

use super::Mesh;
use crate::error::{Error, Result};
use crate::scene::material::Material;

/// An index that stands for no value, or for no material.
pub(crate) const NONE: u32 = u32::MAX;

/// A value at the corners of triangles. With no values, the mesh lacks it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Attribute<T> {
    pub values: Vec<T>,
    /// For each triangle, its corners' indices into `values`, or [`NONE`]. If it is empty, there is
    /// a value for each vertex.
    pub corners: Vec<[u32; 3]>,
}

impl<T> Attribute<T> {
    pub fn per_vertex(values: Vec<T>) -> Self {
        Self { values, corners: Vec::new() }
    }

    /// The indices of the values at a triangle's corners, which are these `vertices`.
    #[inline]
    pub fn indices(&self, triangle: usize, vertices: [u32; 3]) -> [u32; 3] {
        self.corners.get(triangle).copied().unwrap_or(vertices)
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&T> {
        self.values.get(index as usize)
    }
}

/// Every number in it is finite.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Attributes {
    /// Of any length. Zero stands for none. Those of a cloud are for each vertex.
    pub normals: Attribute<[f32; 3]>,
    /// Two sets. v grows down the image.
    pub uvs: [Attribute<[f32; 2]>; 2],
    /// As in glTF: the direction in which u grows, and ±1, which times normal × tangent gives the
    /// direction up the image. Zero stands for none.
    pub tangents: Attribute<[f32; 4]>,
    pub materials: Vec<Material>,
    /// For each triangle, its index into `materials`, or [`NONE`]. It may be empty. A material comes
    /// before the triangle's own colour, except in the classic look.
    pub triangle_materials: Vec<u32>,
}

impl Mesh {
    /// Gives each vertex a normal, for the studio look. A zero leaves its vertex without.
    pub fn with_normals(mut self, normals: impl Into<Vec<[f32; 3]>>) -> Result<Self> {
        self.attributes.normals = self.per_vertex("normal", normals.into())?;
        Ok(self)
    }

    /// Gives each vertex its coordinates in a [`Texture`](crate::Texture).
    pub fn with_uvs(mut self, uvs: impl Into<Vec<[f32; 2]>>) -> Result<Self> {
        self.attributes.uvs[0] = self.per_vertex("uv", uvs.into())?;
        Ok(self)
    }

    /// A vertex's normal, if normals are given for vertices and not for corners.
    pub(crate) fn vertex_normal(&self, vertex: u32) -> Option<DVec3> {
        let normals = &self.attributes.normals;
        let normal = normals.get(vertex).filter(|_| normals.corners.is_empty())?;
        Some(normal.map(f64::from).into())
    }

    fn per_vertex<const N: usize>(
        &self,
        noun: &str,
        values: Vec<[f32; N]>,
    ) -> Result<Attribute<[f32; N]>> {
        let (count, vertices) = (values.len(), self.positions.len());
        if count != vertices {
            return Err(Error::input(format!("there are {count} {noun}s for {vertices} vertices")));
        }
        match values.iter().position(|value| !value.iter().all(|number| number.is_finite())) {
            Some(index) => Err(Error::input(format!("{noun} {index} is not finite"))),
            None => Ok(Attribute::per_vertex(values)),
        }
    }
}
