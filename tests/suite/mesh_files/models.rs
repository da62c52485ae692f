//! Models from other projects, in a folder whose `MANIFEST.tsv` gives their counts and bounds.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

use super::textures::assert_vector_code_changes_nothing;
use crate::support::rastrum;

fn folder() -> PathBuf {
    let folder = std::env::var_os("RASTRUM_MODELS").expect("RASTRUM_MODELS is set");
    Path::new(&folder).canonicalize().unwrap()
}

#[test]
#[ignore = "needs RASTRUM_MODELS, a folder of models with a MANIFEST.tsv"]
fn every_row_holds() {
    let manifest = fs::read_to_string(folder().join("MANIFEST.tsv")).unwrap();
    let rows = Vec::from_iter(manifest.lines().skip(1));
    assert!(!rows.is_empty());
    let failure = |row: &&str| {
        let cells = Vec::from_iter(row.split('\t'));
        check(&cells).err().map(|cause| format!("{}: {}", cells[0], cause.trim_end()))
    };
    let failures: Vec<_> = rows.par_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{} rows fail:\n{}", failures.len(), failures.join("\n"));
}

/// A row has a file, `ok` or `refuse`, its triangles, its points, and the six numbers of its bounds.
fn check(cells: &[&str]) -> Result<(), String> {
    let (scratch, path) = (tempfile::tempdir().unwrap(), folder().join(cells[0]));
    let run = |command: &str, options: &[&str], status| {
        let arguments = [&[command, path.to_str().unwrap()], options].concat();
        let output = rastrum(scratch.path(), &arguments);
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        let is_expected = output.status.code() == Some(status);
        if is_expected { Ok(output.stdout) } else { Err(format!("{}: {said}", output.status)) }
    };
    let small = ["--size", "64", "--backend", "cpu", "--background", "transparent", "-o", "a.png"];
    if cells[1] == "refuse" {
        return run("render", &small, 2).map(drop);
    }
    let facts: Value = serde_json::from_slice(&run("info", &["--json"], 0)?).unwrap();
    for (key, expected) in [("triangles", cells[2]), ("points", cells[3])] {
        if expected != "-" && facts[key] != expected.parse::<u64>().unwrap() {
            return Err(format!("{} {key}, not {expected}", facts[key]));
        }
    }
    let expected = Vec::from_iter(cells[4..10].iter().map(|cell| cell.parse::<f64>().unwrap()));
    let size = (0..3).map(|axis| expected[axis + 3] - expected[axis]).fold(0.0, f64::max);
    for (index, expected) in expected.iter().enumerate() {
        let found = facts["bounds"][["min", "max"][index / 3]][index % 3].as_f64();
        if !found.is_some_and(|found| (found - expected).abs() <= 1e-6 * size) {
            return Err(format!("the bounds are {}", facts["bounds"]));
        }
    }
    run("render", &small, 0)?;
    let image = rastrum::Image::open(scratch.path().join("a.png")).unwrap();
    let drawn = image.pixels().iter().filter(|pixel| pixel.a > 0).count();
    if drawn < 16 { Err(format!("only {drawn} pixels are drawn")) } else { Ok(()) }
}

#[test]
#[ignore = "needs RASTRUM_MODELS, a folder of models with a MANIFEST.tsv"]
fn every_jpeg_decodes_alike_on_any_processor() {
    let pattern = format!("{}/*/*.jp*g", glob::Pattern::escape(folder().to_str().unwrap()));
    let paths = Vec::from_iter(glob::glob(&pattern).unwrap().map(Result::unwrap));
    assert!(!paths.is_empty());
    paths.par_iter().for_each(|path| assert_vector_code_changes_nothing(&fs::read(path).unwrap()));
}
