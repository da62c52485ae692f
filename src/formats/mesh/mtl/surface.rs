//! A library's entry as a metallic-roughness material.

use std::sync::Arc;

use super::entry::{Entry, Role};
use super::images::{Channel, Decoded, Images, Join};
use super::map::Map;
use crate::color::Color;
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::quoted;
use crate::scene::material::{AlphaMode, Material, Texture, Wrap};

/// What MTL gives an entry with no `Kd`.
const DEFAULT_COLOR: Color = Color::rgb(204, 204, 204);
const ALPHA: usize = 3;

/// Nothing, if its colour says all that there is to say. Maps that `images` lacks are left out.
pub(super) fn material(
    entry: &Entry,
    alpha: f64,
    images: &mut Images,
    context: &mut Context,
) -> Option<Material> {
    let mut maps = Maps { entry, images, context };
    let (color_map, cutout) = maps.color();
    let has_color_map = maps.get(Role::Color).is_some();
    let color = match entry.diffuse.filter(|color| color.a > 0) {
        // Black would hide the texture that it stands in for.
        None | Some(Color::BLACK) if has_color_map => Color::WHITE,
        Some(color) if has_color_map || entry.plain_color() == color => color,
        _ => DEFAULT_COLOR,
    };
    let emissive_map = maps.get(Role::Emissive).map(|(map, _, found)| texture(map, &found));
    let emissive = entry.emissive.filter(|&color| color.a > 0 && color != Color::BLACK);
    let wants_glow_map = entry.maps.iter().any(|(role, _)| *role == Role::Emissive);
    let emissive = match &emissive_map {
        Some(_) => emissive.or(Some(Color::WHITE)),
        None => emissive.filter(|_| !wants_glow_map),
    };
    // Writers give a value beside a map for the programs that cannot read the map.
    let mapped = |role| maps.get(role).map(|_| 1.0);
    let roughness = mapped(Role::Roughness).or(entry.roughness);
    let metallic = mapped(Role::Metallic).or(entry.metallic);
    let (normal_map, normal_scale) = maps.normal().unzip();
    let material = Material {
        color: Color { a: (alpha * 255.0).round() as u8, ..color },
        metallic: metallic.unwrap_or(0.0).clamp(0.0, 1.0),
        roughness: roughness.unwrap_or_else(|| phong_roughness(entry)).clamp(0.0, 1.0),
        emissive: emissive.unwrap_or(Color::BLACK),
        alpha_mode: if alpha < 1.0 { AlphaMode::Blend } else { cutout },
        color_map,
        metallic_roughness_map: maps.roughness_and_metal(),
        normal_map,
        normal_scale: normal_scale.unwrap_or(1.0),
        emissive_map,
        ..Material::default()
    };
    let is_plain = material.maps().iter().all(Option::is_none)
        && (alpha, emissive, roughness, metallic) == (1.0, None, None, None);
    (!is_plain).then_some(material)
}

/// The roughness whose highlight is as wide as that of the exponent `Ns`.
fn phong_roughness(entry: &Entry) -> f64 {
    match (entry.specular, entry.shininess) {
        (Some(Color::BLACK), _) => 1.0,
        (_, Some(exponent)) => (2.0 / (exponent.max(0.0) + 2.0)).sqrt().sqrt(),
        (_, None) => Material::default().roughness,
    }
}

fn texture(map: &Map, found: &Decoded) -> Texture {
    let wrap = [if map.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
    Texture { wrap, transform: map.transform(), ..Texture::new(Arc::clone(&found.image)) }
}

struct Maps<'a, 'b> {
    entry: &'a Entry,
    images: &'a mut Images,
    context: &'a mut Context<'b>,
}

impl<'a> Maps<'a, '_> {
    /// The map with that role, and its image's place and texels, if it has them.
    fn get(&self, role: Role) -> Option<(&'a Map, usize, Decoded)> {
        let (_, map) = self.entry.maps.iter().find(|(own, _)| *own == role)?;
        self.images.get(map).map(|(place, found)| (map, place, found.clone()))
    }

    /// The colour with its opacity, and what that opacity does.
    fn color(&mut self) -> (Option<Texture>, AlphaMode) {
        let mode = |found: &Decoded| match found {
            Decoded { is_opaque: true, .. } => AlphaMode::Opaque,
            Decoded { is_cutout: true, .. } => AlphaMode::Mask,
            _ => AlphaMode::Blend,
        };
        let color = self.get(Role::Color);
        let plain = color.as_ref().map(|(map, _, found)| texture(map, found));
        let Some((map, place, found)) = self.get(Role::Opacity) else {
            return (plain, AlphaMode::Opaque);
        };
        if color.as_ref().is_some_and(|it| it.1 == place) && map.channel.unwrap_or(ALPHA) == ALPHA {
            return (plain, mode(&found));
        }
        let channel = map.channel.unwrap_or(if found.is_opaque { 0 } else { ALPHA });
        let sources =
            [color.map(|(map, place, _)| (map, (place, 0))), Some((map, (place, channel)))];
        match self.join(Join::ColorAndAlpha, sources) {
            Some((texture, joined)) => (Some(texture), mode(&joined)),
            None => (plain, AlphaMode::Opaque),
        }
    }

    fn roughness_and_metal(&mut self) -> Option<Texture> {
        // A grey image has its value in every channel, and a packed one has them here.
        let sources = [(Role::Roughness, 1), (Role::Metallic, 2)].map(|(role, usual)| {
            self.get(role).map(|(map, place, _)| (map, (place, map.channel.unwrap_or(usual))))
        });
        Some(self.join(Join::RoughnessAndMetal, sources)?.0)
    }

    fn join(
        &mut self,
        join: Join,
        sources: [Option<(&Map, Channel)>; 2],
    ) -> Option<(Texture, Decoded)> {
        let (first, _) = sources.iter().flatten().next()?;
        if let [_, Some((second, _))] = sources
            && second.transform() != first.transform()
        {
            let [second, first] = [second, first].map(|map| quoted(&map.name));
            self.context.warn(format_args!("the texture {second} takes the -s and -o of {first}"));
        }
        let joined = self.images.join(join, sources.map(|it| Some(it?.1)), self.context)?;
        Some((texture(first, &joined), joined))
    }

    /// The normal map and its scale.
    fn normal(&mut self) -> Option<(Texture, f64)> {
        let (map, _, found) = self.get(Role::Normal).or_else(|| {
            let bump = self.get(Role::Bump)?;
            if !bump.2.holds_normals() {
                let name = quoted(&bump.0.name);
                self.context.warn(format_args!("the height map {name} is not drawn"));
                return None;
            }
            Some(bump)
        })?;
        Some((texture(map, &found), map.strength))
    }
}
