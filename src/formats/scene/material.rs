//! The `material` table of a mesh, and its textures.

use std::sync::Arc;

use super::fields::{Length, Share};
use super::form::{Field, Form, field, form};
use super::tree::{Held, Value};
use crate::color::Color;
use crate::picture::Image;
use crate::scene::material::{AlphaMode, Filter, Material, Texture, Wrap};

field!(Material => Arc<Material>, |node, files| MATERIAL.read_whole(node, files).map(Arc::new),
    super::form::table_schema(MATERIAL.keys));

const MATERIAL: Form<Material> = form!(|table| {
    /// The base colour. By default white.
    color: Option<Color>,
    /// From 0, the default, for paint or plastic, to 1 for bare metal.
    metallic: Option<Share>,
    /// From 0 for a mirror to 1 for chalk. By default 0.5.
    roughness: Option<Share>,
    /// The light that it gives off. By default black, or white with an `emissive_map`.
    emissive: Option<Color>,
    /// Multiplies `emissive`. By default 1.
    emissive_strength: Option<Length>,
    /// What alpha does. By default "blend" if `color` is translucent, and else "opaque".
    alpha_mode: Option<AlphaMode>,
    /// The least alpha that a mask keeps. By default 0.5.
    alpha_cutoff: Option<Share>,
    /// Whether it shows its base colour as it is.
    unlit: Option<bool>,
    /// Whether a face shows from behind. By default it does.
    double_sided: Option<bool>,
    /// Multiplies `color`.
    color_map: Option<Texture>,
    /// Its green multiplies `roughness`, and its blue `metallic`. Both are then 1 by default.
    metallic_roughness_map: Option<Texture>,
    /// Normals in the surface's own axes, with green up the image.
    normal_map: Option<Texture>,
    /// Multiplies the slopes of `normal_map`. By default 1.
    normal_scale: Option<f64>,
    /// Its red is the share of the light that arrives.
    occlusion_map: Option<Texture>,
    /// How much of `occlusion_map` applies. By default 1.
    occlusion_strength: Option<Share>,
    /// Multiplies `emissive`.
    emissive_map: Option<Texture>,
} => {
    let usual = Material::default();
    let (color, mapped) = (color.unwrap_or(usual.color), metallic_roughness_map.as_ref().map(|_| 1.0));
    Ok(Material {
        color,
        metallic: metallic.or(mapped).unwrap_or(usual.metallic),
        roughness: roughness.or(mapped).unwrap_or(usual.roughness),
        emissive: emissive.or(emissive_map.as_ref().map(|_| Color::WHITE)).unwrap_or(usual.emissive),
        emissive_strength: emissive_strength.unwrap_or(usual.emissive_strength),
        alpha_mode: alpha_mode.unwrap_or(if color.a < 255 { AlphaMode::Blend } else { usual.alpha_mode }),
        alpha_cutoff: alpha_cutoff.unwrap_or(usual.alpha_cutoff),
        unlit: unlit.unwrap_or(usual.unlit),
        double_sided: double_sided.unwrap_or(usual.double_sided),
        normal_scale: normal_scale.unwrap_or(usual.normal_scale),
        occlusion_strength: occlusion_strength.unwrap_or(usual.occlusion_strength),
        color_map,
        metallic_roughness_map,
        normal_map,
        occlusion_map,
        emissive_map,
    })
});

field!(Texture => Texture, |node, files| match node.value {
    Value::Table(_) => TEXTURE.read_whole(node, files),
    _ => <Image as Field>::read(node, files).map(Texture::new),
}, { "anyOf": [{ "type": "string" }, super::form::table_schema(TEXTURE.keys)] });

const TEXTURE: Form<Texture> = form!(|table| {
    /// The path of an image.
    source: Image,
    /// What lies past its edges: one mode, or one for u and one for v. By default "repeat".
    wrap: Option<Wraps>,
    /// By default "trilinear".
    filter: Option<Filter>,
    /// [a, b, c, d, e, f] looks a surface's (u, v) up at (a u + c v + e, b u + d v + f).
    transform: Option<[f64; 6]>,
} => {
    let usual = Texture::new(source);
    Ok(Texture {
        wrap: wrap.unwrap_or(usual.wrap),
        filter: filter.unwrap_or(usual.filter),
        transform: transform.unwrap_or(usual.transform),
        ..usual
    })
});

field!(Image => Arc<Image>, |node, files| match node.held() {
    Some(Held::Image(image)) => Ok(image.clone()),
    _ => files.image(node.text()?).map_err(|error| node.failure(error)),
}, { "type": "string" });

struct Wraps;
field!(Wraps => [Wrap; 2], |node, files| match node.value {
    Value::List(_) => Vec::<Wrap>::read(node, files)?.try_into().map_err(|_| node.expected("a list of 2")),
    _ => Ok([Wrap::read(node, files)?; 2]),
}, { "anyOf": [Wrap::schema(), { "type": "array", "items": Wrap::schema(), "minItems": 2, "maxItems": 2 }] });
