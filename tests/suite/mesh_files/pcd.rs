//! PCD.

use rastrum::{Color, Limit, Mesh};

use super::{clean, refused, warned};

pub const TEXT: &str = "\
# .PCD v0.7
VERSION 0.7
FIELDS x _ y z rgb normal_x normal_y normal_z
SIZE 4 1 8 2 4 4 4 4
TYPE F U F I F F F F
COUNT 1 3 1 1 1 1 1 1
WIDTH 1
HEIGHT 3
VIEWPOINT 0 0 0 1 0 0 0
POINTS 3
DATA ascii
1.5 0 0 0 2 -3 4294934528 0 0 1
nan 0 0 0 nan 0 0 0 0 0
4 0 0 0 5 6 4.2108e+06 nan nan nan
";

/// The same points, as each field's bytes.
fn fields() -> [[Vec<u8>; 6]; 3] {
    let point = |x: f32, y: f64, z: i16, color: u32, normal: [f32; 3]| {
        let normal = normal.map(f32::to_le_bytes).concat();
        [
            x.to_le_bytes().into(),
            vec![0; 3],
            y.to_le_bytes().into(),
            z.to_le_bytes().into(),
            color.to_le_bytes().into(),
            normal,
        ]
    };
    [
        point(1.5, 2.0, -3, 0xffff8000, [0.0, 0.0, 1.0]),
        point(f32::NAN, f64::NAN, 0, 0, [0.0; 3]),
        point(4.0, 5.0, 6, 0x4a8080e0, [f32::NAN; 3]),
    ]
}

fn header(encoding: &str) -> Vec<u8> {
    format!("{}{encoding}\n", TEXT.split_once("ascii").unwrap().0).into()
}

fn compressed(packed: &[u8]) -> Vec<u8> {
    let lengths = [packed.len() as u32, 99].map(u32::to_le_bytes).concat();
    [&header("binary_compressed"), &lengths, packed].concat()
}

pub fn packed() -> Vec<u8> {
    let column = |field: usize, bytes: std::ops::Range<usize>| {
        fields().map(|it| it[field][bytes.clone()].to_vec()).concat()
    };
    let literal = |bytes: Vec<u8>| [vec![bytes.len() as u8 - 1], bytes].concat();
    // The nine bytes of padding are one zero and a run that overlaps it.
    let mut packed = [literal(column(0, 0..4)), vec![0, 0, 6 << 5, 0]].concat();
    for (field, bytes) in [(2, 0..8), (3, 0..2), (4, 0..4), (5, 0..4), (5, 4..8), (5, 8..12)] {
        packed.extend(literal(column(field, bytes)));
    }
    compressed(&packed)
}

#[test]
fn every_encoding_gives_the_same_cloud() {
    let mesh = clean(TEXT);
    assert_eq!(Vec::from_iter(mesh.positions()), [[1.5, 2.0, -3.0], [4.0, 5.0, 6.0]]);
    assert_eq!(mesh.vertex_colors(), [Color::rgb(255, 128, 0), Color::rgb(128, 128, 224)]);
    assert_eq!(mesh.clone().with_normals([[0.0, 0.0, 1.0], [0.0; 3]]).unwrap(), mesh);
    assert_eq!(clean([header("binary"), fields().concat().concat()].concat()), mesh);
    assert_eq!(clean(packed()), mesh);
}

#[test]
fn text_on_a_pipe_is_not_taken_for_a_table() {
    let text = format!("FIELDS x y z\nPOINTS 30\nDATA ascii\n{}", "1 2 3\n".repeat(30));
    let input = rastrum::Input::bytes(text.as_bytes(), "in");
    assert_eq!(rastrum::open(input, &Default::default()).unwrap().format, "text PCD");
}

#[test]
fn what_is_left_out_is_warned_of() {
    warned(TEXT.replace("WIDTH 1\nHEIGHT 3", "WIDTH 3\nHEIGHT 1"), "not finite are left out: 1");
    warned(TEXT.replace("POINTS 3", "POINTS 2"), "what follows the points");
}

#[test]
fn a_damaged_file_is_refused() {
    let cases = [
        ("POINTS 3", "POINTS 4", "line 14: the file ends at point 4 of 4"),
        ("5 6", "5", "line 14: the header gives a point 10 values, but this one has 9"),
        ("1.5", "1.5x", "line 12: `1.5x` is not a number"),
        ("SIZE 4 1", "SIZE 4", "`SIZE` has 7 entries for 8 fields"),
        ("SIZE 4 1", "SIZE 2 1", "the field `x` cannot have the size 2"),
        ("COUNT 1 3", "COUNT 1 99999999999", "past the limit `line-bytes`"),
        ("FIELDS x", "FIELDS u", "needs `x`, `y` and `z`"),
        ("ascii", "zipped", "line 11: `DATA` is"),
    ];
    for (from, to, cause) in cases {
        refused(TEXT.replace(from, to), cause);
    }
    refused([header("binary"), vec![0; 40]].concat(), "ends at point 2 of 3");
    refused(compressed(&[0, 0, 1 << 5, 9]), "the compressed points are damaged");
    refused(compressed(&[0, 0]), "the compressed points are damaged");
    let error = Mesh::read(TEXT.replace("POINTS 3", "POINTS 9999999999").as_bytes(), "in");
    assert_eq!(error.unwrap_err().limit(), Some(Limit::Vertices));
}
