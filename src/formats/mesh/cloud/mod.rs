//! The formats that hold only points.

#[cfg(feature = "las")]
mod las;
pub(in crate::formats) mod pcd;
pub(in crate::formats) mod xyz;

use glam::DVec3;

use super::Context;
use crate::color::Color;
use crate::error::Result;
use crate::formats::format::{Format, Likeness, Reader};
use crate::limits::{Limit, Limits};
use crate::scene::mesh::Mesh;
use crate::scene::mesh::attributes::Attribute;
use crate::scene::style::Look;

pub(in crate::formats) const LAS: Format = Format {
    extensions: &["las", "laz"],
    has_signature: true,
    likeness: |head| match head.bytes.starts_with(b"LASF") && head.bytes.contains(&0) {
        true => Likeness::Certain,
        false => Likeness::Likely.only_if(matches!(&*head.extension, "las" | "laz")),
    },
    #[cfg(feature = "las")]
    reader: Reader::Mesh(|source, options| {
        super::scan(source, options, super::Start::Binary, las::read)
    }),
    #[cfg(not(feature = "las"))]
    reader: Reader::Mesh(|_, _| Err(crate::formats::needs_feature("a LAS point cloud", "las"))),
};

/// The points that a reader has gathered. Each of the other lists is whole or empty.
#[derive(Default)]
struct Cloud {
    positions: Vec<DVec3>,
    colors: Vec<Color>,
    normals: Vec<[f32; 3]>,
    /// How many points were left out.
    holes: u64,
}

impl Cloud {
    /// Adds a point if it is finite, and says whether it was. Scanners write NaN where they saw
    /// nothing.
    fn add(&mut self, position: DVec3, limits: &Limits) -> Result<bool> {
        if !position.is_finite() {
            self.holes += 1;
            return Ok(false);
        }
        self.positions.push(position);
        limits.check(Limit::Vertices, self.positions.len() as u64, "the points go on")?;
        Ok(true)
    }

    fn finish(self, context: &mut Context) -> Result<Mesh> {
        if self.holes > 0 {
            context.warn(format_args!("points that are not finite are left out: {}", self.holes));
        }
        let mut mesh = Mesh::of_triangles(self.positions, Vec::new())?.or_point_cloud();
        // A scanner with no camera leaves its colours at zero.
        if self.colors.iter().any(|color| [color.r, color.g, color.b] != [0; 3]) {
            mesh.vertex_colors = self.colors;
        }
        mesh.attributes.normals = Attribute::per_vertex(self.normals);
        mesh.look = Look::Studio;
        Ok(mesh)
    }
}

/// A normal as a mesh keeps it: zero, which stands for none, unless it is finite.
pub(super) fn normal(values: [f64; 3]) -> [f32; 3] {
    let normal = values.map(|value| value as f32);
    if normal.iter().all(|value| value.is_finite()) { normal } else { [0.0; 3] }
}
