//! `rastrum trace`. Every figure that it prints comes from running the algorithm.

mod bezier;
mod circle;
mod compare;
mod corners;
mod diagram;
mod ellipse;
mod line;
mod polygon;
mod report;
mod spans;
mod split;
mod steppers;

use std::path::{Path, PathBuf};

use rastrum::Result;
use rastrum::glam::{DVec2, IVec2};

use crate::flags::backend::BackendOptions;
use crate::flags::limits::LimitOptions;
use crate::flags::values;
use crate::terminal::{self, bad};
use crate::{Status, outputs};

/// The most steps in a trace.
const MOST_STEPS: u32 = 100_000;
/// The farthest coordinate. An f32 still holds halves there, which DDA needs.
const FARTHEST: f64 = 4_000_000.0;

/// Show an algorithm's steps, as a table and a picture
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rastrum trace line 20,10 30,18
  rastrum trace line -3,-4 9,2 --compare
  rastrum trace circle 10 -o circle.gif
  rastrum trace polygon 0,0 1,0 2,1 3,0 3,3 0,3 --markdown")]
pub struct Arguments {
    #[command(subcommand)]
    subject: Topic,
}

#[derive(clap::Subcommand)]
enum Topic {
    /// A line, by Bresenham's algorithm or another
    #[command(after_help = "Example:\n  rastrum trace line 20,10 30,18")]
    Line(Traced<line::Arguments>),
    /// One octant of a circle, by the midpoint algorithm or another
    #[command(after_help = "Example:\n  rastrum trace circle 10 -o circle.gif")]
    Circle(Traced<circle::Arguments>),
    /// One quadrant of an ellipse, by the midpoint algorithm's two regions
    #[command(after_help = "Example:\n  rastrum trace ellipse 8,6 --csv")]
    Ellipse(Traced<ellipse::Arguments>),
    /// A Bézier curve's blending weights and points
    #[command(after_help = "Example:\n  rastrum trace bezier 1,1 2,3 4,3 3,1")]
    Bezier(Traced<bezier::Arguments>),
    /// A polygon's cross products, convex parts and scan-line spans
    #[command(after_help = "Example:\n  rastrum trace polygon 0,0 1,0 2,1 3,0 3,3 0,3")]
    Polygon(Traced<polygon::Arguments>),
}

#[derive(clap::Args)]
struct Traced<T: clap::Args> {
    #[command(flatten)]
    subject: T,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct Output {
    /// Print JSON
    #[arg(long, conflicts_with_all = ["csv", "markdown"])]
    json: bool,
    /// Print the tables as CSV, and the notes to standard error
    #[arg(long, conflicts_with = "markdown")]
    csv: bool,
    /// Print Markdown
    #[arg(long)]
    markdown: bool,
    /// Also draw the pixels, magnified. A .gif shows them step by step
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: outputs::FormatOption,
    /// The picture's size [default: to suit the grid]
    #[arg(long, value_name = "WxH", value_parser = values::size, requires = "output")]
    size: Option<[u32; 2]>,
    #[command(flatten)]
    backend: BackendOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let (mut report, output) = match &arguments.subject {
        Topic::Line(traced) => (line::trace(&traced.subject)?, &traced.output),
        Topic::Circle(traced) => (circle::trace(&traced.subject)?, &traced.output),
        Topic::Ellipse(traced) => (ellipse::trace(&traced.subject), &traced.output),
        Topic::Bezier(traced) => (bezier::trace(&traced.subject)?, &traced.output),
        Topic::Polygon(traced) => (polygon::trace(&traced.subject)?, &traced.output),
    };
    report.tables.iter_mut().for_each(|(_, table)| table.trim());
    if let Some(path) = &output.output {
        diagram::save(&report, path, output)?;
        if path == Path::new("-") {
            return Ok(Status::Done);
        }
    }
    terminal::print(match output {
        Output { json: true, .. } => report.json().to_string(),
        Output { markdown: true, .. } => report.markdown(),
        Output { csv: true, .. } => {
            report.notes.iter().for_each(terminal::say);
            report.csv()
        }
        _ => report.text(),
    })?;
    Ok(Status::Done)
}

fn point(text: &str) -> Result<DVec2, String> {
    let point = DVec2::from(values::numbers(text.trim().trim_matches(['(', ')']))?);
    match point.abs().max_element() <= FARTHEST {
        true => Ok(point),
        false => Err(format!("a traced coordinate must be within ±{FARTHEST}")),
    }
}

fn pixel(text: &str) -> Result<IVec2, String> {
    let whole = Some(point(text)?).filter(|point| point.fract() == DVec2::ZERO);
    whole.map(|point| point.as_ivec2()).ok_or_else(|| "expected whole pixels, such as 20,10".into())
}

/// A whole number from `LEAST` to `MOST`.
fn whole<const LEAST: u32, const MOST: u32>(text: &str) -> Result<u32, String> {
    let number = text.trim().parse().ok().filter(|number| (LEAST..=MOST).contains(number));
    number.ok_or_else(|| format!("expected a whole number from {LEAST} to {MOST}"))
}

/// The pixel whose centre is nearest, by floor(v + ½).
fn nearest(point: DVec2) -> IVec2 {
    (point + 0.5).floor().as_ivec2()
}

fn refuse_steps(steps: Option<u32>) -> Result<()> {
    steps.map_or(Ok(()), |_| Err(bad("--steps goes with --algorithm parametric")))
}
