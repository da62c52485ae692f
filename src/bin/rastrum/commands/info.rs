//! `rastrum info`.

use std::path::PathBuf;

use rastrum::{Content, Loaded, Mesh, OpenOptions, Result, plain_text};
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
    let loaded = input::read(&arguments.input, &options)?;
    loaded.warnings.iter().for_each(terminal::warn);
    match (&loaded.value, arguments.table) {
        (Content::Mesh(mesh), Some(table)) => print_table(mesh, table, arguments.json),
        (_, Some(_)) => {
            Err(terminal::bad("only a mesh has tables").in_file(input::name(&arguments.input)))
        }
        _ if arguments.json => terminal::print(loaded.facts()),
        _ => {
            let line = |[key, value]: [String; 2]| format!("{key:15}{value}");
            terminal::print(Vec::from_iter(rows(&loaded).into_iter().map(line)).join("\n"))
        }
    }?;
    Ok(Status::Done)
}

/// Each fact's name and value, for people.
pub fn rows(loaded: &Loaded<Content>) -> Vec<[String; 2]> {
    // Most mesh files hold only seven digits, and the rest would be noise. A date takes ten.
    let digits = if matches!(loaded.value, Content::Data(_)) { 15 } else { 7 };
    let mut facts: serde_json::Map<_, _> =
        serde_json::from_str(&loaded.facts()).unwrap_or_default();
    if let Some(Value::Array(parts)) = facts.get_mut("parts")
        && parts.len() > MOST_PARTS
    {
        let more = parts.drain(MOST_PARTS..).count();
        parts.push(format!("and {more} more").into());
    }
    let is_shown = |(key, value): &(&String, &Value)| {
        *key != "warnings" && !value.is_null() && **value != json!([])
    };
    facts
        .iter()
        .filter(is_shown)
        .map(|(key, value)| [key.replace('_', " "), readable(value, digits)])
        .collect()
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

pub fn rounded(number: f64, digits: usize) -> String {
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
