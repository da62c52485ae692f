//! The input is a model's XML, and from `<config` on a slicer's settings. They are put in an
//! archive, so that no run is spent on checksums.

#![no_main]

use std::io::{Cursor, Write};

use rastrum::{Color, Image, ImageFormat, Limit, Mesh};
use rastrum_fuzz::{NAME, check_mesh, limits};
use zip::write::SimpleFileOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let end = bytes.windows(7).position(|it| it == b"<config").unwrap_or(bytes.len());
    let image = Image::new(2, 3, Color::rgba(200, 0, 0, 128)).encode(ImageFormat::Png).unwrap();
    let files = [
        ("3D/3dmodel.model", &bytes[..end]),
        ("Metadata/model_settings.config", &bytes[end..]),
        ("Metadata/project_settings.config", br##"{"filament_colour": ["#FF0000", "#0000FF"]}"##),
        ("a.png", &image),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        zip.start_file(name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    let archive = zip.finish().unwrap().into_inner();
    let limits = limits().with(Limit::Instances, 20);
    check_mesh(Mesh::read_within(&archive[..], NAME, limits), bytes.len());
});
