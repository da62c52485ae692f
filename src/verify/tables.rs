//! The suite's scenes with values, categories and series.

use crate::{CsvOptions, Data, DataKind, Reduce, Result, Scene, Shape};

const MAP: &str = r#"{"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"v": 1.5}, "geometry": {"type": "Polygon", "coordinates":
        [[[0, 0], [9, 1], [6, 4], [8, 9], [1, 7]], [[2, 2], [4, 3], [3, 5]]]}},
    {"type": "Feature", "properties": {"v": -4}, "geometry": {"type": "Polygon", "coordinates":
        [[[9, 1], [13, 5], [8, 9], [6, 4]]]}},
    {"type": "Feature", "properties": {"v": 7}, "geometry": {"type": "LineString", "coordinates":
        [[0, 9], [7, 2], [13, 8]]}}]}"#;

pub(super) fn scenes() -> Result<Vec<(String, Scene)>> {
    let row = |row: u64| {
        let [x, y, value] = [7 * row % 401, row * row / 90 % 283, row * row % 1009];
        format!("{},{},{}e-3,{}\n", x.abs_diff(200), y.abs_diff(140), value as i64 - 400, row % 7)
    };
    let text = String::from_iter(["x,y,v,k\n".into()].into_iter().chain((0..3000).map(row)));
    let read = |text: &str, options: CsvOptions| {
        Data::read(text.as_bytes(), "table", &options).map(|it| it.value)
    };
    let named = |name: &str| Some(name.to_owned());
    let valued = CsvOptions { value: named("v"), ..CsvOptions::default() };
    let series = CsvOptions { series: named("k"), ..valued.clone() };
    let sorted = CsvOptions { by: named("k"), ..CsvOptions::default() };
    let all = [
        ("the mean of points, as a figure", read(&text, valued.clone())?.axes()),
        ("the sum of series", read(&text, series.clone())?.reduce(Reduce::Sum)),
        ("the minimum of series", read(&text, series)?.reduce(Reduce::Min)),
        ("the maximum of polygons", read(MAP, valued)?.reduce(Reduce::Max)),
        (
            "a polyline by category",
            read(&text, CsvOptions { kind: Some(DataKind::Polyline), ..sorted })?,
        ),
    ];
    let scene = |data: Data| Scene { shapes: vec![Shape::data(data)], ..Scene::new(200, 140) };
    Ok(all.map(|(name, data)| (name.into(), scene(data))).into())
}
