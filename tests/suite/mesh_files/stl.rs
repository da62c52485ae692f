use rastrum::{Color, Mesh};

use super::{clean, refused, unnamed, warned};

pub const TEXT: &str = "solid caf? vertex 1
facet normal 0 0 1
outer loop
vertex 0 0 0
vertex 1.5 0 0
vertex 1.5 1 0
endloop
endfacet
facet normal 0 0 1
outer loop
vertex -0 0 0
vertex 1.5 1 0
vertex 0 1 0
endloop
endfacet
endsolid caf? vertex 1
";

/// The two triangles of [`TEXT`], under a header that may lie.
pub fn binary(start: &[u8], count: u32) -> Vec<u8> {
    let mut bytes = start.to_vec();
    bytes.resize(80, 0);
    bytes.extend(count.to_le_bytes());
    for corners in [
        [0.0, 0.0, 0.0, 1.5, 0.0, 0.0, 1.5, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.5, 1.0, 0.0, 0.0, 1.0, 0.0],
    ] {
        bytes.extend([0.0, 0.0, 1.0].into_iter().chain(corners).flat_map(f32::to_le_bytes));
        bytes.extend([0, 0]);
    }
    bytes
}

fn square() -> Mesh {
    unnamed(clean(TEXT))
}

#[test]
fn equal_positions_weld() {
    assert_eq!(clean(TEXT).triangles(), [[0, 1, 2], [0, 2, 3]]);
}

#[test]
fn a_binary_header_may_say_anything() {
    let starts: [&[u8]; 9] = [
        b"",
        b"solid part\nfacet normal",
        b"ply\n",
        b"# v 1 2 3",
        b"OFF\n",
        b"\xff\xfes\0o\0",
        b"COLOR=\xa0\xa0\xa0\xff",
        b"PK\x03\x04",
        &[b' '; 80],
    ];
    for start in starts {
        assert_eq!(clean(binary(start, 2)), square());
        let trailing = [&binary(start, 2)[..], b"\n"].concat();
        assert_eq!(warned(trailing, "byte 184: what follows"), square());
    }
}

#[test]
fn a_wrong_count_gives_way_to_the_triangles() {
    for count in [0, 1, 3, 1 << 24] {
        let warning = format!("the header counts {count} triangles, but there are 2");
        assert_eq!(warned(binary(b"solid", count), &warning), square());
    }
}

#[test]
fn padding_is_not_taken_for_triangles() {
    for padding in [vec![0; 500], vec![b' '; 50], vec![0xff; 77], b"endsolid part\n".repeat(25)] {
        assert_eq!(warned([binary(b"", 2), padding].concat(), "is ignored"), square());
    }
}

#[test]
fn damaged_binary_is_refused() {
    refused(
        &binary(b"solid", 2)[..150],
        "byte 134: the file ends in the middle of triangle 2 of 2",
    );
    refused(binary(b"", u32::MAX), "counts 4294967295 triangles, past the limit `triangles`");
    refused(&binary(b"", 2)[..83], "ends inside a binary STL's header");
    for bad in [f32::NAN, f32::INFINITY] {
        let mut bytes = binary(b"", 2);
        bytes[84..88].copy_from_slice(&bad.to_le_bytes());
        assert_eq!(clean(&bytes), square());
        bytes[150..154].copy_from_slice(&bad.to_le_bytes());
        refused(bytes, "byte 134: triangle 2 has a coordinate that is not finite");
    }
}

#[test]
fn a_long_stream_needs_no_length() {
    let short = binary(b"solid", 6000);
    let long = [&short[..84], &short[84..].repeat(3000)].concat();
    assert_eq!(clean(&long).triangles(), square().triangles().repeat(3000));
    refused(&long[..long.len() - 1], "triangle 6000 of 6000");
}

#[test]
fn spare_bytes_are_colours_only_where_clearly_meant() {
    let colors = |start: &[u8], words: [u16; 2]| {
        let mut bytes = binary(start, 2);
        bytes[132..134].copy_from_slice(&words[0].to_le_bytes());
        bytes[182..].copy_from_slice(&words[1].to_le_bytes());
        clean(bytes).triangle_colors().to_vec()
    };
    assert_eq!(colors(b"COLOR=", [31, 0x8000]), [Color::rgb(255, 0, 0), Color::TRANSPARENT]);
    assert_eq!(colors(b"", [0x801f, 0]), [Color::rgb(0, 0, 255), Color::TRANSPARENT]);
    assert_eq!(colors(b"", [0xcccc, 0xcccc]), []);
    assert_eq!(colors(b"", [0x1234, 0x9876]), []);
}

#[test]
fn text_may_be_loosely_written() {
    let changes = [
        (" caf? vertex 1", ""),
        ("caf?", "facet\0\0\0\0"),
        ("normal 0 0 1", "normal nan -1.#IND00 inf"),
        ("normal 0 0 1", "normal"),
        (" normal 0 0 1", ""),
        ("outer loop\n", ""),
        ("endloop\n", ""),
        ("endfacet\nfacet", "endfacet\nendsolid a\nsolid\nendsolid\nsolid b\nfacet"),
        ("\nend", "\nend "),
        ("vertex 1.5 ", "vertex\n+.15E+001\n"),
        ("endloop", "endloop # done"),
        ("\n", " "),
    ];
    for (from, to) in changes {
        let mesh = super::read(TEXT.replace(from, to)).value;
        assert_eq!(unnamed(mesh), square(), "{from:?} to {to:?}");
    }
    let one_line = TEXT.replace("\nend", "\nend ").replace('\n', " ");
    assert_eq!(unnamed(super::read(one_line).value), square());
    let unended = &TEXT[..TEXT.find("endsolid").unwrap()];
    assert_eq!(warned(unended, "no `endsolid`"), clean(TEXT));
    let quad = clean(TEXT.replacen("endloop", "vertex 1 2 0\nendloop", 1));
    assert_eq!(quad.faces().map(<[u32]>::len).collect::<Vec<_>>(), [4, 3]);
}

#[test]
fn stray_words_after_keywords_are_passed_over() {
    let changes = [
        ("0 0 1", "0 0 1 up", "line 2: `up`"),
        ("normal 0", "normal top 0", "line 2: `top`"),
        ("outer loop", "outer loop 12", "line 3: `12`"),
        ("1.5 0 0", "1.5 0 0 mm", "line 5: `mm`"),
        ("endloop", "endloop of facet 1, the last vertex", "line 7: `of`"),
        ("endfacet", "endfacet 7", "line 8: `7`"),
    ];
    for (from, to, warning) in changes {
        let text = TEXT.replace(from, to);
        assert_eq!(warned(&text, warning), clean(TEXT));
        assert_eq!(warned(text.replace('\n', " "), "stray words"), clean(TEXT));
    }
    refused(TEXT.replace("vertex 1.5 0", "vertx 1.5 0"), "line 5: expected `vertex`");
}

#[test]
fn damaged_text_is_refused() {
    refused(TEXT.replace("vertex 1.5 0 0\n", ""), "line 6: a facet needs 3 vertices, but has 2");
    refused(TEXT.replace("1.5 0 0", "1.5 0"), "line 6: `vertex` is not a number");
    refused(TEXT.replace("1.5 0 0", "1.5 0 0 7"), "line 5: expected `vertex` or `endloop`");
    refused(TEXT.replace("1.5 0 0", "NaN 0 0"), "line 5: the coordinate `NaN` is not finite");
    refused(TEXT.replace("1.5 0 0", "1e999 0 0"), "line 5: the coordinate `1e999` is not finite");
    refused(&TEXT[..TEXT.find("vertex 0 1").unwrap()], "line 12: the file ends in the middle");
}

#[test]
fn no_triangles_make_an_empty_mesh() {
    let empty = Mesh::new(&[], []).unwrap();
    assert!(empty.is_empty() && empty.bounds().is_none());
    assert_eq!(clean("solid a\nendsolid a"), empty);
    assert_eq!(clean(&binary(b"solid", 0)[..84]), empty);
}

#[test]
fn named_solids_are_parts() {
    let facet = "facet normal 0 0 1 vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endfacet";
    let solid = |name| format!("solid {name} {facet}\nendsolid {name}\n");
    let text = [solid("Left  arm"), "solid void\nendsolid\n".into(), solid("")].concat();
    assert_eq!(Vec::from_iter(clean(text).parts()), ["Left arm", "solid 2"]);
    assert_eq!(clean(solid("")).parts().len(), 0);
}
