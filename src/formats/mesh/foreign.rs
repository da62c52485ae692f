//! Formats that are not read, so that a refusal can name them.

use std::path::Path;

use super::Head;

/// What a file is, how it may start, and its extensions.
type Foreign = (&'static str, &'static [&'static [u8]], &'static [&'static str]);

const FOREIGN: &[Foreign] = &[
    ("a glTF file", &[b"glTF\x01", b"glTF\x02"], &["gltf", "glb"]),
    ("an FBX file", &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    ("a STEP file", &[b"ISO-10303-21"], &["step", "stp"]),
    ("an OFF file", &[], &["off"]),
    ("a 3MF file", &[], &["3mf"]),
    ("an AMF file", &[], &["amf"]),
    ("a COLLADA file", &[], &["dae"]),
    ("an IGES file", &[], &["iges", "igs"]),
    ("a 3DS file", &[], &["3ds"]),
    ("a DXF file", &[b"AutoCAD Binary DXF"], &["dxf"]),
    ("a Blender file", &[b"BLENDER-v", b"BLENDER_v", b"BLENDER17-"], &["blend"]),
    ("a Rhino file", &[b"3D Geometry File Format"], &["3dm"]),
    ("a USD file", &[b"PXR-USDC", b"#usda"], &["usd", "usda", "usdc", "usdz"]),
    ("a VRML or X3D file", &[b"#VRML", b"#X3D"], &["wrl", "x3d"]),
    ("a VTK file", &[b"# vtk DataFile"], &["vtk", "vtp", "vtu"]),
    ("a Gmsh file", &[b"$MeshFormat"], &["msh"]),
    ("a Draco file", &[b"DRACO"], &["drc"]),
    ("a PCD point cloud", &[b"# .PCD"], &["pcd"]),
    ("a LAS point cloud", &[b"LASF"], &["las", "laz"]),
    ("an XYZ point cloud", &[], &["xyz"]),
    ("an MTL material library", &[], &["mtl"]),
    ("a Git LFS pointer in place of the file", &[b"version https://git-lfs"], &[]),
    ("a gzip archive", &[b"\x1f\x8b\x08"], &[]),
    ("a ZIP archive", &[b"PK\x03\x04", b"PK\x05\x06"], &[]),
    ("a bzip2 archive", &[b"BZh"], &[]),
    ("an xz archive", &[b"\xfd7zXZ"], &[]),
    ("a Zstandard archive", &[b"\x28\xb5\x2f\xfd"], &[]),
    ("a 7-Zip archive", &[b"7z\xbc\xaf"], &[]),
    ("a RAR archive", &[b"Rar!\x1a"], &[]),
    ("a PDF document", &[b"%PDF-"], &[]),
    ("a PNG image", &[b"\x89PNG"], &[]),
    ("a JPEG image", &[b"\xff\xd8\xff"], &[]),
    ("a GIF image", &[b"GIF87a", b"GIF89a"], &[]),
    ("a TIFF image", &[b"II*\0", b"MM\0*"], &[]),
    ("a PPM or PGM image", &[b"P6\n", b"P5\n", b"P6 ", b"P5 "], &[]),
    ("a BMP image", &[], &["bmp"]),
    ("a WebP image", &[], &["webp"]),
    ("an SVG image", &[], &["svg"]),
];

/// How a container starts, a text inside it, and the extension of the format that they show.
const CONTAINED: &[(&str, &str, &str)] = &[
    ("pk\x03\x04", "3d/", "3mf"),
    ("pk\x03\x04", ".usd", "usdz"),
    ("{", "\"asset\"", "gltf"),
    ("{", "\"accessors\"", "gltf"),
    ("<", "<collada", "dae"),
    ("<", "<amf", "amf"),
    ("<", "<x3d", "x3d"),
    ("<", "<vtkfile", "vtk"),
    ("<", "<svg", "svg"),
    ("riff", "webpvp8", "webp"),
    ("bm", "\0\0\0\0\x36\0\0\0", "bmp"),
    ("off", "\n", "off"),
    ("coff", "\n", "off"),
    ("noff", "\n", "off"),
];

pub(super) fn by_content(head: &Head) -> Option<&'static str> {
    let text = head.text.trim_ascii_start();
    let contained = CONTAINED
        .iter()
        .find(|(start, inside, _)| text.starts_with(start.as_bytes()) && head.contains(inside));
    contained.and_then(|&(.., extension)| with_extension(extension)).or_else(|| {
        let starts = |start: &&[u8]| head.bytes.starts_with(start);
        FOREIGN.iter().find(|format| format.1.iter().any(starts)).map(|format| format.0)
    })
}

pub(super) fn by_extension(name: &str) -> Option<&'static str> {
    with_extension(&Path::new(name).extension()?.to_str()?.to_ascii_lowercase())
}

fn with_extension(extension: &str) -> Option<&'static str> {
    FOREIGN.iter().find(|format| format.2.contains(&extension)).map(|format| format.0)
}
