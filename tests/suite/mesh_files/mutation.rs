//! Seeded damage to 3MF files and clouds, which must give an error or a sound mesh.

use proptest::prelude::RngExt;
use rastrum::{ErrorKind, Limit, Limits, Mesh};

use super::{las, pcd, threemf};
use crate::damage::{mutations, random};
use crate::sandbox::Sandbox;

const WORDS: &[&str] = &[
    "0",
    "1",
    "2",
    "7",
    "-1",
    "2147483647",
    "4294967295",
    "1e308",
    "nan",
    " ",
    "\n",
    ",",
    ";",
    "#",
    "'",
    "<",
    "/>",
    "&",
];

/// How many times each file is damaged. `RASTRUM_MUTATIONS` asks for a longer run.
fn rounds() -> usize {
    std::env::var("RASTRUM_MUTATIONS").map_or(300, |count| count.parse().unwrap())
}

/// Requires that some of `files` are read, and some are refused.
fn check(name: &str, files: impl Iterator<Item = Vec<u8>>) {
    let (limits, mut outcomes) = (Limits::default().with(Limit::Vertices, 10_000), [0; 2]);
    for bytes in files.take(rounds()) {
        let outcome = Mesh::read_within(&bytes[..], name, limits);
        outcomes[usize::from(outcome.is_ok())] += 1;
        match outcome.map(|loaded| loaded.value) {
            Err(error) => assert_eq!((error.kind(), error.file()), (ErrorKind::Input, Some(name))),
            Ok(mesh) => {
                let positions = Vec::from_iter(mesh.positions());
                Mesh::new(&positions, mesh.triangles()).unwrap();
                Mesh::from_lines(&positions, mesh.lines()).unwrap();
                assert!([0, positions.len()].contains(&mesh.vertex_colors().len()));
                assert!([0, mesh.triangles().len()].contains(&mesh.triangle_colors().len()));
            }
        }
    }
    assert!(!outcomes.contains(&0), "{name}: {outcomes:?}");
}

/// Endless copies of `bytes`, each with a few short runs overwritten.
fn overwritten(bytes: Vec<u8>) -> impl Iterator<Item = Vec<u8>> {
    let mut random = random();
    std::iter::repeat_with(move || {
        let mut bytes = bytes.clone();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..bytes.len());
            let end = bytes.len().min(start + random.random_range(1..5));
            bytes[start..end].fill([0, 255, random.random()][random.random_range(0..3)]);
        }
        bytes
    })
}

#[test]
fn damaged_3mf_never_panics() {
    let model = include_str!("../../../fuzz/seeds/threemf/model.xml");
    let (model, settings) = model.split_at(model.find("<config").unwrap());
    let image = rastrum::Image::new(2, 3, "#c008".parse().unwrap());
    let image = image.encode(rastrum::ImageFormat::Png).unwrap();
    let file = |model: &str, settings: &str| {
        threemf::archive(&[
            ("3D/3dmodel.model", model.as_bytes()),
            ("Metadata/model_settings.config", settings.as_bytes()),
            ("a.png", &image),
        ])
    };
    check("model.3mf", mutations(model, WORDS).map(|model| file(&model, settings)));
    check("settings.3mf", mutations(settings, WORDS).map(|settings| file(model, &settings)));
    check("archive.3mf", overwritten(file(model, settings)));
}

#[test]
fn damaged_clouds_never_panic() {
    for text in
        ["x y z r g b\n1 2 3 4 5 6\n7 8 9 1 2 3\n", "2\n1,2,3,9,4,5,6,0,0,1\n7,8,9,9,1,2,3,1,0,0\n"]
    {
        check("a.xyz", mutations(text, WORDS).map(String::into_bytes));
    }
    check("text.pcd", mutations(pcd::TEXT, WORDS).map(String::into_bytes));
    check("packed.pcd", overwritten(pcd::packed()));
    for (format, is_compressed) in [(3, false), (3, true), (8, true)] {
        check("a.las", overwritten(las::survey(format, is_compressed, 20, &[[1, 2, 3], [900; 3]])));
    }
}

#[test]
fn bits_that_upset_the_laz_decoder_print_only_an_error() {
    let damaged = include_bytes!("../../../fuzz/seeds/las/damaged.laz");
    let said = Sandbox::with(&[("a.laz", damaged)]).run("info a.laz", 2);
    assert_eq!(said, "error: a.laz: byte 489: a chunk of compressed points is damaged\n");
}
