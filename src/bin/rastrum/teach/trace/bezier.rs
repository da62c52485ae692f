//! `rastrum trace bezier`.

use rastrum::glam::DVec2;
use rastrum::{Result, bezier_point, bezier_weights};

use super::report::{Light, Report};
use crate::teach::table::{Cell, Table, json_numbers, row};
use crate::terminal::{bad, counted};

const MOST_POINTS: usize = 64;
/// How many lines stand in for the ideal curve.
const SMOOTH_STEPS: u32 = 400;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The control points, each X,Y
    #[arg(value_name = "POINT", required = true, value_parser = super::point)]
    points: Vec<DVec2>,
    /// How many even steps u takes from 0 to 1
    #[arg(long, value_name = "N", default_value = "10", value_parser = super::whole::<1, 10_000>)]
    steps: u32,
}

pub fn trace(Arguments { points, steps }: &Arguments) -> Result<Report> {
    if !(2..=MOST_POINTS).contains(&points.len()) {
        return Err(bad(format!("a traced curve needs 2 to {MOST_POINTS} control points")));
    }
    let degree = points.len() - 1;
    let controls: Vec<[f64; 2]> = points.iter().map(DVec2::to_array).collect();
    let walk = |steps: u32| {
        let parameters = (0..=steps).map(move |step| f64::from(step) / f64::from(steps));
        parameters.filter_map(|u| Some((u, DVec2::from(bezier_point(&controls, u)?))))
    };
    let notes = vec![
        format!(
            "Starts at P0 = {}. u goes from 0 to 1 in {}.",
            Cell::from(points[0]),
            counted((*steps).into(), "step")
        ),
        format!(
            "The point is the sum of Bk·Pk, where Bk = C({degree}, k) u^k (1 − u)^({degree} − k)."
        ),
        "Its pixel is floor(v + ½), so a tie goes to the larger coordinate.".into(),
    ];
    let mut report =
        Report { title: format!("Bézier curve of degree {degree}"), notes, ..Report::default() };
    let mut table = Table::new("", &["u", "point", "pixel"]);
    table.columns.splice(1..1, (0..=degree).map(|k| format!("B{k}")));
    report.tables.push(("steps", table));
    for (u, point) in walk(*steps) {
        let pixel = super::nearest(point);
        let mut row = row![u, point, pixel];
        row.splice(1..1, bezier_weights(degree, u).into_iter().map(Cell::from));
        report.step(row, vec![(pixel, Light::Traced)], Some(point));
        report.pixels.push(pixel);
        report.decisions.extend((u > 0.0).then_some(u));
    }
    report.facts.insert(
        "points".into(),
        walk(*steps).map(|(_, point)| json_numbers(point.to_array())).collect(),
    );
    report.drawing.ideal = (walk(SMOOTH_STEPS).map(|(_, point)| point).collect(), "curve");
    report.drawing.guides = (vec![points.clone()], "control polygon");
    report.drawing.named_points =
        (0..).zip(points).map(|(k, &point)| (point, format!("P{k}"))).collect();
    Ok(report)
}
