use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use image::ImageFormat;

use super::*;
use crate::scene::mesh::attributes::NONE;
use crate::{AlphaMode, Color, Filter, Limit, Material, Wrap};

impl File {
    /// Gives the primitive a `material`, and texture coordinates for texture 0.
    pub(super) fn textured(&mut self, material: Value) -> &mut Self {
        let view = self.view(&encoded(2, ImageFormat::Png));
        self.set("/images", json!([{ "bufferView": view }]))
            .set("/textures", json!([{ "source": 0 }]));
        self.set("/materials", json!([material])).primitive("material", 0);
        self.attribute("TEXCOORD_0", &[[0.25_f32, 0.5]; 3])
    }
}

fn material(json: Value) -> Material {
    File::new(&TRIANGLE).textured(json).clean().attributes.materials.remove(0)
}

#[test]
fn factors_have_gltfs_defaults_and_become_srgb() {
    let plain =
        Material { metallic: 1.0, roughness: 1.0, double_sided: false, ..Material::default() };
    assert_eq!(material(json!({})), plain);
    let found = material(json!({
        "pbrMetallicRoughness": { "baseColorFactor": [0.5, 0.002, 7, 0.25], "metallicFactor": 0, "roughnessFactor": 0.5 },
        "emissiveFactor": [0.2158, 0, 1], "alphaMode": "MASK", "alphaCutoff": 0.125, "doubleSided": true,
        "extensions": { "KHR_materials_unlit": {}, "KHR_materials_emissive_strength": { "emissiveStrength": 4 } },
    }));
    let expected = Material {
        color: Color::rgba(188, 7, 255, 64),
        emissive: Color::rgb(128, 0, 255),
        emissive_strength: 4.0,
        alpha_mode: AlphaMode::Mask,
        alpha_cutoff: 0.125,
        unlit: true,
        ..Material::default()
    };
    assert_eq!(found, expected);
    let old = json!({ "diffuseFactor": [1, 0, 0, 1], "diffuseTexture": { "index": 0 }, "glossinessFactor": 0.75 });
    let found = material(json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": old } }));
    assert_eq!((found.color, found.metallic, found.roughness), (Color::rgb(255, 0, 0), 0.0, 0.25));
    assert!(found.color_map.is_some());
}

#[test]
fn colours_go_where_each_kind_of_primitive_takes_them() {
    let mut file = File::new(&TRIANGLE);
    let colors = file.accessor(&[[255_u8, 255, 128, 0]; 3]);
    let factor = json!({ "baseColorFactor": [0.5, 1, 1, 1] });
    file.set("/materials", json!([{}, { "pbrMetallicRoughness": factor, "alphaMode": "BLEND" }]));
    let (plain, colored) = (json!({ "POSITION": 0 }), json!({ "POSITION": 0, "COLOR_0": colors }));
    let primitives = json!([
        { "attributes": plain },
        { "attributes": colored, "material": 1 },
        { "attributes": colored, "material": 1, "mode": 0 },
        { "attributes": plain, "material": 1, "mode": 3 },
    ]);
    let mesh = file.set("/meshes/0/primitives", primitives).clean();
    let (none, own) = (Color::TRANSPARENT, Color::rgb(188, 255, 255));
    let expected = [none, Color::rgba(255, 255, 188, 1), Color::rgba(188, 255, 188, 1), none];
    assert!(mesh.vertex_colors.iter().step_by(3).eq(&expected));
    assert_eq!((mesh.triangle_colors, mesh.line_colors), (vec![none, own], vec![own; 2]));
    assert_eq!(
        (mesh.attributes.triangle_materials, mesh.attributes.materials.len()),
        (vec![NONE, 0], 1)
    );
}

#[test]
fn a_texture_has_its_sampler_and_transform_and_shares_its_image() {
    let turned = json!({ "offset": [5, 6], "rotation": FRAC_PI_2, "scale": [2, 3] });
    let mut file = File::new(&TRIANGLE);
    file.textured(json!({
        "normalTexture": { "index": 0, "scale": 2 },
        "emissiveTexture": { "index": 1, "extensions": { "KHR_texture_transform": turned } },
    }));
    file.others = vec![("a.webp", encoded(4, ImageFormat::WebP))];
    file.set("/images", json!([{ "uri": "unused.png" }, { "uri": "a.webp" }, { "uri": "a.webp" }]));
    let webp = json!({ "source": 0, "extensions": { "EXT_texture_webp": { "source": 1 } } });
    file.set("/textures", json!([webp, { "source": 2, "sampler": 0 }]));
    file.set("/samplers", json!([{ "magFilter": 9728, "wrapS": 33071, "wrapT": 33648 }]));
    file.limits = file.limits.with(Limit::Texels, 16);
    let found = file.clean().attributes.materials.remove(0);
    let (normal, glow) = (found.normal_map.unwrap(), found.emissive_map.unwrap());
    assert!(Arc::ptr_eq(&normal.image, &glow.image));
    assert_eq!((glow.image.pixels()[15], found.normal_scale), (Color::rgb(10, 20, 30), 2.0));
    assert_eq!((normal.wrap, normal.filter), ([Wrap::Repeat; 2], Filter::Trilinear));
    assert_eq!((glow.wrap, glow.filter), ([Wrap::Clamp, Wrap::Mirror], Filter::Nearest));
    assert_near(&glow.transform, &[0., -2., 3., 0., 5., 6.]);
    file.limits = file.limits.with(Limit::Texels, 15);
    assert_eq!(file.refused("4x4").limit(), Some(Limit::Texels));
}

#[test]
fn any_two_sets_of_coordinates_are_drawn() {
    let mut file = File::new(&TRIANGLE);
    file.textured(json!({
        "normalTexture": { "index": 0, "texCoord": 2 },
        "occlusionTexture": { "index": 0 },
        "emissiveTexture": { "index": 0, "texCoord": 1 },
    }));
    file.warned(&["materials[0]: a texture on a third set", "needs TEXCOORD_2"]);
    let found =
        file.attribute("TEXCOORD_2", &[[7_f32, 8.0]; 3]).warned(&["a third set"]).attributes;
    let uvs = found.materials[0].maps().map(|map| Some(found.uvs[map?.uv_set].values[0]));
    assert_eq!(uvs, [None, None, Some([7.0, 8.0]), Some([0.25, 0.5]), None]);
}

#[test]
fn a_lost_texture_is_named_and_the_model_is_drawn() {
    let mut file = File::new(&TRIANGLE);
    file.textured(json!({ "emissiveTexture": { "index": 0 }, "emissiveFactor": [1, 1, 1] }));
    file.others =
        vec![("cut.png", encoded(9, ImageFormat::Png)[..50].into()), ("a.ktx2", vec![0xab; 30])];
    for (uri, text) in [
        ("gone.png", "images[0]: `gone.png` was not found; the texture is left out"),
        ("cut.png", "images[0]: `cut.png`: the image cannot be read"),
        ("a.ktx2", "`a.ktx2`: the image is not PNG"),
        ("data:image/png;base64,!", "images[0]: the data URI is damaged"),
    ] {
        let found =
            &file.set("/images/0", json!({ "uri": uri })).warned(&[text]).attributes.materials[0];
        assert_eq!((&found.emissive_map, found.emissive), (&None, Color::BLACK));
    }
}

#[test]
fn an_extension_that_is_not_drawn_is_named() {
    let mut file = File::new(&TRIANGLE);
    file.set("/extensionsUsed", json!(["KHR_texture_transform", "KHR_materials_sheen"]));
    file.set("/extensionsRequired", json!(["KHR_texture_transform"]));
    file.warned(&["the extension `KHR_materials_sheen` is not drawn"]);
    file.set("/extensionsRequired/0", "KHR_texture_basisu")
        .refused("`KHR_texture_basisu` is required");
}
