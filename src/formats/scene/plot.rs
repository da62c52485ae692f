//! The `plot` type.

use super::fields::{Length, Point};
use super::form::{Form, form};
use super::shape_type::ShapeType;
use crate::color::Color;
use crate::plot::{Plot, Ticks};
use crate::scene::shape::Shape;

pub(super) static TYPE: ShapeType = ShapeType {
    name: "plot",
    styles: &[],
    geometry: Form {
        keys: KEYS.keys,
        read: |table, files| {
            let plot = (KEYS.read)(table, files)?;
            Shape::plot(plot).map_err(|error| table.failure(error))
        },
    },
};

const KEYS: Form<Plot> = form!(|table, files| {
    /// The curves: each a function of x, such as "sin(x)", or a pair in t, such as "cos(t), sin(t)".
    formulas: Vec<String>,
    /// The values at the left and right. By default [-10, 10], or fitted to parametric curves.
    x_range: Option<Point>,
    /// The values at the bottom and top. By default, fitted to the curves.
    y_range: Option<Point>,
    /// Where parametric and polar curves start and end. By default 0 and 2π.
    t_range: Option<Point>,
    /// Two opposite corners of the plot with its labels. By default it takes the whole canvas.
    viewport: Option<[Point; 2]>,
    /// Text over the plot.
    title: Option<String>,
    /// Text under the x axis.
    x_label: Option<String>,
    /// Text along the y axis.
    y_label: Option<String>,
    /// What the x axis is numbered in. By default "decimal".
    ticks: Option<Ticks>,
    /// The colours that the curves take in turn.
    colors: Option<Vec<Color>>,
    /// The width of the curves, in pixels. By default 2.
    width: Option<Length>,
} => {
    let usual = Plot::new(formulas);
    let (t_range, width) = (t_range.unwrap_or(usual.t_range), width.unwrap_or(usual.width));
    let (colors, limits) = (colors.unwrap_or_default(), files.limits);
    let usual = Plot { x_label, y_label, ticks: ticks.unwrap_or(usual.ticks), ..usual };
    Ok(Plot { x_range, y_range, t_range, viewport, title, colors, width, limits, ..usual })
});
