//! Whole records turned into vertices. Blocks are independent, so threads share them out.

use fearless_simd::{Level, dispatch};

use super::cell::{Content, Notation, content, is_missing, is_total, to_text};
use super::decimal::leading_number;
use super::layout::{Column, Layout};
use super::pairs::plain_pairs;
use super::record::{OPEN_QUOTE, is_line_end, line_count};
use crate::scene::data::Extent;

/// How often something odd was met, and the line of the first time.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub count: u64,
    pub line: u64,
}

/// What a run of lines held. Lines count from 0 at its start.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub extent: Extent,
    pub lines: u64,
    /// Rows that lack a value.
    pub gaps: Tally,
    /// Rows with too few cells, but all that are drawn.
    pub short: Tally,
    /// Rows of sums, and lines of text alone such as a footer.
    pub notes: Tally,
}

impl Summary {
    pub fn after_lines(lines: u64) -> Self {
        let none = Tally::default();
        Self { extent: Extent::EMPTY, lines, gaps: none, short: none, notes: none }
    }

    pub fn append(&mut self, next: &Self) {
        let tallies = [&mut self.gaps, &mut self.short, &mut self.notes];
        for (tally, more) in tallies.into_iter().zip([next.gaps, next.short, next.notes]) {
            if tally.count == 0 {
                tally.line = self.lines + more.line;
            }
            tally.count += more.count;
        }
        self.extent = self.extent.union(next.extent);
        self.lines += next.lines;
    }
}

pub(super) struct Block {
    /// A row that lacks a value has NaN.
    pub vertices: Vec<[f64; 2]>,
    pub summary: Summary,
}

/// A line of the block and what is wrong with it.
pub(super) type Failure = (u64, String);

type Values = [[f64; 2]; 2];

/// What a record turns out to be.
enum Record {
    Row(Values),
    /// A blank line, a comment, or the header again.
    Nothing,
    Note,
}

pub(super) fn parse(layout: &Layout, text: &[u8]) -> Result<Block, Failure> {
    let ends = layout.kind.vertices_per_row();
    let mut summary = Summary::after_lines(line_count(text));
    let mut vertices = Vec::with_capacity((summary.lines as usize + 1) * ends);
    let (places, level) = (plain_places(layout), Level::new());
    let (mut rest, mut cells, mut values) = (text, Vec::new(), [0.0; 4]);
    while !rest.is_empty() {
        if places == [Some(0), Some(1)] && ends == 1 {
            let delimiter = layout.delimiter.byte();
            rest = dispatch!(level, simd => plain_pairs(simd, rest, delimiter, &mut vertices));
            if rest.is_empty() {
                break;
            }
        }
        if let Some(next) = plain_row(rest, layout.delimiter.byte(), &places, &mut values) {
            vertices.push([values[0], values[1]]);
            if ends == 2 {
                vertices.push([values[2], values[3]]);
            }
            rest = next;
            continue;
        }
        let above = &text[..text.len() - rest.len()];
        let fail = |cause: String| (line_count(above), cause);
        let note = |tally: &mut Tally| {
            tally.line = if tally.count == 0 { line_count(above) } else { tally.line };
            tally.count += 1;
        };
        rest = layout.delimiter.split(rest, &mut cells).ok_or_else(|| fail(OPEN_QUOTE.into()))?;
        match layout.record(&cells).map_err(fail)? {
            Record::Row(row) => {
                if row[..ends].as_flattened().iter().any(|value| value.is_nan()) {
                    note(&mut summary.gaps);
                } else if cells.len() < layout.width {
                    note(&mut summary.short);
                }
                vertices.extend(&row[..ends]);
            }
            Record::Nothing => {}
            Record::Note => note(&mut summary.notes),
        }
    }
    summary.extent = Extent::of(layout.kind, &vertices);
    Ok(Block { vertices, summary })
}

/// For each cell of a row, which value it is. Empty if no row can be plain.
fn plain_places(layout: &Layout) -> Vec<Option<usize>> {
    let mut places = vec![None; layout.width];
    for (place, column) in layout.columns.iter().enumerate() {
        let is_plain = matches!(column.notation, Notation::Plain | Notation::Point);
        if !is_plain || places[column.index].replace(place).is_some() {
            return Vec::new();
        }
    }
    places
}

/// The fast path: reads a row of bare numbers and unquoted text, and returns what follows it.
/// It leaves anything else to [`Layout::record`], and must agree with it.
fn plain_row<'a>(
    mut text: &'a [u8],
    delimiter: u8,
    places: &[Option<usize>],
    values: &mut [f64; 4],
) -> Option<&'a [u8]> {
    if places.is_empty() || text[0] == b'#' {
        return None;
    }
    for (index, place) in places.iter().enumerate() {
        if index > 0 {
            text = text.strip_prefix(&[delimiter])?;
        }
        let length = if let &Some(place) = place {
            let (value, length) = leading_number(text)?;
            values[place] = value;
            length
        } else {
            let ends =
                |&byte: &u8| byte == delimiter || is_line_end(byte) || b"\"\t".contains(&byte);
            // Between spaces there are no empty cells, and a time may belong to its date.
            let length = text.iter().position(ends).filter(|_| delimiter != b' ')?;
            Some(length).filter(|_| index > 0 || !is_total(&text[..length]))?
        };
        text = &text[length..];
    }
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n' | b'\r', rest @ ..] => Some(rest),
        _ => None,
    }
}

impl Layout {
    fn record(&self, cells: &[&[u8]]) -> Result<Record, String> {
        let Some(&first) = cells.first() else { return Ok(Record::Nothing) };
        let is_marked = first.starts_with(b"#") && !is_missing(first);
        if is_marked && !self.starts_with_text {
            return Ok(Record::Nothing);
        }
        if is_total(first) {
            return Ok(Record::Note);
        }
        let is_text = |cell: &&[u8]| content(cell) == Content::Text;
        let is_header =
            || self.names.iter().map(String::as_str).eq(cells.iter().map(|it| to_text(it)));
        // DOS ends a file with Ctrl-Z.
        let is_end_mark = cells == [b"\x1a"];
        match self.values(cells) {
            Ok(values) if !values[0][0].is_nan() => Ok(Record::Row(values)),
            _ if is_marked && cells.len() != self.width || is_end_mark => Ok(Record::Nothing),
            _ if is_text(&first)
                && cells[1..].iter().all(|cell| cell.is_empty())
                && !self.starts_with_text =>
            {
                Ok(Record::Note)
            }
            Err(_) if is_header() => Ok(Record::Nothing),
            Err(_) if is_marked => Ok(Record::Note),
            values => values.map(Record::Row),
        }
    }

    fn values(&self, cells: &[&[u8]]) -> Result<Values, String> {
        let (found, width) = (cells.len(), self.width);
        let is_long = cells.iter().skip(width).any(|cell| !cell.is_empty());
        // Between spaces, nothing shows which cell a short row lacks.
        let is_short =
            found < width && self.delimiter.is_spaces() && !cells.iter().all(|it| is_missing(it));
        if is_long || is_short {
            let others = if self.names.is_empty() { "the others have" } else { "the header has" };
            let hint = match self.delimiter.byte() {
                b',' => "; a comma within a number or a name needs quotes around it",
                _ => "",
            };
            return Err(format!("the row has {found} cells where {others} {width}{hint}"));
        }
        let mut values = [[f64::NAN; 2]; 2];
        for (value, column) in values.as_flattened_mut().iter_mut().zip(&self.columns) {
            let cell = cells.get(column.index).copied().unwrap_or_default();
            match column.notation.parse(cell) {
                Some(parsed) => *value = parsed,
                None if is_missing(cell) => {}
                None => return Err(self.misfit(cell, column)),
            }
        }
        Ok(values)
    }

    fn misfit(&self, cell: &[u8], column: &Column) -> String {
        let other = Notation::ALL.into_iter().find(|notation| notation.parse(cell).is_some());
        let cause = match (column.notation, other) {
            (Notation::Date, _) => "is not an ISO date such as 2024-03-31 or 2024-03-31T14:30:00",
            (Notation::Clock, _) => "is not a time such as 14:30:00",
            (_, None) => "is not a number or an ISO date such as 2024-03-31",
            (_, Some(other)) if other.is_time() => "is a time, but the rows above have numbers",
            _ => "has another decimal mark than the rows above; mend it, or set `decimal`",
        };
        format!("`{:.40}` in {} {cause}", to_text(cell), self.title(column.index))
    }
}
