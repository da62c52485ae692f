//! What a caller can say of a table.

use std::fmt;
use std::sync::Arc;

use crate::limits::Limits;
use crate::scene::data::DataKind;

/// How to read a CSV or TSV file. What is left unset is worked out from the file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CsvOptions {
    /// What the rows stand for. By default points, or segments if the columns are those of one.
    pub kind: Option<DataKind>,
    /// The column of x, by its name or its number from 1. For segments, one for each end.
    pub x: Vec<String>,
    /// The column of y, likewise.
    pub y: Vec<String>,
    /// What parts the cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// The decimal mark, `.` or `,`.
    pub decimal: Option<char>,
    /// Whether a row of names stands above the data.
    pub header: Option<bool>,
    /// Whether quotes are plain text, and do not enclose cells.
    pub literal_quotes: bool,
    /// How dates are written, in strftime's terms, such as `%d/%m/%Y`.
    pub date_format: Option<String>,
    /// How much the file may ask for.
    pub limits: Limits,
    /// Is told the bytes read and the bytes in all, during each pass over the file.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
}

impl CsvOptions {
    /// Whether they say anything of how to read a table.
    pub(crate) fn is_given(&self) -> bool {
        let names = self.x.len() + self.y.len();
        let marks = self.delimiter.or(self.decimal).is_some() || self.literal_quotes;
        names > 0
            || marks
            || self.kind.is_some()
            || self.header.is_some()
            || self.date_format.is_some()
    }
}

impl fmt::Debug for CsvOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            kind,
            x,
            y,
            delimiter,
            decimal,
            header,
            literal_quotes,
            date_format,
            limits,
            progress: _,
        } = self;
        let mut fields = formatter.debug_struct("CsvOptions");
        fields.field("kind", kind).field("x", x).field("y", y).field("delimiter", delimiter);
        fields
            .field("decimal", decimal)
            .field("header", header)
            .field("literal_quotes", literal_quotes)
            .field("date_format", date_format)
            .field("limits", limits)
            .finish_non_exhaustive()
    }
}
