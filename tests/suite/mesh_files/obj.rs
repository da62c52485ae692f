use std::fs;

use rastrum::{Color, Loaded, Mesh};

use super::{clean, refused, warned};

pub const TEXT: &str = "# caf?
s caf?
v 0 0 0
v 1.5 0 0
v 1.5 1 0
v 0 1 0
vn 0 0 1
f 1 2 3 4
";

const RED: Color = Color::rgb(255, 0, 0);
const GREY: Color = Color::rgb(128, 128, 128);
const NONE: Color = Color::TRANSPARENT;

fn with_face(face: &str) -> String {
    TEXT.replace("f 1 2 3 4", face)
}

#[test]
fn a_face_has_many_spellings() {
    let faces = [
        "f 1/1 2//1 3/9/9 +4/",
        "f -4 -3/-1 3 -1",
        "f 1 2 \\\n3\\  \r\n4",
        "f 1 2 3 4 \\",
        "f 1 2 3 4# 5 \\",
        "# C:\\models\\\nf 1 2 3 4 # 5",
        "g C:\\models\\\nusemtl\ns off\nf 1 2 3 4",
        "g a \\\nb\nf 1 2 3 4",
    ];
    for face in faces {
        assert!(clean(with_face(face)).faces().eq([[0, 1, 2, 3]]), "{face}");
    }
    assert_eq!(clean(format!("f 1 2 3 4\n{}", with_face(""))), clean(TEXT));
    assert_eq!(clean(TEXT.replace("v 0 1 0", "v 0 1 0 1.0 # weight")), clean(TEXT));
    assert_eq!(clean("# a long licence\n".repeat(9000) + TEXT), clean(TEXT));
    assert_eq!(clean(format!("{}{TEXT}", "vn 0 0 1\n".repeat(9000))), clean(TEXT));
    let interleaved = clean(with_face("f -4 -3 -2\nv 5 5 5\nf -3 -2 -1"));
    assert_eq!(interleaved.triangles(), [[0, 1, 2], [2, 3, 4]]);
}

#[test]
fn lines_points_and_clouds() {
    let mixed = clean(with_face("l 1/1 2 3\np 2 1"));
    assert_eq!((mixed.lines(), mixed.points()), (&[[0, 1], [1, 2]][..], &[1, 0][..]));
    assert_eq!(clean(with_face("")).points(), [0, 1, 2, 3]);
    assert_eq!(clean(with_face("l 1 2")).bounds(), Some([[0.0; 3], [1.5, 0.0, 0.0]]));
    assert_eq!(warned(with_face("f 1 2"), "two corners").lines(), [[0, 1]]);
    assert!(clean("# An empty export\no nothing\n").is_empty());
}

#[test]
fn parts_are_the_objects_or_else_the_groups() {
    let parts = |text: &str| {
        clean(with_face(&text.replace('F', "f 1 2 3"))).parts().collect::<Vec<_>>().join("|")
    };
    assert_eq!(parts("F"), "");
    assert_eq!(parts("o left arm\ng a\nF\ng b\nF\no empty\no #2\nl 1 2"), "left arm|#2");
    assert_eq!(parts("o all\ng default\ng a\nF\ng a\nF\ng\nF\ng b\nF\ng a\nF"), "a|b|a");
    assert_eq!(parts("o all\ng a\nF"), "all");
    assert_eq!(parts("o scan\nv 1 2 3"), "scan");
}

#[test]
fn vertex_colours_may_be_fractions_bytes_or_missing() {
    let colors = |text| clean(text).vertex_colors().to_vec();
    let fractions = "v 0 0 0\nv 0 0 1 1.01 0 0\nv 0 1 0 .5 .5 .5 1\nv 1 0 0 1.#QNAN 0 0\nv 1 1 1";
    assert_eq!(colors(fractions), [NONE, RED, GREY, NONE, NONE]);
    assert_eq!(colors("v 0 0 0 1 1 1\nv 0 0 1 255 0 0"), [Color::rgb(1, 1, 1), RED]);
    assert_eq!(colors("v 0 0 0 nan nan nan"), []);
}

#[test]
fn damage_is_refused() {
    refused(with_face("f 0 1 2"), "line 8: vertex 0 is used, but OBJ counts vertices from 1");
    refused(with_face("f 1 2 5\nf 1 2 3"), "line 8: vertex 5 is used, but there are only 4");
    refused(with_face("l 1 -5"), "line 8: vertex -5 is used, but only 4 come before it");
    refused(with_face("f 1 2 4294967297"), "`4294967297` is not a vertex number");
    refused(with_face("f 1 2 /3"), "`/3` is not a vertex number");
    refused(with_face("f 1"), "line 8: a face needs 3 corners, but has 1");
    refused(with_face("v 1 2"), "line 8: a vertex needs three coordinates");
    refused(with_face("v 1 2 inf"), "line 8: the coordinate `inf` is not finite");
    refused(with_face("v 1 2 3 v 4 5 6"), "line 8: `v` is not a number");
    refused(with_face("v1 2 3"), "line 8: expected a keyword");
}

#[test]
fn what_is_ignored_is_named() {
    warned(with_face("cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4\nend"), "free-form");
    warned(with_face("shadow_obj a.obj"), "`shadow_obj` statements are ignored");
    warned(with_face("mtllib a.mtl\nusemtl red"), "`a.mtl` cannot be opened from a stream");
}

/// Opens an OBJ that ends in `statements`, beside the `libraries`.
fn open(statements: &[u8], libraries: &[(&str, &[u8])]) -> Loaded<Mesh> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    for (name, text) in libraries {
        fs::write(folder.path().join(name), text).unwrap();
    }
    fs::write(folder.path().join("a.obj"), [TEXT.as_bytes(), statements].concat()).unwrap();
    Mesh::open(folder.path().join("a.obj")).unwrap()
}

#[test]
fn materials_colour_the_faces_that_follow() {
    let library = b"\xef\xbb\xbfNEWMTL Material #1\rKD 1 0 0 # red\rnewmtl Material #2\rKd .5\r\
        newmtl caf\xe9\rKd 255 0 0\rnewmtl plain\rd 1\rTr 1";
    let statements = "usemtl Material #1\nf 1 2 3 4\nusemtl Material #2\nf 1 2 3\nusemtl plain\n\
        f 1 2 3\nusemtl CAFÉ # hot\nf 1 2 3\nusemtl\nf 1 2 3\nmtllib a.mtl";
    let loaded = open(statements.as_bytes(), &[("a.mtl", library)]);
    assert_eq!(loaded.value.triangle_colors(), [NONE, NONE, RED, RED, GREY, NONE, RED, NONE]);
    assert_eq!((loaded.warnings.len(), loaded.files.len()), (0, 2));
}

#[test]
fn libraries_are_found_under_names_from_other_systems() {
    let cases = [
        ("my colours.mtl", "my colours.mtl"),
        ("\"my colours.mtl\"", "my colours.mtl"),
        ("my\\ colours.mtl", "my colours.mtl"),
        ("other.mtl b.mtl # two", "b.mtl"),
        (".\\sub\\b.mtl", "sub/b.mtl"),
        ("C:\\Users\\B.MTL", "b.mtl"),
        ("/home/b.mtl", "b.mtl"),
    ];
    for (written, name) in cases {
        let statements = format!("mtllib {written}\nusemtl red\nf 1 2 3");
        let loaded =
            open(statements.as_bytes(), &[(name, b"newmtl red\nKd 1 0 0"), ("other.mtl", b"")]);
        assert_eq!(loaded.value.triangle_colors(), [NONE, NONE, RED], "{written}");
        assert_eq!(loaded.warnings, [""; 0]);
    }
}

#[test]
fn trouble_with_materials_is_a_warning() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("gone.mtl", b"", "`gone.mtl` was not found"),
        ("sub", b"", "`sub` was not found"),
        ("a.mtl", b"newmtl b", "the material `a` is not defined"),
        ("a.mtl", b"newmtl a\nKd 0 0 0\nmap_Kd a.png", "its faces name no `vt`"),
        ("a.mtl", b"newmtl a\nmap_Ks a.png", "`map_Ks` textures are not drawn"),
        ("a.mtl", b"newmtl a\nKd spectral a.rfl", "line 2: a `Kd` that is not RGB"),
    ];
    for (name, library, text) in cases {
        let statements = format!("mtllib {name}\nusemtl a\nf 1 2 3");
        let Loaded { value, warnings, .. } = open(statements.as_bytes(), &[("a.mtl", library)]);
        assert!(matches!(&warnings[..], [warning] if warning.contains(text)), "{warnings:?}");
        assert_eq!(value.triangle_colors(), []);
    }
}
