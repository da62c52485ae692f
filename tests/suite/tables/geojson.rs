//! GeoJSON.

use serde_json::{Value, json};

use super::{cpu, open};
use crate::random::Random;
use crate::sandbox::assert_holds;

fn collection(features: impl IntoIterator<Item = (Value, Value)>) -> Vec<u8> {
    let feature = |(properties, geometry)| json!({"geometry": geometry, "properties": properties, "type": "Feature"});
    let features: Vec<Value> = features.into_iter().map(feature).collect();
    json!({"features": features, "type": "FeatureCollection"}).to_string().into()
}

#[test]
fn neighbours_neither_overlap_nor_leave_a_seam() {
    // Some corners lie on pixels' centres.
    let corner = |[x, y]: [u64; 2]| {
        let mut random = Random(8 * x + y);
        [x, y].map(|it| {
            8.0 * it as f64
                + if it % 5 == 0 { 0.0 } else { (random.between(-6.0, 6.0)).round() / 2.0 }
        })
    };
    let cell = |index: u64| {
        let ring = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
            .map(|[x, y]| corner([index % 5 + x, index / 5 + y]));
        (json!({"n": index}), json!({"type": "Polygon", "coordinates": [ring]}))
    };
    let scene =
        open(&collection((0..25).map(cell)), [40, 40], |it| it.table.value = Some("n".into()))
            .unwrap()
            .value;
    let grid = cpu().grid(&scene).unwrap();
    assert_eq!(grid.counts().values, [1; 1600]);
    assert_eq!(
        [0, 39, 1560, 20 * 40 + 20].map(|pixel| grid.values().values[pixel]),
        [20.0, 24.0, 0.0, 12.0]
    );
}

#[test]
fn every_geometry_draws() {
    let square =
        |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high], [low, low]];
    let members = [
        json!({"type": "MultiPoint", "coordinates": [[9.5, 0.5, 7], [9.5, 2.5]]}),
        json!({"type": "Point", "coordinates": [10, 10]}),
    ];
    let text = collection([
        (
            json!({"k": "area"}),
            json!({"type": "MultiPolygon", "coordinates": [[square(0.0, 5.0), square(1.0, 3.0)]]}),
        ),
        (
            json!({"k": "line"}),
            json!({"type": "MultiLineString", "coordinates": [[[0, 7], [3, 7]], [[0, 9], [1, 9]]]}),
        ),
        (json!({"k": "point"}), json!({"type": "GeometryCollection", "geometries": members})),
        (json!({"k": "point"}), Value::Null),
        (Value::Null, json!({"type": "Point", "coordinates": [0, 0]})),
    ]);
    let loaded = open(&text, [10, 10], |it| it.table.by = Some("K".into())).unwrap();
    assert_eq!(
        loaded.warnings,
        ["table: skipped 2 of 5 features, with no geometry or a missing value"]
    );
    let counts = cpu().grid(&loaded.value).unwrap().counts().values;
    assert_eq!(
        [0, 1, 2].map(|channel| counts.iter().skip(channel).step_by(3).sum::<u32>()),
        [21, 6, 3]
    );

    let lines = format!("\u{feff}{}\r\n{}\r\n", members[0], members[1]);
    let grid = cpu().grid(&open(lines.as_bytes(), [4, 4], |_| {}).unwrap().value).unwrap();
    assert_eq!(grid.counts().values.iter().sum::<u32>(), 3);
}

#[test]
fn a_mistake_has_its_place() {
    let point = json!({"type": "Point", "coordinates": [1, 2]});
    let with = |properties: Value, geometry: Value| {
        collection([(json!({"v": 1}), point.clone()), (properties, geometry)])
    };
    let good = with(json!({"v": 1}), point.clone());
    for (text, name, parts) in [
        (
            with(json!({"v": "high"}), point.clone()),
            "v",
            ["features[1]", "\"high\" in `v` is not a number"],
        ),
        (
            with(json!({"v": 2}), json!({"type": "Pint", "coordinates": [1, 2]})),
            "v",
            ["features[1]", "did you mean `Point`?"],
        ),
        (
            with(json!({"v": 2}), json!({"type": "LineString", "coordinates": [1, 2]})),
            "v",
            ["features[1]", "expected a position"],
        ),
        (good[..good.len() - 3].into(), "v", ["line 1, column", "malformed"]),
        (good.clone(), "w", ["table", "unknown property `w`"]),
    ] {
        let error = open(&text, [4, 4], |it| it.table.value = Some(name.into())).unwrap_err();
        assert_holds(&error.to_string(), &parts);
    }
}
