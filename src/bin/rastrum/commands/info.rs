//! `rastrum info`.

use std::path::PathBuf;

use rastrum::{Content, Data, Loaded, Mesh, OpenOptions, Result, Scene, plain_text};
use serde_json::{Value, json};

use crate::flags::data::TableOptions;
use crate::flags::limits::{ConfineOption, LimitOptions};
use crate::input;
use crate::{Status, terminal};

/// How many names of parts are shown as text. JSON has them all.
const MOST_PARTS: usize = 50;

/// Say what a file holds
#[derive(clap::Args)]
#[command(after_help = format!(
    "Examples:\n  rastrum info part.stl --json\n  rastrum info builtin:cube --table facets\n\n\
     Built-in models: {}",
    Mesh::BUILTINS.join(", ")
))]
pub struct Arguments {
    /// A file, `builtin:NAME`, or `-` for standard input
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print one of a mesh's tables instead, with everything numbered from 0
    #[arg(long, value_enum, ignore_case = true)]
    table: Option<Table>,
    #[command(flatten, next_help_heading = "CSV and TSV")]
    data: TableOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    confinement: ConfineOption,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Table {
    /// The position of each vertex
    Vertices,
    /// The two vertices of each edge
    Edges,
    /// The vertices of each face
    #[value(alias = "faces")]
    Facets,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let mut options = OpenOptions::default();
    (options.table, options.limits) = (arguments.data.get(), arguments.limits.get());
    options.resolver = arguments.confinement.get();
    let Loaded { value, format, warnings, .. } = input::read(&arguments.input, &options)?;
    warnings.iter().for_each(terminal::warn);
    let report = |facts, digits| report(format, facts, &warnings, digits, arguments.json);
    match (value, arguments.table) {
        (Content::Mesh(mesh), Some(table)) => print_table(&mesh, table, arguments.json),
        (_, Some(_)) => {
            Err(terminal::bad("only a mesh has tables").in_file(input::name(&arguments.input)))
        }
        (Content::Mesh(mesh), None) => report(describe_mesh(&mesh), 7),
        (Content::Scene(scene), None) if format == "SVG" => {
            report(json!({ "size": scene.size }), 7)
        }
        (Content::Scene(scene), None) => report(describe_scene(*scene), 7),
        // A date takes ten digits.
        (Content::Data(data), None) => report(describe_data(data, format != "GeoJSON"), 15),
        (_, None) => report(Value::Null, 7),
    }?;
    Ok(Status::Done)
}

fn describe_mesh(mesh: &Mesh) -> Value {
    let (statistics, bounds) = (mesh.statistics(), mesh.bounds());
    json!({
        "triangles": mesh.triangles().len(),
        "faces": statistics.faces,
        "vertices": statistics.vertices,
        "edges": statistics.edges,
        "lines": mesh.lines().len(),
        "points": mesh.points().len(),
        "vertex_colors": !mesh.vertex_colors().is_empty(),
        "face_colors": !mesh.triangle_colors().is_empty(),
        "bounds": bounds.map(|[min, max]| json!({ "min": min, "max": max })),
        "size": bounds.map(|[min, max]| [0, 1, 2].map(|axis| max[axis] - min[axis])),
        "area": statistics.area,
        "closed": statistics.closed,
        "open_edges": statistics.open_edges,
        "volume": statistics.volume,
        "parts": Vec::from_iter(mesh.parts()),
    })
}

fn describe_scene(mut scene: Scene) -> Value {
    let mut shapes = 0;
    scene.restyle(|shape| {
        shapes += 1;
        shape
    });
    json!({
        "size": scene.size,
        "background": scene.background.to_string(),
        "aa": if scene.exact { json!("exact") } else { json!(scene.aa) },
        "shapes": shapes,
    })
}

fn describe_data(data: Data, has_rows: bool) -> Value {
    let mut facts = json!({
        "columns": data.columns(),
        "as": data.kind().name(),
        "rows": data.row_count(),
        "bounds": data.bounds().map(|[min, max]| json!({ "min": min, "max": max })),
    });
    if let Some(facts) = facts.as_object_mut() {
        facts.retain(|name, _| has_rows || !["as", "rows"].contains(&name.as_str()));
    }
    facts
}

/// Prints the format and the facts in the object `described`. Text has numbers to so many
/// `digits`: most mesh files hold only seven, and the rest would be noise.
fn report(
    format: &str,
    described: Value,
    warnings: &[String],
    digits: usize,
    json: bool,
) -> Result<()> {
    let mut facts = serde_json::Map::from_iter([("format".into(), format.into())]);
    facts.extend(described.as_object().cloned().unwrap_or_default());
    if json {
        facts.insert("warnings".into(), warnings.into());
        return terminal::print(Value::Object(facts));
    }
    if let Some(Value::Array(parts)) = facts.get_mut("parts")
        && parts.len() > MOST_PARTS
    {
        let more = parts.drain(MOST_PARTS..).count();
        parts.push(format!("and {more} more").into());
    }
    let known = facts.iter().filter(|(_, value)| !value.is_null() && **value != json!([]));
    let line = |(key, value): (&String, _)| {
        format!("{:15}{}", key.replace('_', " "), readable(value, digits))
    };
    terminal::print(known.map(line).collect::<Vec<_>>().join("\n"))
}

fn readable(value: &Value, digits: usize) -> String {
    let readable = |value| readable(value, digits);
    match value {
        Value::String(text) => plain_text(text),
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::Array(items) => items.iter().map(readable).collect::<Vec<_>>().join(", "),
        Value::Object(ends) => {
            ends.values().map(|end| format!("({})", readable(end))).collect::<Vec<_>>().join(" to ")
        }
        _ => match value.as_f64() {
            Some(number) if value.is_f64() => rounded(number, digits),
            _ => value.to_string(),
        },
    }
}

fn rounded(number: f64, digits: usize) -> String {
    let rounded = format!("{number:.0$e}", digits - 1).parse().unwrap_or(number);
    let is_ordinary = rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs());
    if is_ordinary { rounded.to_string() } else { format!("{rounded:e}") }
}

fn print_table(mesh: &Mesh, table: Table, json: bool) -> Result<()> {
    match table {
        Table::Vertices => print_rows("vertex\tx\ty\tz", "\t", json, mesh.positions()),
        Table::Edges => print_rows("edge\tfrom\tto", "\t", json, mesh.edges().into_iter()),
        Table::Facets => print_rows("facet\tvertices", " ", json, mesh.faces()),
    }
}

/// Prints a block at a time, since a table may have millions of rows.
fn print_rows<T: ToString>(
    heading: &str,
    separator: &str,
    json: bool,
    rows: impl Iterator<Item = impl AsRef<[T]>>,
) -> Result<()> {
    let mut text = String::from(if json { "[" } else { heading });
    for (index, row) in rows.enumerate() {
        let cells: Vec<_> = row.as_ref().iter().map(T::to_string).collect();
        text += &match json {
            true => format!("{}\n[{}]", if index == 0 { "" } else { "," }, cells.join(",")),
            false => format!("\n{index}\t{}", cells.join(separator)),
        };
        if text.len() > 1 << 16 {
            terminal::write(std::mem::take(&mut text).as_bytes())?;
        }
    }
    terminal::print(text + if json { "\n]" } else { "" })
}
