//! Tables of working, as text, Markdown, CSV or JSON.

use std::fmt;

use rastrum::glam::{DVec2, IVec2};
use serde_json::{Map, Value, json};

#[derive(Clone)]
pub enum Cell {
    Empty,
    Number(f64),
    /// A number whose every digit matters.
    Single(f32),
    Point(DVec2),
    Text(String),
}

/// The cells of a row, from whatever converts to them.
macro_rules! row {
    ($($cell:expr),+ $(,)?) => { vec![$($crate::teach::table::Cell::from($cell)),+] };
}
pub(crate) use row;

macro_rules! cell_from {
    ($($type:ty => |$value:ident| $cell:expr,)+) => {$(
        impl From<$type> for Cell {
            fn from($value: $type) -> Self {
                $cell
            }
        }
    )+};
}

cell_from! {
    f64 => |number| Self::Number(number),
    f32 => |number| Self::Single(number),
    i64 => |number| Self::Number(number as f64),
    usize => |number| Self::Number(number as f64),
    DVec2 => |point| Self::Point(point),
    IVec2 => |pixel| Self::Point(pixel.as_dvec2()),
    String => |text| if text.is_empty() { Self::Empty } else { Self::Text(text) },
    &str => |text| text.to_owned().into(),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// A number with at most `decimals` places and no trailing zeros. One that would round to nothing
/// keeps its first digits, unless it is only rounding error.
pub fn short(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "0" | "-0" if number.abs() < 1e-11 => "0".into(),
        "0" | "-0" => format!("{number:.1e}"),
        _ if number.abs() >= 1e16 => format!("{number:.decimals$e}"),
        trimmed => trimmed.into(),
    }
}

/// A whole number is written with no fraction.
pub fn json_number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e16 { json!(number as i64) } else { json!(number) }
}

pub fn json_numbers(numbers: impl IntoIterator<Item = f64>) -> Value {
    numbers.into_iter().map(json_number).collect()
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(number) => formatter.write_str(&short(*number, 4)),
            Self::Single(number) => write!(formatter, "{number}"),
            Self::Point(point) => {
                write!(formatter, "({}, {})", short(point.x, 4), short(point.y, 4))
            }
            Self::Text(text) => formatter.write_str(text),
        }
    }
}

impl Cell {
    fn json(&self) -> Value {
        match self {
            Self::Empty => Value::Null,
            Self::Number(number) => json_number(*number),
            Self::Single(number) => json_number((*number).into()),
            Self::Point(point) => json_numbers(point.to_array()),
            Self::Text(text) => json!(text),
        }
    }
}

pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(title: &str, columns: &[&str]) -> Self {
        let columns = columns.iter().map(|&name| name.into()).collect();
        Self { title: title.into(), columns, rows: Vec::new() }
    }

    /// Removes the columns that have nothing in them, but for the one of notes.
    pub fn trim(&mut self) {
        for index in (0..self.columns.len()).rev() {
            let is_empty = self.rows.iter().all(|row| matches!(row[index], Cell::Empty));
            if is_empty && !self.rows.is_empty() && self.columns[index] != "note" {
                self.columns.remove(index);
                self.rows.iter_mut().for_each(|row| _ = row.remove(index));
            }
        }
    }

    /// The headings and then each row, as padded text.
    /// With them comes whether each column holds words, and so is set to the left.
    fn padded(&self) -> (Vec<Vec<String>>, Vec<bool>) {
        let mut lines = vec![Vec::new(); self.rows.len() + 1];
        let mut are_words = Vec::new();
        for (index, heading) in self.columns.iter().enumerate() {
            let cells = self.rows.iter().map(|row| &row[index]);
            let is_words = cells.clone().any(|cell| matches!(cell, Cell::Text(_) | Cell::Point(_)));
            let texts: Vec<_> =
                [heading.clone()].into_iter().chain(cells.map(Cell::to_string)).collect();
            let width = texts.iter().map(|text| text.chars().count()).fold(2, usize::max).min(200);
            for (line, text) in lines.iter_mut().zip(texts) {
                line.push(if is_words {
                    format!("{text:width$}")
                } else {
                    format!("{text:>width$}")
                });
            }
            are_words.push(is_words);
        }
        (lines, are_words)
    }

    pub fn text(&self) -> String {
        let lines = self.padded().0.into_iter();
        lines.map(|line| line.join("  ").trim_end().to_owned()).collect::<Vec<_>>().join("\n")
    }

    pub fn markdown(&self) -> String {
        let (mut lines, are_words) = self.padded();
        let rules = lines[0].iter().zip(are_words).map(|(heading, is_words)| {
            "-".repeat(heading.chars().count() - 1) + if is_words { "-" } else { ":" }
        });
        lines.insert(1, rules.collect());
        lines.iter().map(|line| format!("| {} |", line.join(" | "))).collect::<Vec<_>>().join("\n")
    }

    /// A point takes two columns, and numbers keep every digit.
    pub fn csv(&self) -> String {
        let is_point =
            |index: usize| self.rows.iter().any(|row| matches!(row[index], Cell::Point(_)));
        let are_points: Vec<bool> = (0..self.columns.len()).map(is_point).collect();
        let quoted =
            |text: &str| if text.contains(',') { format!("\"{text}\"") } else { text.into() };
        let headings =
            self.columns.iter().zip(&are_points).map(|(name, is_point)| match is_point {
                true => format!("{name} x,{name} y"),
                false => quoted(name),
            });
        let mut lines = vec![headings.collect::<Vec<_>>().join(",")];
        for row in &self.rows {
            let fields = row.iter().zip(&are_points).map(|(cell, is_point)| match cell {
                Cell::Point(point) => format!("{},{}", point.x + 0.0, point.y + 0.0),
                _ if *is_point => ",".into(),
                Cell::Number(number) => (number + 0.0).to_string(),
                _ => quoted(&cell.to_string()),
            });
            lines.push(fields.collect::<Vec<_>>().join(","));
        }
        lines.join("\n")
    }

    /// A list with an object for each row.
    pub fn json(&self) -> Value {
        let object = |row: &Vec<Cell>| -> Map<_, _> {
            self.columns.iter().cloned().zip(row.iter().map(Cell::json)).collect()
        };
        self.rows.iter().map(object).collect()
    }
}
