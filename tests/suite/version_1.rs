//! Scenes of format version 1 must give the same pictures for ever.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rastrum::{Backend, Renderer, Scene};
use serde_json::Value;

/// It takes several, because `origin` excludes `window`, and `fov` excludes `height`.
const SCENES: [(&str, &str); 11] = [
    ("bulk.toml", "b838fa398a02b22d36a70d471e983189c299df310aad0b6c5fd8ad8a0fbe66b4"),
    ("calibrated.toml", "c4acd2b1185743f04fc669f314afc7223f306bd64bd580e9c9a35ff1eed594df"),
    ("exact.toml", "eedb1e49d92bf8d57bc2f6baf031b080252645261c9140333e51d610163f3a44"),
    ("figure.toml", "2f40428e10d3999603ddd59eb7e72423b0e92050e67a1261b6960e694e355bed"),
    ("labels.toml", "d3da4ba7e7d5bb63b956f229d8bc19bedbcb1a5ccd79f426a38d26d69309cb0d"),
    ("pixels.toml", "678af6693acefb0c7417a92b7b3449722c4c34d9de7c51c7c44501537bfbc39a"),
    ("plot.toml", "1ce919b22c982cd29907b8b68d0b4c7a734aca7ba602bbeb76247be2a021acb4"),
    ("sheet.toml", "f56a92dea2a2c92910603c11928f8e79c0a78a781849e391854014cc0c20b5fe"),
    ("studio.toml", "573d158d634c2d644e6417372b7ac410ec4ab684a016860661fcee72ae7ca64d"),
    ("table.toml", "716fd6075f36658b6d767318302441885aec2d2063ca7cb8f9ef0288cae56cf8"),
    ("window.json", "d220c1dfba380837e0e1540f43c4aa1b83002e73974fa6535052a7b9e93d46d1"),
];

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/version_1").join(name)
}

fn parse(name: &str) -> Value {
    let text = std::fs::read_to_string(path(name)).unwrap();
    serde_json::from_str(&text).unwrap_or_else(|_| toml::from_str(&text).unwrap())
}

/// Adds each key under `value` as `owner.key`. A shape's keys belong to its type and to `style`.
fn add_used(owner: &str, value: &Value, keys: &mut BTreeSet<String>) {
    value.as_array().into_iter().flatten().for_each(|item| add_used(owner, item, keys));
    let owners = value["type"].as_str().map_or(vec![owner], |name| vec![name, "style"]);
    for (key, inner) in value.as_object().into_iter().flatten() {
        keys.extend(owners.iter().map(|owner| format!("{owner}.{key}")));
        add_used(key, inner, keys);
    }
}

/// Adds each key that `schema` allows, named as [`add_used`] names it.
fn add_allowed(owner: &str, schema: &Value, keys: &mut BTreeSet<String>) {
    let table = schema.get("items").unwrap_or(schema);
    let owner = owner.trim_start_matches("style.");
    for (key, inner) in table["properties"].as_object().into_iter().flatten() {
        let is_shared = key == "transform" || inner.to_string().contains("definitions/style.");
        let owner = if is_shared || owner == "shape" { "style" } else { owner };
        keys.insert(format!("{owner}.{key}"));
        add_allowed(key, inner, keys);
    }
}

#[test]
fn the_scenes_use_every_key_of_the_schema() {
    let (mut used, mut allowed) = (BTreeSet::new(), BTreeSet::new());
    SCENES.iter().for_each(|(name, _)| add_used("scene", &parse(name), &mut used));
    let schema = parse("../../../docs/scene.schema.json");
    add_allowed("scene", &schema, &mut allowed);
    for (name, definition) in schema["definitions"].as_object().unwrap() {
        add_allowed(name, definition, &mut allowed);
    }
    for key in ["camera.fov", "transform.axis", "polygon.holes", "style.dash"] {
        assert!(allowed.contains(key), "{key} was not found in the schema");
    }
    assert_eq!(allowed.difference(&used).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[test]
fn the_scenes_give_their_pictures() {
    let renderer = Renderer::new(Backend::Reference).unwrap();
    let hash = |name| renderer.render(&Scene::open(path(name)).unwrap().value).unwrap().sha256();
    assert_eq!(SCENES.map(|(name, _)| hash(name)), SCENES.map(|(_, expected)| expected));
}
