//! The start of a file as a table: its delimiter, and what its columns hold.

use std::collections::BTreeMap;

use super::CsvOptions;
use super::cell::{CellValue, content, to_text};
use super::record::{Delimiter, Dialect, Joins, Quoting, line_count, open_quote};
use crate::error::{Error, Place, Result};

/// Enough rows to judge a file by.
const MOST_ROWS: usize = 2000;

/// In order of preference, where two read a file equally well.
const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'|'),
    Delimiter::Byte(b','),
    Delimiter::Spaces(Joins::Nothing),
    Delimiter::Spaces(Joins::IsoTimes),
    Delimiter::Spaces(Joins::Dates),
];

pub(super) struct Row<'a> {
    pub offset: usize,
    pub cells: Vec<&'a [u8]>,
    pub contents: Vec<CellValue>,
    /// How many of the cells hold values.
    values: usize,
}

impl Row<'_> {
    /// The number of cells, without the empty ones at the end.
    pub fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_comment(&self) -> bool {
        self.cells[0].starts_with(b"#") && self.contents[0] == CellValue::Text
    }

    /// The row as a header. NumPy and gnuplot write theirs as a comment.
    pub fn names(&self, delimiter: Delimiter) -> Vec<String> {
        let mut names: Vec<_> = self.cells.iter().map(|cell| to_text(cell)).collect();
        if delimiter.is_spaces() && names[0] == "#" {
            names.remove(0);
        } else if names[0] != "#" {
            names[0] = names[0].trim_start_matches(['#', ' ']).to_owned();
        }
        names
    }
}

pub(super) struct Preview<'a> {
    pub text: &'a [u8],
    pub dialect: Dialect,
    /// Every row but blank ones.
    pub rows: Vec<Row<'a>>,
    /// For each cell of the usual row, what its column mostly holds.
    pub kinds: Vec<CellValue>,
    /// The columns in which text tells a header from data.
    pub telling: Vec<usize>,
    /// The number of values that make a row look like data.
    enough: usize,
}

impl<'a> Preview<'a> {
    /// Tries each delimiter on `text`, and takes the one that makes the best table.
    pub fn new(text: &'a [u8], options: &CsvOptions) -> Result<Self> {
        let given = match options.delimiter {
            Some(' ') => DELIMITERS[4..].to_vec(),
            Some(byte @ ('\t' | '!' | '#'..='~')) => vec![Delimiter::Byte(byte as u8)],
            Some(other) => return Err(Error::input(format!("{other:?} cannot be a delimiter"))),
            None => DELIMITERS.to_vec(),
        };
        let quoting = if options.literal_quotes { Quoting::Literal } else { Quoting::Doubled };
        let dialect = |delimiter| Dialect { delimiter, quoting }.fitted_to(text);
        let format = options.date_format.as_deref();
        let samples = given.into_iter().map(|it| Self::split(text, dialect(it), format));
        if let Some(best) = Self::best(samples.collect()) {
            return Ok(best);
        }
        let (mut rest, commas) = (text, dialect(Delimiter::Byte(b',')));
        while let Some(next) = commas.split(rest, &mut Vec::new()) {
            if next.is_empty() {
                return Err(Error::input("found no rows of numbers or dates"));
            }
            rest = next;
        }
        let line = 1 + line_count(&text[..text.len() - rest.len()]);
        Err(Error::input(open_quote()).at(Place::Line(line)))
    }

    fn split(text: &'a [u8], dialect: Dialect, date_format: Option<&str>) -> Self {
        let (mut rows, mut rest, mut cells) = (Vec::new(), text, Vec::new());
        while !rest.is_empty() && rows.len() < MOST_ROWS {
            let Some(next) = dialect.split(rest, &mut cells) else { break };
            if !cells.is_empty() {
                let contents: Vec<_> =
                    cells.iter().map(|cell| content(cell, date_format)).collect();
                let values = contents.iter().filter(|content| content.is_value()).count();
                let offset = text.len() - rest.len();
                rows.push(Row { offset, cells: cells.clone(), contents, values });
            }
            rest = next;
        }
        Self { text, dialect, rows, kinds: Vec::new(), telling: Vec::new(), enough: 2 }
    }

    fn best(mut samples: Vec<Self>) -> Option<Self> {
        let most_rows = |all: &[Self]| all.iter().map(|it| it.data().count()).max().unwrap_or(0);
        let mut most = most_rows(&samples);
        let is_good = |sample: &Self, most| sample.data().count() * 2 > most;
        // What one delimiter reads as data is no header for another.
        let good = samples.iter().filter(|sample| is_good(sample, most));
        let data_start = good.filter_map(|it| it.data().next()).map(|row| row.offset).min();
        // With one value a row there is nothing to draw, but the error can then name a cell.
        samples.iter_mut().filter(|it| !is_good(it, most)).for_each(|sample| sample.enough = 1);
        if most == 0 {
            most = most_rows(&samples);
        }
        samples.retain(|sample| is_good(sample, most));
        samples.iter_mut().for_each(Self::judge_columns);
        // A row of words alone is likelier to be the header than one with a number in it.
        let fit = |sample: &Self| {
            sample.fitting_header(data_start.unwrap_or(usize::MAX)).map(|row| row.values == 0)
        };
        // Only a header can say that `1 Mar 2024` is one cell between spaces, and not three.
        samples.retain(|it| {
            it.dialect.delimiter != Delimiter::Spaces(Joins::Dates) || fit(it).is_some()
        });
        let merit = |it: &Self| (it.kinds.len() > 1, fit(it), it.enough, it.merit());
        samples.into_iter().rev().max_by_key(merit)
    }

    fn judge_columns(&mut self) {
        use CellValue::{Amount, Date, Text, Value};
        let mut widths = BTreeMap::<usize, usize>::new();
        self.data().for_each(|row| *widths.entry(row.cells.len()).or_default() += 1);
        let width = widths.into_iter().rev().max_by_key(|&(_, rows)| rows).map_or(0, |it| it.0);
        let kind = |column| {
            let [values, amounts, dates, texts] = [Value, Amount, Date, Text].map(|wanted| {
                self.data().filter(|row| row.contents.get(column) == Some(&wanted)).count()
            });
            if values >= (amounts + dates + texts).max(1) {
                Value
            } else if values + amounts + dates < texts.max(1) {
                Text
            } else if amounts > dates {
                Amount
            } else {
                Date
            }
        };
        self.kinds = (0..width).map(kind).collect();
        // Two columns of plain values are what is drawn unless others are asked for.
        let has_two = self.kinds.iter().filter(|&&kind| kind == Value).count() >= 2;
        let tells = |kind| if has_two { kind == Value } else { kind != Text };
        self.telling = (0..width).filter(|&column| tells(self.kinds[column])).collect();
    }

    /// Whether a row looks like data.
    pub fn is_data(&self, row: &Row<'_>) -> bool {
        row.values >= self.enough
    }

    fn data(&self) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(|row| self.is_data(row))
    }

    /// The last row of text before the offset `data_start`, if it has a cell for each column.
    fn fitting_header(&self, data_start: usize) -> Option<&Row<'a>> {
        let above =
            self.rows.iter().take_while(|row| !self.is_data(row) && row.offset < data_start);
        let header = above.filter(|row| !row.is_comment()).last()?;
        let (names, width) = (header.filled_width(), self.kinds.len());
        let has_row_names = names + 1 == width
            && !self.dialect.delimiter.is_spaces()
            && !self.kinds[1..].contains(&CellValue::Text);
        let widest = self.data().map(Row::filled_width).max();
        let fits = header.cells.len() == width || widest == Some(names) || has_row_names;
        (names > 1 && fits).then_some(header)
    }

    /// Greater for the likelier delimiter: `1,5;2,5` has two values by either `,` or `;`.
    fn merit(&self) -> (bool, bool, bool, usize) {
        let rows: Vec<_> = self.data().filter(|row| !row.is_comment()).collect();
        let is_even = |width: fn(&Row<'a>) -> usize| {
            rows.windows(2).all(|pair| width(pair[0]) == width(pair[1]))
        };
        let mut above = self.rows.iter().take_while(|row| !self.is_data(row));
        let cells = self.data().flat_map(|row| row.cells.iter().zip(&row.contents));
        (
            rows.iter().all(|row| !row.contents.contains(&CellValue::Text)),
            is_even(|row| row.cells.len()) || is_even(Row::filled_width),
            above.any(|row| row.names(self.dialect.delimiter).len() == self.kinds.len()),
            cells.filter(|(_, content)| content.is_value()).map(|it| it.0.len()).sum(),
        )
    }

    /// Whether a cell is a value, missing or text to its column. Above numbers, `Jan 2024` is text.
    pub fn role(&self, row: &Row<'_>, column: usize) -> CellValue {
        match row.contents.get(column) {
            None | Some(CellValue::Missing) => CellValue::Missing,
            Some(CellValue::Value) => CellValue::Value,
            Some(content) if content.is_value() && self.kinds.get(column) == Some(content) => {
                CellValue::Value
            }
            Some(_) => CellValue::Text,
        }
    }

    /// Whether `row` has a cell in that role where the data has values.
    pub fn has(&self, row: &Row<'_>, wanted: CellValue) -> bool {
        let mut columns = self.telling.iter().take_while(|&&column| column < row.cells.len());
        columns.any(|&column| self.role(row, column) == wanted)
    }

    /// Where a row starts, or the end of the text if there is no such row.
    pub fn offset(&self, row: usize) -> usize {
        self.rows.get(row).map_or(self.text.len(), |row| row.offset)
    }

    pub fn line(&self, row: usize) -> u64 {
        1 + line_count(&self.text[..self.offset(row)])
    }
}
