//! Lowering all of a scene's 2D shapes, within its limit on primitives.

use std::collections::BTreeSet;

use glam::DAffine2;

use super::{Placement, lower};
use crate::error::{Error, Result};
use crate::geometry::budget::Budget;
use crate::geometry::fonts::missing_glyphs;
use crate::limits::Limit;
use crate::plan::shapes::{Painter, ShapeChunk};
use crate::plan::{Canvas, Chunking, walk};
use crate::scene::shape::Geometry;
use crate::scene::{Coordinates, Scene};

/// The chunks before each data shape and after the last, and the warnings.
type Lowered = (Vec<Vec<ShapeChunk>>, Vec<String>);

/// `view` takes the scene's 2D coordinates to pixels, and has `zoom` in it.
pub(in crate::plan) fn lower_scene(
    scene: &Scene,
    canvas: Canvas,
    view: DAffine2,
    zoom: f64,
    chunking: Chunking,
) -> Result<Lowered> {
    let place = |leaf: &walk::Leaf<'_>| Placement {
        matrix: view * leaf.transform.planar(),
        shape_matrix: leaf.transform.planar(),
        zoom,
        pixel_ratio: scene.pixel_ratio,
        y_up: canvas.y_up,
        windowed: matches!(scene.coordinates, Coordinates::Window { .. }),
        aa: canvas.aa,
        size: canvas.size,
    };
    let painter = || Painter::new(chunking, canvas);
    let budget = Budget::new(scene.limits.get(Limit::Primitives));
    let lowered = lower_within(scene, &budget, place, painter)?;
    if !budget.is_only_counting() {
        return Ok(lowered);
    }
    // That was incomplete, but it showed that the scene is within its limit.
    drop(lowered);
    lower_within(scene, &budget.for_building()?, place, painter)
}

fn lower_within(
    scene: &Scene,
    budget: &Budget,
    place: impl Fn(&walk::Leaf<'_>) -> Placement,
    new_painter: impl Fn() -> Painter,
) -> Result<Lowered> {
    let (mut painter, mut stretches, mut missing) = (new_painter(), Vec::new(), BTreeSet::new());
    let mut lower_leaf = |painter: &mut Painter, leaf: &walk::Leaf<'_>| {
        lower(painter, leaf.geometry, leaf.style, &place(leaf), budget, &mut missing)?;
        if budget.is_exceeded() {
            let what = "the dashes, curves and plots come to too many primitives";
            return Err(scene.limits.passed(Limit::Primitives, what));
        }
        match painter.overflowed() {
            true => Err(Error::input("a coordinate is too large once it is transformed")),
            false => Ok(()),
        }
    };
    walk::leaves(scene, |leaf| {
        painter.set_owner(leaf.owner);
        match leaf.geometry {
            Geometry::Mesh(_) => Ok(()),
            Geometry::Data(_) => {
                stretches.push(std::mem::replace(&mut painter, new_painter()).finish());
                Ok(())
            }
            Geometry::Layout(layout) => leaf.replaced_by(layout.lay_out(scene, budget)?, |part| {
                lower_leaf(&mut painter, &part)
            }),
            _ => lower_leaf(&mut painter, &leaf),
        }
    })?;
    stretches.push(painter.finish());
    Ok((stretches, missing_glyphs(&missing).into_iter().collect()))
}
