//! What an OBJ and its library give for the studio look.

use std::io::Cursor;
use std::sync::Arc;

use image::{ImageFormat, RgbaImage};

use crate::scene::mesh::attributes::{Attribute, NONE};
use crate::{
    AlphaMode, Color, Content, Input, Limit, Look, Material, Mesh, OpenOptions, Resolver, Wrap,
};

const VERTICES: &str = "mtllib lib/a.mtl\nv 0 0 0\nv 4 0 0\nv 4 4 0\nv 3 1 0\n";
const FACE: &str = "vt 0 0\nusemtl a\nf 1/1 2/1 3/1";

fn open_with(statements: &str, library: &str, mut options: OpenOptions) -> (Mesh, Vec<String>) {
    let image = |texels: &[[u8; 4]], format| {
        let mut bytes = Cursor::new(Vec::new());
        let row = RgbaImage::from_raw(texels.len() as u32, 1, texels.concat()).unwrap();
        row.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    };
    let red = image(&[[255, 0, 0, 255]], ImageFormat::Png);
    options.resolver = Resolver::memory([
        ("lib/a.mtl", format!("newmtl a\n{library}").into_bytes()),
        ("lib/red #1.png", red.clone()),
        ("beside.png", red.clone()),
        ("2", red),
        ("grey.tga", image(&[[50, 50, 50, 255], [200, 200, 200, 255]], ImageFormat::Tga)),
        ("leaf.png", image(&[[0, 99, 0, 255], [0, 0, 0, 0]], ImageFormat::Png)),
        ("normal.bmp", image(&[[120, 140, 250, 255]], ImageFormat::Bmp)),
        ("damaged.png", b"\x89PNG\r\n\x1a\n".into()),
    ]);
    let text = format!("{VERTICES}{statements}");
    let loaded = Content::open(Input::bytes(text.as_bytes(), "a.obj"), &options).unwrap();
    let Content::Mesh(mesh) = loaded.value else { panic!("an OBJ is a mesh") };
    (*mesh, loaded.warnings)
}

fn open(statements: &str, library: &str) -> (Mesh, Vec<String>) {
    open_with(statements, library, OpenOptions::default())
}

#[track_caller]
fn material(library: &str) -> Material {
    let (mut mesh, warnings) = open(FACE, library);
    assert_eq!(warnings, [""; 0], "{library}");
    mesh.attributes.materials.pop().unwrap()
}

fn at_corners<T: Copy>(attribute: &Attribute<T>) -> Vec<Option<T>> {
    let corners = attribute.corners.as_flattened().iter();
    corners.map(|&corner| (corner != NONE).then(|| attribute.values[corner as usize])).collect()
}

#[test]
fn corners_keep_their_values_when_a_concave_face_is_split() {
    let uvs = "vt 0 1\nvt 4 1\nvt 4 -3\nvt 3 0\nvn 0 0 2\n";
    let (mesh, _) = open(&format!("{uvs}l 1/4 2/4\nf 1 2 3\nf 1/1/1 2/-3/1 3/3/-1 4/4/1"), "");
    // Each `vt` is its vertex's position, once v is turned over.
    let position =
        |&vertex: &u32| Some(mesh.positions[vertex as usize].truncate().as_vec2().into());
    let expected =
        [None; 3].into_iter().chain(mesh.triangles[1..].as_flattened().iter().map(position));
    assert_ne!(mesh.triangles[1], [0, 1, 2]);
    assert_eq!(at_corners(&mesh.attributes.uvs[0]), Vec::from_iter(expected));
    assert_eq!(at_corners(&mesh.attributes.normals)[2..4], [None, Some([0.0, 0.0, 2.0])]);
}

#[test]
fn a_faulty_index_or_value_only_loses_itself() {
    let statements = "vt x\nvt 0.5\nvn nan 0 0\nusemtl a\nf 1/1/1 2/2/x 3/9/-9";
    let (mesh, warnings) = open(statements, "");
    assert_eq!(at_corners(&mesh.attributes.uvs[0]), [None, Some([0.5, 1.0]), None]);
    assert_eq!((mesh.attributes.normals.values.len(), warnings.len()), (0, 0));
    assert!(open(statements, "map_Kd beside.png").1[0].ends_with("missing or damaged: 2"));
    assert_eq!(open(&"vn 0 1 0\n".repeat(4), "").0.attributes.normals.values, [[0.0, 1.0, 0.0]; 4]);
}

#[test]
fn the_look_changes_only_where_release_0_1_warned() {
    for library in ["map_Kd gone.png", "map_Ks a", "bump a", "d 0.5", "Tr 0.5", "newmtl b\nd 0"] {
        assert_eq!(open(FACE, library).0.look, Look::Studio, "{library}");
    }
    for library in ["Kd 1 0 0", "d 1\nTr 0", "Tr 1", "Pm 1\nKe 1 1 1", "norm normal.bmp"] {
        assert_eq!(open(FACE, library).0.look, Look::Classic, "{library}");
    }
}

#[test]
fn only_the_faces_that_need_a_material_have_one() {
    let faces = "f 1 2 3\nusemtl b\nf 1 2 3 4\nusemtl a\nf 1 2 3\nusemtl b\nf 1 2 3";
    let (mesh, _) =
        open(faces, "Kd 0 1 0\nTr 1\nKe 0 0 0\nNs 9\nnewmtl b\nKd 1 0 0\nTr 0.75\nNs 30");
    assert_eq!(mesh.attributes.triangle_materials, [NONE, 0, 0, NONE, 0]);
    let (color, alpha_mode) = (Color::rgba(255, 0, 0, 64), AlphaMode::Blend);
    assert_eq!(mesh.attributes.materials, [Material { color, alpha_mode, ..Material::default() }]);
    assert_eq!(material("d 0.25\nTr 0.25").color.a, 64);
    let glowing = material("Ke 1 0 0\nPr 0.25\nPm 1");
    assert_eq!(
        (glowing.emissive, glowing.roughness, glowing.metallic),
        (Color::rgb(255, 0, 0), 0.25, 1.0)
    );
    let (mesh, warnings) = open(FACE, "d 0");
    assert!(mesh.attributes.materials.is_empty() && warnings[0].contains("taken to mean opaque"));
}

#[test]
fn a_map_is_found_after_its_options_under_a_name_from_any_system() {
    for name in [
        "red #1.png",
        "\"RED #1.PNG\"\t",
        "red\\ #1.png",
        "..\\beside.png # old",
        "C:\\me\\Beside.png",
        "-s 1 2",
    ] {
        let found = material(&format!("Kd 0 0 0\nmap_Kd {name}"));
        assert_eq!(found.color_map.unwrap().image.pixels(), [Color::rgb(255, 0, 0)], "{name}");
        assert_eq!(found.color, Color::WHITE);
    }
    let found = material(
        "map_Kd -blendu on -s 2 3 1 -mm 0 1 -o 0.5 0.25 -clamp on beside.png\nmap_Ke /a/beside.png",
    );
    let (color, glow) = (found.color_map.unwrap(), found.emissive_map.unwrap());
    assert_eq!((color.transform, color.wrap), ([2.0, 0.0, 0.0, 3.0, 0.5, -2.25], [Wrap::Clamp; 2]));
    assert!(Arc::ptr_eq(&color.image, &glow.image) && found.emissive == Color::WHITE);
}

#[test]
fn maps_of_single_values_join_others() {
    let found = material("map_Kd beside.png\nmap_d grey.tga\nmap_Pm grey.tga\nPr 0.25");
    let red = |alpha| Color::rgba(255, 0, 0, alpha);
    assert_eq!(found.color_map.unwrap().image.pixels(), [red(50), red(200)]);
    assert_eq!(found.metallic_roughness_map.unwrap().image.pixels()[1], Color::rgb(255, 255, 200));
    assert_eq!((found.alpha_mode, found.metallic, found.roughness), (AlphaMode::Blend, 1.0, 0.25));
    assert_eq!(material("map_Kd leaf.png\nmap_d leaf.png").alpha_mode, AlphaMode::Mask);
    assert_eq!(material("map_Kd leaf.png").alpha_mode, AlphaMode::Opaque);
    let bumpy = material("map_Bump -bm 0.5 normal.bmp");
    assert_eq!((bumpy.normal_map.is_some(), bumpy.normal_scale), (true, 0.5));
}

#[test]
fn a_map_that_is_left_out_is_named() {
    let mut strict = OpenOptions::default();
    strict.limits = strict.limits.with(Limit::Texels, 1);
    for ((mesh, warnings), text) in [
        (open(FACE, "map_Kd gone.png"), "the texture `gone.png` was not found"),
        (
            open(FACE, "map_Kd damaged.png"),
            "the texture `damaged.png` is left out: the image cannot",
        ),
        (open(FACE, "bump grey.tga"), "the height map `grey.tga` is not drawn"),
        (open_with(FACE, "map_Kd grey.tga", strict), "past the limit `texels` of 1"),
    ] {
        assert!(matches!(&warnings[..], [warning] if warning.contains(text)), "{warnings:?}");
        assert_eq!(mesh.attributes.materials, []);
    }
}
