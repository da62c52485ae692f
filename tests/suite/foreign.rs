//! A file of another kind is named for what it is, whichever reader gets it.

use crate::sandbox::{Sandbox, assert_holds};

#[test]
fn a_file_is_named_by_its_content_under_any_name() {
    // Rows of these would pass for a binary STL's triangles.
    let floats = [0f32, 0., 1., 1., 2., 3., 4., 5., 6., 7., 8., 9.].map(f32::to_le_bytes);
    let rows = [floats.as_flattened(), &[0, 0]].concat().repeat(40);
    let binary = |start: &[u8]| [start, &[0, 1], &vec![b' '; 82 - start.len()], &rows].concat();
    let cases = [
        (binary(b"FEA1\0\0"), "a Feather file of version 1, but tables are read from ARROW, CSV"),
        (binary(b"\x89HDF\r\n\x1a\n"), "an HDF5 file"),
        (binary(b"SQLite format 3\0"), "an SQLite database"),
        (binary(b"PK\x03\x04\x14xl/workbook.xml"), "a spreadsheet"),
        (binary(b"\x1f\x8b\x08"), "a gzip archive; unpack it"),
        (binary(b"BZh91AY&SY"), "a bzip2 archive; unpack it"),
        (binary(b"\x89PNG\r\n\x1a\n"), "a PNG image, not a mesh"),
        (br#"[{"x": 1, "y": 2}, {"x": 3, "y": 4}]"#.into(), "a JSON array"),
        (format!("[{}[1, 2]]", "[1, 2],\n".repeat(20_000)).into(), "a JSON array"),
        (b"{\"x\": 1}\n{\"x\": 2}\n".into(), "a JSON Lines file"),
        (b"ISO-10303-21;\nHEADER;".into(), "a STEP file, but meshes"),
        (b"<!DOCTYPE html>\n<html><svg/>Not found</html>".into(), "a web page"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 12\n".into(), "a Git LFS pointer"),
    ];
    for (bytes, what) in cases {
        let names = ["in", "in.csv", "in.csv.gz", "in.json", "in.stl"];
        let sandbox = Sandbox::with(&names.map(|name| (name, &bytes[..])));
        for name in names {
            let said = sandbox.run(&format!("render {name} -o a.png"), 2);
            assert_holds(&said, &[&format!("{name}: this is {what}")]);
        }
    }
}

#[test]
fn a_file_with_no_signature_is_named_by_its_extension() {
    let stream = [&b"ORC"[..], &[1, 0, 0, 0].repeat(60)].concat();
    let sandbox = Sandbox::with(&[("in.orc", &stream), ("in.yaml", b"size: [4, 4]\n")]);
    assert_holds(&sandbox.run("info in.orc", 2), &["an ORC file"]);
    assert_holds(&sandbox.run("info in.yaml", 2), &["a YAML document"]);
}

#[test]
fn a_mistake_in_a_file_of_ours_is_not_taken_for_another_kind() {
    let sandbox = Sandbox::with(&[
        ("a.csv", b"offset,y\n1,2\n3,4\n5,6x\n7,8\n"),
        ("a.toml", b"[[shapes]]\ntype = 'lien'\n"),
        ("a.json", br#"{"shapes": [{"type": "text", "text": "coordinates", "sise": 3}]}"#),
    ]);
    for (name, part) in [("a.csv", "6x"), ("a.toml", "lien"), ("a.json", "sise")] {
        assert_holds(&sandbox.run(&format!("info {name}"), 2), &[part]);
    }
}
