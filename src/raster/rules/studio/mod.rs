//! Shading with materials: from a triangle and a point of the canvas to a colour.
//!
//! `shaders/studio/` has the same steps, in files of the same names.

pub(crate) mod darken;
mod fragment;
mod light;
pub(crate) mod maps;
mod texture;

use super::Point;
use super::arithmetic::{Arithmetic, Integers};
use crate::color::Color;
use crate::plan::meshes::studio::{
    ENCODED, LOBES, Lobes, Map, MapKind, MaterialRecord, Response, Studio,
};
use fragment::Fragment;
pub(crate) use fragment::Triangle;
pub(crate) use light::Surface;
use light::{cross, normalized};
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

/// What a triangle's material makes of one pixel.
pub(crate) enum Appearance {
    /// A colour that takes no light.
    Finished(Color),
    /// A surface that is yet to be lit, and its alpha.
    Lit(Surface, u8),
}

impl<'a> Stage<'a> {
    /// With the finished `texels` of all the depth maps.
    pub fn new(studio: &'a Studio, texels: &'a [u32]) -> Self {
        let [occlusion, eye_dome, shadow] = [MapKind::Occlusion, MapKind::EyeDome, MapKind::Shadow]
            .map(|kind| MapTexels::among(studio.map(kind), texels));
        Self { studio, occlusion, eye_dome, shadow }
    }

    /// A triangle's colour at a pixel's centre.
    #[inline]
    pub fn shade(&self, triangle: &Triangle<'_>, point: Point) -> Color {
        match self.appearance(triangle, point) {
            Appearance::Finished(color) => color,
            Appearance::Lit(surface, alpha) => {
                encoded(self.light::<Integers>(&surface, &LOBES[surface.roughness as usize]), alpha)
            }
        }
    }

    /// The first half of shading, which looks everything up.
    #[inline(always)]
    pub fn appearance(&self, triangle: &Triangle<'_>, point: Point) -> Appearance {
        let (material, fragment) = (triangle.material(self.studio), triangle.at(point));
        if material.response == Response::Ground {
            let darkness = self.shadow.darkness(fragment.uv(0), maps::GROUND_DEPTH);
            return Appearance::Finished(Color::rgba(0, 0, 0, darkness as u8));
        }
        let [r, g, b, alpha] =
            base_color(material, &fragment, self.look_up(material, Map::Color, &fragment));
        let alpha =
            if material.is_translucent { ((alpha * 255 + 0x8000) >> 16) as u8 } else { 255 };
        if material.response == Response::Unlit {
            return Appearance::Finished(encoded([r, g, b], alpha));
        }
        let scaled = |factor: u8, value: u32| (u32::from(factor) * (value + 1)) >> 16;
        let [_, rough, metal, _] =
            self.look_up(material, Map::MetallicRoughness, &fragment).unwrap_or([WHITE; 4]);
        let [open, ..] = self.look_up(material, Map::Occlusion, &fragment).unwrap_or([WHITE; 4]);
        let glow = self.look_up(material, Map::Emissive, &fragment).unwrap_or([WHITE; 4]);
        let emissive = |at: usize| (u32::from(material.emissive[at]) * glow[at]) >> 12;
        let point = [point[0] as i32, point[1] as i32];
        let surface = Surface {
            point,
            depth: fragment.depth,
            color: [r, g, b],
            normal: self
                .look_up(material, Map::Normal, &fragment)
                .map_or(fragment.normal(), |it| bent(material, &fragment, it)),
            side: if fragment.is_reversed { -1 } else { 1 },
            metallic: scaled(material.metallic, metal),
            roughness: scaled(material.roughness, rough),
            openness: 256 - scaled(material.occlusion_strength, WHITE - open),
            occlusion: match material.is_translucent {
                true => [0; 4],
                false => self.occlusion.around(self.occlusion.place_of(point)),
            },
            emissive: [emissive(0), emissive(1), emissive(2)],
        };
        Appearance::Lit(surface, alpha)
    }

    #[inline(always)]
    fn look_up(&self, material: &MaterialRecord, map: Map, at: &Fragment<'_>) -> Option<[u32; 4]> {
        let sampler = material.maps[map as usize].as_ref()?;
        Some(texture::filtered(&self.studio.materials, sampler, map.is_srgb(), at))
    }

    /// The second half, which has no branch: the light, through the tone curve. `lobes` are those
    /// of the surface's roughness.
    #[inline(always)]
    pub fn light<A: Arithmetic>(&self, surface: &Surface, lobes: &Lobes) -> [u32; 3] {
        let place = self.occlusion.place_of(surface.point);
        let darkness = self.occlusion.mixed::<A>(surface.occlusion, place, surface.depth);
        light::toned::<A>(surface.lit::<A>(&self.studio.lights, lobes, darkness))
    }

    /// A point of a cloud, darkened by what stands before it.
    #[inline]
    pub fn shade_point(&self, color: Color, depth: u32, point: Point) -> Color {
        let place = self.eye_dome.place_of(point.map(|value| value as i32));
        let light = 256 - self.eye_dome.darkness(place, depth);
        let [r, g, b] =
            [color.r, color.g, color.b].map(|it| ((u32::from(it) * light + 128) >> 8) as u8);
        Color::rgb(r, g, b)
    }
}

/// From linear light to sRGB.
#[inline(always)]
pub(crate) fn encoded([r, g, b]: [u32; 3], alpha: u8) -> Color {
    let table = &*ENCODED;
    let byte = |channel: u32| table[channel.min(WHITE) as usize >> 4];
    Color::rgba(byte(r), byte(g), byte(b), alpha)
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

#[inline(always)]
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

/// The normal, bent by a normal map's `texel`. It has any length.
fn bent(material: &MaterialRecord, fragment: &Fragment<'_>, texel: [u32; 4]) -> [i32; 3] {
    let (unit, (tangent, handedness)) = (normalized::<Integers>, fragment.tangent());
    let normal = unit(fragment.normal());
    let across = unit(cross(normal, unit(tangent)));
    let along = cross(across, normal).map(|value| value >> 14);
    let signed = |at: usize| (texel[at] as i32 - 0x8080) >> 3;
    let slope =
        |at: usize| ((signed(at) * i32::from(material.normal_scale)) >> 8).clamp(-0x8000, 0x8000);
    let [x, y, z] = [slope(0), -handedness * slope(1), signed(2)];
    [0, 1, 2].map(|at| x * along[at] + y * across[at] + z * normal[at])
}
