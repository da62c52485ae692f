//! What stands above the data: titles, comments, the header and units.

use foldhash::HashSet;

use super::cell::{CellValue, is_total};
use super::record::Delimiter;
use super::sample::{Preview, Row};

pub(super) struct Heading {
    /// The columns' names, or none.
    pub names: Vec<String>,
    /// The index of their row.
    pub header: Option<usize>,
    /// The index of the first row of data.
    pub start: usize,
    /// What was guessed, by the index of its row.
    pub doubts: Vec<(usize, &'static str)>,
}

impl Heading {
    pub fn nameless(start: usize) -> Self {
        Self { names: Vec::new(), header: None, start, doubts: Vec::new() }
    }
}

impl Preview<'_> {
    /// Finds the header among titles, comments and units. `is_wanted` knows good names for one.
    pub fn heading(&self, header: Option<bool>, is_wanted: impl Fn(&[String]) -> bool) -> Heading {
        let (width, delimiter) = (self.kinds.len(), self.dialect.delimiter);
        let first = self.rows.iter().position(|row| {
            self.could_be_data(row) && row.cells.len() == width && self.is_data(row)
        });
        let above = &self.rows[..first.unwrap_or(0)];
        // Rows with values missing are data too.
        let start = above.iter().rposition(|row| !self.could_be_data(row)).map_or(0, |it| it + 1);

        // R's `write.table` gives the labels in front of its rows no name.
        let lacks_one = |names: &[String]| names.len() + 1 == width && width > 2;
        let has_labels = self.has_row_labels(start);
        let names_in = |index: usize| {
            let mut names = self.rows[index].names(delimiter);
            let is_quoted = |row: usize| self.text.get(self.offset(row)) == Some(&b'"');
            let is_close = delimiter.is_spaces() && index + 1 == start && has_labels;
            if lacks_one(&names)
                && (is_quoted(index) && is_quoted(start)
                    || is_close && !self.rows[index].is_comment() && is_wanted(&names))
            {
                names.insert(0, String::new());
            }
            names
        };
        let candidates = (0..start).filter_map(|index| {
            let (row, names) = (&self.rows[index], names_in(index));
            let fits = names.len() == width;
            // Words in a title or a comment are cells only by chance.
            let is_table = fits || !delimiter.is_spaces() && !row.is_comment();
            // pandas gives the index in front of a single column no name.
            let is_series =
                fits && matches!(&names[..], [index, own] if index.is_empty() && !own.is_empty());
            let is_header =
                is_series || is_table && names.iter().filter(|name| !name.is_empty()).count() > 1;
            let merit =
                (is_wanted(&names), fits, !self.has(row, CellValue::Value), !row.is_comment());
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
                row.cells.len() == width && self.has(row, CellValue::Value) && !row.is_comment()
            };
            return Heading::nameless(
                self.rows[..start].iter().position(is_damaged).unwrap_or(start),
            );
        };
        let mut heading =
            Heading { names: names_in(index), header: Some(index), ..Heading::nameless(index + 1) };
        let next = &self.rows[heading.start.min(start)..start];
        if next.first().is_some_and(|row| !self.has(row, CellValue::Value) && !row.is_comment()) {
            heading.doubts.push((heading.start, "skipped a row of text below the header"));
            heading.start += 1;
        }
        if lacks_one(&heading.names) && has_labels {
            heading.names.insert(0, String::new());
            let mut labels = self.rows[start..].iter().zip(1_usize..);
            // Between commas, the extra cell may come from a decimal comma.
            if delimiter == Delimiter::Byte(b',')
                || !labels.all(|(row, number)| row.cells[0] == number.to_string().as_bytes())
            {
                let doubt = "the header is one cell short; took the first column for row names";
                heading.doubts.push((index, doubt));
            }
        }
        heading
    }

    fn could_be_data(&self, row: &Row<'_>) -> bool {
        !self.has(row, CellValue::Text) && row.cells.len() > 1
    }

    /// Whether the rows from `start` on have one cell to spare, and it could name them: it is text
    /// or a whole number, and no two are the same.
    fn has_row_labels(&self, start: usize) -> bool {
        let (width, mut seen) = (self.kinds.len(), HashSet::default());
        let rows = || self.rows[start..].iter().filter(|row| self.is_data(row));
        let is_label = |row: &Row<'_>| {
            self.kinds[0] != CellValue::Value || row.cells[0].iter().all(u8::is_ascii_digit)
        };
        rows().any(|row| row.filled_width() == width)
            && rows()
                .all(|row| row.cells.len() == width && is_label(row) && seen.insert(row.cells[0]))
    }

    /// Where the data starts if the row `header` is no header, but data with text in a column that
    /// is not `drawn`. That is so if other rows of data have text there too.
    pub fn start_without(&self, header: usize, drawn: &[usize]) -> Option<usize> {
        let is_row = |row: &Row<'_>| {
            let has = |wanted| drawn.iter().any(|&column| self.role(row, column) == wanted);
            has(CellValue::Value)
                && !has(CellValue::Text)
                && !row.is_comment()
                && !is_total(row.cells[0])
        };
        let names = &self.rows[header];
        let is_alike = |row: &Row<'_>| {
            let mut columns = self.telling.iter().take_while(|&&column| column < row.cells.len());
            row.cells != names.cells
                && columns
                    .any(|&it| [row, names].map(|row| self.role(row, it)) == [CellValue::Text; 2])
        };
        let is_data = is_row(names) && self.rows.iter().any(|row| is_row(row) && is_alike(row));
        let mut above = self.rows[..header].iter();
        let title = above.rposition(|row| !is_row(row) && !self.could_be_data(row));
        is_data.then(|| title.map_or(0, |last| last + 1))
    }
}
