//! The JSON Schema of scenes, made from the forms that read them.

use serde_json::{Value as Json, json};

use super::form::{Field, table_schema};
use super::paint;
use super::shape::types;
use super::shape_type::ShapeType;
use super::transform::TransformStep;

fn scene() -> Json {
    let mut definitions = json!({ "transform": Vec::<TransformStep>::schema() });
    let mut cases = Vec::new();
    for shape_type in types() {
        let name = shape_type.name;
        let mut shape = table_schema(shape_type.keys());
        shape["properties"]["type"] = json!({ "const": name });
        // Style keys are the same for every type, so each is spelt out once.
        for key in
            shape_type.styles.iter().flat_map(|style| style.keys).chain(shape_type.effect_keys())
        {
            let shared = format!("style.{}", key.name);
            let reference = json!({ "$ref": format!("#/definitions/{shared}") });
            definitions[shared] = std::mem::replace(&mut shape["properties"][key.name], reference);
        }
        definitions[name] = shape;
        // Unlike `oneOf`, a test of `type` lets an editor report on the one shape that was meant.
        cases.push(json!({
            "if": { "properties": { "type": { "const": name } }, "required": ["type"] },
            "then": { "$ref": format!("#/definitions/{name}") },
        }));
    }
    let paints = paint::KINDS.map(|(name, kind)| {
        let mut schema = table_schema(paint::COMMON.keys.iter().chain(kind.keys));
        schema["properties"]["type"] = json!({ "const": name });
        schema
    });
    definitions["paint"] = json!({ "oneOf": paints });
    definitions["shape"] = json!({
        "type": "object",
        "properties": { "type": ShapeType::schema() },
        "required": ["type"],
        "allOf": cases,
    });
    let mut schema = table_schema(super::top::keys());
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "rastrum scene".into();
    schema["properties"]["$schema"] = String::schema();
    schema["not"] = json!({ "required": ["origin", "window"] });
    schema["definitions"] = definitions;
    schema
}

#[test]
fn the_committed_schema_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scene.schema.json");
    if std::env::var_os("RASTRUM_UPDATE_SCHEMA").is_some() {
        std::fs::write(path, format!("{:#}\n", scene())).unwrap();
    }
    let committed: Json = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert!(committed == scene(), "run this test with RASTRUM_UPDATE_SCHEMA=1 to renew {path}");
}
