//! The `data` type of shape.

use super::fields::Count;
use super::form::{field, form};
use super::shape_type::ShapeType;
use super::style::{COLOR, POINT, WIDTH};
use super::tree::Value;
use crate::formats::csv_options::CsvOptions;
use crate::scene::data::{Aspect, Data, DataKind, Palette, Reduce, Scale};
use crate::scene::shape::Shape;

pub(super) static TYPE: ShapeType = ShapeType {
    name: "data",
    styles: &[COLOR, POINT, WIDTH],
    geometry: form!(|table, files| {
        /// The path of a table, or a list of the files that one is in.
        source: Sources,
        /// What the rows stand for. By default "points", unless the columns are those of segments.
        r#as: Option<DataKind>,
        /// The column of x, by its name or its number from 1. For segments, a list of two.
        x: Option<Columns>,
        /// The column of y, likewise. As points or a polyline, each of a list is drawn.
        y: Option<Columns>,
        /// The column that each pixel holds a reduction of.
        value: Option<Column>,
        /// What a pixel holds. By default the "mean" of a `value`, or else the "count".
        reduce: Option<Reduce>,
        /// The column of categories, whose colours mix by their counts.
        by: Option<Column>,
        /// The column that says which polyline each row is of.
        series: Option<Column>,
        /// How the scales of x and y relate. By default "fill".
        aspect: Option<Aspect>,
        /// Whether to make a figure, with ticks, labels, and a colour bar or a legend.
        axes: Option<bool>,
        /// Text over the figure.
        title: Option<String>,
        /// Text under its x axis. By default the column's name.
        x_label: Option<String>,
        /// Text along its y axis, likewise.
        y_label: Option<String>,
        /// The values at the left and right edges. By default the window's, or else the data's.
        x_range: Option<[Bound; 2]>,
        /// The values at the bottom and top edges, likewise.
        y_range: Option<[Bound; 2]>,
        /// How a pixel's value picks its colour. By default "equalized" for counts, and else "linear".
        scale: Option<Scale>,
        /// The colours from the lowest value to the highest: "viridis" by default, "magma_r" or "white,navy".
        colormap: Option<Palette>,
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
        let (kind, limits, literal_quotes) = (r#as, files.limits, quote.unwrap_or_default());
        let options = CsvOptions {
            kind, x, y, value, by, series, delimiter, decimal, header, literal_quotes, date_format, limits,
            ..CsvOptions::default()
        };
        let options = options.within([x_range, y_range]);
        let failed = |error| table.get("source").unwrap_or(table).failure(error);
        let first = files.data(&source[0], &options);
        let join = |all: Data, name: &String| all.joined(&files.data(name, &options)?).map_err(|it| it.in_file(name));
        let data = first.and_then(|first| source[1..].iter().try_fold(first, join)).map_err(failed)?;
        let data = data.with(|binning, shading| {
            (binning.reduce, binning.aspect) = (reduce, aspect);
            (shading.has_axes, shading.title, shading.labels) = (axes == Some(true), title, [x_label, y_label]);
        });
        let data = x_range.into_iter().fold(data, Data::x_range);
        let data = y_range.into_iter().fold(data, Data::y_range);
        let data = scale.into_iter().fold(data, Data::scale);
        Ok(Shape::data(colormap.into_iter().fold(data, Data::palette)))
    }),
};

pub(crate) struct Column;
field!(Column => String, |node, files| match node.value {
    Value::Number(_) => Count::read(node, files).map(|number| number.to_string()),
    _ => String::read(node, files),
}, { "anyOf": [String::schema(), Count::schema()] });

pub(crate) struct Columns;
field!(Columns => Vec<String>, |node, files| match node.value {
    Value::List(_) => Vec::<Column>::read(node, files),
    _ => Column::read(node, files).map(|column| vec![column]),
}, { "anyOf": [Column::schema(), Vec::<Column>::schema()] });

/// There is at least one.
pub(crate) struct Sources;
field!(Sources => Vec<String>, |node, files| match node.items() {
    [] => String::read(node, files).map(|path| vec![path]),
    _ => Vec::<String>::read(node, files),
}, { "anyOf": [String::schema(), Vec::<String>::schema()] });

field!(Palette => Palette, |node, _| node.text()?.parse().map_err(|error: crate::Error| node.fault(error.cause())),
    { "type": "string" });

/// Whether quotes are plain text.
pub(crate) struct Quote;
field!(Quote => bool, |node, _| match &*node.text()?.to_lowercase() {
    "double" => Ok(false),
    "none" => Ok(true),
    _ => Err(node.expected("\"double\" or \"none\"")),
}, { "enum": ["double", "none"] });

/// A number or an ISO date.
pub(crate) struct Bound;
field!(Bound => f64, |node, files| match &node.value {
    Value::Text(text) => Data::parse_value(text).map_err(|error| node.fault(error)),
    _ => f64::read(node, files),
}, { "type": ["number", "string"] });

field!(char => char, |node, _| node.text()?.parse().map_err(|_| node.expected("one character")),
    { "type": "string", "minLength": 1, "maxLength": 1 });
