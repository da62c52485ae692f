//! The keys that take meshes apart and lay them out, and the types of note.

use super::fields::Positive;
use super::fields::{Length, Point, Vector};
use super::form::{Form, field, form};
use super::shape_type::ShapeType;
use super::style::{COLOR, WIDTH};
use super::tree::Value;
use crate::geometry::font::Font;
use crate::scene::camera::View;
use crate::scene::inspection::{Hidden, Inspection, Section};
use crate::scene::shape::Shape;
use crate::scene::style::Style;

pub(crate) const INSPECTION: Form<Inspection> = form!(|table| {
    /// The only parts to draw: names of parts or of shapes, or "#" and a part's index.
    part: Option<Names>,
    /// The parts to leave out, likewise.
    hide: Option<Names>,
    /// Moves each part out from the centre, by this many times its offset.
    explode: Option<Length>,
    /// A plane that cuts the meshes: "z=1.5", "-y=0", or [nx, ny, nz, d] for all that has n·p > d.
    section: Option<Section>,
    /// What the mode "drawing" makes of hidden edges. By default "dashed".
    hidden: Option<Hidden>,
    /// The views to lay out on one sheet, at one scale.
    views: Option<Views>,
    /// Whether they are in first-angle order, and not third.
    first_angle: Option<bool>,
    /// Whether they have the overall dimensions.
    dimensions: Option<bool>,
} => Ok(Inspection {
    parts: part.unwrap_or_default(),
    hide: hide.unwrap_or_default(),
    views: views.unwrap_or_default(),
    first_angle: first_angle == Some(true),
    dimensions: dimensions == Some(true),
    explode, section, hidden,
}));

struct Names;
field!(Names => Vec<String>, |node, files| match node.value {
    Value::List(_) => Vec::<String>::read(node, files),
    _ => String::read(node, files).map(|name| vec![name]),
}, { "anyOf": [String::schema(), Vec::<String>::schema()] });

/// A list, or text with commas.
struct Views;
field!(Views => Vec<View>, |node, files| match &node.value {
    Value::Text(text) => text.split(',').map(|name| name.trim().parse().map_err(|error| node.failure(error))).collect(),
    _ => Vec::<View>::read(node, files),
}, { "anyOf": [String::schema(), Vec::<View>::schema()] });

field!(Section => Section, |node, files| match &node.value {
    Value::Text(text) => text.parse().map_err(|error| node.failure(error)),
    _ => {
        let [x, y, z, offset] = <[f64; 4]>::read(node, files)?;
        let section = Section { normal: [x, y, z], offset };
        section.plane().map(|_| section).map_err(|error| node.failure(error))
    }
}, { "anyOf": [String::schema(), <[f64; 4]>::schema()] });

const LETTERS: Form<Style> = form!(|table| {
    /// The path of a TrueType or OpenType font. By default the embedded one.
    font: Option<Font>,
    /// The size of text: its em, in pixels. By default it goes by the picture's size.
    font_size: Option<Positive>,
} => Ok(Style { font, font_size, ..Style::default() }));

pub(super) static TYPES: &[ShapeType] = &[
    ShapeType {
        name: "label",
        styles: &[COLOR, WIDTH, LETTERS],
        geometry: form!(|table| {
            /// The point [x, y, z] that it is anchored to.
            at: Vector,
            /// The text.
            text: String,
            /// How many pixels right and down the text stands, with a leader. By default it is on the point.
            offset: Option<Point>,
            /// Which of a sheet's views it is in. By default the first.
            view: Option<View>,
        } => Ok(view.into_iter().fold(Shape::label(at, text, offset.unwrap_or_default()), Shape::in_view))),
    },
    ShapeType {
        name: "dimension",
        styles: &[COLOR, WIDTH, LETTERS],
        geometry: form!(|table| {
            /// One end, [x, y, z].
            from: Vector,
            /// The other.
            to: Vector,
            /// The text, in which {} stands for the distance. By default just that.
            text: Option<String>,
            /// How many pixels its line is to the left of the way from one end to the other. By default 0.
            offset: Option<f64>,
            /// Which of a sheet's views it is in. By default the first that shows it longest.
            view: Option<View>,
        } => {
            let shape = Shape::dimension(from, to, text.unwrap_or("{}".into()), offset.unwrap_or(0.0));
            Ok(view.into_iter().fold(shape, Shape::in_view))
        }),
    },
];
