//! What a caller can say of a table.

use std::fmt;
use std::sync::Arc;

use super::table::survey::Ledger;
use crate::limits::Limits;
use crate::scene::data::DataKind;
use crate::scene::data::rows::Window;

/// How to read a table: CSV, or any other format that has columns. What is left unset is worked out from the file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CsvOptions {
    /// What the rows stand for. By default points, or segments if the columns are those of one.
    pub kind: Option<DataKind>,
    /// The column of x, by its name or its number from 1. For segments, one for each end.
    pub x: Vec<String>,
    /// The column of y, likewise. If the `kind` is points or a polyline, each of several is drawn.
    pub y: Vec<String>,
    /// The column that each pixel holds a [reduction](crate::Data::reduce) of.
    pub value: Option<String>,
    /// The column of categories, which are counted apart.
    pub by: Option<String>,
    /// The column that says which polyline each row is of.
    pub series: Option<String>,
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
    /// Whether to keep no rows in memory, however few, and read the file again for each picture.
    pub streams: bool,
    /// How much the file may ask for.
    pub limits: Limits,
    /// Is told the bytes read and the bytes in all, during each pass over the file.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    /// Which of several columns of y is being read.
    pub(crate) y_place: usize,
    /// What is to be drawn, if that is known.
    pub(crate) window: Option<Window>,
    pub(crate) ledger: Ledger,
}

impl CsvOptions {
    /// The value, the category and the series.
    pub(crate) fn extras(&self) -> [Option<&String>; 3] {
        [&self.value, &self.by, &self.series].map(Option::as_ref)
    }

    /// The kind that is given, or that a series implies.
    pub(crate) fn stated_kind(&self) -> Option<DataKind> {
        self.kind.or(self.series.as_ref().map(|_| DataKind::Polyline))
    }

    pub(crate) fn has_several_y(&self) -> bool {
        self.y.len() > 1 && self.stated_kind().is_some_and(|it| it != DataKind::Segments)
    }

    /// For data that is to be drawn between these ends.
    pub(crate) fn within(self, [x, y]: [Option<[f64; 2]>; 2]) -> Self {
        let sorted = |[from, to]: [f64; 2]| [from.min(to), from.max(to)];
        Self { window: x.zip(y).map(|(x, y)| [x, y].map(sorted)), ..self }
    }

    /// Whether they say anything of how to read a table.
    pub(crate) fn is_given(&self) -> bool {
        let names = self.x.len() + self.y.len() + self.extras().into_iter().flatten().count();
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
            value,
            by,
            series,
            delimiter,
            decimal,
            header,
            literal_quotes,
            date_format,
            limits,
            ..
        } = self;
        let mut fields = formatter.debug_struct("CsvOptions");
        fields.field("kind", kind).field("x", x).field("y", y).field("delimiter", delimiter);
        fields.field("value", value).field("by", by).field("series", series);
        fields
            .field("decimal", decimal)
            .field("header", header)
            .field("literal_quotes", literal_quotes)
            .field("date_format", date_format)
            .field("limits", limits)
            .finish_non_exhaustive()
    }
}
