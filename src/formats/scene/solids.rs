//! The types of 3D shape, with their keys.

use std::sync::Arc;

use super::fields::{Count, Point, Positive, Vector, number};
use super::form::{Form, field, form};
use super::shape_type::ShapeType;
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
            /// The path of a model, or a built-in model such as "builtin:teapot".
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
            /// A normal [x, y, z] for each vertex, for the studio look.
            normals: Option<Vec<Vector>>,
            /// Each vertex's [u, v] in a texture, from its top left corner.
            uvs: Option<Vec<Point>>,
        } => {
            let mesh = Mesh::from_faces_within(&points, faces, &files.limits)
                .and_then(|mesh| colors.into_iter().try_fold(mesh, Mesh::with_face_colors))
                .and_then(|mesh| vertex_colors.into_iter().try_fold(mesh, Mesh::with_vertex_colors))
                .and_then(|mesh| normals.map(singles).into_iter().try_fold(mesh, Mesh::with_normals))
                .and_then(|mesh| uvs.map(singles).into_iter().try_fold(mesh, Mesh::with_uvs));
            solid(table, mesh)
        }),
    },
    ShapeType {
        name: "patches",
        styles: SOLID,
        geometry: form!(|table, files| {
            /// Bicubic Bézier patches, each four rows of four control points [x, y, z].
            patches: Vec<[[Vector; 4]; 4]>,
            /// Each patch is cut into steps × steps faces. By default 16.
            steps: Option<Count>,
        } => {
            let numbers = patches.as_flattened().as_flattened().as_flattened();
            let make = |steps| Mesh::from_patches(&patches, steps);
            solid(table, files.solid("patches", steps.unwrap_or(STEPS_PATCH), numbers, make))
        }),
    },
    ShapeType {
        name: "sphere",
        styles: SOLID,
        geometry: form!(|table, files| {
            /// The radius.
            radius: Positive,
            /// The faces round the equator. By default 64.
            steps: Option<Count>,
        } => {
            let make = |steps| Mesh::sphere(radius, steps);
            solid(table, files.solid("sphere", steps.unwrap_or(STEPS_ROUND), &[radius], make))
        }),
    },
    ShapeType {
        name: "ellipsoid",
        styles: SOLID,
        geometry: form!(|table, files| {
            /// The radii along x, y and z.
            radii: [Positive; 3],
            /// The faces round the equator. By default 64.
            steps: Option<Count>,
        } => {
            let make = |steps| Mesh::ellipsoid(radii, steps);
            solid(table, files.solid("ellipsoid", steps.unwrap_or(STEPS_ROUND), &radii, make))
        }),
    },
    ShapeType {
        name: "superellipsoid",
        styles: SOLID,
        geometry: form!(|table, files| {
            /// The radii along x, y and z.
            radii: [Positive; 3],
            /// From pole to pole and round the equator: near 0 is square, 1 round and 2 a diamond.
            exponents: [Positive; 2],
            /// The faces round the equator. By default 64.
            steps: Option<Count>,
        } => {
            let numbers = [&radii[..], &exponents].concat();
            let make = |steps| Mesh::superellipsoid(radii, exponents, steps);
            solid(table, files.solid("superellipsoid", steps.unwrap_or(STEPS_ROUND), &numbers, make))
        }),
    },
    ShapeType {
        name: "torus",
        styles: SOLID,
        geometry: form!(|table, files| {
            /// From the z axis to the middle of the tube.
            ring_radius: Positive,
            /// The radius of the tube.
            tube_radius: Positive,
            /// The faces round the ring. By default 64.
            steps: Option<Count>,
        } => {
            let radii = [ring_radius, tube_radius];
            let make = |steps| Mesh::torus(ring_radius, tube_radius, steps);
            solid(table, files.solid("torus", steps.unwrap_or(STEPS_ROUND), &radii, make))
        }),
    },
];

pub(super) fn named(name: &str) -> Option<&'static ShapeType> {
    TYPES.iter().find(|solid| solid.name.eq_ignore_ascii_case(name))
}

/// If a shape is a solid: its type, and the fewest triangles that its keys can make.
pub(super) fn least_triangles(table: &Node) -> Option<(&'static ShapeType, u64)> {
    let solid = named(table.get("type")?.text().ok()?)?;
    let steps = |usual: u32| match table.get("steps").map(|steps| &steps.value) {
        Some(&Value::Number(steps)) => steps,
        _ => usual.into(),
    };
    let patches = table.get("patches").map_or(0, |patches| patches.items().len());
    // The cells at a pole are single triangles.
    let triangles = match solid.name {
        "mesh" | "polyhedron" => 0.0,
        "patches" => 2.0 * patches as f64 * steps(STEPS_PATCH) * (steps(STEPS_PATCH) - 1.0),
        _ => steps(STEPS_ROUND) * (steps(STEPS_ROUND) - 2.0),
    };
    Some((solid, triangles as u64))
}

fn solid(table: &Node, mesh: crate::Result<impl Into<Arc<Mesh>>>) -> Parsed<Shape> {
    mesh.map(Shape::mesh).map_err(|error| table.failure(error))
}

fn singles<const N: usize>(values: Vec<[f64; N]>) -> Vec<[f32; N]> {
    values.into_iter().map(|value| value.map(|number| number as f32)).collect()
}

struct Index;
field!(Index => u32,
    |node, _| Ok(number(node, "an index from 0", |index| f64::from(index as u32) == index)? as u32),
    { "type": "integer", "minimum": 0 });

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::scene::shape::Geometry;

    #[test]
    fn equal_solids_share_a_mesh_and_no_others_do() {
        let patch = |z: f64| format!("type = 'patches', patches = {:?}", [[[[0.0, 1.0, z]; 4]; 4]]);
        let solids = [
            "type = 'sphere', radius = 1",
            "type = 'sphere', radius = 2",
            "type = 'sphere', radius = 1, steps = 8",
            "type = 'ellipsoid', radii = [1, 2, 3]",
            "type = 'ellipsoid', radii = [1, 2, 4]",
            "type = 'superellipsoid', radii = [1, 2, 3], exponents = [1, 2]",
            "type = 'superellipsoid', radii = [1, 2, 3], exponents = [1, 3]",
            "type = 'torus', ring_radius = 2, tube_radius = 1",
            "type = 'torus', ring_radius = 2, tube_radius = 0.5",
            &patch(1.0),
            &patch(2.0),
        ];
        let shapes =
            |color| solids.map(|keys| format!("{{ {keys}, color = '{color}' }}")).join(",");
        let text = format!("shapes = [{}, {}]", shapes("red"), shapes("blue"));
        let scene = Scene::read(text.as_bytes(), "solids").unwrap().value;
        let address = |shape: &Shape| match &shape.geometry {
            Geometry::Mesh(mesh) => Arc::as_ptr(mesh),
            _ => unreachable!(),
        };
        let addresses: Vec<_> = scene.shapes.iter().map(address).collect();
        for (index, address) in addresses.iter().enumerate() {
            assert_eq!(addresses.iter().position(|it| it == address), Some(index % solids.len()));
        }
    }
}
