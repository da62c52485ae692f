//! The plain kinds of value: numbers, names, colours and lists of them.

use std::sync::Arc;

#[cfg(test)]
use serde_json::{Value as Json, json};

use super::files::Files;
use super::form::{Field, field};
use super::tree::{Held, Node, Parsed, Value};
use crate::color::Color;
use crate::geometry::font::Font;
use crate::geometry::path::Path;
use crate::plot::Ticks;
use crate::scene::camera::{Fit, View};
use crate::scene::data::{Aspect, DataKind, Reduce, Scale};
use crate::scene::effects::Blend;
use crate::scene::inspection::Hidden;
use crate::scene::material::{AlphaMode, Filter, Wrap};
use crate::scene::mesh::Mesh;
use crate::scene::paint::Spread;
use crate::scene::style::{
    Align, Arrows, Baseline, Cap, DepthOf, Edges, FillRule, Join, Look, Mode,
};

pub(crate) type Point = [f64; 2];
pub(crate) type Vector = [f64; 3];

/// A finite number that passes `test`.
pub(crate) fn number(node: &Node, wanted: &str, test: impl Fn(f64) -> bool) -> Parsed<f64> {
    match node.value {
        Value::Number(number) if !number.is_finite() => Err(node.expected("a finite number")),
        Value::Number(number) if test(number) => Ok(number),
        _ => Err(node.expected(wanted)),
    }
}

field!(f64 => f64, |node, _| number(node, "a number", |_| true), { "type": "number" });

pub(crate) struct Positive;
field!(Positive => f64, |node, _| number(node, "a number above 0", |number| number > 0.0),
    { "type": "number", "exclusiveMinimum": 0 });

pub(crate) struct Length;
field!(Length => f64, |node, _| number(node, "a number, 0 or more", |number| number >= 0.0),
    { "type": "number", "minimum": 0 });

pub(crate) struct Share;
field!(Share => f64, |node, _| number(node, "a number from 0 to 1", |share| (0.0..=1.0).contains(&share)),
    { "type": "number", "minimum": 0, "maximum": 1 });

/// A whole number, 1 or more.
pub(crate) struct Count;
field!(Count => u32, |node, _| {
    let is_count = |number: f64| number >= 1.0 && f64::from(number as u32) == number;
    Ok(number(node, "a whole number from 1 to 4294967295", is_count)? as u32)
}, { "type": "integer", "minimum": 1 });

field!(bool => bool, |node, _| match node.value {
    Value::Flag(flag) => Ok(flag),
    _ => Err(node.expected("true or false")),
}, { "type": "boolean" });

field!(String => String, |node, _| node.text().map(str::to_owned), { "type": "string" });

field!(Color => Color, |node, _| match node.held() {
    Some(&Held::Color(color)) => Ok(color),
    _ => parse(node),
}, { "type": "string" });

field!(Path => Path, |node, _| parse(node), { "type": "string" });

fn parse<T: std::str::FromStr<Err = crate::Error>>(node: &Node) -> Parsed<T> {
    node.text()?.parse().map_err(|error: crate::Error| node.fault(error.cause()))
}

macro_rules! named_fields {
    ($($type:ty),+) => {$(
        field!($type => $type, |node, _| parse(node),
            { "enum": <$type>::ALL.iter().map(|value| value.name()).collect::<Vec<_>>() });
    )+};
}
named_fields!(
    Align, Aspect, Baseline, Cap, DataKind, Edges, FillRule, Fit, Join, Mode, Reduce, Scale, Ticks,
    View
);
named_fields!(AlphaMode, DepthOf, Filter, Hidden, Look, Wrap);
named_fields!(Arrows, Blend, Spread);

impl<F: Field> Field for Option<F> {
    type Value = Option<F::Value>;

    fn read(node: &Node, files: &mut Files) -> Parsed<Self::Value> {
        F::read(node, files).map(Some)
    }

    fn absent() -> Option<Self::Value> {
        Some(None)
    }

    #[cfg(test)]
    fn schema() -> Json {
        F::schema()
    }
}

impl<F: Field> Field for Vec<F> {
    type Value = Vec<F::Value>;

    fn read(node: &Node, files: &mut Files) -> Parsed<Self::Value> {
        node.each(|item| F::read(item, files))
    }

    #[cfg(test)]
    fn schema() -> Json {
        json!({ "type": "array", "items": F::schema() })
    }
}

impl<F: Field<Value: Copy + Default>, const N: usize> Field for [F; N] {
    type Value = [F::Value; N];

    fn read(node: &Node, files: &mut Files) -> Parsed<Self::Value> {
        let mut values = [F::Value::default(); N];
        match &node.value {
            Value::List(items) if items.len() == N => {
                for (value, item) in values.iter_mut().zip(items) {
                    *value = F::read(item, files)?;
                }
                Ok(values)
            }
            _ => Err(node.expected(format!("a list of {N}"))),
        }
    }

    #[cfg(test)]
    fn schema() -> Json {
        json!({ "type": "array", "items": F::schema(), "minItems": N, "maxItems": N })
    }
}

/// A vector that points somewhere.
pub(crate) struct Direction;
field!(Direction => Vector, |node, files| {
    let Value::Text(name) = &node.value else {
        let vector = Vector::read(node, files)?;
        return if vector == [0.0; 3] { Err(node.fault(NO_DIRECTION)) } else { Ok(vector) };
    };
    let (sign, letter) = match name.strip_prefix('-') {
        Some(letter) => (-1.0, letter),
        None => (1.0, name.strip_prefix('+').unwrap_or(name)),
    };
    let vector = ["x", "y", "z"].map(|axis| if letter.eq_ignore_ascii_case(axis) { sign } else { 0.0 });
    if vector == [0.0; 3] {
        return Err(node.expected("[x, y, z] or an axis such as \"z\" or \"-y\""));
    }
    Ok(vector)
}, { "anyOf": [Vector::schema(), { "enum": ["x", "y", "z", "-x", "-y", "-z"] }] });

pub(crate) const NO_DIRECTION: &str = "expected a direction, found only zeros";

field!(Mesh => Arc<Mesh>, |node, files| match node.held() {
    Some(Held::Mesh(mesh)) => Ok(mesh.clone()),
    _ => files.mesh(node.text()?).map_err(|error| node.failure(error)),
}, { "type": "string" });

field!(Font => Font, |node, files| files.font(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });
