//! The steps of a `transform`.

use glam::DMat4;

use super::fields::{Direction, NO_DIRECTION, Point, Vector};
use super::form::{Form, exclude, field, form};
use super::tree::Value;
use crate::scene::transform::Transform;

field!(Transform => Transform, |node, files| {
    let steps = Vec::<TransformStep>::read(node, files)?;
    let combined = steps.into_iter().fold(Transform::IDENTITY, Transform::then);
    if combined.is_affine() { Ok(combined) } else { Err(node.fault("the transform overflows")) }
}, { "$ref": "#/definitions/transform" });

pub(super) struct TransformStep;
field!(TransformStep => Transform, |node, files| TRANSFORM_STEP.read_whole(node, files),
    super::form::table_schema(TRANSFORM_STEP.keys));

const TRANSFORM_STEP: Form<Transform> = form!(|table| {
    /// Moves by [x, y] or [x, y, z].
    translate: Option<Coordinate>,
    /// Scales by one factor, or by [x, y] or [x, y, z].
    scale: Option<Factors>,
    /// Turns by so many degrees, +x toward +y.
    rotate: Option<f64>,
    /// With [a, b], takes (x, y) to (x + a·y, y + b·x).
    shear: Option<Point>,
    /// Mirrors in the line that runs along [x, y], or in the plane square to [x, y, z].
    reflect: Option<Mirror>,
    /// The rows of an affine matrix: 2×3, 3×3, 3×4 or 4×4.
    matrix: Option<Matrix>,
    /// The point that stands in for the origin.
    about: Option<Coordinate>,
    /// The axis of a turn. By default z.
    axis: Option<Direction>,
} => {
    exclude(table, "translate", "about")?;
    if axis.is_some() && rotate.is_none() {
        return Err(table.fault_at("axis", "`axis` goes with `rotate`"));
    }
    let steps = [
        translate.map(Transform::translate_3d),
        scale,
        rotate.map(|degrees| Transform::rotate_3d(degrees, axis.unwrap_or([0.0, 0.0, 1.0]))),
        shear.map(Transform::shear),
        reflect,
        matrix,
    ];
    let mut steps = steps.into_iter().flatten();
    match (steps.next(), steps.next()) {
        (Some(step), None) => Ok(about.into_iter().fold(step, Transform::about_3d)),
        _ => Err(table.fault(
            "a step has exactly one of `translate`, `scale`, `rotate`, `shear`, `reflect` and \
             `matrix`; list several steps to give their order",
        )),
    }
});

/// Two numbers or three.
struct PlaneOrSpace;
field!(PlaneOrSpace => (Point, Option<f64>), |node, files| match &node.value {
    Value::List(items) if items.len() == 2 => Ok((Point::read(node, files)?, None)),
    Value::List(items) if items.len() == 3 => {
        Vector::read(node, files).map(|[x, y, z]| ([x, y], Some(z)))
    }
    _ => Err(node.expected("[x, y] or [x, y, z]")),
}, { "type": "array", "items": f64::schema(), "minItems": 2, "maxItems": 3 });

struct Coordinate;
field!(Coordinate => Vector,
    |node, files| PlaneOrSpace::read(node, files).map(|([x, y], z)| [x, y, z.unwrap_or(0.0)]),
    PlaneOrSpace::schema());

struct Factors;
field!(Factors => Transform, |node, files| Ok(Transform::scale_3d(match node.value {
    Value::List(_) => PlaneOrSpace::read(node, files).map(|([x, y], z)| [x, y, z.unwrap_or(1.0)])?,
    _ => [f64::read(node, files)?; 3],
})), { "anyOf": [f64::schema(), PlaneOrSpace::schema()] });

struct Mirror;
field!(Mirror => Transform, |node, files| match PlaneOrSpace::read(node, files)? {
    ([0.0, 0.0], None | Some(0.0)) => Err(node.fault(NO_DIRECTION)),
    (direction, None) => Ok(Transform::reflect(direction)),
    ([x, y], Some(z)) => Ok(Transform::reflect_3d([x, y, z])),
}, PlaneOrSpace::schema());

struct Matrix;
field!(Matrix => Transform, |node, files| {
    let given = Vec::<Vec<f64>>::read(node, files)?;
    let width = given.first().map_or(0, Vec::len);
    let is_even = given.iter().all(|row| row.len() == width);
    // Where each row and column goes in the 4×4 matrix.
    let places: &[usize] = match (given.len(), width) {
        (2 | 3, 3) if is_even => &[0, 1, 3],
        (3 | 4, 4) if is_even => &[0, 1, 2, 3],
        _ => return Err(node.fault("a matrix has rows that make it 2×3, 3×3, 3×4 or 4×4")),
    };
    let mut columns = DMat4::IDENTITY.to_cols_array_2d();
    for (values, &row) in given.iter().zip(places) {
        for (&value, &column) in values.iter().zip(places) {
            columns[column][row] = value;
        }
    }
    let transform = Transform::from_matrix(DMat4::from_cols_array_2d(&columns));
    if !transform.is_affine() {
        return Err(node.fault("a square matrix's last row must be zeros and then 1"));
    }
    Ok(transform)
}, {
    "type": "array", "minItems": 2, "maxItems": 4,
    "items": { "type": "array", "items": f64::schema(), "minItems": 3, "maxItems": 4 }
});
