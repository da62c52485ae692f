use rastrum::Color;

use super::{clean, refused, warned};

pub const TEXT: &str = "ply
format ascii 1.0
comment caf?
element vertex 4
property float x
property float y
property float z
element face 1
property list uchar int vertex_indices
end_header
0 0 0
1.5 0 0
1.5 1 0
0 1 0
4 0 1 2 3
";

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

/// The mesh of [`TEXT`] at z = −2, in many types. Its body starts with a line feed.
pub fn binary(big_endian: bool) -> Vec<u8> {
    let order = if big_endian { "big" } else { "little" };
    let mut bytes = format!(
        "ply\nformat binary_{order}_endian 1.0\nelement vertex 4\nproperty uint8 flag\n\
         property double x\nproperty float32 y\nproperty short z\nelement face 1\n\
         property list char float texcoord\nproperty list ushort uint vertex_index\nend_header\n"
    )
    .into_bytes();
    let mut put = |little: &[u8]| match big_endian {
        true => bytes.extend(little.iter().rev()),
        false => bytes.extend(little),
    };
    for (x, y) in [(0.0_f64, 0.0_f32), (1.5, 0.0), (1.5, 1.0), (0.0, 1.0)] {
        for value in [b"\n", &x.to_le_bytes()[..], &y.to_le_bytes(), &(-2_i16).to_le_bytes()] {
            put(value);
        }
    }
    for value in [&[1][..], &[0; 4], &[4, 0]] {
        put(value);
    }
    (0..4_u32).for_each(|index| put(&index.to_le_bytes()));
    bytes
}

/// A text file with three vertices, then more of the header, then the rest of the body.
fn triangle(header: &str, body: &str) -> String {
    let start = &TEXT[..TEXT.find("element face").unwrap()];
    format!("{}{header}\nend_header\n{body}\n", start.replace("vertex 4", "vertex 3"))
}

#[test]
fn binary_reads_in_either_order_under_any_line_ending() {
    let expected = clean(TEXT.replace(" 0\n", " -2\n"));
    for bytes in [binary(false), binary(true)] {
        let (header, body) = bytes.split_at(bytes.len() - 83);
        let header = str::from_utf8(header).unwrap();
        let changes = [("\n", "\n"), ("\n", "\r"), ("\n", "\r\n"), ("header\n", "header \r\n")];
        for (from, to) in changes {
            assert_eq!(clean([header.replace(from, to).as_bytes(), body].concat()), expected);
        }
        assert_eq!(clean([&bytes[..], b"\r\n"].concat()), expected);
        warned([&bytes[..], b"more"].concat(), "what follows");
        let message = format!("byte {}: face 1 of 1: the file ends too soon", bytes.len() - 23);
        refused(&bytes[..bytes.len() - 1], &message);
    }
}

#[test]
fn elements_come_in_any_order_among_others() {
    let face = "element face 1\nproperty list uchar int vertex_indices\n";
    let first = TEXT.replace(face, "").replace("element v", &format!("{face}element v"));
    let first = first.replace("4 0 1 2 3\n", "").replace("header\n", "header\n4 0 1 2 3\n");
    assert_eq!(clean(first), clean(TEXT));
    let other = format!("element range 2\nproperty list int float a\nproperty int b\n{face}");
    let text = TEXT.replace(face, &other).replace("4 0 1", "2 1 1 9\n0 9\n4 0 1");
    assert_eq!(warned(text, "the element `range` is ignored"), clean(TEXT));
    assert_eq!(clean(TEXT.replace("4 0 1 2", "4\n0 1.0 2")), clean(TEXT));
    assert_eq!(warned(TEXT.replace("1 2 3", "1 2 3 255 0"), "does not declare"), clean(TEXT));
    assert_eq!(warned(TEXT.replace("comment caf?", "Made by"), "`Made`"), clean(TEXT));
    warned(TEXT.replace("caf?", "TextureFile a.png"), "textures are ignored");
}

#[test]
fn strips_edges_and_clouds() {
    let strips = TEXT.replace("face", "tristrips").replace("4 0 1 2 3", "8 0 1 3 2 -1 0 1 2");
    assert_eq!(clean(strips).triangles(), [[0, 1, 3], [3, 1, 2], [0, 1, 2]]);
    let edges = "element edge 1\nproperty int vertex1\nproperty int vertex2";
    assert_eq!(clean(triangle(edges, "0 0 0\n1 0 0\n0 1 0\n2 0")).lines(), [[2, 0]]);
    assert_eq!(warned(TEXT.replace("4 0 1 2 3", "2 1 3"), "under 3 corners").lines(), [[1, 3]]);
    assert_eq!(clean(triangle("element face 0", "0 0 0\n1 0 0\n0 1 0")).points(), [0, 1, 2]);
    assert_eq!(warned(triangle("", "0 0 0\nnan nan nan\n0 1 0"), "left out: 1").points(), [0, 1]);
}

#[test]
fn colours_come_in_any_type() {
    let channels = |kind: &str, prefix: &str| {
        ["red", "green", "blue"].map(|name| format!("property {kind} {prefix}{name}\n")).concat()
    };
    let cases =
        [("uchar", "", 255), ("float", "", 1), ("double", "", 255), ("ushort", "diffuse_", 65535)];
    for (kind, prefix, full) in cases {
        let body = format!("0 0 0 {full} 0 0\n1 0 0 0 0 {full}\n0 1 0 0 0 0");
        let mesh = clean(triangle(&channels(kind, prefix), &body));
        assert_eq!(mesh.vertex_colors(), [RED, BLUE, Color::BLACK]);
    }
    let colors = channels("uchar", "");
    let header = format!("{colors}element face 2\nproperty list uchar int vertex_index\n{colors}");
    let body = "0 0 0 1 1 1\n1 0 0 1 1 1\n0 1 0 1 1 1\n3 0 1 2 255 0 0\n3 2 1 0 0 0 255";
    let mesh = clean(triangle(&header, body));
    assert_eq!((mesh.vertex_colors(), mesh.triangle_colors()), (&[][..], &[RED, BLUE][..]));
}

#[test]
fn damage_and_lies_are_refused() {
    let cases = [
        ("1 2 3", "1 2 4", "line 15: face 1 of 1: vertex 4 is used, but there are 4"),
        ("1 2 3", "1 2 -1", "vertex -1 is used"),
        ("1 2 3", "1 2 2.5", "vertex 2.5 is used"),
        ("4 0 1", "-4 0 1", "a list cannot have the length -4"),
        ("4 0 1", "4000000000 0 1", "face 1 of 1: the file ends too soon"),
        ("vertex 4", "vertex 18446744073709551615", "past the limit `vertices`"),
        ("vertex 4", "vertex 200000000", "vertex 6 of 200000000"),
        ("face 1", "face 4000000000", "past the limit `triangles`"),
        ("face 1", "face 200000000", "face 2 of 200000000: the file ends too soon"),
        ("vertex 4", "vertex -4", "line 4: `-4` is not a count"),
        ("1.5 0 0", "1.5 0", "line 13: vertex 2 of 4: the line before has fewer values"),
        ("1.5 0 0", "1.5 nan 0", "line 12: vertex 2 of 4: a coordinate is not finite"),
        ("float y", "real y", "line 6: unknown type `real`"),
        ("float y", "float w", "needs `x`, `y` and `z`"),
        ("vertex_indices", "other", "needs a list `vertex_indices`"),
        ("ascii", "zip", "line 2: unknown encoding `zip`"),
        ("format ascii 1.0\n", "", "the header has no `format`"),
        ("end_header\n", "", "line 10: expected `property`, `element` or `end_header`"),
    ];
    for (from, to, message) in cases {
        refused(TEXT.replace(from, to), message);
    }
    let endless = TEXT.replace("end_header", "element nothing 18446744073709551615\nend_header");
    assert_eq!(warned(endless, "`nothing`"), clean(TEXT));
}

#[test]
fn normals_are_kept_and_those_that_are_not_finite_become_zero() {
    let file = |names: [&str; 3]| {
        let names = ["x", "y", "z"].iter().chain(&names);
        let properties = String::from_iter(names.map(|name| format!("property float {name}\n")));
        let rows = "0 0 0 0 0 nan\n1 0 0 0 2 0\n2 0 0 1e99 0 0\n";
        clean(format!("ply\nformat ascii 1.0\nelement vertex 3\n{properties}end_header\n{rows}"))
    };
    let normals = [[0.0; 3], [0.0, 2.0, 0.0], [0.0; 3]];
    assert_eq!(file(["nx", "ny", "nz"]), file(["u", "v", "w"]).with_normals(normals).unwrap());
}
