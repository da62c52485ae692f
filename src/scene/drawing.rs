//! A drawing that has a size of its own, as an SVG has, and fitting it into a box.

use std::sync::Arc;

use glam::DVec2;

use super::shape::{Geometry, LayOut, Shape};
use super::style::{Arrows, Style};
use super::transform::Transform;
use super::{Coordinates, Scene};
use crate::error::{Error, Result};
use crate::geometry::budget::Budget;

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    /// From the origin to its size, with y down.
    pub content: Shape,
    pub size: [f64; 2],
}

/// A drawing, and the corners that it goes between, or else those of the canvas.
#[derive(Debug)]
struct Fitted(Drawing, Option<[[f64; 2]; 2]>);

impl Drawing {
    /// As large as fits between two `corners`, or on the canvas, and centred there.
    pub fn fitted(self, corners: Option<[[f64; 2]; 2]>) -> Shape {
        Shape::new(Geometry::Layout(Arc::new(Fitted(self, corners))))
    }

    /// Its size in whole pixels.
    pub fn pixels(&self) -> [u32; 2] {
        self.size.map(|side| (side.round() as u32).max(1))
    }
}

impl LayOut for Fitted {
    fn lay_out(&self, scene: &Scene, _: &Budget) -> Result<Shape> {
        let Self(drawing, corners) = self;
        let canvas = DVec2::from(scene.size.map(f64::from)) / scene.pixel_ratio;
        let [from, to] = corners.map_or([DVec2::ZERO, canvas], |it| it.map(DVec2::from));
        if !(from + to).is_finite() {
            return Err(Error::input("a drawing's corners must be finite"));
        }
        // At its own size in whole pixels, it is neither scaled nor moved.
        let is_own = corners.is_none() && canvas == DVec2::from(drawing.pixels().map(f64::from));
        let size = if is_own { canvas } else { drawing.size.into() };
        let scale = ((to - from).abs() / size).min_element();
        let sense = if scene.coordinates == Coordinates::TopLeft { scale } else { -scale };
        let placing = Transform::translate((size / -2.0).into())
            .then(Transform::scale([scale, sense]))
            .then(Transform::translate(from.midpoint(to).into()));

        // Nothing comes from the groups round it.
        let (dash, arrows) = (Some(Arc::default()), Some(Arrows::None));
        let style = Style { dash, arrows, ..Style::default() };
        let shape = Shape { style, ..Shape::group([drawing.content.clone()]) }.transform(placing);
        // Where the canvas cuts it off at its sides, a clip would only cost time.
        let spare = (canvas - size * scale * scene.camera.zoom) * scene.pixel_ratio;
        let fills = corners.is_none() && spare.max_element() < 1.0 && scene.camera.pan == [0.0; 2];
        Ok(if fills { shape } else { shape.clip(Shape::rect([0.0; 2], size.into())) })
    }

    fn needs_exact(&self) -> bool {
        true
    }
}
