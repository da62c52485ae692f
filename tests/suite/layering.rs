//! Which parts of the library may use which, as `docs/architecture.md` lays them out.

use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The files in `folder` whose code mentions any of `paths`.
fn users(folder: &str, paths: &[String]) -> Vec<PathBuf> {
    let mut files = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder));
    files.retain(|file| {
        let text = std::fs::read_to_string(file).unwrap();
        let untested = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let mut code = untested.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.any(|line| paths.iter().any(|path| line.contains(path)))
    });
    files
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let layers = [
        "geometry",
        "picture",
        "scene",
        "plot",
        "logo",
        "formats",
        "open",
        "plan",
        "aggregate",
        "raster",
        "renderer",
        "verify",
        "binding",
    ];
    for (index, layer) in layers.iter().enumerate() {
        let later = Vec::from_iter(layers[index + 1..].iter().map(|it| format!("crate::{it}::")));
        assert_eq!(users(layer, &later), [] as [PathBuf; 0], "{layer}");
    }
    assert!(!users("plan", &["crate::scene::".into()]).is_empty());
}

#[test]
fn no_back_end_uses_another() {
    let back_ends = ["cpu", "gpu", "reference"];
    for folder in ["cpu", "gpu", "reference", "rules"] {
        let others = back_ends.iter().filter(|&&other| other != folder);
        let paths = Vec::from_iter(
            others.flat_map(|it| [":", "{", " "].map(|before| format!("{before}{it}::"))),
        );
        assert_eq!(users(&format!("raster/{folder}"), &paths), [] as [PathBuf; 0], "{folder}");
    }
}
