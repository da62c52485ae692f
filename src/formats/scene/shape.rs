//! A table in `shapes`: its `type` decides which keys it may have.

use super::effects::EFFECTS;
use super::files::Files;
use super::form::{Form, Key, field, form, stray_entry, unknown_key};
use super::shape_type::ShapeType;
use super::style::{ARROWS, CAP, COLOR, FILL, LETTERS, PEN, POINT, RULE, STROKE, SURFACE, WIDTH};
use super::tree::{Entry, Fault, Node, Parsed};
use super::{data, inspection, planar, plot, solids, top};
use crate::names;
use crate::scene::shape::Shape;
use crate::scene::transform::Transform;

pub(super) fn types() -> impl Iterator<Item = &'static ShapeType> + Clone {
    planar::TYPES.iter().chain(solids::TYPES).chain(inspection::TYPES).chain([
        &data::TYPE,
        &plot::TYPE,
        &GROUP,
    ])
}

static GROUP: ShapeType = ShapeType {
    name: "group",
    styles: &[COLOR, STROKE, WIDTH, CAP, PEN, ARROWS, FILL, RULE, POINT, LETTERS, SURFACE],
    geometry: form!(|table| {
        /// The members. They take the group's transform, and the settings that they lack.
        shapes: Vec<Shape>,
    } => Ok(Shape::group(shapes))),
};

field!(Shape => Shape, |node, files| read(node, files), { "$ref": "#/definitions/shape" });

const COMMON: Form<(&ShapeType, Option<Transform>)> = form!(|table| {
    /// What kind of shape this is.
    r#type: ShapeType,
    /// Steps that move the shape, applied first to last.
    transform: Option<Transform>,
} => Ok((r#type, transform)));

field!(ShapeType => &'static ShapeType, |node, _| {
    let name = node.text()?;
    let found = types().find(|known| known.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| node.fault(names::unknown("shape type", name, &type_names()).cause()))
}, { "enum": type_names() });

fn type_names() -> Vec<&'static str> {
    types().map(|known| known.name).collect()
}

impl ShapeType {
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + Clone {
        let styles = self.styles.iter().flat_map(|style| style.keys);
        COMMON.keys.iter().chain(self.geometry.keys).chain(styles).chain(self.effect_keys())
    }

    pub fn effect_keys(&self) -> &'static [Key] {
        if solids::TYPES.iter().chain(inspection::TYPES).any(|solid| std::ptr::eq(solid, self)) {
            &[]
        } else {
            EFFECTS.keys
        }
    }

    fn refuse(&self, entry: &Entry) -> Fault {
        let (name, key) = (self.name, &entry.key);
        let has_key = |known: &Key| known.name == key;
        let cause = if types().flat_map(Self::keys).any(has_key) {
            let keys: Vec<_> = self.keys().map(|key| key.name).collect();
            format!("`{key}` means nothing for type `{name}`, whose keys are {}", keys.join(", "))
        } else if top::keys().any(has_key) {
            format!("`{key}` is a key of the scene, not of a shape; put it before the shapes")
        } else {
            return unknown_key(entry, self.keys());
        };
        Fault::new(entry.offset, cause)
    }
}

fn read(table: &Node, files: &mut Files) -> Parsed<Shape> {
    // A misspelt `type` is better called unknown than missing.
    if table.get("type").is_none() {
        let keys = types().flat_map(ShapeType::keys);
        if let Some(entry) = stray_entry(table, keys)? {
            return Err(unknown_key(entry, COMMON.keys.iter()));
        }
    }
    let (shape_type, transform) = (COMMON.read)(table, files)?;
    if let Some(entry) = stray_entry(table, shape_type.keys())? {
        return Err(shape_type.refuse(entry));
    }
    let mut shape = (shape_type.geometry.read)(table, files)?;
    for style in shape_type.styles {
        shape.style = (style.read)(table, files)?.within(&shape.style);
    }
    if let Some(stroke) = table
        .get("stroke")
        .filter(|_| shape.style.needs_exact() && shape_type.effect_keys().is_empty())
    {
        return Err(stroke.fault("a mesh's edges take a plain colour"));
    }
    shape.effects = (EFFECTS.read)(table, files)?.map(Box::new);
    Ok(transform.into_iter().fold(shape, Shape::transform))
}
