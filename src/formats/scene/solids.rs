//! The types of 3D shape, with their keys.

use super::fields::{Count, Positive, Vector, number};
use super::form::{Form, field, form};
use super::shape::ShapeType;
use super::style::{COLOR, POINT, STROKE, SURFACE, WIDTH};
use super::tree::{Node, Parsed, Value};
use crate::color::Color;
use crate::scene::mesh::Mesh;
use crate::scene::shape::Shape;
use crate::scene::style::Style;

const SOLID: &[Form<Style>] = &[COLOR, STROKE, WIDTH, POINT, SURFACE];
const STEPS_ROUND: u32 = 64;
const STEPS_PATCH: u32 = 16;

pub(super) static TYPES: &[ShapeType] = &[
    ShapeType {
        name: "mesh",
        styles: SOLID,
        geometry: form!(|table| {
            /// The path of an STL, OBJ or PLY file, or a built-in model such as "builtin:teapot".
            source: Mesh,
        } => Ok(Shape::mesh(source))),
    },
    ShapeType {
        name: "polyhedron",
        styles: SOLID,
        geometry: form!(|table, files| {
            /// The vertices, each [x, y, z].
            points: Vec<Vector>,
            /// The corners of each face, as indices into `points` from 0.
            faces: Vec<Vec<Index>>,
            /// A colour for each face.
            colors: Option<Vec<Color>>,
            /// A colour for each vertex.
            vertex_colors: Option<Vec<Color>>,
        } => {
            let mesh = Mesh::from_faces_within(&points, faces, &files.limits)
                .and_then(|mesh| colors.into_iter().try_fold(mesh, Mesh::with_face_colors))
                .and_then(|mesh| vertex_colors.into_iter().try_fold(mesh, Mesh::with_vertex_colors));
            solid(table, mesh)
        }),
    },
    ShapeType {
        name: "patches",
        styles: SOLID,
        geometry: form!(|table| {
            /// Bicubic Bézier patches, each four rows of four control points [x, y, z].
            patches: Vec<[[Vector; 4]; 4]>,
            /// Each patch is cut into steps × steps faces. By default 16.
            steps: Option<Count>,
        } => solid(table, Mesh::from_patches(&patches, steps.unwrap_or(STEPS_PATCH)))),
    },
    ShapeType {
        name: "sphere",
        styles: SOLID,
        geometry: form!(|table| {
            /// The radius.
            radius: Positive,
            /// The faces round the equator. By default 64.
            steps: Option<Count>,
        } => solid(table, Mesh::sphere(radius, steps.unwrap_or(STEPS_ROUND)))),
    },
    ShapeType {
        name: "ellipsoid",
        styles: SOLID,
        geometry: form!(|table| {
            /// The radii along x, y and z.
            radii: [Positive; 3],
            /// The faces round the equator. By default 64.
            steps: Option<Count>,
        } => solid(table, Mesh::ellipsoid(radii, steps.unwrap_or(STEPS_ROUND)))),
    },
    ShapeType {
        name: "superellipsoid",
        styles: SOLID,
        geometry: form!(|table| {
            /// The radii along x, y and z.
            radii: [Positive; 3],
            /// From pole to pole and round the equator: near 0 is square, 1 round and 2 a diamond.
            exponents: [Positive; 2],
            /// The faces round the equator. By default 64.
            steps: Option<Count>,
        } => solid(table, Mesh::superellipsoid(radii, exponents, steps.unwrap_or(STEPS_ROUND)))),
    },
    ShapeType {
        name: "torus",
        styles: SOLID,
        geometry: form!(|table| {
            /// From the z axis to the middle of the tube.
            ring_radius: Positive,
            /// The radius of the tube.
            tube_radius: Positive,
            /// The faces round the ring. By default 64.
            steps: Option<Count>,
        } => solid(table, Mesh::torus(ring_radius, tube_radius, steps.unwrap_or(STEPS_ROUND)))),
    },
];

pub(super) fn named(name: &str) -> Option<&'static ShapeType> {
    TYPES.iter().find(|solid| solid.name.eq_ignore_ascii_case(name))
}

/// How many triangles a shape will have at the least, as far as its keys tell, if it is a solid.
pub(super) fn least_triangles(table: &Node) -> Option<u64> {
    let solid = named(table.get("type")?.text().ok()?)?;
    let steps = |usual: u32| match table.get("steps").map(|steps| &steps.value) {
        Some(&Value::Number(steps)) => steps,
        _ => usual.into(),
    };
    let patches = table.get("patches").map_or(0, |patches| patches.items().len());
    // The cells at a pole are single triangles.
    Some(match solid.name {
        "mesh" | "polyhedron" => 0.0,
        "patches" => 2.0 * patches as f64 * steps(STEPS_PATCH) * (steps(STEPS_PATCH) - 1.0),
        _ => steps(STEPS_ROUND) * (steps(STEPS_ROUND) - 2.0),
    } as u64)
}

fn solid(table: &Node, mesh: crate::Result<Mesh>) -> Parsed<Shape> {
    mesh.map(Shape::mesh).map_err(|error| table.failure(error))
}

struct Index;
field!(Index => u32,
    |node, _| Ok(number(node, "an index from 0", |index| f64::from(index as u32) == index)? as u32),
    { "type": "integer", "minimum": 0 });
