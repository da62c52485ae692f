//! What an input holds, for `rastrum info`.

use serde_json::{Value, json};

use crate::formats::Loaded;
use crate::formats::registry::Content;
use crate::formats::svg::SVG;
use crate::scene::Scene;
use crate::scene::data::Data;
use crate::scene::mesh::Mesh;
use crate::scene::shape::Geometry;

impl Loaded<Content> {
    /// The JSON object that `rastrum info --json` prints: the format, counts, bounds and warnings.
    pub fn facts(&self) -> String {
        let own = match &self.value {
            Content::Mesh(mesh) => describe_mesh(mesh),
            Content::Scene(scene) if self.format == SVG => json!({ "size": scene.size }),
            Content::Scene(scene) => describe_scene(scene),
            Content::Data(data) => describe_data(data, self.format != "GeoJSON"),
        };
        let mut facts = serde_json::Map::from_iter([("format".into(), self.format.into())]);
        facts.extend(own.as_object().cloned().unwrap_or_default());
        facts.insert("warnings".into(), self.warnings.clone().into());
        Value::Object(facts).to_string()
    }
}

fn describe_mesh(mesh: &Mesh) -> Value {
    let (statistics, bounds) = (mesh.statistics(), mesh.bounds());
    json!({
        "triangles": mesh.triangles().len(),
        "faces": statistics.faces,
        "vertices": statistics.vertices,
        "edges": statistics.edges,
        "lines": mesh.lines().len(),
        "points": mesh.points().len(),
        "vertex_colors": !mesh.vertex_colors().is_empty(),
        "face_colors": !mesh.triangle_colors().is_empty(),
        "bounds": bounds.map(|[min, max]| json!({ "min": min, "max": max })),
        "size": bounds.map(|[min, max]| [0, 1, 2].map(|axis| max[axis] - min[axis])),
        "area": statistics.area,
        "closed": statistics.closed,
        "open_edges": statistics.open_edges,
        "volume": statistics.volume,
        "parts": Vec::from_iter(mesh.parts()),
    })
}

fn describe_scene(scene: &Scene) -> Value {
    let (mut shapes, mut lists) = (0, vec![&scene.shapes[..]]);
    while let Some(list) = lists.pop() {
        for shape in list {
            match &shape.geometry {
                Geometry::Group(members) => lists.push(members),
                _ => shapes += 1,
            }
        }
    }
    json!({
        "size": scene.size,
        "background": scene.background.to_string(),
        "aa": if scene.exact { json!("exact") } else { json!(scene.aa) },
        "shapes": shapes,
    })
}

fn describe_data(data: &Data, has_rows: bool) -> Value {
    let mut facts = json!({
        "columns": data.columns(),
        "as": data.kind().name(),
        "rows": data.row_count(),
        "bounds": data.bounds().map(|[min, max]| json!({ "min": min, "max": max })),
    });
    if let Some(facts) = facts.as_object_mut() {
        facts.retain(|name, _| has_rows || !["as", "rows"].contains(&name.as_str()));
    }
    facts
}
