//! Formats that are not read, so that a refusal can name them. A listed format that is certain of a
//! file comes before these.

use serde::de::IgnoredAny;

use super::head::Head;
use crate::error::Error;
use crate::scene::data::Data;
use crate::scene::mesh::Mesh;

/// What a file is, how it may start, and its extensions.
type Foreign = (&'static str, &'static [&'static [u8]], &'static [&'static str]);

const LFS: &[&[u8]] = &[b"version https://git-lfs"];

const MODELS: &[Foreign] = &[
    ("an FBX file", &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    ("a STEP file", &[b"ISO-10303-21"], &["step", "stp"]),
    ("an OFF file", &[], &["off"]),
    ("an AMF file", &[], &["amf"]),
    ("a COLLADA file", &[], &["dae"]),
    ("an IGES file", &[], &["iges", "igs"]),
    ("a 3DS file", &[], &["3ds"]),
    ("a DXF file", &[b"AutoCAD Binary DXF"], &["dxf"]),
    ("a DWG file", &[], &["dwg"]),
    ("an OpenSCAD program", &[], &["scad"]),
    ("a G-code program", &[], &["gcode", "bgcode"]),
    ("a Blender file", &[b"BLENDER-v", b"BLENDER_v", b"BLENDER17-"], &["blend"]),
    ("a Rhino file", &[b"3D Geometry File Format"], &["3dm"]),
    ("a USD file", &[b"PXR-USDC", b"#usda"], &["usd", "usda", "usdc", "usdz"]),
    ("a VRML or X3D file", &[b"#VRML", b"#X3D"], &["wrl", "x3d"]),
    ("a VTK file", &[b"# vtk DataFile"], &["vtk", "vtp", "vtu"]),
    ("a Gmsh file", &[b"$MeshFormat"], &["msh"]),
    ("a Draco file", &[b"DRACO\x01", b"DRACO\x02"], &["drc"]),
    ("an E57 point cloud", &[b"ASTM-E57"], &["e57"]),
    ("an MTL material library", &[], &["mtl"]),
];

const TABLES: &[Foreign] = &[
    ("a Feather file of version 1", &[b"FEA1\0"], &[]),
    ("an ORC file", &[], &["orc"]),
    ("an Avro file", &[b"Obj\x01"], &["avro"]),
    ("an archive of NumPy arrays", &[], &["npz"]),
    ("a Python pickle", &[b"\x80\x04\x95", b"\x80\x05\x95"], &["pkl", "pickle"]),
    ("an HDF5 file", &[b"\x89HDF"], &["h5", "hdf5"]),
    ("a NetCDF file", &[b"CDF\x01", b"CDF\x02", b"CDF\x05"], &["nc"]),
    ("a MATLAB file", &[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"], &["mat"]),
    ("a FITS file", &[b"SIMPLE  =     "], &["fits"]),
    ("an SQLite database", &[b"SQLite format 3\0"], &["sqlite", "gpkg"]),
    ("a spreadsheet", &[], &["xlsx", "xlsm", "xls", "ods"]),
    ("a shapefile", &[b"\0\0\x27\x0a\0\0\0\0"], &["shp"]),
    ("a GPX or KML file", &[], &["gpx", "kml", "kmz"]),
    ("a JSON Lines file", &[], &["jsonl", "ndjson"]),
];

const ARCHIVES: &[Foreign] = &[
    ("a gzip archive", &[b"\x1f\x8b\x08"], &[]),
    ("a ZIP archive", &[b"PK\x03\x04", b"PK\x05\x06"], &[]),
    ("a bzip2 archive", &[], &["bz2"]),
    ("an xz archive", &[b"\xfd7zXZ"], &[]),
    ("a Zstandard archive", &[b"\x28\xb5\x2f\xfd"], &[]),
    ("an LZ4 archive", &[b"\x04\x22\x4d\x18"], &[]),
    ("a 7-Zip archive", &[b"7z\xbc\xaf"], &[]),
    ("a RAR archive", &[b"Rar!\x1a"], &[]),
    ("a tar archive", &[], &["tar"]),
];

const DOCUMENTS: &[Foreign] = &[
    ("a PDF document", &[b"%PDF-"], &[]),
    ("a web page", &[], &["html", "htm"]),
    ("an XML document", &[b"<?xml"], &["xml"]),
    ("a YAML document", &[], &["yaml", "yml"]),
    ("an Office document", &[b"\xd0\xcf\x11\xe0"], &["docx", "pptx"]),
    ("a PNG image", &[b"\x89PNG"], &[]),
    ("a JPEG image", &[b"\xff\xd8\xff"], &[]),
    ("a GIF image", &[b"GIF87a", b"GIF89a"], &[]),
    ("a TIFF image", &[b"II*\0", b"MM\0*"], &[]),
    ("an OpenEXR image", &[b"\x76\x2f\x31\x01"], &[]),
    ("a PPM or PGM image", &[b"P6\n", b"P5\n", b"P6 ", b"P5 "], &[]),
    ("a BMP image", &[], &["bmp"]),
    ("a WebP image", &[], &["webp"]),
    ("an SVG image", &[], &["svg"]),
    ("a font", &[b"wOFF\0", b"wOF2\0", b"OTTO\0"], &["ttf", "otf"]),
    ("a program", &[b"\x7fELF", b"MZ\x90\0"], &[]),
];

/// How a file starts, a text inside it, and the extension of the format that the two show.
const CONTAINED: &[(&str, &str, &str)] = &[
    ("pk\x03\x04", ".usd", "usdz"),
    ("pk\x03\x04", "xl/", "xlsx"),
    ("pk\x03\x04", "opendocument.spreadsheet", "ods"),
    ("pk\x03\x04", "word/", "docx"),
    ("pk\x03\x04", ".npy", "npz"),
    ("pk\x03\x04", "doc.kml", "kmz"),
    ("<", "<collada", "dae"),
    ("<", "<amf", "amf"),
    ("<", "<x3d", "x3d"),
    ("<", "<vtkfile", "vtk"),
    ("<", "<html", "html"),
    ("<!doctype html", "", "html"),
    ("<", "<svg", "svg"),
    ("<", "<gpx", "gpx"),
    ("<", "<kml", "kml"),
    ("riff", "webpvp8", "webp"),
    ("bm", "\0\0\0\0\x36\0\0\0", "bmp"),
    ("bzh", "1ay&sy", "bz2"),
    ("", "\0ustar", "tar"),
];

/// The refusal of a file whose content shows it to be of a format that is not read.
pub(super) fn by_content(head: &Head) -> Option<Error> {
    let text = head.text.trim_ascii_start();
    // A scene may hold any word, in a label.
    let is_scene = text.starts_with(b"{") && head.contains("\"shapes\"");
    let contained = CONTAINED
        .iter()
        .find(|(start, inside, _)| text.starts_with(start.as_bytes()) && head.contains(inside));
    let first_word = text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let is_off = matches!(first_word, b"off" | b"coff" | b"noff");
    match contained {
        _ if is_scene => None,
        Some((.., extension)) => with_extension(extension),
        None if is_off => with_extension("off"),
        None => find(|format| format.1.iter().any(|start| head.bytes.starts_with(start)))
            .or_else(|| json_table(text)),
    }
}

/// The same by a file's name, which is the weaker sign.
pub(super) fn by_extension(head: &Head) -> Option<Error> {
    with_extension(&head.extension)
}

/// Says what the file is, in place of `error`, if its reader was the wrong one.
pub(super) fn explain(head: &Head, error: Error) -> Error {
    by_content(head).unwrap_or(error)
}

fn with_extension(extension: &str) -> Option<Error> {
    find(|format| format.2.contains(&extension))
}

fn find(is_it: impl Fn(&Foreign) -> bool) -> Option<Error> {
    let only = |kind, names| format!(", but {kind} are read from {names} only");
    let families: [(&[Foreign], String); 5] = [
        (MODELS, only("meshes", Mesh::format_names())),
        (TABLES, only("tables", Data::format_names())),
        (ARCHIVES, "; unpack it first, or pipe its content in as `-`".into()),
        (DOCUMENTS, ", not a mesh, a table or a scene".into()),
        (&[("a Git LFS pointer in place of the file", LFS, &[])], "; run `git lfs pull`".into()),
    ];
    families.into_iter().find_map(|(formats, advice)| {
        let (what, ..) = formats.iter().find(|format| is_it(format))?;
        Some(Error::input(format!("this is {what}{advice}")))
    })
}

/// An array, or several values. A scene is one object, or TOML whose headings are in brackets.
fn json_table(text: &[u8]) -> Option<Error> {
    let values = serde_json::Deserializer::from_slice(text).into_iter::<IgnoredAny>();
    // The head may end inside a value.
    let count = values
        .map(|value| value.map_or_else(|error| error.is_eof(), |_| true))
        .try_fold(0, |count, is_json| is_json.then_some(count + 1))?;
    match (text.first()?, count) {
        (b'[' | b'{', 2..) => with_extension("jsonl"),
        (b'[', _) => Some(Error::input(format!(
            "this is a JSON array, but a scene is an object, and tables are read from {}",
            Data::format_names()
        ))),
        _ => None,
    }
}
