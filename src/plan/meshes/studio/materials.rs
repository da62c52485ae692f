//! A scene's materials as a table of integers.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine2, DVec2};

use super::mipmaps::{Mipmaps, Textures};
use super::srgb::linear;
use super::surface::{Class, Dress, Garment, Normals, UvSlot};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::plan::meshes::instance::{Instance, SURFACE_COLOR};
use crate::scene::material::{AlphaMode, Filter, Material, Texture, Wrap};
use crate::scene::mesh::Mesh;

/// The longest side of a texture.
const LARGEST_SIDE: u32 = 1 << 16;
/// That of a surface with no material.
const PLAIN_ROUGHNESS: f64 = 0.42;

#[derive(Default)]
pub(crate) struct Materials {
    pub records: Vec<MaterialRecord>,
    pub textures: Vec<Arc<Mipmaps>>,
}

/// A material's maps, in the order of [`Material::maps`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Map {
    Color,
    MetallicRoughness,
    Normal,
    Occlusion,
    Emissive,
}

/// What a surface does with light, in the order of the constants in `studio/material.wgsl`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Response {
    Lit,
    Unlit,
    /// It shows only the shadow that falls on it.
    Ground,
}

#[derive(Clone)]
pub(crate) struct MaterialRecord {
    pub response: Response,
    /// In linear light, with alpha. 65,535 is 1.
    pub color: [u16; 4],
    /// In 4096ths.
    pub emissive: [u16; 3],
    /// These three are in 255ths.
    pub metallic: u8,
    pub roughness: u8,
    pub occlusion_strength: u8,
    /// In 256ths.
    pub normal_scale: i16,
    /// An alpha below this leaves a hole.
    pub cutoff: u16,
    pub is_translucent: bool,
    pub is_double_sided: bool,
    pub maps: [Option<Sampler>; 5],
}

/// How a map is looked up.
#[derive(Clone, Copy)]
pub(crate) struct Sampler {
    /// Its index among [`Materials::textures`].
    pub texture: u32,
    /// Which of a vertex's pairs of coordinates it takes, and their bits of fraction.
    pub slot: u8,
    pub bits: u8,
    pub wrap: [Wrap; 2],
    pub is_nearest: bool,
}

impl Map {
    pub const ALL: [Self; 5] =
        [Self::Color, Self::MetallicRoughness, Self::Normal, Self::Occlusion, Self::Emissive];

    pub fn is_srgb(self) -> bool {
        matches!(self, Self::Color | Self::Emissive)
    }
}

impl MaterialRecord {
    pub fn class(&self) -> Class {
        Class {
            is_translucent: self.is_translucent,
            is_masked: self.cutoff > 0,
            is_double_sided: self.is_double_sided,
        }
    }
}

/// What makes two instances' materials the same: the addresses of the mesh and of the shape's
/// material, the shape's colour, and how it is lit.
type Key = (usize, usize, Option<Color>, Normals);

/// Fills the table, once for all instances that look alike.
#[derive(Default)]
pub(in crate::plan::meshes) struct Wardrobe {
    pub materials: Materials,
    dressed: HashMap<Key, (Arc<Dress>, u32)>,
    /// Each texture's index, by its address.
    indices: HashMap<usize, u32>,
    extents: HashMap<usize, Extents>,
}

/// The ranges of a mesh's attributes.
#[derive(Clone, Copy)]
struct Extents {
    /// The least and the greatest of each set.
    uvs: [[DVec2; 2]; 2],
    least_alpha: u8,
}

impl Wardrobe {
    /// What an instance's chunks must hold, and the index of its first material.
    pub fn dress(
        &mut self,
        instance: &Instance,
        normals: Normals,
        textures: &mut Textures,
    ) -> Result<(Arc<Dress>, u32)> {
        let (mesh, style) = (&instance.mesh, &instance.style);
        let given = style.material.as_ref().map_or(0, |material| Arc::as_ptr(material).addr());
        let key = (Arc::as_ptr(mesh).addr(), given, style.color, normals);
        if let Some(known) = self.dressed.get(&key) {
            return Ok(known.clone());
        }
        let extents = *self.extents.entry(key.0).or_insert_with(|| Extents::of(mesh));
        let is_own = style.material.is_none() && style.color.is_none();
        let own = if is_own { &mesh.attributes.materials[..] } else { &[] };
        // The first is for the triangles that have none of the mesh's own.
        let is_colored = is_own && mesh.vertex_colors.len() + mesh.triangle_colors.len() > 0;
        let color = if is_colored { Color::WHITE } else { SURFACE_COLOR };
        let plain = Material { color, roughness: PLAIN_ROUGHNESS, ..Material::default() };
        let mut first = style.material.as_deref().cloned().unwrap_or(plain);
        first.color = style.color.unwrap_or(first.color);

        let start = self.materials.records.len() as u32;
        if own.len() >= 1 << 16 || start >= 1 << 20 {
            return Err(Error::input("there are too many materials: a mesh may have 65,535"));
        }
        let is_tinted = style.color.is_none();
        let extents =
            Extents { least_alpha: if is_tinted { extents.least_alpha } else { 255 }, ..extents };
        let add = |material| self.add(material, normals == Normals::None, extents, textures);
        let garments = [&first].into_iter().chain(own).map(add).collect::<Result<_>>()?;
        let dress = Arc::new(Dress { normals, is_tinted, is_colored, garments });
        Ok(self.dressed.entry(key).or_insert((dress, start)).clone())
    }

    /// The same for the ground, whose coordinates count the texels of its shadow's map in 256ths.
    pub fn dress_ground(&mut self) -> (Arc<Dress>, u32) {
        let material = Material { alpha_mode: AlphaMode::Blend, ..Material::default() };
        let record = MaterialRecord {
            response: Response::Ground,
            is_translucent: true,
            is_double_sided: false,
            ..record(&material, 255)
        };
        let slots = vec![UvSlot::new(0, Texture::IDENTITY, 8)];
        let garments = vec![Garment { class: record.class(), slots, tangents: None }];
        self.materials.records.push(record);
        let dress = Dress { normals: Normals::None, is_tinted: false, is_colored: false, garments };
        (Arc::new(dress), self.materials.records.len() as u32 - 1)
    }

    fn add(
        &mut self,
        material: &Material,
        is_unlit: bool,
        extents: Extents,
        textures: &mut Textures,
    ) -> Result<Garment> {
        material.check()?;
        let (mut slots, mut maps, mut least_alpha) = (Vec::new(), [None; 5], extents.least_alpha);
        let is_unlit = is_unlit || material.unlit;
        for (map, texture) in Map::ALL.into_iter().zip(material.maps()) {
            let Some(texture) = texture.filter(|_| map == Map::Color || !is_unlit) else {
                continue;
            };
            let [width, height] = texture.image.size;
            if ![width, height].iter().all(|side| (1..=LARGEST_SIDE).contains(side)) {
                let cause = format!("a texture's sides must be 1 to {LARGEST_SIDE} texels");
                return Err(Error::input(format!("{cause}, not {width}x{height}")));
            }
            let is_reduced = texture.filter == Filter::Trilinear;
            let mipmaps = textures.get(&texture.image, map.is_srgb(), is_reduced);
            if map == Map::Color {
                least_alpha = (u32::from(least_alpha) * u32::from(mipmaps.least_alpha) / 255) as u8;
            }
            let bits = extents.fraction_bits(texture);
            let slot = UvSlot::new(texture.uv_set, texture.transform, bits);
            slots.extend((!slots.contains(&slot)).then_some(slot));
            maps[map as usize] = Some(Sampler {
                texture: self.index_of(mipmaps),
                slot: slots.iter().position(|known| *known == slot).unwrap_or_default() as u8,
                bits,
                wrap: texture.wrap,
                is_nearest: texture.filter == Filter::Nearest,
            });
        }
        let response = if is_unlit { Response::Unlit } else { Response::Lit };
        let record = MaterialRecord { response, maps, ..record(material, least_alpha) };
        let tangents = maps[Map::Normal as usize].map(|sampler| sampler.slot);
        Ok(Garment { class: self.materials.records.push_mut(record).class(), slots, tangents })
    }

    fn index_of(&mut self, mipmaps: Arc<Mipmaps>) -> u32 {
        *self.indices.entry(Arc::as_ptr(&mipmaps).addr()).or_insert_with(|| {
            self.materials.textures.push(mipmaps);
            self.materials.textures.len() as u32 - 1
        })
    }
}

/// The numbers of a material whose texels and vertices together have at least `least_alpha`.
fn record(material: &Material, least_alpha: u8) -> MaterialRecord {
    let byte = |share: f64| (share * 255.0).round() as u8;
    let least = u32::from(least_alpha) * u32::from(material.color.a) * 257 / 255;
    let cutoff = match material.alpha_mode {
        AlphaMode::Opaque => 0,
        AlphaMode::Mask => (material.alpha_cutoff * 65535.0).round() as u16,
        // What is wholly clear must not use up layers.
        AlphaMode::Blend => 128,
    };
    let [r, g, b, _] = linear(material.emissive);
    let glow = |light: u16| (f64::from(light) / 16.0 * material.emissive_strength).round() as u16;
    MaterialRecord {
        response: Response::Lit,
        color: linear(material.color),
        emissive: [r, g, b].map(glow),
        metallic: byte(material.metallic),
        roughness: byte(material.roughness),
        occlusion_strength: byte(material.occlusion_strength),
        normal_scale: (material.normal_scale * 256.0).round() as i16,
        // Files often ask for a mask or a blend that changes nothing, and either would cost time.
        cutoff: if least < cutoff.into() { cutoff } else { 0 },
        is_translucent: material.alpha_mode == AlphaMode::Blend && least < 65535,
        is_double_sided: material.double_sided,
        maps: [None; 5],
    }
}

impl Extents {
    fn of(mesh: &Mesh) -> Self {
        let uvs = mesh.attributes.uvs.each_ref().map(|set| {
            let points = set.values.iter().map(|uv| DVec2::from(uv.map(f64::from)));
            points.fold([DVec2::ZERO; 2], |[low, high], uv| [low.min(uv), high.max(uv)])
        });
        let alphas = mesh.vertex_colors.iter().map(|color| color.a).filter(|&alpha| alpha > 0);
        Self { uvs, least_alpha: alphas.fold(255, u8::min) }
    }

    /// As many as leave a texture's coordinates within 2²⁹.
    fn fraction_bits(&self, texture: &Texture) -> u8 {
        let ([low, high], matrix) =
            (self.uvs[texture.uv_set], DAffine2::from_cols_array(&texture.transform));
        let corners = [low, high, low.with_x(high.x), low.with_y(high.y)];
        let reach = corners.map(|uv| matrix.transform_point2(uv).abs().max_element());
        (28 - libm::ilogb(reach.into_iter().fold(1.0, f64::max)).min(18)).min(24) as u8
    }
}
