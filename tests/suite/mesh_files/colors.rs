//! Colours, wherever a format keeps them.

use rastrum::{Color, Mesh, Scene, Shape};

use super::{clean, read, stl, warned};
use crate::sandbox::Sandbox;
use crate::support::draw;

const RED: Color = Color::rgb(255, 0, 0);
const GREEN: Color = Color::rgb(0, 255, 0);

/// A cloud whose points have properties of these `names` and this `kind`, so many of each.
fn cloud(kind: &str, names: [&str; 3], runs: &[(usize, &str)]) -> String {
    let count: usize = runs.iter().map(|run| run.0).sum();
    let properties = names.map(|name| format!("property {kind} {name}\n")).concat();
    let rows: String =
        runs.iter().map(|(count, row)| format!("1 2 3 {row}\n").repeat(*count)).collect();
    format!(
        "ply\nformat ascii 1.0\nelement vertex {count}\nproperty float x\nproperty float y\n\
         property float z\n{properties}end_header\n{rows}"
    )
}

const RGB: [&str; 3] = ["red", "green", "blue"];

#[test]
fn strays_do_not_decide_the_range() {
    let cases = [
        ("float", 500, "0.2 0.8 0", "2.5 0 0"),
        ("float", 1, "0.2 0.8 0", "1e30 0 0"),
        ("double", 50, "0.2 0.8 0", "255 0 0"),
        ("float", 50, "51 204 0", "300 0 0"),
        ("ushort", 50, "51 204 0", "65535 0 0"),
        ("int", 2, "51 204 0", "256 0 0"),
    ];
    for (kind, count, usual, stray) in cases {
        let mesh = warned(cloud(kind, RGB, &[(1, stray), (count, usual)]), "are clamped: 1");
        assert_eq!(mesh.vertex_colors()[..2], [RED, Color::rgb(51, 204, 0)], "{stray}");
    }
    let obj = "v 0 0 0 0 1 0\n".repeat(9) + "v 1 1 1 7 0 0";
    assert_eq!(warned(obj, "are clamped: 1").vertex_colors()[8..], [GREEN, RED]);
}

#[test]
fn a_few_bright_points_among_dark_ones_are_no_strays() {
    for (kind, dark, bright) in [
        ("float", "0 0 0", "255 0 0"),
        ("float", "0.001 0 0", "255 0 0"),
        ("uchar", "1 1 0", "255 0 0"),
        ("ushort", "9 0 0", "65535 0 0"),
    ] {
        let mesh = clean(cloud(kind, RGB, &[(1, bright), (500, dark)]));
        assert!(mesh.vertex_colors()[0] == RED && mesh.vertex_colors()[1].r < 2, "{dark}");
    }
}

#[test]
fn splats_have_the_colour_of_their_first_harmonic() {
    let splats = cloud("float", ["f_dc_0", "f_dc_1", "f_dc_2"], &[(1, "1 0 -1"), (9, "40 -9 -2")]);
    assert_eq!(clean(splats).vertex_colors()[..2], [Color::rgb(199, 128, 56), RED]);
}

#[test]
fn an_stl_may_have_one_colour_for_the_object() {
    let colors = |header: &[u8], words: [u16; 2]| {
        let mut bytes = stl::binary(header, 2);
        for (at, word) in [132, 182].into_iter().zip(words) {
            bytes[at..][..2].copy_from_slice(&word.to_le_bytes());
        }
        clean(bytes).triangle_colors().to_vec()
    };
    let green = b"made by CAD COLOR=\0\xff\0\xff";
    assert_eq!(colors(green, [0x8000, 31]), [GREEN, RED]);
    assert_eq!(colors(green, [0xffff; 2]), [GREEN; 2]);
    assert_eq!(colors(green, [0; 2]), [GREEN; 2]);
    assert_eq!(colors(green, [31; 2]), [RED; 2]);
    assert_eq!(colors(b"COLOR=\xa0\xa0\xa0\xff", [0x4e73; 2]), []);
    assert_eq!(colors(b"COLOR=none", [0x8000; 2]), []);
}

#[track_caller]
fn assert_shows(pixels: &[Color], colors: &[Color]) {
    assert!(colors.iter().all(|color| pixels.contains(color)));
}

#[test]
fn materials_colour_lines_and_points() {
    let obj = "mtllib plain.mtl my\\ inks.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n\
               usemtl hot\\ red\nl 1 2\nusemtl green\nl 2 3\nusemtl blue\np 4";
    let mtl = "newmtl hot red\nKd 2.5 0 0\nnewmtl green\nKd 0 1 0\nnewmtl blue\nKd 0 0 1";
    let files = [("a.obj", obj), ("my inks.mtl", mtl), ("plain.mtl", "")];
    let sandbox = Sandbox::with(&files.map(|(name, text)| (name, text.as_bytes())));
    // Beside another mesh, one with no colours would be given one.
    for inputs in ["a.obj", "a.obj a.obj"] {
        let said =
            sandbox.run(&format!("render {inputs} --size 64 --aa 1 --backend cpu -o a.png"), 0);
        assert!(!said.contains("warning"), "{said}");
        assert_shows(sandbox.image("a.png").pixels(), &[RED, GREEN, Color::rgb(0, 0, 255)]);
    }
}

#[test]
fn a_plys_edges_have_their_colours() {
    let edges = "element edge 2\nproperty int vertex1\nproperty int vertex2\nproperty uchar red\n\
                 property uchar green\nproperty uchar blue\nend_header\n\
                 0 0 0\n1 0 0\n1 1 0\n0 1 255 0 0\n1 2 0 255 0\n";
    let start = super::ply::TEXT.split_once("element face").unwrap().0.replace('4', "3");
    let mesh: Mesh = read(start + edges).value;
    assert!(mesh.has_colors());
    assert_shows(draw(Scene::new(40, 40).add(Shape::mesh(mesh))).pixels(), &[RED, GREEN]);
}
