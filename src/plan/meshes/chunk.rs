//! The chunks of each subset of a mesh.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::clusters::LazyClusters;
use super::cutter::{Cutter, VertexKey};
use super::quantizer::Quantizer;
use super::studio::{self, Dress, SurfaceLists};
use crate::color::Color;
use crate::geometry::normals::{corner_normals, crease_cosine, face_normal, pack_normal};
use crate::geometry::topology::{Edge, edges};
use crate::scene::mesh::Mesh;

/// What can be drawn of a mesh. A crease angle is held as its bits, to serve as a key.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Subset {
    Smooth {
        crease: u64,
    },
    Faceted,
    /// Triangles with all that materials need.
    Dressed(Arc<Dress>),
    /// Triangles with neither normals nor colours.
    Occluder,
    /// The faces' own edges.
    Edges,
    /// Borders, creases, and every edge that could be a silhouette.
    Outline {
        crease: u64,
    },
    Lines,
    Points,
    Vertices,
}

impl Subset {
    /// Whether it is triangles that are seen, and do not only hide others.
    pub fn shows_surface(&self) -> bool {
        matches!(self, Self::Smooth { .. } | Self::Faceted | Self::Dressed(_))
    }

    pub fn is_surface(&self) -> bool {
        self.shows_surface() || *self == Self::Occluder
    }
}

/// Triangles or wires. A point is a wire with both ends on one vertex.
#[derive(Default)]
pub(crate) struct MeshChunk {
    /// The indices in each primitive: 3 or 2.
    pub corners: usize,
    pub indices: Vec<u32>,
    pub vertices: Vec<MeshVertex>,
    /// Each vertex's own colour, transparent for none. Empty if the subset has no colours.
    pub colors: Vec<Color>,
    /// Each vertex's tier of the grid. Empty if there is one tier.
    pub tiers: Vec<u32>,
    /// For each wire of an outline, when it shows. Otherwise empty.
    pub silhouettes: Vec<Silhouette>,
    /// Empty unless it is drawn with materials.
    pub surface: SurfaceLists,
    /// The least and the greatest integer coordinates.
    pub bounds: [[i32; 3]; 2],
    pub(super) clusters: LazyClusters,
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct MeshVertex {
    pub position: [i32; 3],
    pub normal: u32,
}

/// An edge is a silhouette while one of its faces looks toward the eye and the other away.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Silhouette {
    pub normals: [u32; 2],
    /// Packing may reverse a normal, so this says which pair of signs makes the edge show.
    pub shows: u32,
}

impl Silhouette {
    pub const ALWAYS: u32 = 0;
    pub const IF_SIGNS_DIFFER: u32 = 1;
    pub const IF_SIGNS_AGREE: u32 = 2;
}

impl MeshChunk {
    pub fn len(&self) -> usize {
        self.indices.len() / self.corners
    }
}

pub(super) fn build(
    quantizer: &Quantizer,
    subset: &Subset,
    capacity: usize,
) -> Vec<Arc<MeshChunk>> {
    let filled = subset.is_surface().then(|| quantizer.mesh.filled());
    let mesh = filled.as_deref().unwrap_or(&quantizer.mesh);
    let cutter = Cutter::new(quantizer, &mesh.positions, capacity);
    let primitive_colors = match subset {
        Subset::Lines => &mesh.line_colors[..],
        Subset::Points => &mesh.point_colors,
        Subset::Vertices => &[],
        _ => &mesh.triangle_colors,
    };
    let corner = |vertex: u32, normal: u32, primitive: usize| {
        let own = mesh.vertex_colors.get(vertex as usize).filter(|color| color.a > 0);
        let color = own.or_else(|| primitive_colors.get(primitive)).copied();
        VertexKey { vertex, normal, color: color.unwrap_or(Color::TRANSPARENT), more: () }
    };
    let bare = |vertex| VertexKey { vertex, normal: 0, color: Color::TRANSPARENT, more: () };
    let points = |list: &[u32]| {
        let normal = |vertex: u32| mesh.vertex_normal(vertex).map_or(0, pack_normal);
        cutter.cut(list.len(), |index| [corner(list[index], normal(list[index]), index); 2])
    };
    let all_edges = || edges(&mesh.triangles, &mesh.diagonals, &mesh.welded());
    let triangles = &mesh.triangles;
    match *subset {
        Subset::Dressed(ref dress) => studio::chunks(mesh, dress, &cutter),
        Subset::Smooth { crease } => {
            let welded = mesh.welded();
            let normals =
                corner_normals(&mesh.positions, triangles, &welded, f64::from_bits(crease));
            cutter.cut(triangles.len(), |index| {
                // Written out, since `map` is left as a call here.
                let at = |at: usize| corner(triangles[index][at], normals[index][at], index);
                [at(0), at(1), at(2)]
            })
        }
        Subset::Faceted => cutter.cut(triangles.len(), |index| {
            let normal = pack_normal(face_normal(&mesh.positions, triangles[index]));
            triangles[index].map(|vertex| corner(vertex, normal, index))
        }),
        Subset::Occluder => cutter.cut(triangles.len(), |index| triangles[index].map(bare)),
        Subset::Edges => {
            let mut edges = all_edges();
            edges.retain(|edge| !edge.diagonal);
            cutter.cut(edges.len(), |index| {
                let edge = &edges[index];
                edge.ends.map(|vertex| corner(vertex, 0, edge.triangles[0] as usize))
            })
        }
        Subset::Outline { crease } => {
            let cosine = crease_cosine(f64::from_bits(crease));
            let (ends, silhouettes): (Vec<_>, Vec<_>) = (all_edges().par_iter())
                .filter_map(|edge| Some((edge.ends, silhouette(mesh, edge, cosine)?)))
                .unzip();
            let complete = |chunk: &mut MeshChunk, range, _: &[VertexKey]| {
                chunk.silhouettes.extend_from_slice(&silhouettes[range]);
            };
            cutter.cut_with(ends.len(), |index| ends[index].map(bare), complete)
        }
        Subset::Lines => cutter.cut(mesh.lines.len(), |index| {
            mesh.lines[index].map(|vertex| corner(vertex, 0, index))
        }),
        Subset::Points => points(&mesh.points),
        Subset::Vertices => points(&quantizer.used),
    }
}

/// When `edge` belongs to the outline, or nothing if it lies in a flat stretch.
fn silhouette(mesh: &Mesh, edge: &Edge, sharp_below: f64) -> Option<Silhouette> {
    /// The cosine of about a quarter of a degree, which is more than f32 corners bend a flat face.
    const FLAT: f64 = 0.999_99;
    let always = Silhouette { shows: Silhouette::ALWAYS, ..Silhouette::default() };
    if edge.count != 2 {
        return Some(always);
    }
    if edge.diagonal && mesh.is_replaced(edge.triangles[0] as usize) {
        return None;
    }
    // The normals come from the edge and the two far corners, so winding plays no part.
    let [from, to] = edge.ends;
    let position = |vertex: u32| mesh.positions[vertex as usize];
    let far_corner = |triangle: u32| {
        let is_far = |&vertex: &u32| ![position(from), position(to)].contains(&position(vertex));
        mesh.triangles[triangle as usize].into_iter().find(is_far)
    };
    let normals =
        [[from, to, far_corner(edge.triangles[0])?], [to, from, far_corner(edge.triangles[1])?]]
            .map(|triangle| face_normal(&mesh.positions, triangle));
    let cosine = normals[0].dot(normals[1]);
    if normals.contains(&DVec3::ZERO) || cosine > FLAT {
        return None;
    }
    if cosine < sharp_below && !edge.diagonal {
        return Some(always);
    }
    let packed = normals.map(pack_normal);
    let is_reversed = |face: usize| {
        DVec3::from(unpack_normal(packed[face]).map(f64::from)).dot(normals[face]) < 0.0
    };
    let shows = match is_reversed(0) == is_reversed(1) {
        true => Silhouette::IF_SIGNS_DIFFER,
        false => Silhouette::IF_SIGNS_AGREE,
    };
    Some(Silhouette { normals: packed, shows })
}

/// A packed normal as a vector whose components' magnitudes sum to 32,767.
#[inline]
pub(crate) fn unpack_normal(packed: u32) -> [i32; 3] {
    let (x, y) = (i32::from(packed as i16), packed as i32 >> 16);
    [x, y, 32767 - x.abs() - y.abs()]
}
