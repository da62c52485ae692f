//! The line algorithms side by side.

use std::collections::HashSet;
use std::hint::black_box;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use rastrum::glam::IVec2;

use super::report::{Light, Report, TraceStep};
use super::steppers::{Algorithm, Tally};
use crate::teach::table::{Cell, Table, row};

/// How long each algorithm is timed for.
const TIMING: Duration = Duration::from_millis(40);

pub fn compare(report: &mut Report, ends: [IVec2; 2], steps: u32) {
    report.notes = vec![
        "Bresenham and midpoint start at the smaller major coordinate; a tie steps away.".into(),
        "The others start at the first end; a tie goes to the larger coordinate.".into(),
        "Operations are counted from the extents on, without the loop's own counter.".into(),
        "Subtractions count as additions, and divisions as multiplications.".into(),
        "Lines a second are measured now, on one core.".into(),
    ];
    report.drawing.marks = ["lit only by another algorithm", ""];
    let headings = [
        "algorithm",
        "pixels",
        "differing",
        "additions",
        "multiplications",
        "roundings",
        "comparisons",
        "lines a second",
    ];
    let mut costs = Table::new("", &headings);
    let mut differences =
        Table::new("Pixels that differ from Bresenham's", &["algorithm", "pixel", "difference"]);
    for &algorithm in Algorithm::value_variants() {
        let name = algorithm.to_possible_value().map(|value| value.get_name().to_owned());
        if algorithm == Algorithm::Slope && ends[0].x == ends[1].x {
            report.notes.push("A vertical line has no slope, so y = mx + c cannot draw it.".into());
            continue;
        }
        let (mut tally, mut plotted) = (Tally::<true>::default(), Vec::new());
        tally.run(algorithm, ends, steps, |pixel| plotted.push(pixel));
        let pixels: Vec<IVec2> = plotted.iter().map(|plotted| plotted.pixel).collect();
        if algorithm == Algorithm::Bresenham {
            report.pixels.clone_from(&pixels);
            report.decisions = plotted[1..].iter().map(|plotted| plotted.value).collect();
        }
        let (added, lacking) = (without(&pixels, &report.pixels), without(&report.pixels, &pixels));
        for (pixels, difference) in [(&added, "added"), (&lacking, "left out")] {
            differences
                .rows
                .extend(pixels.iter().map(|&pixel| row![name.clone(), pixel, difference]));
        }
        let lit = pixels
            .iter()
            .map(|&pixel| (pixel, Light::Traced))
            .filter(|_| algorithm == Algorithm::Bresenham);
        let differing = added.len() + lacking.len();
        report.drawing.steps.push(TraceStep {
            caption: format!("{}: {differing} differing", Cell::from(name.clone())),
            pixels: lit.chain(added.iter().map(|&pixel| (pixel, Light::Marked))).collect(),
            sample: None,
        });
        let Tally { additions, multiplications, roundings, comparisons } = tally;
        let rate = lines_a_second(algorithm, ends, steps);
        costs.rows.push(row![
            name,
            pixels.len(),
            differing,
            additions,
            multiplications,
            roundings,
            comparisons,
            rate
        ]);
    }
    report.tables.push(("algorithms", costs));
    report.tables.extend((!differences.rows.is_empty()).then_some(("differences", differences)));
}

fn without(pixels: &[IVec2], others: &[IVec2]) -> Vec<IVec2> {
    let mut seen: HashSet<IVec2> = others.iter().copied().collect();
    pixels.iter().copied().filter(|&pixel| seen.insert(pixel)).collect()
}

/// Measured in batches that double, so that reading the clock does not count.
fn lines_a_second(algorithm: Algorithm, ends: [IVec2; 2], steps: u32) -> f64 {
    let (started, mut lines) = (Instant::now(), 0_u64);
    while lines == 0 || started.elapsed() < TIMING {
        for _ in 0..=lines {
            Tally::<false>::default().run(algorithm, black_box(ends), steps, |plotted| {
                black_box(plotted.pixel);
            });
        }
        lines = 2 * lines + 1;
    }
    let rate = lines as f64 / started.elapsed().as_secs_f64();
    // Only the first digits mean anything.
    format!("{rate:.2e}").parse().unwrap_or(rate)
}
