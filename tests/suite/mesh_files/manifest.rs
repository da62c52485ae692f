//! Files from other projects, in a folder whose `MANIFEST.tsv` gives their counts and bounds.

use std::fs;
use std::path::PathBuf;

use rastrum::Mesh;

#[test]
#[ignore = "needs RASTRUM_MESHES, a folder of meshes with a MANIFEST.tsv"]
fn every_row_of_the_manifest_holds() {
    let folder = PathBuf::from(std::env::var_os("RASTRUM_MESHES").expect("RASTRUM_MESHES is set"));
    let manifest = fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    assert!(manifest.lines().count() > 1);
    for row in manifest.lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        let (name, path) = (cells[0], folder.join(cells[0]));
        let streamed = Mesh::read(fs::File::open(&path).unwrap(), "-");
        if cells[1] == "refuse" {
            assert!(Mesh::open(&path).unwrap_err().place().is_some(), "{name}");
            assert!(streamed.is_err(), "{name}");
            continue;
        }
        let mesh = Mesh::open(&path).unwrap().value;
        assert_eq!(streamed.unwrap().value.triangles(), mesh.triangles(), "{name}");
        assert_eq!(mesh.triangles().len().to_string(), cells[2], "{name}");
        let statistics = mesh.statistics();
        assert!(cells[3] == "-" || statistics.vertices.to_string() == cells[3], "{name}");

        let near = |found: f64, expected: &str, share: f64| {
            let expected: f64 = expected.parse().unwrap();
            assert!((found - expected).abs() <= share * expected.abs(), "{name}: {found}");
        };
        assert_eq!(mesh.bounds().is_none(), cells[4] == "-", "{name}");
        for (found, expected) in mesh.bounds().into_iter().flatten().flatten().zip(&cells[4..]) {
            near(found, expected, 1e-7);
        }
        if let Some((_, rest)) = cells[10].split_once("true area ") {
            near(statistics.area, rest.split(';').next().unwrap(), 1e-5);
        }
    }
}
