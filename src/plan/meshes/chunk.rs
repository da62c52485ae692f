//! Cutting a part of a mesh into chunks that each hold their own vertices.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::quantizer::Quantizer;
use crate::color::Color;
use crate::geometry::normals::{corner_normals, crease_cosine, face_normal, pack_normal};
use crate::geometry::topology::{Edge, edges};
use crate::pool::Pool;
use crate::scene::mesh::Mesh;

/// What can be drawn of a mesh. A crease angle is held as its bits, to serve as a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Smooth {
        crease: u64,
    },
    Faceted,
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

impl Part {
    pub fn is_lit(self) -> bool {
        matches!(self, Self::Smooth { .. } | Self::Faceted)
    }

    pub fn is_surface(self) -> bool {
        self.is_lit() || self == Self::Occluder
    }
}

/// Triangles or wires. A point is a wire with both ends on one vertex.
#[derive(Default)]
pub(crate) struct MeshChunk {
    /// The indices in each primitive: 3 or 2.
    pub corners: usize,
    pub indices: Vec<u32>,
    pub vertices: Vec<MeshVertex>,
    /// Each vertex's own colour, transparent for none. Empty if the part has no colours.
    pub colors: Vec<Color>,
    /// Each vertex's tier of the grid. Empty if there is one tier.
    pub tiers: Vec<u32>,
    /// For each wire of an outline, when it shows. Otherwise empty.
    pub silhouettes: Vec<Silhouette>,
    /// The least and the greatest integer coordinates.
    pub bounds: [[i32; 3]; 2],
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

/// A primitive's corner. Equal corners become one vertex.
#[derive(Clone, Copy, PartialEq)]
struct VertexKey {
    vertex: u32,
    normal: u32,
    color: Color,
}

pub(super) fn build(quantizer: &Quantizer, part: Part, capacity: usize) -> Vec<Arc<MeshChunk>> {
    let filled = part.is_surface().then(|| quantizer.mesh.filled());
    let mesh = filled.as_deref().unwrap_or(&quantizer.mesh);
    let cutter = Cutter { quantizer, positions: &mesh.positions, capacity, spare: Pool::default() };
    let primitive_colors = match part {
        Part::Lines => &mesh.line_colors[..],
        Part::Points => &mesh.point_colors,
        Part::Vertices => &[],
        _ => &mesh.triangle_colors,
    };
    let corner = |vertex: u32, normal: u32, primitive: usize| {
        let own = mesh.vertex_colors.get(vertex as usize).filter(|color| color.a > 0);
        let color = own.or_else(|| primitive_colors.get(primitive));
        VertexKey { vertex, normal, color: color.copied().unwrap_or(Color::TRANSPARENT) }
    };
    let bare = |vertex| VertexKey { vertex, normal: 0, color: Color::TRANSPARENT };
    let points =
        |list: &[u32]| cutter.cut(list.len(), &[], |index| [corner(list[index], 0, index); 2]);
    let all_edges = || edges(&mesh.triangles, &mesh.diagonals, &mesh.welded());
    let triangles = &mesh.triangles;
    match part {
        Part::Smooth { crease } => {
            let welded = mesh.welded();
            let normals =
                corner_normals(&mesh.positions, triangles, &welded, f64::from_bits(crease));
            cutter.cut(triangles.len(), &[], |index| {
                // Written out, since `map` is left as a call here.
                let at = |at: usize| corner(triangles[index][at], normals[index][at], index);
                [at(0), at(1), at(2)]
            })
        }
        Part::Faceted => cutter.cut(triangles.len(), &[], |index| {
            let normal = pack_normal(face_normal(&mesh.positions, triangles[index]));
            triangles[index].map(|vertex| corner(vertex, normal, index))
        }),
        Part::Occluder => cutter.cut(triangles.len(), &[], |index| triangles[index].map(bare)),
        Part::Edges => {
            let mut edges = all_edges();
            edges.retain(|edge| !edge.diagonal);
            cutter.cut(edges.len(), &[], |index| {
                let edge = &edges[index];
                edge.ends.map(|vertex| corner(vertex, 0, edge.triangles[0] as usize))
            })
        }
        Part::Outline { crease } => {
            let cosine = crease_cosine(f64::from_bits(crease));
            let (ends, silhouettes): (Vec<_>, Vec<_>) = (all_edges().par_iter())
                .filter_map(|edge| Some((edge.ends, silhouette(mesh, edge, cosine)?)))
                .unzip();
            cutter.cut(ends.len(), &silhouettes, |index| ends[index].map(bare))
        }
        Part::Lines => cutter.cut(mesh.lines.len(), &[], |index| {
            mesh.lines[index].map(|vertex| corner(vertex, 0, index))
        }),
        Part::Points => points(&mesh.points),
        Part::Vertices => points(&quantizer.used),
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

struct Cutter<'a> {
    quantizer: &'a Quantizer,
    positions: &'a [DVec3],
    capacity: usize,
    /// Lists with a zero for each of the mesh's vertices. A new one for each chunk would take
    /// quadratic time.
    spare: Pool<Vec<u32>>,
}

impl Cutter<'_> {
    fn cut<const CORNERS: usize>(
        &self,
        count: usize,
        silhouettes: &[Silhouette],
        primitive: impl Fn(usize) -> [VertexKey; CORNERS] + Sync,
    ) -> Vec<Arc<MeshChunk>> {
        let chunk = |number: usize| {
            let range = number * self.capacity..count.min((number + 1) * self.capacity);
            let silhouettes = silhouettes.get(range.clone()).unwrap_or_default().to_vec();
            let (corners, indices) = self.merge(range.map(&primitive));
            Arc::new(MeshChunk {
                corners: CORNERS,
                indices,
                silhouettes,
                ..self.vertices(&corners)
            })
        };
        (0..count.div_ceil(self.capacity)).into_par_iter().map(chunk).collect()
    }

    /// The distinct corners, and each corner's index among them.
    fn merge<const CORNERS: usize>(
        &self,
        primitives: impl ExactSizeIterator<Item = [VertexKey; CORNERS]>,
    ) -> (Vec<VertexKey>, Vec<u32>) {
        // Chains of the corners on each mesh vertex, counted from 1. Looking only a few links back
        // keeps the tip of a cone from taking quadratic time.
        let mut latest = self.spare.take();
        latest.resize(self.positions.len(), 0);
        let (mut distinct, mut earlier) = (Vec::<VertexKey>::new(), Vec::new());
        let mut indices = vec![[0; CORNERS]; primitives.len()];
        for (indices, corners) in indices.iter_mut().zip(primitives) {
            for (index, &corner) in indices.iter_mut().zip(&corners) {
                let head = &mut latest[corner.vertex as usize];
                let (mut link, mut tries) = (*head, 4);
                while link > 0 && distinct[link as usize - 1] != corner {
                    tries -= 1;
                    link = if tries > 0 { earlier[link as usize - 1] } else { 0 };
                }
                if link == 0 {
                    distinct.push(corner);
                    link = distinct.len() as u32;
                    earlier.push(std::mem::replace(head, link));
                }
                *index = link - 1;
            }
        }
        distinct.iter().for_each(|corner| latest[corner.vertex as usize] = 0);
        self.spare.give(latest);
        (distinct, indices.into_flattened())
    }

    fn vertices(&self, corners: &[VertexKey]) -> MeshChunk {
        let mut chunk =
            MeshChunk { bounds: [[i32::MAX; 3], [i32::MIN; 3]], ..MeshChunk::default() };
        chunk.vertices.reserve_exact(corners.len());
        for corner in corners {
            let (position, tier) = self.quantizer.quantize(self.positions[corner.vertex as usize]);
            chunk.vertices.push(MeshVertex { position, normal: corner.normal });
            if self.quantizer.tiers() > 1 {
                chunk.tiers.push(tier);
            }
            let [low, high] = chunk.bounds;
            chunk.bounds[0] = std::array::from_fn(|axis| low[axis].min(position[axis]));
            chunk.bounds[1] = std::array::from_fn(|axis| high[axis].max(position[axis]));
        }
        if corners.iter().any(|corner| corner.color.a > 0) {
            chunk.colors = corners.iter().map(|corner| corner.color).collect();
        }
        chunk
    }
}
