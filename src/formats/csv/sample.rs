//! The start of a file as a table: its delimiter, its header, and where its data begins.

use std::collections::BTreeMap;

use super::CsvOptions;
use super::cell::{Content, content, to_text};
use super::record::{Delimiter, OPEN_QUOTE, line_count};
use crate::error::{Error, Place, Result};

/// Enough rows to judge a file by.
const MOST_ROWS: usize = 2000;

/// In order of preference, where two read a file equally well.
const DELIMITERS: [Delimiter; 6] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'|'),
    Delimiter::Byte(b','),
    Delimiter::Spaces { joins_times: false },
    Delimiter::Spaces { joins_times: true },
];

pub(super) struct Row<'a> {
    pub offset: usize,
    pub cells: Vec<&'a [u8]>,
    contents: Vec<Content>,
    /// How many of the cells hold values.
    values: usize,
}

impl Row<'_> {
    /// The number of cells, without the empty ones at the end.
    fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn is_comment(&self) -> bool {
        self.cells[0].starts_with(b"#") && self.contents[0] == Content::Text
    }

    /// The row as a header. NumPy and gnuplot write theirs as a comment.
    fn names(&self, delimiter: Delimiter) -> Vec<String> {
        let mut names: Vec<_> = self.cells.iter().map(|cell| to_text(cell)).collect();
        if delimiter.is_spaces() && names[0] == "#" {
            names.remove(0);
        } else if names[0] != "#" {
            names[0] = names[0].trim_start_matches(['#', ' ']).to_owned();
        }
        names
    }
}

pub(super) struct Sample<'a> {
    pub text: &'a [u8],
    pub delimiter: Delimiter,
    /// Every row but blank ones.
    pub rows: Vec<Row<'a>>,
    /// For each cell of the usual row, whether its column mostly holds values.
    pub numeric: Vec<bool>,
    /// The number of values that make a row look like data.
    enough: usize,
}

/// What stands above the data.
pub(super) struct Heading {
    /// The columns' names, or none.
    pub names: Vec<String>,
    /// The index of the first row of data.
    pub start: usize,
    /// The index of a row below the header that is taken for units.
    pub units: Option<usize>,
}

impl<'a> Sample<'a> {
    /// Tries each delimiter on `text`, and takes the one that makes the best table.
    pub fn new(text: &'a [u8], options: &CsvOptions) -> Result<Self> {
        let given = match options.delimiter {
            Some(' ') => DELIMITERS[4..].to_vec(),
            Some(byte @ ('\t' | '!' | '#'..='~')) => vec![Delimiter::Byte(byte as u8)],
            Some(other) => return Err(Error::input(format!("{other:?} cannot be a delimiter"))),
            None => DELIMITERS.to_vec(),
        };
        // With one value a row there is nothing to draw, but the error can then name a cell.
        for enough in [2, 1] {
            let samples: Vec<_> = given.iter().map(|&it| Self::split(text, it, enough)).collect();
            let most = samples.iter().map(|sample| sample.data().count()).max().unwrap_or(0);
            let good = samples.into_iter().filter(|it| it.data().count() * 2 > most);
            if let Some(best) = good.rev().max_by_key(Self::merit) {
                return Ok(best);
            }
        }
        let mut rest = text;
        while let Some(next) = Delimiter::Byte(b',').split(rest, &mut Vec::new()) {
            if next.is_empty() {
                return Err(Error::input("found no rows of numbers or ISO dates"));
            }
            rest = next;
        }
        let line = 1 + line_count(&text[..text.len() - rest.len()]);
        Err(Error::input(OPEN_QUOTE).at(Place::Line(line)))
    }

    fn split(text: &'a [u8], delimiter: Delimiter, enough: usize) -> Self {
        let (mut rows, mut rest, mut cells) = (Vec::new(), text, Vec::new());
        while !rest.is_empty() && rows.len() < MOST_ROWS {
            let Some(next) = delimiter.split(rest, &mut cells) else { break };
            if !cells.is_empty() {
                let contents: Vec<_> = cells.iter().map(|cell| content(cell)).collect();
                let values = contents.iter().filter(|&&content| content == Content::Value).count();
                rows.push(Row {
                    offset: text.len() - rest.len(),
                    cells: cells.clone(),
                    contents,
                    values,
                });
            }
            rest = next;
        }
        let mut sample = Self { text, delimiter, rows, numeric: Vec::new(), enough };
        let mut widths = BTreeMap::<usize, usize>::new();
        sample.data().for_each(|row| *widths.entry(row.cells.len()).or_default() += 1);
        let width = widths.into_iter().rev().max_by_key(|&(_, rows)| rows).map_or(0, |it| it.0);
        let count = |column, wanted| {
            sample.data().filter(|row| row.contents.get(column) == Some(&wanted)).count()
        };
        let is_numeric =
            |column| count(column, Content::Value) >= count(column, Content::Text).max(1);
        sample.numeric = (0..width).map(is_numeric).collect();
        sample
    }

    /// The rows that look like data.
    fn data(&self) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(|row| row.values >= self.enough)
    }

    /// Greater for the likelier delimiter: `1,5;2,5` has two values by either `,` or `;`.
    fn merit(&self) -> (bool, bool, bool, bool, usize) {
        let rows: Vec<_> = self.data().filter(|row| !row.is_comment()).collect();
        let is_even = |width: fn(&Row<'a>) -> usize| {
            rows.windows(2).all(|pair| width(pair[0]) == width(pair[1]))
        };
        let mut above = self.rows.iter().take_while(|row| row.values < self.enough);
        let cells = self.data().flat_map(|row| row.cells.iter().zip(&row.contents));
        (
            self.numeric.len() > 1,
            rows.iter().all(|row| !row.contents.contains(&Content::Text)),
            is_even(|row| row.cells.len()) || is_even(Row::filled_width),
            above.any(|row| row.names(self.delimiter).len() == self.numeric.len()),
            cells.filter(|(_, content)| **content == Content::Value).map(|it| it.0.len()).sum(),
        )
    }

    /// Whether `row` has such a cell where the data has values.
    fn has(&self, row: &Row<'_>, wanted: Content) -> bool {
        row.contents.iter().zip(&self.numeric).any(|(&content, &is)| is && content == wanted)
    }

    /// Finds the header among titles, comments and units. `is_wanted` knows good names for one.
    pub fn heading(&self, header: Option<bool>, is_wanted: impl Fn(&[String]) -> bool) -> Heading {
        let width = self.numeric.len();
        let could_be_data = |row: &Row<'_>| !self.has(row, Content::Text) && row.cells.len() > 1;
        let first = self.rows.iter().position(|row| {
            could_be_data(row) && row.cells.len() == width && row.values >= self.enough
        });
        let above = &self.rows[..first.unwrap_or(0)];
        // Rows with values missing are data too.
        let start = above.iter().rposition(|row| !could_be_data(row)).map_or(0, |last| last + 1);

        let names_in = |index: usize| {
            let mut names = self.rows[index].names(self.delimiter);
            // R's `write.table` gives the quoted labels in front of its rows no name.
            let is_quoted = |row: usize| self.text.get(self.offset(row)) == Some(&b'"');
            if names.len() + 1 == width && width > 2 && is_quoted(index) && is_quoted(start) {
                names.insert(0, String::new());
            }
            names
        };
        let candidates = (0..start).filter_map(|index| {
            let (row, names) = (&self.rows[index], names_in(index));
            let fits = names.len() == width;
            // Words in a title or a comment are cells only by chance.
            let is_table = fits || !self.delimiter.is_spaces() && !row.is_comment();
            let is_header = is_table && names.iter().filter(|name| !name.is_empty()).count() > 1;
            let merit =
                (is_wanted(&names), fits, !self.has(row, Content::Value), !row.is_comment());
            is_header.then_some((merit, index))
        });
        let found = match (header, candidates.max()) {
            (Some(false), _) => None,
            (Some(true), None) => self.rows[start..]
                .iter()
                .position(|row| row.filled_width() > 1)
                .map(|at| start + at),
            (_, found) => found.map(|(_, index)| index),
        };
        let Some(index) = found else {
            // A damaged first row must not pass for a title.
            let is_damaged = |row: &Row<'_>| {
                row.cells.len() == width && self.has(row, Content::Value) && !row.is_comment()
            };
            let start = self.rows[..start].iter().position(is_damaged).unwrap_or(start);
            return Heading { names: Vec::new(), start, units: None };
        };
        let is_units = |&next: &usize| {
            next < start
                && !self.has(&self.rows[next], Content::Value)
                && !self.rows[next].is_comment()
        };
        let units = Some(index + 1).filter(is_units);
        Heading { names: names_in(index), start: units.unwrap_or(index) + 1, units }
    }

    /// Where a row starts, or the end of the text if there is no such row.
    pub fn offset(&self, row: usize) -> usize {
        self.rows.get(row).map_or(self.text.len(), |row| row.offset)
    }

    pub fn line(&self, row: usize) -> u64 {
        1 + line_count(&self.text[..self.offset(row)])
    }
}
