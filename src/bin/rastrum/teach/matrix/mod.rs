//! `rastrum matrix`.

mod diagram;
mod literal;
mod mirror;
mod steps;
mod vectors;

use std::path::{Path, PathBuf};

use rastrum::glam::DMat3;
use rastrum::{Result, Transform};
use serde_json::{Value, json};

use crate::flags::backend::BackendOptions;
use crate::flags::limits::LimitOptions;
use crate::flags::values;
use crate::teach::table::{Cell, Table, json_number, json_numbers, row, short};
use crate::terminal::{self, bad};
use crate::{Status, outputs};
use steps::Steps;

const DECIMALS: usize = 3;

/// Combine transforms in the order given, and show each matrix, the product and its inverse
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rastrum matrix --scale 2 --rotate 45
  rastrum matrix --rotate 90 --about 1,1 --translate -3,0 0,0 4,0 4,2 -o turned.png
  rastrum matrix --reflect y=x --matrix \"2,1;0,1\" 3,1 --markdown
  rastrum matrix --rotate 30 --axis x --translate 0,0,5 1,2,3")]
pub struct Arguments {
    /// Points to transform, each X,Y or X,Y,Z. They are also the figure's corners
    #[arg(value_name = "POINT", value_parser = vectors::point)]
    points: Vec<([f64; 3], bool)>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    /// Also draw a figure before and after
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: outputs::FormatOption,
    /// The picture's size [default: to suit the figure]
    #[arg(long, value_name = "WxH", value_parser = values::size, requires = "output")]
    size: Option<[u32; 2]>,
    #[command(flatten)]
    steps: Steps,
    #[command(flatten)]
    backend: BackendOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

/// Steps, and what they come to.
struct Working<'a> {
    steps: &'a [steps::Step],
    points: Vec<[f64; 3]>,
    is_spatial: bool,
    product: Transform,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let Steps(steps) = &arguments.steps;
    if steps.is_empty() {
        return Err(bad("give at least one step, such as --rotate 45"));
    }
    let is_spatial =
        steps.iter().any(|step| step.is_spatial) || arguments.points.iter().any(|point| point.1);
    let product = steps
        .iter()
        .map(|step| step.transform(is_spatial))
        .fold(Transform::IDENTITY, Transform::then);
    let points: Vec<_> = arguments.points.iter().map(|point| point.0).collect();
    let working = Working { steps, points, is_spatial, product };
    let images = working.points.iter().flat_map(|&point| product.apply_3d(point));
    if !(product.matrix().is_finite() && images.chain([working.determinant()]).all(f64::is_finite))
    {
        return Err(bad("the numbers overflow"));
    }
    if let Some(output) = &arguments.output {
        let mut scene = diagram::scene(&working, arguments.size)?;
        scene.limits = arguments.limits.get();
        outputs::draw(&scene, &arguments.backend, output, arguments.format)?;
        if output == Path::new("-") {
            return Ok(Status::Done);
        }
    }
    terminal::print(match arguments.json {
        true => working.json().to_string(),
        false => working.text(arguments.markdown),
    })?;
    Ok(Status::Done)
}

impl Working<'_> {
    fn determinant(&self) -> f64 {
        DMat3::from_mat4(self.product.matrix()).determinant()
    }

    /// The steps undone, last first. A product can be too near singular to tell by itself.
    fn inverse(&self) -> Option<Transform> {
        let undone = self.steps.iter().rev().map(|step| {
            let linear = DMat3::from_mat4(step.bare(self.is_spatial).matrix());
            let volume = linear.x_axis.length() * linear.y_axis.length() * linear.z_axis.length();
            let inverse = step.transform(self.is_spatial).matrix().inverse();
            (linear.determinant().abs() > 1e-14 * volume).then(|| Transform::from_matrix(inverse))
        });
        let inverse = undone.collect::<Option<Vec<_>>>()?.into_iter().reduce(Transform::then);
        inverse.filter(|inverse| inverse.matrix().is_finite())
    }

    /// The homogeneous matrix: 3×3 in the plane, and 4×4 in space.
    fn rows(&self, transform: Transform) -> Vec<Vec<f64>> {
        let kept: &[usize] = if self.is_spatial { &[0, 1, 2, 3] } else { &[0, 1, 3] };
        let row =
            |&row: &usize| kept.iter().map(|&column| transform.matrix().row(row)[column]).collect();
        kept.iter().map(row).collect()
    }

    fn coordinates(&self, point: [f64; 3]) -> impl Iterator<Item = f64> {
        point.into_iter().take(if self.is_spatial { 3 } else { 2 })
    }

    fn json(&self) -> Value {
        let rows =
            |transform| self.rows(transform).into_iter().map(json_numbers).collect::<Value>();
        let steps = self.steps.iter().map(
            |step| json!({ "step": step.name, "matrix": rows(step.transform(self.is_spatial)) }),
        );
        let points = self
            .points
            .iter()
            .map(|&point| json_numbers(self.coordinates(self.product.apply_3d(point))));
        json!({
            "matrix": rows(self.product),
            "inverse": self.inverse().map(rows),
            "determinant": json_number(self.determinant()),
            "steps": steps.collect::<Value>(),
            "points": points.collect::<Value>(),
        })
    }

    /// Matrices side by side, each after its sign.
    fn equation(&self, terms: &[(&str, Transform)]) -> String {
        let mut lines = vec![String::new(); self.rows(self.product).len()];
        for &(sign, transform) in terms {
            let entries =
                |row: Vec<f64>| row.into_iter().map(|entry| short(entry, DECIMALS)).collect();
            let rows: Vec<Vec<String>> = self.rows(transform).into_iter().map(entries).collect();
            let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
            for (index, (line, row)) in lines.iter_mut().zip(&rows).enumerate() {
                let padded = row
                    .iter()
                    .enumerate()
                    .map(|(column, entry)| format!("{entry:>0$}", width(column)));
                let sign = if index == 1 { sign } else { "" };
                *line += &format!(" {sign:1} [ {} ]", padded.collect::<Vec<_>>().join("  "));
            }
        }
        lines.join("\n")
    }

    /// A matrix as a table: a row for each new coordinate, and a column for each old one.
    fn table(&self, transform: Transform) -> Table {
        let names: &[&str] = if self.is_spatial { &["x", "y", "z", "1"] } else { &["x", "y", "1"] };
        let mut table = Table::new("", &[&[""], names].concat());
        for (name, entries) in names.iter().zip(self.rows(transform)) {
            let heading = if *name == "1" { "1".into() } else { format!("{name}′") };
            table.rows.push(
                [heading.into()].into_iter().chain(entries.into_iter().map(Cell::from)).collect(),
            );
        }
        table
    }

    fn text(&self, is_markdown: bool) -> String {
        // Tables cannot stand side by side, so Markdown shows only the first term.
        let section = |heading: String, terms: &[(&str, Transform)]| match is_markdown {
            true => format!(
                "**{}**\n\n{}",
                heading.replace('*', "\\*"),
                self.table(terms[0].1).markdown()
            ),
            false => format!("{heading}\n{}", self.equation(terms)),
        };
        let mut parts =
            vec!["Points are columns, so the first step stands on the right.".to_owned()];
        for (number, step) in (1..).zip(self.steps) {
            let mut terms = vec![("", step.transform(self.is_spatial))];
            if let Some(pivot) = step.pivot {
                let [back, there] = [pivot, pivot.map(|value| -value)].map(Transform::translate_3d);
                terms.extend([("=", back), ("·", step.bare(self.is_spatial)), ("·", there)]);
            }
            parts.push(section(format!("M{number}: {}", step.name), &terms));
        }
        let factors: Vec<_> =
            (1..=self.steps.len()).rev().map(|number| format!("M{number}")).collect();
        let (factors, determinant) = (factors.join(" · "), short(self.determinant(), DECIMALS));
        let heading = format!("Product: {factors}, with determinant {determinant}");
        parts.push(section(heading, &[("", self.product)]));
        parts.push(match self.inverse() {
            Some(inverse) => section("Inverse".into(), &[("", inverse)]),
            None => "There is no inverse: the product is singular.".into(),
        });
        let shown = |point| {
            let coordinates: Vec<_> =
                self.coordinates(point).map(|value| short(value, DECIMALS)).collect();
            format!("({})", coordinates.join(", "))
        };
        let mut table = Table::new("", &["point", "goes to"]);
        table.rows = self
            .points
            .iter()
            .map(|&point| row![shown(point), shown(self.product.apply_3d(point))])
            .collect();
        let shown = if is_markdown { Table::markdown } else { Table::text };
        parts.extend((!self.points.is_empty()).then(|| shown(&table)));
        parts.join("\n\n")
    }
}
