//! Shading with materials: from a triangle and a point of the canvas to a colour.
//!
//! `shaders/studio/` has the same steps, in files of the same names.

pub(crate) mod darken;
mod fragment;
mod light;
pub(crate) mod maps;
mod texture;

use super::Point;
use crate::color::Color;
use crate::plan::meshes::studio::{ENCODED, Map, MapKind, MaterialRecord, Response, Studio};
use fragment::Fragment;
pub(crate) use fragment::Triangle;
use light::{Surface, cross, normalized};
use maps::MapTexels;

/// 1 in linear light, and in a map's channels.
const WHITE: u32 = 65535;

/// What all of a frame's triangles are shaded with.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    studio: &'a Studio,
    occlusion: MapTexels<'a>,
    eye_dome: MapTexels<'a>,
    shadow: MapTexels<'a>,
}

impl<'a> Stage<'a> {
    /// With the finished `texels` of all the depth maps.
    pub fn new(studio: &'a Studio, texels: &'a [u32]) -> Self {
        let [occlusion, eye_dome, shadow] = [MapKind::Occlusion, MapKind::EyeDome, MapKind::Shadow]
            .map(|kind| MapTexels::among(studio.map(kind), texels));
        Self { studio, occlusion, eye_dome, shadow }
    }

    /// A triangle's colour at a pixel's centre.
    #[inline(always)]
    pub fn shade(&self, triangle: &Triangle<'_>, point: Point) -> Color {
        let (material, fragment) = (triangle.material(self.studio), triangle.at(point));
        if material.response == Response::Ground {
            let darkness = self.shadow.darkness(fragment.uv(0), maps::GROUND_DEPTH);
            return Color::rgba(0, 0, 0, darkness as u8);
        }
        let look_up = |map: Map| {
            let sampler = material.maps[map as usize].as_ref()?;
            Some(texture::filtered(&self.studio.materials, sampler, map.is_srgb(), &fragment))
        };
        let [r, g, b, alpha] = base_color(material, &fragment, look_up(Map::Color));
        let light = match material.response {
            Response::Lit => {
                let scaled = |factor: u8, value: u32| (u32::from(factor) * (value + 1)) >> 16;
                let [_, rough, metal, _] = look_up(Map::MetallicRoughness).unwrap_or([WHITE; 4]);
                let [open, ..] = look_up(Map::Occlusion).unwrap_or([WHITE; 4]);
                let glow = look_up(Map::Emissive).unwrap_or([WHITE; 4]);
                let darkness = match material.is_translucent {
                    true => 0,
                    false => self.occlusion.at_pixel(point, fragment.depth),
                };
                let baked = scaled(material.occlusion_strength, WHITE - open);
                let surface = Surface {
                    color: [r, g, b],
                    normal: normal(material, &fragment, look_up(Map::Normal)),
                    metallic: scaled(material.metallic, metal),
                    roughness: scaled(material.roughness, rough),
                    openness: (256 - darkness) * (256 - baked),
                    emissive: [0, 1, 2]
                        .map(|at| (u32::from(material.emissive[at]) * glow[at]) >> 12),
                };
                light::toned(surface.lit(&self.studio.lights, point, fragment.depth))
            }
            _ => [r, g, b],
        };
        let encoded = &*ENCODED;
        let [r, g, b] = light.map(|channel| encoded[channel.min(WHITE) as usize >> 4]);
        let alpha = if material.is_translucent { (alpha * 255 + 0x8000) >> 16 } else { 255 };
        Color::rgba(r, g, b, alpha as u8)
    }

    /// A point of a cloud, darkened by what stands before it.
    #[inline]
    pub fn shade_point(&self, color: Color, depth: u32, point: Point) -> Color {
        let light = 256 - self.eye_dome.at_pixel(point, depth);
        let [r, g, b] =
            [color.r, color.g, color.b].map(|it| ((u32::from(it) * light + 128) >> 8) as u8);
        Color::rgb(r, g, b)
    }
}

/// Whether a masked triangle has a hole at a sample's centre. The mask is read at its full size,
/// since in a mipmap thin leaves would fade below the cutoff.
#[inline]
pub(crate) fn is_hole(studio: &Studio, triangle: &Triangle<'_>, point: Point) -> bool {
    let (material, fragment) = (triangle.material(studio), triangle.at(point));
    let texel = material.maps[Map::Color as usize]
        .map(|sampler| texture::sharp(&studio.materials, &sampler, &fragment));
    base_color(material, &fragment, texel)[3] < material.cutoff.into()
}

#[inline]
fn base_color(
    material: &MaterialRecord,
    fragment: &Fragment<'_>,
    texel: Option<[u32; 4]>,
) -> [u32; 4] {
    // Adding 1 makes white change nothing.
    let times =
        |one: [u32; 4], other: [u32; 4]| [0, 1, 2, 3].map(|at| (one[at] * (other[at] + 1)) >> 16);
    let tinted = fragment.tint().into_iter().fold(material.color.map(u32::from), times);
    texel.into_iter().fold(tinted, times)
}

/// The unit normal on the side that is seen, bent by a normal map's `texel`.
#[inline]
fn normal(material: &MaterialRecord, fragment: &Fragment<'_>, texel: Option<[u32; 4]>) -> [i32; 3] {
    let mut normal = normalized(fragment.normal());
    if let Some(texel) = texel {
        let (tangent, handedness) = fragment.tangent();
        let across = normalized(cross(normal, normalized(tangent)));
        let along = cross(across, normal).map(|value| value >> 14);
        let signed = |at: usize| (texel[at] as i32 - 0x8080) >> 3;
        let slope = |at: usize| {
            ((signed(at) * i32::from(material.normal_scale)) >> 8).clamp(-0x8000, 0x8000)
        };
        let [x, y, z] = [slope(0), -handedness * slope(1), signed(2)];
        normal = normalized([0, 1, 2].map(|at| x * along[at] + y * across[at] + z * normal[at]));
    }
    if fragment.is_reversed { normal.map(|value| -value) } else { normal }
}
