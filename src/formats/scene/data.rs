//! The `data` type of shape.

use super::fields::Count;
use super::form::{field, form};
use super::shape_type::ShapeType;
use super::style::{COLOR, POINT, WIDTH};
use super::tree::Value;
use crate::formats::csv_options::CsvOptions;
use crate::scene::data::{Colormap, Data, DataKind, Scale};
use crate::scene::shape::Shape;

pub(super) static TYPE: ShapeType = ShapeType {
    name: "data",
    styles: &[COLOR, POINT, WIDTH],
    geometry: form!(|table, files| {
        /// The path of a CSV or TSV file.
        source: String,
        /// What the rows stand for. By default "points", unless the columns are those of segments.
        r#as: Option<DataKind>,
        /// The column of x, by its name or its number from 1. For segments, a list of two.
        x: Option<Columns>,
        /// The column of y, likewise.
        y: Option<Columns>,
        /// The values at the left and right edges. By default the window's, or else the data's.
        x_range: Option<[Bound; 2]>,
        /// The values at the bottom and top edges, likewise.
        y_range: Option<[Bound; 2]>,
        /// How a pixel's count picks its colour. By default "equalized".
        scale: Option<Scale>,
        /// The colours from the fewest hits to the most. By default "viridis".
        colormap: Option<Colormap>,
        /// What parts the cells. A space stands for any run of spaces and tabs.
        delimiter: Option<char>,
        /// The decimal mark: "." or ",".
        decimal: Option<char>,
        /// Whether a row of names stands above the data.
        header: Option<bool>,
        /// "none" if quotes are plain text. By default "double" quotes may enclose a cell.
        quote: Option<Quote>,
        /// How dates are written, in strftime's terms, such as "%d/%m/%Y".
        date_format: Option<String>,
    } => {
        let (x, y) = (x.unwrap_or_default(), y.unwrap_or_default());
        let (kind, limits, progress) = (r#as, files.limits, None);
        let literal_quotes = quote.unwrap_or_default();
        let options = CsvOptions {
            kind, x, y, delimiter, decimal, header, literal_quotes, date_format, limits, progress,
        };
        let failed = |error| table.get("source").unwrap_or(table).failure(error);
        let data = files.data(&source, &options).map_err(failed)?;
        let data = x_range.into_iter().fold(data, Data::x_range);
        let data = y_range.into_iter().fold(data, Data::y_range);
        let data = scale.into_iter().fold(data, Data::scale);
        Ok(Shape::data(colormap.into_iter().fold(data, Data::colormap)))
    }),
};

struct Column;
field!(Column => String, |node, files| match node.value {
    Value::Number(_) => Count::read(node, files).map(|number| number.to_string()),
    _ => String::read(node, files),
}, { "anyOf": [String::schema(), Count::schema()] });

struct Columns;
field!(Columns => Vec<String>, |node, files| match node.value {
    Value::List(_) => Vec::<Column>::read(node, files),
    _ => Column::read(node, files).map(|column| vec![column]),
}, { "anyOf": [Column::schema(), Vec::<Column>::schema()] });

/// Whether quotes are plain text.
struct Quote;
field!(Quote => bool, |node, _| match &*node.text()?.to_lowercase() {
    "double" => Ok(false),
    "none" => Ok(true),
    _ => Err(node.expected("\"double\" or \"none\"")),
}, { "enum": ["double", "none"] });

/// A number or an ISO date.
struct Bound;
field!(Bound => f64, |node, files| match &node.value {
    Value::Text(text) => Data::parse_value(text).map_err(|error| node.fault(error)),
    _ => f64::read(node, files),
}, { "type": ["number", "string"] });

field!(char => char, |node, _| node.text()?.parse().map_err(|_| node.expected("one character")),
    { "type": "string", "minLength": 1, "maxLength": 1 });
