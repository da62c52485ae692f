//! Whole records turned into vertices. Blocks are independent, so threads share them out.

use fearless_simd::{Level, dispatch};

use super::cell::{CellValue, content, is_missing, is_total, to_text};
use super::column::Column;
use super::decimal::leading_number;
use super::layout::Layout;
use super::pairs::plain_pairs;
use super::record::{Dialect, PLAIN_QUOTES, Quoting, is_line_end, line_count, open_quote, trim};
use crate::formats::table::survey::{Dictionary, Fresh};
use crate::scene::data::rows::{self, Extent};

/// A row that is worth a warning.
#[derive(Clone, Copy)]
pub(super) enum Oddity {
    /// It lacks a value.
    Gap,
    /// It holds sums, or text alone as a footer does.
    Note,
    /// It starts with `#`, but has the values of a row.
    Comment,
    /// It has too few cells, but all that are drawn.
    Short,
    /// It has a bare number among percentages.
    Bare,
    /// A quoted cell in it runs over lines that look like rows.
    Quote,
}

impl Oddity {
    pub const ALL: [Self; 6] =
        [Self::Gap, Self::Note, Self::Comment, Self::Short, Self::Bare, Self::Quote];
}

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
    /// One for each [`Oddity`].
    pub tallies: [Tally; Oddity::ALL.len()],
}

impl Summary {
    pub fn after_lines(lines: u64) -> Self {
        Self { extent: Extent::EMPTY, lines, tallies: Default::default() }
    }

    pub fn append(&mut self, next: &Self) {
        for (tally, more) in self.tallies.iter_mut().zip(next.tallies) {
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
    pub rows: Fresh,
    pub summary: Summary,
}

/// A line of the block and what is wrong with it.
pub(super) struct Failure {
    pub line: u64,
    pub cause: String,
    pub clue: Option<Clue>,
}

/// What the start of the file did not show, and may yet make a row readable.
pub(super) enum Clue {
    Dialect(Dialect),
    /// A cell, and its place among the columns that are drawn.
    Cell {
        place: usize,
        cell: Vec<u8>,
    },
}

/// Why cells are not a row.
enum Misfit {
    Width,
    /// The place among the columns that are drawn.
    Cell(usize),
}

/// Those of the layout's columns.
type Values = [f64; 5];

/// What a cell is to a row.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unused,
    /// Its place among the [`Values`].
    Number(usize),
    /// The category or the series.
    Label(usize),
}

/// What a record turns out to be.
enum Record {
    Row(Values),
    /// A blank line, a comment, or the header again.
    Nothing,
    Skipped(Oddity),
}

pub(super) fn parse(layout: &Layout, text: &[u8]) -> Result<Block, Failure> {
    let (mark, [category, series]) = (layout.choice.kind.mark(), layout.choice.labels);
    let (mut summary, ends) = (Summary::after_lines(line_count(text)), mark.vertices());
    let room = |is_wanted: bool| if is_wanted { summary.lines as usize + 1 } else { 0 };
    let mut block = rows::Block {
        vertices: Vec::with_capacity(room(true) * ends),
        values: Vec::with_capacity(room(layout.choice.value.is_some())),
        labels: [category, series].map(|column| Vec::with_capacity(room(column.is_some()))),
    };
    let mut names = [Dictionary::default(), Dictionary::default()];
    let mut add = |block: &mut rows::Block, values: &Values, labels: [&[u8]; 2]| {
        block.vertices.push([values[0], values[1]]);
        if ends == 2 {
            block.vertices.push([values[2], values[3]]);
        }
        if layout.choice.value.is_some() {
            block.values.push(values[2 * ends]);
        }
        for place in (0..2).filter(|&place| layout.choice.labels[place].is_some()) {
            block.labels[place].push(names[place].number(labels[place]));
        }
    };
    let (roles, level) = (plain_roles(layout), Level::new());
    let (mut rest, mut cells, mut values) = (text, Vec::new(), Values::default());
    let delimiter = layout.dialect.delimiter.byte();
    while !rest.is_empty() {
        if roles == [Role::Number(0), Role::Number(1)] {
            rest =
                dispatch!(level, simd => plain_pairs(simd, rest, delimiter, &mut block.vertices));
            if rest.is_empty() {
                break;
            }
        }
        let mut labels = [&[][..]; 2];
        if let Some(next) = plain_row(rest, delimiter, &roles, &mut values, &mut labels) {
            add(&mut block, &values, labels);
            rest = next;
            continue;
        }
        let above = &text[..text.len() - rest.len()];
        let mut note = |oddity: Oddity| {
            let tally = &mut summary.tallies[oddity as usize];
            tally.line = if tally.count == 0 { line_count(above) } else { tally.line };
            tally.count += 1;
        };
        let Some(next) = layout.dialect.split(rest, &mut cells) else {
            let clue = layout.other_dialect(rest);
            return Err(Failure { line: line_count(above), cause: open_quote(), clue });
        };
        let record = &rest[..rest.len() - next.len()];
        rest = next;
        if layout.hides_rows(record) {
            note(Oddity::Quote);
        }
        match layout.record(&cells) {
            Ok(Record::Row(row)) => {
                let is_bare = |column: &Column| column.lacks_percent(cell_of(&cells, column));
                let labels = [category, series]
                    .map(|it| it.map(|it| cells.get(it).copied().unwrap_or_default()));
                let lacks_label = labels.iter().flatten().any(|label| label.is_empty());
                if lacks_label || row[..layout.columns.len()].iter().any(|value| value.is_nan()) {
                    note(Oddity::Gap);
                } else if layout.columns.iter().any(is_bare) {
                    note(Oddity::Bare);
                } else if cells.len() < layout.width {
                    note(Oddity::Short);
                }
                add(&mut block, &row, labels.map(Option::unwrap_or_default));
            }
            Ok(Record::Nothing) => {}
            Ok(Record::Skipped(oddity)) => note(oddity),
            Err(misfit) => return Err(layout.failure(misfit, &cells, record, line_count(above))),
        }
    }
    block.blank_gaps(mark);
    summary.extent = Extent::of(mark, block.all());
    Ok(Block { rows: Fresh { block, names: names.map(|it| it.names(to_text)) }, summary })
}

/// The cells of the column `index`, but for those of comments and totals.
pub(super) fn column_cells<'a>(layout: &Layout, mut text: &'a [u8], index: usize) -> Vec<&'a [u8]> {
    let (mut cells, mut found) = (Vec::new(), Vec::new());
    while !text.is_empty()
        && let Some(rest) = layout.dialect.split(text, &mut cells)
    {
        if cells.first().is_some_and(|first| !is_total(first) && !layout.is_comment(first)) {
            found.extend(cells.get(index));
        }
        text = rest;
    }
    found
}

fn cell_of<'a>(cells: &[&'a [u8]], column: &Column) -> &'a [u8] {
    cells.get(column.index).copied().unwrap_or_default()
}

/// One for each cell of a row. Empty if no row can be plain.
fn plain_roles(layout: &Layout) -> Vec<Role> {
    let mut roles = vec![Role::Unused; layout.width];
    let numbers =
        layout.columns.iter().enumerate().map(|(place, it)| (it.index, Role::Number(place)));
    let labels =
        (0..2).filter_map(|place| Some((layout.choice.labels[place]?, Role::Label(place))));
    let is_plain = layout.columns.iter().all(Column::is_plain)
        && numbers
            .chain(labels)
            .all(|(index, role)| std::mem::replace(&mut roles[index], role) == Role::Unused);
    if is_plain { roles } else { Vec::new() }
}

/// The fast path: reads a row of bare numbers and unquoted text, and returns what follows it.
/// It leaves anything else to [`Layout::record`], and must agree with it.
#[inline(always)]
fn plain_row<'a>(
    mut text: &'a [u8],
    delimiter: u8,
    roles: &[Role],
    values: &mut Values,
    labels: &mut [&'a [u8]; 2],
) -> Option<&'a [u8]> {
    if roles.is_empty() || text[0] == b'#' {
        return None;
    }
    for (index, &role) in roles.iter().enumerate() {
        if index > 0 {
            text = text.strip_prefix(&[delimiter])?;
        }
        let length = if let Role::Number(place) = role {
            let (value, length) = leading_number(text)?;
            values[place] = value;
            length
        } else {
            let ends =
                |&byte: &u8| byte == delimiter || is_line_end(byte) || b"\"\t".contains(&byte);
            // Between spaces there are no empty cells, and a time may belong to its date.
            let length = text.iter().position(ends).filter(|_| delimiter != b' ')?;
            if let Role::Label(place) = role {
                let is_bare =
                    matches!(text[..length], [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~']);
                labels[place] = if is_bare {
                    &text[..length]
                } else {
                    Some(trim(&text[..length])).filter(|it| !it.is_empty())?
                };
            }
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
    /// Whether a row with this first cell is a comment, whatever else it holds.
    fn is_comment(&self, first: &[u8]) -> bool {
        is_marked(first) && !self.starts_with_text
    }

    fn record(&self, cells: &[&[u8]]) -> Result<Record, Misfit> {
        let Some(&first) = cells.first() else { return Ok(Record::Nothing) };
        if self.is_comment(first) {
            let mut drawn = self.columns.iter().filter(|column| column.index > 0);
            let is_row = cells.len() == self.width
                && first != b"#"
                && drawn.all(|column| column.parse(cell_of(cells, column)).is_some());
            return Ok(if is_row { Record::Skipped(Oddity::Comment) } else { Record::Nothing });
        }
        // DOS ends a file with Ctrl-Z.
        if cells == [b"\x1a"] {
            return Ok(Record::Nothing);
        }
        let is_label = || {
            let content = content(first, self.date_format.as_deref());
            ![CellValue::Value, CellValue::Missing, self.first_kind].contains(&content)
        };
        let is_alone = cells[1..].iter().all(|cell| cell.is_empty());
        if is_total(first) || is_alone && !self.starts_with_text && is_label() {
            return Ok(Record::Skipped(Oddity::Note));
        }
        let is_header = || {
            let names = self.names.iter().map(String::as_str).filter(|name| !name.is_empty());
            names.eq(cells.iter().filter(|cell| !cell.is_empty()).map(|it| to_text(it)))
        };
        match self.values(cells) {
            Ok(values) if !values[0].is_nan() => Ok(Record::Row(values)),
            _ if is_marked(first) && cells.len() != self.width => Ok(Record::Nothing),
            Err(_) if !self.names.is_empty() && is_header() => Ok(Record::Nothing),
            Err(_) if is_marked(first) => Ok(Record::Skipped(Oddity::Note)),
            values => values.map(Record::Row),
        }
    }

    fn values(&self, cells: &[&[u8]]) -> Result<Values, Misfit> {
        let is_long = cells.iter().skip(self.width).any(|cell| !cell.is_empty());
        // Between spaces, nothing shows which cell a short row lacks.
        let is_short = cells.len() < self.width
            && self.dialect.delimiter.is_spaces()
            && !cells.iter().all(|it| is_missing(it));
        if is_long || is_short {
            return Err(Misfit::Width);
        }
        let mut values = [f64::NAN; 5];
        for (place, column) in self.columns.iter().enumerate() {
            let cell = cell_of(cells, column);
            match column.parse(cell) {
                Some(parsed) => values[place] = parsed,
                None if is_missing(cell) => {}
                None => return Err(Misfit::Cell(place)),
            }
        }
        Ok(values)
    }

    /// Whether a record would give more rows if its quotes were plain text. Two stray quotes
    /// make a cell of all that lies between them.
    pub fn hides_rows(&self, record: &[u8]) -> bool {
        if memchr::memchr2(b'\n', b'\r', record.trim_ascii_end()).is_none() {
            return false;
        }
        let literal = Dialect { quoting: Quoting::Literal, ..self.dialect };
        let mut cells = Vec::new();
        let format = self.date_format.as_deref();
        let mut is_row = |dialect: Dialect, text| {
            dialect.split(text, &mut cells);
            self.columns.iter().all(|column| content(cell_of(&cells, column), format).is_value())
        };
        let own = usize::from(is_row(self.dialect, record));
        let lines = record.split(|&byte| is_line_end(byte));
        lines.filter(|&line| is_row(literal, line)).nth(own).is_some()
    }

    /// The dialect that suits the first line of `text` better.
    pub fn other_dialect(&self, text: &[u8]) -> Option<Clue> {
        let dialect = self.dialect.fitted_to(text.split(|&byte| is_line_end(byte)).next()?);
        (dialect != self.dialect).then_some(Clue::Dialect(dialect))
    }

    fn failure(&self, misfit: Misfit, cells: &[&[u8]], record: &[u8], line: u64) -> Failure {
        let (cause, clue) = match misfit {
            Misfit::Cell(place) => {
                let (column, cell) = (&self.columns[place], cell_of(cells, &self.columns[place]));
                (
                    column.misfit(cell) + &self.advice,
                    Some(Clue::Cell { place, cell: cell.to_vec() }),
                )
            }
            Misfit::Width => {
                let others =
                    if self.names.is_empty() { "the others have" } else { "the header has" };
                let hint = match self.dialect.delimiter.byte() {
                    b',' => "; a comma within a number or a name needs quotes around it",
                    _ => "",
                };
                let (found, width) = (cells.len(), self.width);
                (format!("the row has {found} cells where {others} {width}{hint}"), None)
            }
        };
        let cause = match line_count(record.trim_ascii_end()) {
            0 => cause,
            _ => format!("{cause}; a quote takes in the next line, so {PLAIN_QUOTES}"),
        };
        Failure { line, cause, clue: self.other_dialect(record).or(clue) }
    }
}

/// Whether a cell starts as a comment does. `#N/A` is a missing value.
fn is_marked(cell: &[u8]) -> bool {
    cell.starts_with(b"#") && !is_missing(cell)
}
