//! `rastrum trace circle`.

use std::collections::HashSet;

use rastrum::glam::{DVec2, IVec2};
use rastrum::{Result, Transform, ellipse_pixels};

use super::MOST_STEPS;
use super::report::{Light, Report, json_pixels};
use crate::teach::table::{Cell, Table, row};
use crate::terminal::counted;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The radius, in whole pixels
    #[arg(value_name = "R", value_parser = super::whole::<0, MOST_STEPS>)]
    radius: u32,
    /// The centre
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = super::pixel)]
    center: IVec2,
    /// How the pixels are chosen
    #[arg(long, default_value = "midpoint", ignore_case = true)]
    algorithm: Algorithm,
    /// The parametric form's steps in the octant [default: about one for each pixel]
    #[arg(long, value_name = "N", value_parser = super::whole::<1, MOST_STEPS>)]
    steps: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// From (0, r), with d₀ = 1 − r
    Midpoint,
    /// From (0, r), with d₀ = 3 − 2r
    Bresenham,
    /// From (r, 0), with E₀ = −r
    ErrorTerm,
    /// (r sin θ, r cos θ) for even steps of θ
    Parametric,
}

/// A pixel from the centre, the value that chose it, and the point that was rounded to it.
type Plotted = (IVec2, Option<f64>, Option<DVec2>);

/// Steps from (0, r) to the diagonal. `change` is what d gains from (x, y), and if y steps.
fn from_top(r: i32, mut d: i32, change: fn(i32, i32, bool) -> i32) -> Vec<Plotted> {
    let (mut x, mut y) = (0, r);
    let mut plotted = vec![(IVec2::new(x, y), None, None)];
    while x < y {
        let (decision, steps_down) = (d, d >= 0);
        d += change(x, y, steps_down);
        (x, y) = (x + 1, y - i32::from(steps_down));
        plotted.push((IVec2::new(x, y), Some(decision.into()), None));
    }
    plotted
}

fn from_side(r: i32) -> Vec<Plotted> {
    let (mut x, mut y, mut error) = (r, 0, -r);
    let mut plotted = vec![(IVec2::new(x, y), None, None)];
    while y < x {
        error += 2 * y + 1;
        y += 1;
        let decision = error;
        if error >= 0 {
            error -= 2 * x - 1;
            x -= 1;
        }
        plotted.push((IVec2::new(x, y), Some(decision.into()), None));
    }
    plotted
}

fn by_angle(r: i32, steps: u32) -> Vec<Plotted> {
    let angles = (0..=steps).map(|step| 45.0 * f64::from(step) / f64::from(steps));
    let points =
        angles.map(|angle| (angle, Transform::rotate(-angle).apply([0.0, r.into()]).into()));
    points.map(|(angle, point)| (super::nearest(point), Some(angle), Some(point))).collect()
}

/// The ideal ellipse, closed.
pub fn ideal(center: IVec2, radii: DVec2) -> Vec<DVec2> {
    let unit = |degrees: u16| DVec2::from(Transform::rotate(degrees.into()).apply([1.0, 0.0]));
    (0..=360).map(|degrees| center.as_dvec2() + unit(degrees) * radii).collect()
}

/// An offset's images in all four quadrants.
pub fn mirrors(offset: IVec2) -> [IVec2; 4] {
    [[1, 1], [-1, 1], [1, -1], [-1, -1]].map(|signs| offset * IVec2::from(signs))
}

pub fn trace(arguments: &Arguments) -> Result<Report> {
    let Arguments { radius, center, algorithm, steps } = *arguments;
    if algorithm != Algorithm::Parametric {
        super::refuse_steps(steps)?;
    }
    let r = radius as i32;
    let (name, heading, plotted, notes) = match algorithm {
        Algorithm::Midpoint => (
            "Midpoint circle",
            "d",
            from_top(r, 1 - r, |x, y, down| if down { 2 * (x - y) + 5 } else { 2 * x + 3 }),
            [
                format!("Starts at (0, {r}), with d₀ = 1 − r = {}. Each step adds 1 to x.", 1 - r),
                "If d < 0, d += 2x + 3. Otherwise d += 2(x − y) + 5 and y -= 1. Both use the old x and y.".into(),
                "A tie, d = 0, steps y: d is the circle's equation at the midpoint, less ¼.".into(),
            ],
        ),
        Algorithm::Bresenham => (
            "Bresenham's circle",
            "d",
            from_top(r, 3 - 2 * r, |x, y, down| if down { 4 * (x - y) + 10 } else { 4 * x + 6 }),
            [
                format!("Starts at (0, {r}), with d₀ = 3 − 2r = {}. Each step adds 1 to x.", 3 - 2 * r),
                "If d < 0, d += 4x + 6. Otherwise d += 4(x − y) + 10 and y -= 1. Both use the old x and y.".into(),
                "There are no ties, since d is odd.".into(),
            ],
        ),
        Algorithm::ErrorTerm => (
            "Error-term circle",
            "E",
            from_side(r),
            [
                format!("Starts at ({r}, 0), with E₀ = −r = {}. Each step: E += 2y + 1 and y += 1.", -r),
                "Then, if E ≥ 0, E -= 2x − 1 and x -= 1. The table shows E as it is tested.".into(),
                "A tie, E = 0, steps x.".into(),
            ],
        ),
        Algorithm::Parametric => {
            let steps = steps.unwrap_or((f64::from(r) * std::f64::consts::FRAC_PI_4).ceil().max(1.0) as u32);
            let notes = [
                format!("Starts at (0, {r}). (x, y) = (r sin θ, r cos θ)."),
                format!("θ goes from 0° to 45° in {}.", counted(steps.into(), "step")),
                "It rounds by floor(v + ½), so a tie goes away from the centre.".into(),
            ];
            ("Parametric circle", "θ", by_angle(r, steps), notes)
        }
    };
    let title = format!("{name} of radius {r} about {}", Cell::from(center));
    let mut report = Report { title, notes: notes.into(), ..Report::default() };
    report.note_center(center);
    report.drawing.ideal = (ideal(center, DVec2::splat(r.into())), "ideal circle");
    report.drawing.marks = ["off the midpoint circle", "midpoint circle only"];
    report
        .tables
        .push(("steps", Table::new("", &["k", heading, "point", "offset", "pixel", "note"])));
    tabulate(&mut report, arguments, &plotted);
    Ok(report)
}

fn tabulate(report: &mut Report, arguments: &Arguments, plotted: &[Plotted]) {
    let Arguments { radius, center, algorithm, .. } = *arguments;
    let swapped = |pixel: IVec2| IVec2::new(pixel.y, pixel.x);
    // To and from the octant that starts at (0, r).
    let upright = |pixel| if algorithm == Algorithm::ErrorTerm { swapped(pixel) } else { pixel };
    let drawn = ellipse_pixels([0, 0], [radius; 2]).map(IVec2::from);
    let mut drawn: Vec<IVec2> = drawn.filter(|pixel| (0..=pixel.y).contains(&pixel.x)).collect();
    drawn.sort_by_key(|pixel| pixel.x);
    let (mut differing, mut outline, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for (index, &(offset, decision, point)) in plotted.iter().enumerate() {
        let (pixel, own) = (center + offset, upright(offset));
        let expected = drawn.get(own.x as usize).copied();
        let differs = own.x <= own.y && expected != Some(own);
        let jump =
            index.checked_sub(1).map(|before| (offset - plotted[before].0).abs().max_element());
        let note = match (expected, jump) {
            _ if own.x > own.y => "past the diagonal: a mirror image".into(),
            (Some(expected), _) if differs => {
                format!("the midpoint circle has {}", Cell::from(center + upright(expected)))
            }
            _ if differs => "not on the midpoint circle".into(),
            (_, None) => "start".into(),
            (_, Some(0)) => "repeated".into(),
            (_, Some(jump @ 2..)) => format!("gap of {}", jump - 1),
            _ => String::new(),
        };
        let images = [mirrors(offset), mirrors(swapped(offset))]
            .concat()
            .into_iter()
            .map(|image| center + image);
        outline.extend(images.clone().filter(|&image| seen.insert(image)));
        let mut pixels: Vec<_> = images.map(|image| (image, Light::Mirrored)).collect();
        if own.x <= own.y {
            pixels.push((pixel, Light::marked_if(differs)));
            report.pixels.push(center + own);
            report.decisions.extend(decision.filter(|_| index > 0));
        }
        if differs {
            pixels.extend(expected.map(|expected| (center + upright(expected), Light::Missing)));
            differing.push(pixel);
        }
        let k = if point.is_some() { Some(index) } else { index.checked_sub(1) };
        let row = row![k, decision, point, (center != IVec2::ZERO).then_some(offset), pixel, note];
        report.step(row, pixels, point.map(|point| center.as_dvec2() + point));
    }
    report.notes.push(format!(
        "Mirrored into eight octants, it lights {}.",
        counted(outline.len() as u64, "pixel")
    ));
    if !differing.is_empty() {
        let count = counted(differing.len() as u64, "pixel");
        report.notes.push(format!(
            "It leaves the midpoint circle, which rastrum draws, at {count} of the octant."
        ));
    }
    report.facts.insert("differing".into(), json_pixels(differing));
    report.facts.insert("outline".into(), json_pixels(outline));
}
