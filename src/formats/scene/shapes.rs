//! Every `type` of shape, with its keys.

use super::fields::{Length, Point};
use super::form::{Form, form};
use super::style::{COLOR, FILL, PEN, POINT, RULE, STROKE, SURFACE};
use crate::scene::mesh::Mesh;
use crate::scene::shape::{Shape, Topology};
use crate::scene::style::Style;

/// A value of `type`: the keys of its geometry, and the style keys that mean something for it.
pub(super) struct ShapeType {
    pub name: &'static str,
    pub styles: &'static [Form<Style>],
    pub geometry: Form<Shape>,
}

const OPEN: &[Form<Style>] = &[COLOR, STROKE, PEN];
const CLOSED: &[Form<Style>] = &[COLOR, STROKE, PEN, FILL];
const CROSSING: &[Form<Style>] = &[COLOR, STROKE, PEN, FILL, RULE];

pub(super) static TYPES: &[ShapeType] = &[
    ShapeType {
        name: "points",
        styles: &[COLOR, STROKE, FILL, POINT],
        geometry: form!(|table| {
            /// The points.
            points: Vec<Point>,
        } => Ok(Shape::points(points))),
    },
    ShapeType {
        name: "line",
        styles: OPEN,
        geometry: form!(|table| {
            /// One end.
            from: Point,
            /// The other end.
            to: Point,
        } => Ok(Shape::line(from, to))),
    },
    ShapeType {
        name: "lines",
        styles: OPEN,
        geometry: form!(|table| {
            /// Separate lines, each [x0, y0, x1, y1].
            segments: Vec<[f64; 4]>,
        } => Ok(Shape::lines(&segments))),
    },
    ShapeType {
        name: "polyline",
        styles: CROSSING,
        geometry: form!(|table| {
            /// The points, each joined to the next.
            points: Vec<Point>,
            /// Whether the last point is joined to the first.
            closed: Option<bool>,
        } => {
            let topology = if closed == Some(true) { Topology::LineLoop } else { Topology::LineStrip };
            Ok(Shape::list(topology, points))
        }),
    },
    ShapeType {
        name: "circle",
        styles: CLOSED,
        geometry: form!(|table| {
            /// The centre.
            center: Point,
            /// The radius.
            radius: Length,
        } => Ok(Shape::circle(center, radius))),
    },
    ShapeType {
        name: "ellipse",
        styles: CLOSED,
        geometry: form!(|table| {
            /// The centre.
            center: Point,
            /// The radii along x and y.
            radii: [Length; 2],
        } => Ok(Shape::ellipse(center, radii))),
    },
    ShapeType {
        name: "group",
        styles: &[COLOR, STROKE, PEN, FILL, RULE, POINT, SURFACE],
        geometry: form!(|table| {
            /// The members. They take the group's transform, and the settings that they lack.
            shapes: Vec<Shape>,
        } => Ok(Shape::group(shapes))),
    },
    ShapeType {
        name: "mesh",
        styles: &[COLOR, STROKE, POINT, SURFACE],
        geometry: form!(|table| {
            /// The path of an STL, OBJ or PLY file, or a built-in model such as "builtin:teapot".
            source: Mesh,
        } => Ok(Shape::mesh(source))),
    },
];
