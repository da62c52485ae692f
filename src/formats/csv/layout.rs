//! How to read a file, as worked out from its start.

use super::CsvOptions;
use super::cell::{CellValue, Notation, content, is_number};
use super::choice::{Choice, Columns, is_wanted};
use super::column::Column;
use super::date::{self, Dates};
use super::heading::Heading;
use super::marks::{Evidence, is_open};
use super::record::{Delimiter, Dialect, PLAIN_QUOTES};
use super::sample::{Preview, Row};
use crate::error::{Error, Result};

/// All that it takes to read any block of a file.
#[derive(Debug)]
pub(super) struct Layout {
    pub choice: Choice,
    pub dialect: Dialect,
    /// The bytes above the data.
    pub start: usize,
    /// The number of cells in a row.
    pub width: usize,
    /// x and y, then x and y again for a segment, and then any value.
    pub columns: Vec<Column>,
    pub names: Vec<String>,
    /// Whether the first column holds text, so that a row may start with `#`.
    pub starts_with_text: bool,
    /// What the first column mostly holds.
    pub first_kind: CellValue,
    pub date_format: Option<String>,
    /// What to add to an error, if a column of text had to be taken for want of others.
    pub advice: String,
}

impl Layout {
    /// Works out the layout from the start of a file. What it had to guess goes into `warnings`.
    pub fn new(text: &[u8], options: &CsvOptions, warnings: &mut Vec<String>) -> Result<Self> {
        let sample = Preview::new(text, options)?;
        let is_filled = |index: usize| {
            sample.rows.iter().filter_map(|row| row.cells.get(index)).any(|cell| !cell.is_empty())
        };
        let nameless = Columns { kinds: &sample.kinds, is_filled: &is_filled, names: &[] };
        let mut heading = sample.heading(options.header, |names| is_wanted(names, options));
        if let (None, Some(header)) = (options.header, heading.header)
            && let Ok(choice) = nameless.choose(options)
            && let Some(start) = sample.start_without(header, &choice.indices)
        {
            heading = Heading::nameless(start);
        }
        let at_row = |(row, doubt): &(usize, &str)| format!("line {}: {doubt}", sample.line(*row));
        warnings.extend(heading.doubts.iter().map(at_row));

        let table = Columns { names: &heading.names, ..nameless };
        let choice = table.choose(options)?;
        let (indices, is_doubtful, width) =
            (Vec::from_iter(choice.numbers()), choice.is_doubtful, table.width());
        warnings.extend(table.doubt(&choice, options));
        let is_text = |&index: &usize| sample.kinds.get(index) == Some(&CellValue::Text);
        let advice = match is_doubtful && !heading.names.is_empty() && indices.iter().any(is_text) {
            true => format!("; the columns are {:.400}", heading.names.join(", ")),
            false => String::new(),
        };
        let body = Body { sample: &sample, start: heading.start };
        let layout = Self {
            dialect: sample.dialect,
            start: sample.offset(heading.start),
            width,
            columns: body.columns(&table, &indices, options, warnings)?,
            names: heading.names.clone(),
            starts_with_text: match sample.kinds[0] {
                CellValue::Amount | CellValue::Date => !indices.contains(&0),
                kind => kind != CellValue::Value,
            },
            first_kind: sample.kinds[0],
            advice,
            choice,
            date_format: options.date_format.clone(),
        };
        layout.doubt_titles(&sample, &heading, warnings);
        if options.header.is_none() {
            warnings.extend(layout.doubt_header(&sample, &heading).as_ref().map(at_row));
        }
        Ok(layout)
    }

    pub fn has_semicolons(&self) -> bool {
        self.dialect.delimiter == Delimiter::Byte(b';')
    }

    /// Warns of what was passed over above the data, if it may be data too.
    fn doubt_titles(&self, sample: &Preview<'_>, heading: &Heading, warnings: &mut Vec<String>) {
        let values = |row: &Row<'_>| {
            self.columns.iter().filter(|it| sample.role(row, it.index) == CellValue::Value).count()
        };
        // Above a header of words, a name and its number are a note.
        let has_numbers = heading.header.is_some_and(|header| values(&sample.rows[header]) > 0);
        let enough = if has_numbers { 1 } else { self.columns.len() };
        let mut rows = (0..heading.start).filter(|&index| {
            let row = &sample.rows[index];
            Some(index) != heading.header && !row.is_comment() && values(row) >= enough
        });
        if let Some(first) = rows.next() {
            let (line, count) = (sample.line(first), 1 + rows.count());
            let rows = if count == 1 { "a row".into() } else { format!("{count} rows") };
            warnings.push(format!("line {line}: took {rows} with numbers for a title"));
        }
        let record = |row: usize| &sample.text[sample.offset(row)..sample.offset(row + 1)];
        if let Some(row) = (0..heading.start).find(|&row| self.hides_rows(record(row))) {
            let line = sample.line(row);
            warnings.push(format!("line {line}: a quote takes in rows below it; {PLAIN_QUOTES}"));
        }
    }

    /// A header that may be data, or data that may be a header.
    fn doubt_header(
        &self,
        sample: &Preview<'_>,
        heading: &Heading,
    ) -> Option<(usize, &'static str)> {
        if let Some(header) = heading.header {
            let names = self.columns.iter().filter_map(|column| self.names.get(column.index));
            let mut contents =
                names.map(|name| content(name.as_bytes(), self.date_format.as_deref()));
            let is_doubtful = contents.clone().any(|it| it == CellValue::Value)
                || contents.all(CellValue::is_value);
            let doubt = "took a row with numbers for the header; set `header` to be sure";
            return is_doubtful.then_some((header, doubt));
        }
        let [first, second, ..] = &sample.rows[heading.start..] else { return None };
        // pandas calls nameless columns 0, 1 and so on.
        let labels = first.cells.iter().skip_while(|cell| cell.is_empty());
        let counts_up =
            labels.enumerate().all(|(index, cell)| *cell == index.to_string().as_bytes());
        let has_years = |row: &Row<'_>| {
            self.columns.iter().all(|column| {
                matches!(row.cells.get(column.index), Some([b'1', b'9', _, _] | [b'2', b'0', _, _]))
            })
        };
        if counts_up && second.cells.iter().any(|it| it.contains(&b'.')) {
            Some((heading.start, "took 0, 1 for data; set `header` if they are names"))
        } else {
            let doubt = "took years for data; set `header` if they are names";
            (has_years(first) && !has_years(second)).then_some((heading.start, doubt))
        }
    }
}

/// The rows of a sample that are below its heading.
struct Body<'a> {
    sample: &'a Preview<'a>,
    start: usize,
}

impl Body<'_> {
    /// A column's cells, each with the index of its row.
    fn cells(&self, index: usize) -> impl Iterator<Item = (usize, &[u8])> {
        let rows = self.sample.rows.iter().enumerate().skip(self.start);
        rows.filter_map(move |(row, it)| Some((row, *it.cells.get(index)?)))
    }

    /// How the columns `indices` are written. Where one's cells leave that open, another's may
    /// settle it.
    fn columns(
        &self,
        table: &Columns<'_>,
        indices: &[usize],
        options: &CsvOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Column>> {
        let given = match options.decimal {
            Some('.') => Some(Notation::Point),
            Some(',') => Some(Notation::Comma),
            Some(other) => return Err(Error::input(format!("{other:?} cannot be a decimal mark"))),
            None => None,
        };
        let (mut columns, mut evidence) = (Vec::<Column>::new(), Vec::new());
        for &index in indices {
            // With `%Y`, any y from 1000 to 9999 would do for a date.
            let takes_numbers = columns.len() % 2 == 0 || columns[0].format.is_none();
            let is_value = options.value.is_some() && columns.len() + 1 == indices.len();
            let takes_numbers = takes_numbers && !is_value;
            let fits = |format: &String| self.fits(index, format, takes_numbers);
            let format = options.date_format.clone().filter(fits);
            let mut marks = Evidence::default();
            let numbers = self.cells(index).filter(|_| format.is_none());
            // Amounts wait until the column has met its sign.
            let bare = numbers
                .filter(|&(row, _)| self.sample.rows[row].contents[index] == CellValue::Value);
            bare.for_each(|(_, cell)| marks.note(cell));
            let notation = self.time_notation(index).unwrap_or(Notation::Plain);
            columns.push(Column {
                index,
                title: table.title(index),
                notation,
                format,
                sign: vec![],
                takes_booleans: is_value,
            });
            evidence.push(marks);
        }
        if let Some(format) = &options.date_format
            && columns.iter().all(|column| column.format.is_none())
        {
            warnings.push(format!("the date format `{format}` fits none of the columns drawn"));
        }
        let any_proof = evidence.iter().find_map(|marks| marks.proof);
        let has_semicolons = self.sample.dialect.delimiter == Delimiter::Byte(b';');
        for (column, marks) in columns.iter_mut().zip(&evidence) {
            if column.notation != Notation::Plain || column.format.is_some() {
                continue;
            }
            let mut warn =
                |row, doubt| warnings.push(format!("line {}: {doubt}", self.sample.line(row)));
            if let Some(notation) = given.or(marks.proof).or(any_proof) {
                column.notation = notation;
            } else if let Some((row, cell)) = self.cells(column.index).find(|it| is_open(it.1))
                && let Some(doubt) = column.weigh(marks, cell, has_semicolons)
            {
                warn(row, doubt);
            }
            if let Some((row, cell)) = self.first_basic_date(column.index) {
                let doubt = "may be a date; took a number, unless `--date-format %Y%m%d` is given";
                warn(row, column.about(cell, doubt));
            }
        }
        Ok(columns)
    }

    /// The notation of a column whose first value is a date or a time of day.
    fn time_notation(&self, index: usize) -> Option<Notation> {
        let row = |&(row, _): &(usize, &[u8])| &self.sample.rows[row];
        let usual =
            self.cells(index).find(|it| self.sample.role(row(it), index) == CellValue::Value);
        let (_, cell) =
            usual.or_else(|| self.cells(index).find(|it| row(it).contents[index].is_value()))?;
        if is_number(cell) {
            None
        } else if date::is_date(cell) {
            Some(Notation::Date(Dates::UNKNOWN))
        } else {
            Notation::Clock.parse(cell).map(|_| Notation::Clock)
        }
    }

    /// Whether a column is meant by the date format: it has such dates, or nothing else to read.
    fn fits(&self, index: usize, format: &str, takes_numbers: bool) -> bool {
        let (mut numbers, mut dates, mut has_others) = (0, 0, false);
        for (_, cell) in self.cells(index) {
            if is_number(cell) {
                numbers += 1;
                dates += usize::from(takes_numbers && date::is_written_by(format, cell));
            } else if date::formatted(format, cell).is_ok() {
                return true;
            }
            has_others |= matches!(content(cell, None), CellValue::Value | CellValue::Amount);
        }
        2 * dates > numbers || !has_others
    }

    /// The first value of a column in which all could be dates such as 20240331.
    fn first_basic_date(&self, index: usize) -> Option<(usize, &[u8])> {
        let is_value = |&(row, _): &(usize, _)| self.sample.rows[row].contents[index].is_value();
        let is_date = |(_, cell): (_, &[u8])| {
            matches!(cell, [b'1', b'9', ..] | [b'2', b'0', ..])
                && cell.len() == 8
                && date::is_date(cell)
        };
        self.cells(index).find(is_value).filter(|_| self.cells(index).filter(is_value).all(is_date))
    }
}
