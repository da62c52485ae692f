//! The chunks of a mesh that is drawn with materials.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3, Vec3};
use rayon::prelude::*;

use super::srgb::linear;
use crate::color::Color;
use crate::geometry::flats::{quantized, smooth_normals};
use crate::geometry::normals::face_normal;
use crate::plan::meshes::bulk::sample;
use crate::plan::meshes::chunk::MeshChunk;
use crate::plan::meshes::cutter::{Cutter, VertexKey};
use crate::plan::meshes::instance::SURFACE_COLOR;
use crate::scene::mesh::Mesh;

/// All that a mesh's chunks depend on. Instances that differ only in colours or maps share them.
#[derive(PartialEq, Eq, Hash)]
pub(in crate::plan::meshes) struct Dress {
    pub(super) normals: Normals,
    /// Whether the vertices' colours are used.
    pub(super) is_tinted: bool,
    /// Whether triangles with no material show their own colours.
    pub(super) is_colored: bool,
    /// One for the triangles with no material, and then one for each of the mesh's, if they are used.
    pub(super) garments: Vec<Garment>,
}

/// Where normals come from. A crease angle is held as its bits, to serve as a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::plan::meshes) enum Normals {
    None,
    Faces,
    Smoothed {
        crease: u64,
    },
    /// The mesh's own where they are sound, and smoothed ones elsewhere.
    Own {
        crease: u64,
    },
}

/// What one material needs of its triangles.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Garment {
    pub class: Class,
    pub slots: Vec<UvSlot>,
    /// The slot of the normal map, if there is one.
    pub tangents: Option<u8>,
}

/// How a triangle is rasterized. All those of a chunk are of one class.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Class {
    pub is_translucent: bool,
    pub is_masked: bool,
    pub is_double_sided: bool,
}

/// A set of coordinates through a texture's transform, with so many bits of fraction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct UvSlot {
    set: usize,
    transform: [u64; 6],
    bits: u8,
}

/// What a chunk holds for materials. Each list is whole or empty.
#[derive(Default)]
pub(crate) struct SurfaceLists {
    pub class: Class,
    pub normals: Vec<[i16; 3]>,
    /// Each vertex's material, counted from the draw's first. A triangle's three are the same.
    pub materials: Vec<u16>,
    /// In linear light. They multiply the base colour.
    pub tints: Vec<[u16; 4]>,
    /// Last is ±1, which times normal × tangent gives the bitangent.
    pub tangents: Vec<[i16; 4]>,
    /// `slots` pairs for each vertex.
    pub uvs: Vec<[i32; 2]>,
    pub slots: usize,
    /// Each triangle's number in its mesh, unless the mesh's chunks hold them in order.
    pub numbers: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
struct More {
    normal: [i16; 3],
    material: u16,
    tangent: [i16; 4],
    /// Indices into the two sets.
    uvs: [u32; 2],
}

impl Dress {
    /// Whether a map takes the first set of coordinates.
    pub fn is_textured(&self) -> bool {
        self.garments.iter().flat_map(|garment| &garment.slots).any(|slot| slot.set == 0)
    }
}

impl UvSlot {
    pub fn new(set: usize, transform: [f64; 6], bits: u8) -> Self {
        Self { set, transform: transform.map(f64::to_bits), bits }
    }

    fn uv(&self, mesh: &Mesh, indices: [u32; 2]) -> DVec2 {
        let uv = mesh.attributes.uvs[self.set].get(indices[self.set]).unwrap_or(&[0.0; 2]);
        DAffine2::from_cols_array(&self.transform.map(f64::from_bits))
            .transform_point2(uv.map(f64::from).into())
    }

    fn fixed(&self, mesh: &Mesh, indices: [u32; 2]) -> [i32; 2] {
        let scaled = self.uv(mesh, indices) * f64::from(1 << self.bits);
        scaled
            .to_array()
            .map(|value| ((value + 0.5f64.copysign(value)) as i32).clamp(-1 << 29, 1 << 29))
    }
}

pub(in crate::plan::meshes) fn chunks(
    mesh: &Mesh,
    dress: &Dress,
    cutter: &Cutter<'_>,
) -> Vec<Arc<MeshChunk>> {
    let tailor = Tailor::new(mesh, dress);
    let classes = BTreeSet::from_iter(dress.garments.iter().map(|garment| garment.class));
    let cut = |&class: &Class| {
        let is_of_class = |&number: &u32| tailor.garment(number as usize).1.class == class;
        let all = 0..mesh.triangles.len() as u32;
        let numbers = (classes.len() > 1).then(|| Vec::from_iter(all.filter(is_of_class)));
        let number = |index: usize| numbers.as_ref().map_or(index, |list| list[index] as usize);
        let complete = |chunk: &mut MeshChunk, range: Range<usize>, keys: &[VertexKey<More>]| {
            let numbers = numbers.as_ref().map_or(Vec::new(), |list| list[range].to_vec());
            let colors = std::mem::take(&mut chunk.colors);
            chunk.surface = SurfaceLists { class, numbers, ..tailor.lists(keys, &colors) };
        };
        let count = numbers.as_ref().map_or(mesh.triangles.len(), Vec::len);
        cutter.cut_with(count, |index| tailor.corners(number(index)), complete)
    };
    classes.iter().flat_map(cut).collect()
}

/// Works out the corners of one mesh in one dress.
struct Tailor<'a> {
    mesh: &'a Mesh,
    dress: &'a Dress,
    trusts_normals: bool,
    /// Empty if no triangle needs them.
    smoothed: Vec<[[i16; 3]; 3]>,
}

impl<'a> Tailor<'a> {
    fn new(mesh: &'a Mesh, dress: &'a Dress) -> Self {
        let trusts_normals = matches!(dress.normals, Normals::Own { .. }) && mostly_sound(mesh);
        let mut tailor = Self { mesh, dress, trusts_normals, smoothed: Vec::new() };
        if let Normals::Own { crease } | Normals::Smoothed { crease } = dress.normals
            && (0..mesh.triangles.len()).into_par_iter().any(|it| tailor.own_normals(it).is_none())
        {
            let (welded, crease) = (mesh.welded(), f64::from_bits(crease));
            tailor.smoothed = smooth_normals(&mesh.positions, &mesh.triangles, &welded, crease);
        }
        tailor
    }

    #[inline]
    fn garment(&self, triangle: usize) -> (u16, &Garment) {
        let own = self.mesh.attributes.triangle_materials.get(triangle).map(|&it| it as usize + 1);
        let index = own.filter(|&index| index < self.dress.garments.len()).unwrap_or(0);
        (index as u16, &self.dress.garments[index])
    }

    /// The mesh's normals for a triangle, turned to its front, and whether they had to be.
    #[inline]
    fn own_normals(&self, triangle: usize) -> Option<([Vec3; 3], bool)> {
        let (normals, cosine) =
            self.trusts_normals.then(|| given_normals(self.mesh, triangle))??;
        let is_reversed = cosine < 0.0;
        (cosine.abs() > 0.05)
            .then(|| (normals.map(|it| if is_reversed { -it } else { it }), is_reversed))
    }

    #[inline]
    fn corners(&self, triangle: usize) -> [VertexKey<More>; 3] {
        let (mesh, dress, vertices) = (self.mesh, self.dress, self.mesh.triangles[triangle]);
        let ((material, garment), own) = (self.garment(triangle), self.own_normals(triangle));
        let normals = match (dress.normals, own) {
            (Normals::None, _) => [[0; 3]; 3],
            (Normals::Faces, _) => [quantized(face_normal(&mesh.positions, vertices).as_vec3()); 3],
            (_, Some((own, _))) => own.map(quantized),
            _ => self.smoothed[triangle],
        };
        let mut uvs = [[0; 2]; 3];
        for &UvSlot { set, .. } in &garment.slots {
            let indices = mesh.attributes.uvs[set].indices(triangle, vertices);
            uvs.iter_mut().zip(indices).for_each(|(uvs, index)| uvs[set] = index);
        }
        let tangents = garment.tangents.map_or([[0; 4]; 3], |slot| {
            let given =
                own.and_then(|(_, is_reversed)| given_tangents(mesh, triangle, is_reversed));
            let uvs = uvs.map(|indices| garment.slots[usize::from(slot)].uv(mesh, indices));
            given.unwrap_or_else(|| [face_tangent(mesh, vertices, uvs); 3])
        });
        let fallback = match mesh.triangle_colors.get(triangle).filter(|color| color.a > 0) {
            _ if material > 0 || !dress.is_colored => Color::TRANSPARENT,
            own => own.copied().unwrap_or(SURFACE_COLOR),
        };
        let key = |at: usize| {
            let own = mesh.vertex_colors.get(vertices[at] as usize);
            let color = own.copied().filter(|own| own.a > 0 && dress.is_tinted).unwrap_or(fallback);
            let more = More { normal: normals[at], material, tangent: tangents[at], uvs: uvs[at] };
            VertexKey { vertex: vertices[at], normal: 0, color, more }
        };
        [key(0), key(1), key(2)]
    }

    fn lists(&self, keys: &[VertexKey<More>], colors: &[Color]) -> SurfaceLists {
        let garment = |key: &VertexKey<More>| &self.dress.garments[usize::from(key.more.material)];
        let slots = keys.iter().map(|key| garment(key).slots.len()).max().unwrap_or(0);
        let uvs = keys.iter().flat_map(|key| {
            let own = garment(key).slots.iter().map(|slot| slot.fixed(self.mesh, key.more.uvs));
            own.chain(std::iter::repeat([0; 2])).take(slots)
        });
        let tint = |&color: &Color| linear(if color.a > 0 { color } else { Color::WHITE });
        SurfaceLists {
            normals: keys.iter().map(|key| key.more.normal).collect(),
            materials: keys.iter().map(|key| key.more.material).collect(),
            tints: colors.iter().map(tint).collect(),
            tangents: keys.iter().filter(|_| slots > 0).map(|key| key.more.tangent).collect(),
            uvs: uvs.collect(),
            slots,
            ..SurfaceLists::default()
        }
    }
}

/// A triangle's unit normals from the mesh, if it has all three, and the cosine between their mean
/// and the face's own.
#[inline]
fn given_normals(mesh: &Mesh, triangle: usize) -> Option<([Vec3; 3], f32)> {
    let (all, vertices) = (&mesh.attributes.normals, mesh.triangles[triangle]);
    let unit = |index: u32| {
        let normal = DVec3::from(all.get(index)?.map(f64::from));
        Some((normal / normal.length_squared().sqrt()).as_vec3()).filter(|unit| unit.is_finite())
    };
    let [a, b, c] = all.indices(triangle, vertices);
    let (normals, face) = ([unit(a)?, unit(b)?, unit(c)?], face_normal(&mesh.positions, vertices));
    let cosine = (normals[0] + normals[1] + normals[2]).dot(face.as_vec3()) / 3.0;
    Some((normals, if face == DVec3::ZERO { 1.0 } else { cosine }))
}

/// Some exporters write one normal everywhere, or leave them unturned after turning the mesh.
fn mostly_sound(mesh: &Mesh) -> bool {
    let cosines = sample(mesh.triangles.len()).filter_map(|it| Some(given_normals(mesh, it)?.1));
    let (sound, all) =
        cosines.fold((0, 0), |(sound, all), it| (sound + u32::from(it.abs() > 0.5), all + 1));
    all > 0 && sound * 10 >= all * 7
}

fn given_tangents(mesh: &Mesh, triangle: usize, is_reversed: bool) -> Option<[[i16; 4]; 3]> {
    let all = &mesh.attributes.tangents;
    let tangent = |index: u32| {
        let &[x, y, z, sign] = all.get(index)?;
        let [x, y, z] = Some(quantized(Vec3::new(x, y, z))).filter(|unit| *unit != [0; 3])?;
        // Shading turns the whole frame of a face that it sees from behind.
        let turn = if is_reversed { -1 } else { 1 };
        Some([x * turn, y * turn, z * turn, if sign < 0.0 { -turn } else { turn }])
    };
    let [a, b, c] = all.indices(triangle, mesh.triangles[triangle]);
    Some([tangent(a)?, tangent(b)?, tangent(c)?])
}

/// The direction in which u grows over a face, and the side of it on which v falls.
fn face_tangent(mesh: &Mesh, vertices: [u32; 3], [origin, first, second]: [DVec2; 3]) -> [i16; 4] {
    let [a, b, c] = vertices.map(|vertex| mesh.positions[vertex as usize]);
    let (first, second) = (first - origin, second - origin);
    let turn = first.perp_dot(second).signum();
    let along = ((b - a) * second.y - (c - a) * first.y) * turn;
    let [x, y, z] = quantized(along.normalize_or_zero().as_vec3());
    [x, y, z, -turn as i16]
}
