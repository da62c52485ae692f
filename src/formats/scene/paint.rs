//! What `fill` and `stroke` may hold: a colour, `"none"`, or a table for a gradient, an image or a pattern.

use super::fields::{Length, Point, Share};
use super::form::{Form, field, form};
use super::tree::Value;
use crate::color::Color;
use crate::names;
use crate::picture::Image;
use crate::scene::material::Filter;
use crate::scene::paint::{Ink, Paint, Spread};
use crate::scene::shape::Shape;
use crate::scene::transform::Transform;

pub(super) const KINDS: [(&str, Form<Paint>); 4] = [
    (
        "linear",
        form!(|table| {
            /// Where the gradient starts.
            from: Point,
            /// Where it ends.
            to: Point,
            /// Colours that are evenly spaced, or pairs of a place from 0 to 1 and a colour.
            stops: Stops,
        } => Ok(Paint::linear(from, to, stops))),
    ),
    (
        "radial",
        form!(|table| {
            /// The centre of the circle where the gradient ends.
            center: Point,
            /// Its radius.
            radius: Length,
            /// The centre of the circle where it starts. By default `center`.
            focus: Option<Point>,
            /// That circle's radius. By default 0.
            focus_radius: Option<Length>,
            /// Colours that are evenly spaced, or pairs of a place from 0 to 1 and a colour.
            stops: Stops,
        } => Ok(Paint::radial(center, radius, stops).focus(focus.unwrap_or(center), focus_radius.unwrap_or(0.0)))),
    ),
    (
        "image",
        form!(|table| {
            /// The path of an image.
            source: Image,
            /// Where its top left corner is. By default the origin.
            from: Option<Point>,
            /// Where its bottom right corner is. By default each texel is one unit wide.
            to: Option<Point>,
            /// By default "trilinear".
            filter: Option<Filter>,
        } => {
            let from @ [x, y] = from.unwrap_or_default();
            let to = to.unwrap_or([x + f64::from(source.width()), y + f64::from(source.height())]);
            Ok(filter.into_iter().fold(Paint::image(source, from, to), Paint::filter))
        }),
    ),
    (
        "pattern",
        form!(|table| {
            /// One corner of the tile. By default the origin.
            from: Option<Point>,
            /// The opposite corner.
            to: Point,
            /// What the tile shows.
            shapes: Vec<Shape>,
        } => Ok(Paint::pattern(Shape::group(shapes), from.unwrap_or_default(), to))),
    ),
];

pub(super) const COMMON: Form<(String, Option<Spread>, Option<Transform>)> = form!(|table| {
    /// What kind of paint this is.
    r#type: String,
    /// What lies past its ends. By default a pattern repeats, and the others pad.
    spread: Option<Spread>,
    /// Steps that move it within the shape.
    transform: Option<Transform>,
} => Ok((r#type, spread, transform)));

field!(Paint => Ink, |node, files| match &node.value {
    Value::Text(text) if text.trim().eq_ignore_ascii_case("none") => Ok(Ink::None),
    Value::Table(_) => {
        let (name, spread, transform) = (COMMON.read)(node, files)?;
        let Some((_, kind)) = KINDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name)) else {
            let cause = names::unknown("paint type", &name, &KINDS.map(|(known, _)| known));
            return Err(node.get("type").unwrap_or(node).fault(cause.cause()));
        };
        let keys = COMMON.keys.iter().chain(kind.keys);
        if let Some(entry) = super::form::stray_entry(node, keys.clone())? {
            return Err(super::form::unknown_key(entry, keys));
        }
        let paint = spread.into_iter().fold((kind.read)(node, files)?, Paint::spread);
        Ok(transform.into_iter().fold(paint, Paint::transform).0)
    }
    _ => Color::read(node, files).map(Ink::Solid),
}, { "anyOf": [{ "type": "string" }, { "$ref": "#/definitions/paint" }] });

struct Stops;
field!(Stops => Vec<(f64, Color)>, |node, files| {
    let (items, mut last) = (node.items(), 0.0);
    if items.is_empty() {
        return Err(node.expected("a list of colours, or of pairs such as [0.5, \"red\"]"));
    }
    let stop = |(index, item): (usize, &super::tree::Node)| {
        let (place, color) = match item.items() {
            [place, color] => (Share::read(place, files)?, color),
            _ => (index as f64 / (items.len() - 1).max(1) as f64, item),
        };
        match std::mem::replace(&mut last, place) <= place {
            true => Ok((place, Color::read(color, files)?)),
            false => Err(item.fault("a stop's place must not be before that of the stop before it")),
        }
    };
    items.iter().enumerate().map(stop).collect()
}, { "type": "array", "minItems": 1, "items": { "anyOf": [
    { "type": "string" },
    { "type": "array", "items": [Share::schema(), { "type": "string" }], "minItems": 2, "maxItems": 2 },
] } });
