//! 3MF: geometry here, and the rest in modules.

mod bounds;
mod colors;
mod slicers;

use std::io::{Cursor, Write};

use rastrum::Mesh;
use zip::write::SimpleFileOptions;

use super::{Trickle, clean, refused, warned};
use crate::sandbox::{Sandbox, assert_holds};

const ROOT: &str = "3D/3dmodel.model";
const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const ITEM: &str = r#"<item objectid="1"/>"#;

pub fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn model(attributes: &str, resources: &str, items: &str) -> String {
    format!(
        "<model xmlns='{SCHEMAS}/core/2015/02' xmlns:m='{SCHEMAS}/material/2015/02' \
         xmlns:p='{SCHEMAS}/production/2015/06' xmlns:b='{SCHEMAS}/beamlattice/2017/02' \
         xmlns:q='urn:other' {attributes}>\n<resources>{resources}</resources>\n\
         <build>{items}</build></model>"
    )
}

fn file(resources: &str, items: &str) -> Vec<u8> {
    archive(&[(ROOT, model("", resources, items).as_bytes())])
}

/// The unit square, whose two triangles have these attributes.
fn square(attributes: &str, [first, second]: [&str; 2]) -> String {
    format!(
        "<object {attributes}><mesh><vertices><vertex x='0' y='0' z='0'/>\
         <vertex x='1' y='0' z='0'/><vertex x='1' y='1' z='0'/><vertex x='0' y='1' z='0'/>\
         </vertices><triangles><triangle v1='0' v2='1' v3='2' {first}/>\
         <triangle v1='0' v2='2' v3='3' {second}/></triangles></mesh></object>"
    )
}

fn plain() -> String {
    square("id='1'", ["", ""])
}

fn group(attributes: &str, components: &[&str]) -> String {
    let components = String::from_iter(components.iter().map(|it| format!("<component {it}/>")));
    format!("<object {attributes}><components>{components}</components></object>")
}

fn names(mesh: &Mesh) -> Vec<&str> {
    mesh.parts().collect()
}

#[test]
fn components_apply_their_transforms_from_the_inside_out() {
    let turned = "objectid='1' transform='0 1 0 -1 0 0 0 0 1 5 0 0'";
    let resources = plain() + &group("id='2' name='A &amp; B'", &[turned]);
    let items = format!("<item objectid='2' transform='2 0 0 0 2 0 0 0 2 0 0 7'/>{ITEM}");
    let mesh = clean(file(&resources, &items));
    assert_eq!(mesh.positions().nth(2), Some([8.0, 2.0, 7.0]));
    assert_eq!(mesh.triangles(), [[0, 1, 2], [0, 2, 3], [4, 5, 6], [4, 6, 7]]);
    assert_eq!(names(&mesh), ["A & B", "object 1"]);
}

#[test]
fn a_mirror_keeps_faces_outward() {
    let mesh = clean(file(&plain(), "<item objectid='1' transform='-1 0 0 0 1 0 0 0 1 0 0 0'/>"));
    assert_eq!(mesh.triangles(), [[0, 2, 1], [0, 3, 2]]);
}

#[test]
fn other_models_are_found_in_any_spelling_and_take_the_roots_unit() {
    let rels = format!(
        "<Relationships><Relationship Type='{SCHEMAS}/2013/01/3dmodel' Target='/a/Root.xml'/>\
         </Relationships>"
    );
    let resources = group("id='1'", &["objectid='1' p:path='/3D/My%20Part.model'"]);
    let root = model("unit='centimeter' requiredextensions='p'", &resources, ITEM);
    let units =
        [("micron", 1e-4), ("millimeter", 0.1), ("inch", 2.54), ("foot", 30.48), ("meter", 100.0)];
    for (unit, length) in units {
        let part = model(&format!("unit='{unit}'"), &plain(), "");
        let files = [("_rels/.rels", &rels), ("a/root.xml", &root), ("3d/my part.model", &part)];
        let mesh = clean(archive(&files.map(|(name, text)| (name, text.as_bytes()))));
        assert!((mesh.bounds().unwrap()[1][0] / length - 1.0).abs() < 1e-12, "{unit}");
    }
}

#[test]
fn beams_are_lines() {
    let lattice =
        "<b:beamlattice><b:beams><b:beam v1='1' v2='3'/></b:beams></b:beamlattice></mesh>";
    let mesh = clean(file(&plain().replace("</mesh>", lattice), &ITEM.repeat(2)));
    assert_eq!(mesh.lines(), [[1, 3], [5, 7]]);
}

#[test]
fn an_unknown_extension_is_passed_over_unless_it_is_required() {
    let resources = plain().replace("<vertices>", "<vertices><q:vertex x='9' y='9' z='9'/>");
    assert_eq!(clean(file(&resources, ITEM)), clean(file(&plain(), ITEM)));
    warned(file("<object id='1'><q:booleanshape/></object>", ITEM), "`booleanshape` is not drawn");
    let text = model("requiredextensions='m q'", &plain(), ITEM);
    refused(archive(&[(ROOT, text.as_bytes())]), "the extension `urn:other` is required");
}

#[test]
fn it_reads_the_same_from_a_file_a_pipe_and_utf16() {
    let bytes = file(&plain(), ITEM);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.stl"), &bytes).unwrap();
    let text = format!("\u{feff}{}", model("", &plain(), ITEM));
    let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let mesh = Mesh::open(folder.path().join("a.stl")).unwrap();
    assert_eq!(mesh.format, "3MF");
    assert_eq!(Mesh::read(Trickle(&bytes), "in").unwrap().value, mesh.value);
    assert_eq!(clean(archive(&[(ROOT, &wide)])), mesh.value);
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    let cases = [
        ("v3='3'", "v3='4'", "3D/3dmodel.model, line 2: vertex 4 is used, but there are 4"),
        ("v3='3'", "v3='-1'", "`v3` must be from 0"),
        ("x='1'", "x='nan'", "`nan` is not finite"),
        ("x='1'", "", "the attribute `x` is missing"),
        ("<vertex ", "<vertx ", "`vertx` does not belong"),
        ("</mesh>", "", "line 2: the XML is damaged"),
        ("</model>", "", "line 3: the XML ends too soon"),
        ("<item ", "<item transform='1 0 0' ", "a transform needs 12 numbers"),
        ("<item ", "<item transform='1e308 0 0 1e308 1 0 0 0 1 0 0 0' ", "no finite position"),
        ("<item ", "<item p:path='/b.model' ", "the archive lacks `/b.model`"),
        ("id='1'", "id='2'", "object 1 is used, but is not defined"),
        ("</resources>", "<object id='1'/></resources>", "two objects have the id 1"),
        ("<model ", "<model unit='cubit' ", "`cubit` is not one of 3MF's units"),
    ];
    for (from, to, cause) in cases {
        let text = model("", &plain(), ITEM).replace(from, to);
        refused(archive(&[(ROOT, text.as_bytes())]), cause);
    }
}

#[test]
fn other_archives_are_named_for_what_they_are() {
    refused(archive(&[("xl/workbook.xml", b"")]), "this is a spreadsheet");
    refused(archive(&[("part.stl", b"")]), "this is a ZIP archive; unpack it");
    let bytes = file(&plain(), ITEM);
    let sandbox = Sandbox::with(&[("cut.3mf", &bytes[..bytes.len() - 30])]);
    assert_holds(&sandbox.run("info cut.3mf", 2), &["cut.3mf: this is not a whole ZIP archive"]);
}
