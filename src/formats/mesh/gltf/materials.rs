//! A document's materials as ours.

use std::collections::{BTreeSet, HashMap};

use super::buffers::Buffers;
use super::color::from_linear;
use super::document::{self, TextureInfo, under};
use super::images;
use super::textures::{place, sampled, source};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::scene::material::{AlphaMode, Material, Texture};
use crate::scene::mesh::attributes::NONE;

/// What a primitive needs to know of its material.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    /// Its place among the mesh's materials, or [`NONE`].
    pub material: u32,
    /// In linear light.
    pub color: Option<[f64; 4]>,
    /// The `TEXCOORD_n` that goes into each of the mesh's two sets, if a texture takes it.
    pub uv_sets: [Option<usize>; 2],
    pub is_textured: bool,
    pub is_bumpy: bool,
    pub is_opaque: bool,
}

impl Default for Surface {
    fn default() -> Self {
        let (is_textured, is_bumpy, is_opaque) = (false, false, true);
        Self { material: NONE, color: None, uv_sets: [None; 2], is_textured, is_bumpy, is_opaque }
    }
}

/// The `used` materials, which are in range, and a surface under the index of each.
pub(super) fn read(
    buffers: &Buffers,
    used: &BTreeSet<usize>,
    context: &mut Context,
) -> Result<(Vec<Material>, HashMap<usize, Surface>)> {
    let (document, mut wanted) = (buffers.document, BTreeSet::new());
    for &index in used {
        for info in maps(&document.materials[index]).into_iter().flatten() {
            wanted.extend(under(format_args!("materials[{index}]"), || source(document, info))?.0);
        }
    }
    let images = images::decode(buffers, &wanted, context)?;
    let (mut materials, mut surfaces) = (Vec::new(), HashMap::new());
    for &index in used {
        let (json, key) = (&document.materials[index], format!("materials[{index}]"));
        let (mut uv_sets, mut textures) = ([None; 2], [const { None }; 5]);
        for (texture, info) in textures.iter_mut().zip(maps(json)) {
            let Some(info) = info else { continue };
            match source(document, info)? {
                (Some(image), sampler) if images.contains_key(&image) => {
                    *texture = place(info, sampled(&images[&image], sampler), &mut uv_sets);
                    if texture.is_none() {
                        let cause = "a texture on a third set of coordinates is left out";
                        context.warn(format_args!("{key}: {cause}"));
                    }
                }
                (Some(_), _) => {}
                (None, _) => context.warn(format_args!(
                    "textures[{}]: it has no image of a kind that is read, and is left out",
                    info.index
                )),
            }
        }
        let (material, color) = under(key, || convert(json, textures))?;
        let surface = Surface {
            material: materials.len() as u32,
            color: Some(color),
            uv_sets,
            is_textured: material.color_map.is_some(),
            is_bumpy: material.normal_map.is_some(),
            is_opaque: material.alpha_mode == AlphaMode::Opaque,
        };
        surfaces.insert(index, surface);
        materials.push(material);
    }
    Ok((materials, surfaces))
}

/// The maps that are drawn, in the order of [`Material::maps`].
fn maps(json: &document::Material) -> [Option<&TextureInfo>; 5] {
    let pbr = &json.pbr_metallic_roughness;
    let [color, metal] = match &json.extensions.specular_glossiness {
        Some(old) => [&old.diffuse_texture, &None],
        None => [&pbr.base_color_texture, &pbr.metallic_roughness_texture],
    };
    match json.extensions.unlit {
        Some(_) => [color.as_ref(), None, None, None, None],
        None => {
            [color, metal, &json.normal_texture, &json.occlusion_texture, &json.emissive_texture]
                .map(Option::as_ref)
        }
    }
}

/// The material, and its colour in linear light.
fn convert(
    json: &document::Material,
    textures: [Option<Texture>; 5],
) -> Result<(Material, [f64; 4])> {
    let (pbr, extensions) = (&json.pbr_metallic_roughness, &json.extensions);
    let fraction = |value: Option<f64>| value.unwrap_or(1.0).clamp(0.0, 1.0);
    let (color, metallic, roughness) = match &extensions.specular_glossiness {
        // Where a map holds the gloss, its factor is only the most that there can be.
        Some(old) if old.specular_glossiness_texture.is_some() => {
            (old.diffuse_factor, 0.0, 1.0 - fraction(old.glossiness_factor) / 2.0)
        }
        Some(old) => (old.diffuse_factor, 0.0, 1.0 - fraction(old.glossiness_factor)),
        None => {
            (pbr.base_color_factor, fraction(pbr.metallic_factor), fraction(pbr.roughness_factor))
        }
    };
    let alpha_mode = match json.alpha_mode.as_deref() {
        None | Some("OPAQUE") => AlphaMode::Opaque,
        Some("MASK") => AlphaMode::Mask,
        Some("BLEND") => AlphaMode::Blend,
        Some(other) => {
            let cause = format!("`alphaMode` is `{other:.40}`, not OPAQUE, MASK or BLEND");
            return Err(Error::input(cause));
        }
    };
    let mut color = color.unwrap_or([1.0; 4]);
    if alpha_mode == AlphaMode::Opaque {
        color[3] = 1.0;
    }
    // With its map lost, a factor of 1 would make the whole surface metal, or make it glow.
    let is_lost = |map: usize| maps(json)[map].is_some() && textures[map].is_none();
    let (metallic, [r, g, b]) = (if is_lost(1) { 0.0 } else { metallic }, json.emissive_factor);
    let emissive = if is_lost(4) { Color::BLACK } else { from_linear([r, g, b, 1.0]) };
    let strength = extensions.emissive.as_ref().and_then(|it| it.emissive_strength);
    let [color_map, metallic_roughness_map, normal_map, occlusion_map, emissive_map] = textures;
    let material = Material {
        color: from_linear(color),
        metallic,
        roughness,
        emissive,
        emissive_strength: strength.unwrap_or(1.0).max(0.0),
        alpha_mode,
        alpha_cutoff: json.alpha_cutoff.unwrap_or(0.5).clamp(0.0, 1.0),
        unlit: extensions.unlit.is_some(),
        double_sided: json.double_sided,
        color_map,
        metallic_roughness_map,
        normal_map,
        normal_scale: json.normal_texture.as_ref().and_then(|it| it.scale).unwrap_or(1.0),
        occlusion_map,
        occlusion_strength: fraction(json.occlusion_texture.as_ref().and_then(|it| it.strength)),
        emissive_map,
    };
    Ok((material, color))
}
