//! `rastrum info`.

use std::path::Path;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_holds};
use crate::support::rastrum;

fn info(folder: &Path, arguments: &[&str]) -> String {
    let output = rastrum(folder, &[&["info"], arguments].concat());
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn facts(name: &str, content: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    serde_json::from_str(&info(folder.path(), &[name, "--json"])).unwrap()
}

#[test]
fn info_measures_a_mesh() {
    let found =
        facts("a.obj", "mtllib b.mtl\nv 0 0 1\nv 2 0 1\nv 2 3 1\nv 0 3 1\nv 9 9 9\nf 1 2 3 4");
    let expected = json!({
        "format": "OBJ", "triangles": 2, "faces": 1, "vertices": 4, "edges": 4, "lines": 0,
        "points": 0, "vertex_colors": false, "face_colors": false,
        "bounds": { "min": [0.0, 0.0, 1.0], "max": [2.0, 3.0, 1.0] }, "size": [2.0, 3.0, 0.0],
        "area": 6.0, "closed": false, "open_edges": 4, "volume": null, "parts": [],
        "warnings": ["a.obj: the material library `b.mtl` was not found; its colours are ignored"],
    });
    assert_eq!(found, expected);
    let text = info(Path::new("."), &["builtin:octahedron"]);
    assert!(text.contains("bounds         (-1, -1, -1) to (1, 1, 1)\n"), "{text}");
    assert!(text.ends_with("volume         1.333333\n"), "{text}");
}

#[test]
fn info_names_the_parts() {
    let objects = String::from_iter((0..60).map(|part| format!("o bolt {part}\nf 1 2 3\n")));
    let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{objects}");
    assert_eq!(facts("a.obj", &text)["parts"][59], "bolt 59");
    let said = Sandbox::with(&[("a.obj", text.as_bytes())]).run("info a.obj", 0);
    assert_holds(&said, &["\nparts          bolt 0, bolt 1, ", "bolt 49, and 10 more\n"]);
}

#[test]
fn info_takes_an_empty_mesh_and_a_scene() {
    let empty = facts("a.stl", "solid\nendsolid");
    assert_eq!((&empty["triangles"], &empty["bounds"]), (&json!(0), &Value::Null));
    let circle = "{ type = 'circle', center = [1, 1], radius = 1 }";
    let shapes = format!("[{circle}, {{ type = 'group', shapes = [{circle}, {circle}] }}]");
    let scene = facts("a.toml", &format!("size = [4, 3]\nshapes = {shapes}"));
    assert_eq!((&scene["size"], &scene["shapes"]), (&json!([4, 3]), &json!(3)));
}

#[test]
fn info_lists_the_columns_of_a_table() {
    let expected = json!({
        "format": "CSV", "columns": ["1", "town", "lat", "lon"], "as": "points", "rows": 2,
        "bounds": { "min": [2.0, 1.0], "max": [4.0, 3.0] }, "warnings": [],
    });
    assert_eq!(facts("a.csv", ",town,lat,lon\n0,Ely,1,2\n1,Rye,3,4\n"), expected);
    assert_eq!(facts("a.csv", "1,2,3\n")["columns"], json!(["1", "2", "3"]));
    let text = Sandbox::with(&[("a.csv", b"x,y,\x1b[2J\n1,2,3\n")]).run("info a.csv", 0);
    assert_holds(&text, &["\ncolumns        x, y, \u{fffd}[2J\n"]);
    let text = Sandbox::with(&[("a.csv", b"day,y\n1 Mar 2024,0.1\n")]).run("info a.csv", 0);
    assert_holds(&text, &["(1709251200, 0.1) to"]);
}

#[test]
fn info_prints_tables() {
    let table = |arguments: &[&str]| info(Path::new("."), arguments);
    let vertices = table(&["builtin:cube", "--table", "vertices"]);
    assert!(vertices.starts_with("vertex\tx\ty\tz\n0\t-1\t-1\t-1\n1\t1\t-1\t-1\n"), "{vertices}");
    let facets = table(&["builtin:cube", "--table", "facets"]);
    assert_eq!(facets.lines().count(), 7);
    assert!(facets.contains("\t0 2 3 1\n"), "{facets}");
    let edges = table(&["builtin:teapot", "--table", "edges", "--json"]);
    let edges: Vec<[u32; 2]> = serde_json::from_str(&edges).unwrap();
    assert_eq!(edges, rastrum::Mesh::open("builtin:teapot").unwrap().value.edges());
}
