//! `rastrum trace polygon`.

use rastrum::glam::DVec2;
use rastrum::{FillRule, Result};
use serde_json::Value;

use super::corners::{edges, turn};
use super::report::Report;
use super::split::{Method, Split};
use crate::flags::values::one_of;
use crate::teach::graph_paper;
use crate::teach::table::{Cell, Table, json_numbers, row};
use crate::terminal::{bad, counted};

const MOST_CORNERS: usize = 500;
/// The longest side of the box round a polygon.
const LONGEST_SIDE: f64 = 1024.0;
/// More corners than this go unnamed in the picture.
const MOST_NAMES: usize = 30;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The corners, each X,Y
    #[arg(value_name = "POINT", required = true, value_parser = super::point)]
    points: Vec<DVec2>,
    /// Which parts of a self-crossing outline are inside
    #[arg(long, default_value = "nonzero", ignore_case = true, value_parser = one_of(FillRule::ALL, FillRule::name))]
    rule: FillRule,
}

/// Whether no edge meets another, but for its neighbours at their corners.
fn is_simple(corners: &[DVec2]) -> bool {
    let edges: Vec<_> = edges(corners).collect();
    let holds =
        |[a, b]: [DVec2; 2], point| turn(a, point, b) == 0.0 && (a - point).dot(b - point) <= 0.0;
    let parts = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| turn(a, b, c) * turn(a, b, d) < 0.0;
    let follows = |first: usize, second: usize| (first + 1) % edges.len() == second;
    (0..edges.len()).all(|one| {
        (0..edges.len()).filter(|&other| other != one).all(|other| {
            let crosses = parts(edges[one], edges[other]) && parts(edges[other], edges[one]);
            !crosses && (follows(one, other) || !holds(edges[one], edges[other][0]))
        })
    })
}

pub fn trace(arguments: &Arguments) -> Result<Report> {
    let mut corners = arguments.points.clone();
    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }
    let count = corners.len();
    if !(3..=MOST_CORNERS).contains(&count) {
        return Err(bad(format!("a traced polygon needs 3 to {MOST_CORNERS} different corners")));
    }
    let [low, high] = graph_paper::bounds(corners.iter().copied());
    if (high - low).max_element() > LONGEST_SIDE {
        return Err(bad(format!("a traced polygon may be at most {LONGEST_SIDE} pixels across")));
    }

    let mut table = Table::new("Edges", &["edge", "from", "to", "vector", "cross product", "turn"]);
    let mut crosses = Vec::new();
    for (index, [from, to]) in edges(&corners).enumerate() {
        let cross = turn(from, to, corners[(index + 2) % count]);
        let side = if cross > 0.0 {
            "left"
        } else if cross < 0.0 {
            "right"
        } else {
            "none"
        };
        table.rows.push(row![format!("E{index}"), from, to, to - from, cross, side]);
        crosses.push(cross);
    }
    let is_simple = is_simple(&corners);
    let is_mixed =
        crosses.iter().any(|&cross| cross > 0.0) && crosses.iter().any(|&cross| cross < 0.0);
    let area: f64 = edges(&corners).map(|[from, to]| (from - low).perp_dot(to - low) / 2.0).sum();
    let (kind, verdict) = match (is_simple, is_mixed) {
        _ if crosses.iter().all(|&cross| cross == 0.0) => {
            ("Flat", "All are 0: the corners lie on one line.")
        }
        (false, _) => {
            ("Self-crossing", "The outline meets itself, so it is not convex, and is not split.")
        }
        (true, true) => ("Concave", "Their signs differ, so it is concave."),
        (true, false) => ("Convex", "No two have opposite signs, so it is convex."),
    };
    let mut report =
        Report { title: format!("{kind} polygon of {count} corners"), ..Report::default() };
    report.notes = vec![
        format!(
            "Starts at P0 = {}, with y up. Each cross product is of an edge and the next.",
            Cell::from(corners[0])
        ),
        verdict.into(),
    ];
    report.facts.insert("convex".into(), (is_simple && !is_mixed).into());
    report.facts.insert("cross_products".into(), json_numbers(crosses));
    report.tables.push(("edges", table));
    report.drawing.ideal = (corners.iter().chain(&corners[..1]).copied().collect(), "outline");
    if count <= MOST_NAMES {
        report.drawing.named_points =
            (0..).zip(&corners).map(|(k, &point)| (point, format!("P{k}"))).collect();
    }
    if is_simple && is_mixed {
        let mut counterclockwise = corners.clone();
        if area < 0.0 {
            counterclockwise[1..].reverse();
            report
                .notes
                .push("The corners run clockwise, so the splits take them in reverse.".into());
        }
        split(&mut report, &counterclockwise);
    }
    super::spans::scan(&mut report, &corners, arguments.rule);
    Ok(report)
}

fn split(report: &mut Report, corners: &[DVec2]) {
    let mut parts = Table::new("Convex parts", &["method", "part", "corners"]);
    for (method, name, key) in [
        (Method::Vector, "vector", "vector_method"),
        (Method::Rotational, "rotational", "rotational_method"),
    ] {
        let split = Split::of(corners, method);
        for (number, part) in (1_usize..).zip(&split.parts) {
            let corners: Vec<_> =
                part.iter().map(|&corner| Cell::from(corner).to_string()).collect();
            parts.rows.push(row![name, number, corners.join(" ")]);
        }
        let listed = |part: &Vec<DVec2>| {
            part.iter().map(|corner| json_numbers(corner.to_array())).collect::<Value>()
        };
        report.facts.insert(format!("{name}_parts"), split.parts.iter().map(listed).collect());
        report.notes.push(format!(
            "The {name} method splits it into {}.",
            counted(split.parts.len() as u64, "convex part")
        ));
        report.drawing.guides = (split.cuts, "cut");
        report.tables.push((key, split.working));
    }
    report.tables.push(("parts", parts));
}
