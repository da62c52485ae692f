//! What a type of shape declares, to be listed in `shape.rs`.

use super::form::Form;
use crate::scene::shape::Shape;
use crate::scene::style::Style;

/// A value of `type`: the keys of its geometry, and the style keys that mean something for it.
pub(super) struct ShapeType {
    pub name: &'static str,
    pub styles: &'static [Form<Style>],
    pub geometry: Form<Shape>,
}
