//! The types of 2D shape, with their keys.

use super::fields::{Count, Length, Point, Positive};
use super::form::{Form, exclude, field, form};
use super::shape_type::ShapeType;
use super::style::{ARROWS, CAP, COLOR, FILL, LETTERS, PEN, POINT, RULE, STROKE, WIDTH};
use super::tree::{Node, Parsed};
use crate::color::Color;
use crate::geometry::path::Path;
use crate::scene::drawing::Drawing;
use crate::scene::shape::{Shape, Topology};
use crate::scene::style::Style;

const OPEN: &[Form<Style>] = &[COLOR, STROKE, WIDTH, CAP, PEN, ARROWS];
const CLOSED: &[Form<Style>] = &[COLOR, STROKE, WIDTH, CAP, PEN, FILL];
const CURVE: &[Form<Style>] = &[COLOR, STROKE, WIDTH, CAP, PEN, ARROWS, FILL, RULE];
const CROSSING: &[Form<Style>] = &[COLOR, STROKE, WIDTH, CAP, PEN, FILL, RULE];

/// A type that is a list of primitives with no keys but its vertices and their colours.
macro_rules! list_type {
    ($name:literal, $topology:ident, $styles:expr) => {
        ShapeType {
            name: $name,
            styles: $styles,
            geometry: form!(|table| {
                /// The vertices.
                points: Vec<Point>,
                /// A colour for each primitive.
                colors: Option<Vec<Color>>,
                /// A colour for each vertex.
                vertex_colors: Option<Vec<Color>>,
            } => list(table, Shape::list(Topology::$topology, points), colors, vertex_colors)),
        }
    };
}

pub(super) static TYPES: &[ShapeType] = &[
    list_type!("points", Points, &[COLOR, STROKE, WIDTH, CAP, FILL, POINT]),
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
            /// A colour for each line.
            colors: Option<Vec<Color>>,
            /// A colour for each end.
            vertex_colors: Option<Vec<Color>>,
        } => list(table, Shape::lines(&segments), colors, vertex_colors)),
    },
    ShapeType {
        name: "polyline",
        styles: CURVE,
        geometry: form!(|table| {
            /// The points, each joined to the next.
            points: Vec<Point>,
            /// Whether the last point is joined to the first.
            closed: Option<bool>,
            /// A colour for each line.
            colors: Option<Vec<Color>>,
            /// A colour for each point.
            vertex_colors: Option<Vec<Color>>,
        } => {
            let topology = match closed {
                Some(true) => Topology::LineLoop,
                _ => Topology::LineStrip,
            };
            list(table, Shape::list(topology, points), colors, vertex_colors)
        }),
    },
    list_type!("triangles", Triangles, CLOSED),
    list_type!("triangle-strip", TriangleStrip, CLOSED),
    list_type!("triangle-fan", TriangleFan, CLOSED),
    list_type!("quads", Quads, CLOSED),
    list_type!("quad-strip", QuadStrip, CLOSED),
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
        name: "circles",
        styles: CLOSED,
        geometry: form!(|table| {
            /// The circles, each [x, y, radius].
            circles: Vec<Circle>,
            /// A colour for each circle.
            colors: Option<Vec<Color>>,
        } => list(table, Shape::circles(&circles), colors, None)),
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
        name: "arc",
        styles: &[COLOR, STROKE, WIDTH, CAP, PEN, ARROWS, FILL],
        geometry: form!(|table| {
            /// The centre.
            center: Point,
            /// The radius of a circular arc.
            radius: Option<Length>,
            /// The radii along x and y of an elliptical arc.
            radii: Option<[Length; 2]>,
            /// Where the arc starts and ends, in degrees from +x toward +y.
            angles: [f64; 2],
        } => {
            exclude(table, "radius", "radii")?;
            let radii = radii.or(radius.map(|radius| [radius; 2]));
            let radii = radii.ok_or_else(|| table.fault("an arc needs `radius` or `radii`"))?;
            Ok(Shape::arc(center, radii, angles))
        }),
    },
    ShapeType {
        name: "superellipse",
        styles: CLOSED,
        geometry: form!(|table| {
            /// The centre.
            center: Point,
            /// The radii along x and y.
            radii: [Length; 2],
            /// 1 gives a diamond, 2 an ellipse, and more a rounded square.
            exponent: Positive,
        } => Ok(Shape::superellipse(center, radii, exponent))),
    },
    ShapeType {
        name: "rect",
        styles: CLOSED,
        geometry: form!(|table| {
            /// One corner.
            from: Point,
            /// The opposite corner.
            to: Point,
            /// The radius of rounded corners.
            radius: Option<Length>,
        } => Ok(Shape::rounded_rect(from, to, radius.unwrap_or(0.0)))),
    },
    ShapeType {
        name: "polygon",
        styles: CROSSING,
        geometry: form!(|table| {
            /// The corners.
            points: Vec<Point>,
            /// The corners of each hole.
            holes: Option<Vec<Vec<Point>>>,
        } => Ok(Shape::polygon_with_holes(points, holes.unwrap_or_default()))),
    },
    ShapeType {
        name: "bezier",
        styles: CURVE,
        geometry: form!(|table| {
            /// The control points: one more than the curve's degree.
            points: Vec<Point>,
        } => Ok(Shape::bezier(points))),
    },
    ShapeType {
        name: "b-spline",
        styles: CURVE,
        geometry: form!(|table| {
            /// The control points. The curve reaches the first and the last.
            points: Vec<Point>,
            /// The degree, which is less than the number of points. By default 3.
            degree: Option<Count>,
        } => Ok(Shape::b_spline(points, degree.unwrap_or(3) as usize))),
    },
    ShapeType {
        name: "path",
        styles: CURVE,
        geometry: form!(|table| {
            /// SVG path text, such as "M 10 10 h 20 v 20 z".
            d: Path,
        } => Ok(Shape::path(d))),
    },
    ShapeType {
        name: "text",
        styles: &[COLOR, STROKE, WIDTH, CAP, PEN, FILL, LETTERS],
        geometry: form!(|table| {
            /// Where the text stands.
            position: Point,
            /// The text. It may have several lines.
            text: String,
        } => Ok(Shape::text(position, text))),
    },
    ShapeType {
        name: "svg",
        styles: &[],
        geometry: form!(|table| {
            /// The path of an SVG or SVGZ file.
            source: Drawing,
            /// One corner of the box that it is fitted into. By default the origin.
            from: Option<Point>,
            /// The opposite corner. By default it has its own size.
            to: Option<Point>,
        } => {
            let from @ [x, y] = from.unwrap_or_default();
            let to = to.unwrap_or([x + source.size[0], y + source.size[1]]);
            Ok(source.fitted(Some([from, to])))
        }),
    },
];

fn list(
    table: &Node,
    shape: Shape,
    colors: Option<Vec<Color>>,
    vertex_colors: Option<Vec<Color>>,
) -> Parsed<Shape> {
    exclude(table, "colors", "vertex_colors")?;
    let shape = colors.into_iter().fold(shape, Shape::colors);
    Ok(vertex_colors.into_iter().fold(shape, Shape::vertex_colors))
}

field!(Drawing => Drawing, |node, files| files.drawing(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });

struct Circle;
field!(Circle => [f64; 3], |node, files| match <[f64; 3]>::read(node, files)? {
    [.., radius] if radius < 0.0 => Err(node.fault("a radius must be 0 or more")),
    circle => Ok(circle),
}, <[f64; 3]>::schema());
