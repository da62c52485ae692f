//! Reading meshes: what all formats share here, and each format in a module.

mod colors;
mod las;
mod manifest;
mod models;
mod mutation;
mod obj;
mod pcd;
mod ply;
mod stl;
mod teapot;
pub mod textures;
mod threemf;
mod xyz;

use std::io::{self, Read};

use proptest::prelude::*;
use rastrum::{ErrorKind, Loaded, Mesh};

fn read(bytes: impl AsRef<[u8]>) -> Loaded<Mesh> {
    Mesh::read(bytes.as_ref(), "in").unwrap()
}

/// Reads a file that must give no warning.
#[track_caller]
fn clean(bytes: impl AsRef<[u8]>) -> Mesh {
    let loaded = read(bytes);
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.value
}

/// Reads a file that must give one warning, which holds `text`.
#[track_caller]
fn warned(bytes: impl AsRef<[u8]>, text: &str) -> Mesh {
    let Loaded { value, warnings, .. } = read(bytes);
    assert!(matches!(&warnings[..], [warning] if warning.contains(text)), "{warnings:?}");
    value
}

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, text: &str) {
    let error = Mesh::read(bytes.as_ref(), "in").unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Input, Some("in")));
    assert!(error.to_string().contains(text), "{error}");
}

/// A mesh of faces without the names of its parts, if it has any.
fn unnamed(mesh: Mesh) -> Mesh {
    if mesh.parts().len() == 0 {
        return mesh;
    }
    Mesh::from_faces(&Vec::from_iter(mesh.positions()), mesh.faces()).unwrap()
}

const TEXTS: [&str; 3] = [stl::TEXT, obj::TEXT, ply::TEXT];

/// Gives one byte at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

#[test]
fn text_reads_the_same_however_it_is_saved() {
    for text in TEXTS {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let legacy = text.bytes().map(|byte| if byte == b'?' { 0xe9 } else { byte }).collect();
        let variants = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', "\r\r\n"),
            text.replace('\n', " \n\n  "),
            text.replace(' ', " \t"),
            text.replace(' ', "\u{a0}").replace('\n', "\n\u{feff}"),
            text.replace(".5", ",5"),
            text.replace(".5", ".5D+00"),
            text.to_uppercase(),
            text.trim_end().to_owned(),
            format!("\u{feff}{text}"),
            format!("\n\n{text}\x1a"),
            format!("{text}\0\0\0\0"),
            text.replace('?', &"long ".repeat(30_000)),
        ];
        let wide = [utf16("\u{feff}", u16::to_be_bytes), utf16("", u16::to_le_bytes), legacy];
        for variant in variants.map(String::into_bytes).into_iter().chain(wide) {
            assert_eq!(
                unnamed(clean(&variant)),
                unnamed(clean(text)),
                "{}",
                variant.escape_ascii()
            );
            assert_eq!(Mesh::read(Trickle(&variant), "in").unwrap().value, clean(&variant));
        }
        assert_eq!(clean(text).bounds(), Some([[0.0; 3], [1.5, 1.0, 0.0]]));
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    let cases: [(&[u8], &str); 9] = [
        (b"PK\x03\x04\x14\x00\x00\x00scene.usdc", "a USD file"),
        (b"PK\x03\x04\x14\0\0\0part.stl", "a ZIP archive"),
        (b"ISO-10303-21;\nHEADER;", "a STEP file"),
        (b"Kaydara FBX Binary  \0", "an FBX file"),
        (b"OFF\n3 1 0\n", "an OFF file"),
        (b"\x1f\x8b\x08\0", "a gzip archive"),
        (b"\x89PNG\r\n\x1a\n\0", "a PNG image"),
        (b"<?xml version=\"1.0\"?>\n<COLLADA>", "a COLLADA file"),
        (b"version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
    ];
    for (start, what) in cases {
        refused(start, what);
        // Even at a length that whole binary triangles could have.
        refused([start, &vec![b'x'; 184 - start.len()]].concat(), what);
    }
    assert!(Mesh::read(&b"1 2 3\n"[..], "part.IGS").unwrap_err().cause().contains("an IGES"));
    refused("Dear reader,\n", "the format is not recognised");
    refused("", "the file is empty");
    refused("\u{feff} \r\n", "the file is empty");
}

#[test]
fn files_are_known_by_content_and_named_in_errors() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.stl");
    assert_eq!(Mesh::open(&path).unwrap_err().file(), path.to_str());
    assert_eq!(Mesh::open(folder.path()).unwrap_err().kind(), ErrorKind::Input);
    for (text, format) in TEXTS.into_iter().zip(["text STL", "OBJ", "text PLY"]) {
        std::fs::write(&path, text).unwrap();
        let loaded = Mesh::open(&path).unwrap();
        assert_eq!((loaded.format, loaded.files), (format, vec![path.clone()]));
    }
}

#[test]
fn a_scene_reads_a_file_once_for_each_way_of_reading_it() {
    let shapes = [
        "type = 'mesh', source = 'a.obj'",
        "type = 'mesh', source = './a.obj'",
        "type = 'data', source = 'a.csv', x = 'a', y = 'b'",
        "type = 'data', source = './a.csv', x = 'a', y = 'b', scale = 'log', color = 'red'",
        "type = 'data', source = 'a.csv', x = 'b', y = 'a'",
    ];
    let text = format!("shapes = [{{ {} }}]", shapes.join(" }, { "));
    let files = [("a.toml", &*text), ("a.obj", obj::TEXT), ("a.csv", "a,b\n1,2\n3,4\n")];
    let sandbox = crate::sandbox::Sandbox::with(&files.map(|(name, text)| (name, text.as_bytes())));
    let read = rastrum::Scene::open(sandbox.0.path().join("a.toml")).unwrap().files;
    assert_eq!(read, ["a.toml", "a.obj", "a.csv", "a.csv"].map(|name| sandbox.0.path().join(name)));
}

#[test]
fn text_from_a_file_is_plain_and_short_in_messages() {
    let loaded = read(format!("{}\u{9b}31m{} 1\n", obj::TEXT, "x".repeat(9999)));
    assert!(loaded.warnings[0].len() < 200 && !loaded.warnings[0].contains(char::is_control));
    let many: String = (0..500).map(|number| format!("word{number}\n")).collect();
    assert_eq!(read(format!("{}{many}", obj::TEXT)).warnings.len(), 20);
}

#[test]
fn a_line_without_end_is_refused() {
    let error = Mesh::read(obj::TEXT.as_bytes().chain(io::repeat(b'x')), "in").unwrap_err();
    assert_eq!(error.cause(), "the line goes on, past the limit `line-bytes` of 16777216");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_gives_an_error_or_a_sound_mesh(
        sample in 0..5_usize,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..5, any::<u8>()), 1..5),
    ) {
        const PIECES: [&str; 12] =
            ["-", "9", "0", " ", "\n", "\\\n", "/", "e308", "nan", " 1 2", "4294967295", "#"];
        let mut bytes = match sample {
            3 => stl::binary(b"solid", 2),
            4 => ply::binary(false),
            _ => TEXTS[sample].into(),
        };
        for (place, kind, byte) in edits {
            let at = place.index(bytes.len());
            match kind {
                0 => bytes[at] = byte,
                1 => bytes.truncate(at + 1),
                2 => drop(bytes.drain(at.max(1)..bytes.len().min(at + 1 + usize::from(byte % 9)))),
                _ => drop(bytes.splice(at..at, PIECES[usize::from(byte) % 12].bytes())),
            }
        }
        match Mesh::read(&bytes[..], "in") {
            Ok(Loaded { value: mesh, .. }) => {
                let positions: Vec<_> = mesh.positions().collect();
                prop_assert!(Mesh::new(&positions, mesh.triangles()).is_ok());
                prop_assert!(Mesh::from_lines(&positions, mesh.lines()).is_ok());
                prop_assert!(mesh.statistics().vertices <= positions.len());
                prop_assert!([0, positions.len()].contains(&mesh.vertex_colors().len()));
                prop_assert!([0, mesh.triangles().len()].contains(&mesh.triangle_colors().len()));
            }
            Err(error) => prop_assert_eq!(error.file(), Some("in")),
        }
    }
}
