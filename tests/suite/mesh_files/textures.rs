//! Textures have the same texels on every processor, and come only from where they may.

use image::codecs::jpeg::JpegEncoder;
use image::{Rgb, RgbImage};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::sandbox::{Sandbox, assert_holds};

/// `image` lets the decoder choose its instructions by the processor. That is sound only while
/// they give what its plain code does.
pub fn assert_vector_code_changes_nothing(jpeg: &[u8]) {
    let chosen = image::load_from_memory(jpeg).unwrap().into_rgb8().into_raw();
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut plain =
        JpegDecoder::new_with_options(ZCursor::new(jpeg), options.set_use_unsafe(false));
    assert!(plain.decode().unwrap() == chosen);
}

#[test]
fn a_jpeg_decodes_alike_with_and_without_vector_code() {
    // The harshest noise, whose transform overshoots both black and white.
    let noise = |x: u32, y: u32| (x * 131 + y).wrapping_mul(2_654_435_761).rotate_left(x % 7);
    let pixel = |x, y| Rgb([9, 17, 25].map(|bit| (noise(x, y) >> bit & 1) as u8 * 255));
    for (width, height, quality) in [(1, 1, 90), (33, 17, 5), (64, 64, 75), (129, 40, 100)] {
        let (image, mut jpeg) = (RgbImage::from_fn(width, height, pixel), Vec::new());
        JpegEncoder::new_with_quality(&mut jpeg, quality).encode_image(&image).unwrap();
        assert_vector_code_changes_nothing(&jpeg);
    }
    // That encoder keeps colour at full size. These have half across, and half both ways.
    assert_vector_code_changes_nothing(include_bytes!("noise-422.jpg"));
    assert_vector_code_changes_nothing(include_bytes!("noise-420-progressive.jpg"));
}

/// A triangle whose buffer and image have these URIs.
pub fn gltf(buffer: &str, image: &str) -> String {
    let json = serde_json::json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "material": 0 }] }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": image }],
        "accessors": [
            { "bufferView": 0, "componentType": 5121, "count": 3, "type": "VEC3" },
            { "bufferView": 0, "componentType": 5121, "count": 3, "type": "VEC2" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 9 }],
        "buffers": [{ "uri": buffer, "byteLength": 9 }],
    });
    json.to_string()
}

#[cfg(unix)]
#[test]
fn a_confined_model_reads_nothing_outside_even_through_a_link() {
    let (mut png, corners) = (std::io::Cursor::new(Vec::new()), [0, 0, 0, 1, 0, 0, 0, 1, 0]);
    RgbImage::new(1, 1).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let obj = b"mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1";
    let sandbox = Sandbox::with(&[
        ("out/secret.png", png.get_ref()),
        ("out/secret.bin", &corners),
        ("in/own.bin", &corners),
        ("in/a.obj", obj),
    ]);
    let inside = |name: &str| sandbox.0.path().join("in").join(name);
    for (target, link) in
        [("../out", "folder"), ("../out/secret.png", "link.png"), ("../out/secret.bin", "link.bin")]
    {
        std::os::unix::fs::symlink(target, inside(link)).unwrap();
    }
    for stem in ["../out/secret", "../OUT/Secret", "link", "folder/secret", "%2e%2e/out/secret"] {
        let (image, buffer) = (format!("{stem}.png"), format!("{stem}.bin"));
        std::fs::write(inside("image.gltf"), gltf("own.bin", &image)).unwrap();
        std::fs::write(inside("buffer.gltf"), gltf(&buffer, &image)).unwrap();
        let library = format!("newmtl a\nmap_Kd {}", image.replace("%2e", "."));
        std::fs::write(inside("a.mtl"), library).unwrap();
        for (model, status) in [("image.gltf", 0), ("a.obj", 0), ("buffer.gltf", 2)] {
            assert_holds(&sandbox.run(&format!("info in/{model} --json"), 0), &["\"warnings\":[]"]);
            let said = sandbox.run(&format!("info in/{model} --confine in"), status);
            assert_holds(&said, &["was not found inside in"]);
        }
    }
}

#[test]
fn a_uri_on_a_network_is_named_and_never_opened() {
    let sandbox = Sandbox::with(&[
        ("a.bin", &[0, 0, 0, 1, 0, 0, 0, 1, 0]),
        ("image.gltf", gltf("a.bin", "https://models.invalid/a.png").as_bytes()),
        ("buffer.gltf", gltf("http://models.invalid/a.bin", "a.png").as_bytes()),
    ]);
    let said = sandbox.run("info image.gltf", 0);
    assert_holds(&said, &["images[0]: `https://models.invalid/a.png` is on a network"]);
    let said = sandbox.run("info buffer.gltf", 2);
    assert_holds(
        &said,
        &["buffer.gltf: buffers[0]: `http://models.invalid/a.bin` is on a network"],
    );
}
