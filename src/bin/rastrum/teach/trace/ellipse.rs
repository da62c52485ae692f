//! `rastrum trace ellipse`.

use std::collections::HashSet;

use rastrum::ellipse_pixels;
use rastrum::glam::{IVec2, UVec2};

use super::circle::{ideal, mirrors};
use super::report::{Light, Report, TraceStep, json_pixels};
use crate::teach::table::{Cell, Table, row};
use crate::terminal::counted;

/// Up to here, decisions are exact in an f64.
const LARGEST_RADIUS: u32 = 32_767;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The radii along x and y, in whole pixels
    #[arg(value_name = "A,B", value_parser = radii)]
    radii: UVec2,
    /// The centre
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = super::pixel)]
    center: IVec2,
}

fn radii(text: &str) -> Result<UVec2, String> {
    let (a, b) = text.split_once(',').ok_or("expected two radii, such as 8,6")?;
    let radius = super::whole::<0, LARGEST_RADIUS>;
    Ok(UVec2::new(radius(a)?, radius(b)?))
}

/// The textbook's loop: each pixel after the first, with its region and the decision that chose it.
fn two_regions(radii: UVec2) -> Vec<(usize, f64, IVec2)> {
    let [a, b] = radii.to_array().map(i128::from);
    let (aa, bb, mut x, mut y) = (a * a, b * b, 0, b);
    let mut steps = Vec::new();
    // Four times the decision is whole.
    let mut plot = |region, p: i128, x, y| {
        steps.push((region, p as f64 / 4.0, IVec2::new(x as i32, y as i32)))
    };
    let mut p = 4 * bb - 4 * aa * b + aa;
    while bb * x < aa * y {
        (x, y) = (x + 1, y - i128::from(p >= 0));
        plot(1, p, x, y);
        p += 4 * (2 * bb * x + bb - if p >= 0 { 2 * aa * y } else { 0 });
    }
    p = bb * (2 * x + 1).pow(2) + 4 * aa * (y - 1).pow(2) - 4 * aa * bb;
    while y > 0 {
        (x, y) = (x + i128::from(p <= 0 && a > 0), y - 1);
        plot(2, p, x, y);
        p += 4 * (aa - 2 * aa * y + if p <= 0 { 2 * bb * x } else { 0 });
    }
    steps
}

pub fn trace(&Arguments { radii, center }: &Arguments) -> Report {
    let UVec2 { x: a, y: b } = radii;
    let title = format!("Midpoint ellipse of radii {a} and {b} about {}", Cell::from(center));
    let notes = vec![
        format!(
            "Starts at (0, {b}). p is b²x² + a²y² − a²b² at the midpoint between the two candidates."
        ),
        "Region 1, while 2b²x < 2a²y: x += 1, and y -= 1 if p ≥ 0.".into(),
        "Region 2, until y = 0: y -= 1, and x += 1 if p ≤ 0. So a tie steps both.".into(),
    ];
    let mut report = Report { title, notes, ..Report::default() };
    report.note_center(center);
    report.drawing.ideal = (ideal(center, radii.as_dvec2()), "ideal ellipse");
    report.drawing.marks = ["textbook only", "drawn rule only"];
    let headings = ["region", "k", "p", "offset", "pixel", "2b²x", "2a²y", "note"];
    report.tables.push(("steps", Table::new("", &headings)));

    let drawn = ellipse_pixels([0, 0], radii.into()).map(IVec2::from);
    let mut drawn: HashSet<IVec2> = drawn.filter(|pixel| pixel.min_element() >= 0).collect();
    let (mut differing, mut counts) = (Vec::new(), [0_usize; 3]);
    for (region, p, offset) in
        [(0, 0.0, IVec2::new(0, b as i32))].into_iter().chain(two_regions(radii))
    {
        let (pixel, differs) = (center + offset, !drawn.remove(&offset));
        let note = if differs {
            "not lit by the drawn rule"
        } else if region == 0 {
            "start"
        } else {
            ""
        };
        let decided = (region > 0).then_some(region);
        let [across, down] = [(b, offset.x), (a, offset.y)]
            .map(|(radius, value)| 2 * i64::from(radius).pow(2) * i64::from(value));
        let shown = (center != IVec2::ZERO).then_some(offset);
        let row = row![
            decided,
            decided.map(|_| counts[region]),
            decided.map(|_| p),
            shown,
            pixel,
            across,
            down,
            note
        ];
        let images = mirrors(offset).map(|image| (center + image, Light::Mirrored));
        report.step(
            row,
            images.into_iter().chain([(pixel, Light::marked_if(differs))]).collect(),
            None,
        );
        report.pixels.push(pixel);
        report.decisions.extend(decided.map(|_| p));
        differing.extend(differs.then_some(pixel));
        counts[region] += 1;
    }

    let mut missed: Vec<IVec2> = drawn.into_iter().map(|offset| center + offset).collect();
    missed.sort_by_key(|pixel| (pixel.x, -pixel.y));
    report.notes.push(match missed.len() + differing.len() {
        0 => "These are the pixels that rastrum draws.".into(),
        count => format!(
            "This differs at {} from the drawn rule: the nearest pixel in every row and column.",
            counted(count as u64, "pixel")
        ),
    });
    report.facts.insert("differing".into(), json_pixels(differing));
    if !missed.is_empty() {
        let mut table = Table::new("Lit by the drawn rule, and missed here", &["pixel"]);
        table.rows = missed.iter().map(|&pixel| row![pixel]).collect();
        let pixels = missed.iter().map(|&pixel| (pixel, Light::Missing)).collect();
        report.drawing.steps.push(TraceStep { caption: table.title.clone(), pixels, sample: None });
        report.tables.push(("missed", table));
    }
    report
}
