//! Filling a polygon, scan line by scan line.

use rastrum::FillRule;
use rastrum::glam::{DVec2, IVec2};
use serde_json::json;

use super::corners::edges;
use super::report::{Light, Report, TraceStep};
use crate::teach::graph_paper;
use crate::teach::table::{Cell, Table, row};

/// The renderer rounds a corner to this fraction of a pixel.
const SUBPIXELS: f64 = 256.0;

pub fn scan(report: &mut Report, corners: &[DVec2], rule: FillRule) {
    let corners: Vec<_> =
        corners.iter().map(|&corner| (corner * SUBPIXELS + 0.5).floor() / SUBPIXELS).collect();
    let [low, high] = graph_paper::bounds(corners.iter().copied());
    // The first pixel whose centre is at or past `value`.
    let first_from = |value: f64| (value - 0.5).ceil() as i32;
    let mut table = Table::new("Scan lines", &["row", "y", "crossings", "spans"]);
    let mut all_spans = Vec::new();
    for y in first_from(low.y)..first_from(high.y) {
        let level = f64::from(y) + 0.5;
        let crossed = edges(&corners).filter(|[from, to]| (from.y <= level) != (to.y <= level));
        let mut crossings: Vec<(f64, i32)> = crossed
            .map(|[from, to]| {
                let x = from.x + (level - from.y) * (to.x - from.x) / (to.y - from.y);
                (x, if from.y < to.y { 1 } else { -1 })
            })
            .collect();
        crossings.sort_by(|left, right| left.0.total_cmp(&right.0));
        let (mut spans, mut winding) = (Vec::<[i32; 2]>::new(), 0);
        for pair in crossings.windows(2) {
            winding += pair[0].1;
            let is_inside = if rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 };
            let [first, last] = [first_from(pair[0].0), first_from(pair[1].0) - 1];
            match spans.last_mut() {
                _ if !is_inside || last < first => {}
                Some(span) if span[1] + 1 == first => span[1] = last,
                _ => spans.push([first, last]),
            }
        }
        let xs: Vec<_> = crossings.iter().map(|&(x, _)| Cell::from(x).to_string()).collect();
        let runs: Vec<_> = spans.iter().map(|[first, last]| format!("{first} to {last}")).collect();
        let (xs, runs) = (xs.join(", "), runs.join(", "));
        let pixels =
            spans.iter().flat_map(|&[first, last]| (first..=last).map(|x| IVec2::new(x, y)));
        report.pixels.extend(pixels.clone());
        report.drawing.steps.push(TraceStep {
            caption: format!("y = {level} crosses at x = {xs}"),
            pixels: pixels.map(|pixel| (pixel, Light::Traced)).collect(),
            sample: None,
        });
        table.rows.push(row![i64::from(y), level, xs, runs]);
        all_spans.extend(spans.iter().map(|[first, last]| json!([y, first, last])));
    }
    report.notes.push(format!(
        "A pixel is filled if its centre, (x + ½, y + ½), is inside by the {rule} rule."
    ));
    report.notes.push(
        "A tie, a centre on an edge, goes to the side with the larger x, or else the larger y."
            .into(),
    );
    report.drawing.offset = 0.5;
    report.facts.insert("spans".into(), all_spans.into());
    report.tables.push(("scan_lines", table));
}
