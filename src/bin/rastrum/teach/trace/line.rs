//! `rastrum trace line`.

use rastrum::Result;
use rastrum::glam::IVec2;

use super::report::{Light, Report, json_pixels};
use super::steppers::{Algorithm, Octant, Plotted, Tally};
use super::{MOST_STEPS, compare};
use crate::teach::table::{Cell, Table, row};
use crate::terminal::{bad, counted};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// One end, as X,Y
    #[arg(value_name = "A", value_parser = super::pixel)]
    from: IVec2,
    /// The other end
    #[arg(value_name = "B", value_parser = super::pixel)]
    to: IVec2,
    /// How the pixels are chosen
    #[arg(long, default_value = "bresenham", ignore_case = true)]
    algorithm: Algorithm,
    /// Leave out the last pixel, as when pixels are taken for areas
    #[arg(long)]
    half_open: bool,
    /// The parametric form's steps [default: one for each pixel]
    #[arg(long, value_name = "N", value_parser = super::whole::<1, MOST_STEPS>)]
    steps: Option<u32>,
    /// Count, compare and time every algorithm
    #[arg(long, conflicts_with_all = ["algorithm", "half_open"])]
    compare: bool,
}

pub fn trace(arguments: &Arguments) -> Result<Report> {
    let (ends @ [a, b], algorithm) = ([arguments.from, arguments.to], arguments.algorithm);
    let line = Octant::of(a, b);
    if line.n as u32 > MOST_STEPS {
        return Err(bad(format!("the line has {} steps; a trace may have {MOST_STEPS}", line.n)));
    }
    let steps = arguments.steps.unwrap_or(line.n as u32);
    let mut report = Report::default();
    report.drawing.ideal = (vec![a.as_dvec2(), b.as_dvec2()], "ideal line");
    let span = format!("from {} to {}", Cell::from(a), Cell::from(b));
    if arguments.compare {
        report.title = format!("Line algorithms {span}");
        compare::compare(&mut report, ends, steps);
        return Ok(report);
    }
    if algorithm != Algorithm::Parametric {
        super::refuse_steps(arguments.steps)?;
    }
    if algorithm == Algorithm::Slope && a.x == b.x {
        return Err(bad("a vertical line has no slope, so y = mx + c cannot draw it"));
    }
    let mut plotted = Vec::new();
    Tally::<false>::default().run(algorithm, ends, steps, |pixel| plotted.push(pixel));
    let left_out = arguments.half_open.then(|| plotted.pop()).flatten();
    let name = match algorithm {
        Algorithm::Bresenham | Algorithm::Midpoint => {
            decided(&mut report, algorithm, &line, &plotted)
        }
        _ => rounded(&mut report, algorithm, ends, steps, &plotted),
    };
    report.title = format!("{name} {span}");
    report.pixels = plotted.iter().map(|plotted| plotted.pixel).collect();
    report.notes.extend(left_out.map(|last| {
        format!("Half-open: the last pixel, {}, is left out.", Cell::from(last.pixel))
    }));
    Ok(report)
}

/// Fills in the report of an algorithm that tests a decision's sign, and gives its name.
fn decided(
    report: &mut Report,
    algorithm: Algorithm,
    line: &Octant,
    plotted: &[Plotted],
) -> &'static str {
    let Octant { start, major, n, m, sign } = *line;
    let (along, across) = (["x", "y"][major], ["y", "x"][major]);
    let is_midpoint = algorithm == Algorithm::Midpoint;
    let (name, p) = if is_midpoint { ("Midpoint line", "d") } else { ("Bresenham's line", "p") };
    report.notes = vec![
        format!(
            "Starts at {}, the end with the smaller {along}. Δ{along} = {n}, Δ{across} = {m}.",
            Cell::from(start)
        ),
        format!(
            "{p}₀ = 2Δ{across} − Δ{along} = {}. Each step adds 1 to {along}. If {p} < 0, {p} += 2Δ{across} = {}.",
            2 * m - n,
            2 * m
        ),
        format!(
            "Otherwise {across} {}= 1 and {p} += 2Δ{across} − 2Δ{along} = {}.",
            if sign > 0 { '+' } else { '-' },
            2 * (m - n)
        ),
        format!("A tie, {p} = 0, steps {across}, away from the start."),
    ];
    if is_midpoint {
        report.notes.insert(
            1,
            "F is the line's implicit equation at the midpoint between the two candidates; d = 2F."
                .into(),
        );
    }
    report.tables.push(("steps", Table::new("", &["k", "midpoint", "F", p, "pixel", "note"])));
    for (index, &Plotted { pixel, value, point }) in plotted.iter().enumerate() {
        let k = index.checked_sub(1);
        let tested = k.filter(|_| is_midpoint);
        let note = if index == 0 {
            "start"
        } else if value == 0.0 {
            "tie"
        } else {
            ""
        };
        let row = row![
            k,
            tested.map(|_| point),
            tested.map(|_| value / 2.0),
            k.map(|_| value),
            pixel,
            note
        ];
        report.step(row, vec![(pixel, Light::Traced)], None);
        report.decisions.extend(k.map(|_| value));
    }
    name
}

/// Fills in the report of an algorithm that rounds a point, and gives its name.
fn rounded(
    report: &mut Report,
    algorithm: Algorithm,
    [a, b]: [IVec2; 2],
    steps: u32,
    plotted: &[Plotted],
) -> &'static str {
    let (extent, start) = (b - a, a.as_dvec2());
    let (name, steps, rule) = match algorithm {
        Algorithm::Dda => {
            let step = extent.as_vec2() / steps.max(1) as f32;
            (
                "DDA line",
                steps,
                format!("Each step adds {} to x and {} to y, in f32.", step.x, step.y),
            )
        }
        Algorithm::Slope => {
            let m = f64::from(extent.y) / f64::from(extent.x);
            let (m, c) = (Cell::from(m), Cell::from(start.y - m * start.x));
            (
                "Line y = mx + c",
                extent.x.unsigned_abs(),
                format!("m = {m} and c = {c}. It lights one pixel for each x."),
            )
        }
        _ => (
            "Parametric line",
            steps,
            format!("(x, y) = A + u(B − A), in {}.", counted(steps.into(), "step")),
        ),
    };
    let rounding = "It rounds by floor(v + ½), so a tie goes to the larger coordinate.";
    report.notes = vec![format!("Starts at {}. {rule}", Cell::from(a)), rounding.into()];
    report.tables.push(("steps", Table::new("", &["k", "u", "x", "y", "pixel", "note"])));
    report.drawing.marks = ["drifted", "exact line's pixel"];
    let minor = if algorithm == Algorithm::Slope { 1 } else { 1 - Octant::of(a, b).major };
    let (mut drifted, mut skipped) = (Vec::new(), 0);
    for (k, &Plotted { pixel, value, point }) in plotted.iter().enumerate() {
        let exact = exact_pixel(a, extent, k, steps);
        let mut pixels = vec![(pixel, Light::marked_if(pixel != exact))];
        let mut notes = Vec::new();
        if pixel != exact {
            notes.push(format!("drift: the exact line gives {}", Cell::from(exact)));
            pixels.push((exact, Light::Missing));
            drifted.push(pixel);
        }
        if let Some(before) = k.checked_sub(1) {
            report.decisions.push(point[minor]);
            match (pixel - plotted[before].pixel).abs().max_element() as u64 {
                0 => notes.push("repeated".into()),
                1 => {}
                jump => {
                    notes.push(format!("gap of {}", jump - 1));
                    skipped += jump - 1;
                }
            }
        }
        let [x, y] = point.to_array().map(|value| match algorithm {
            Algorithm::Dda => Cell::Single(value as f32),
            _ => Cell::Number(value),
        });
        let u = (algorithm == Algorithm::Parametric).then_some(value);
        report.step(row![k, u, x, y, pixel, notes.join("; ")], pixels, Some(point));
    }
    if !drifted.is_empty() {
        report.notes.push(format!(
            "Rounding error moves {} off the exact line.",
            counted(drifted.len() as u64, "pixel")
        ));
    }
    if skipped > 0 {
        report.notes.push(format!("The gaps add up to {}.", counted(skipped, "pixel")));
    }
    report.facts.insert("drifted".into(), json_pixels(drifted));
    name
}

/// floor(v + ½) of the point `k` of `steps` along the line, in whole numbers.
fn exact_pixel(start: IVec2, extent: IVec2, k: usize, steps: u32) -> IVec2 {
    let steps = i64::from(steps.max(1));
    start + extent.map(|part| (2 * i64::from(part) * k as i64 + steps).div_euclid(2 * steps) as i32)
}
