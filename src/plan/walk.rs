//! Visiting a scene's shapes with their groups resolved.

use crate::error::{Error, Place, Result};
use crate::scene::Scene;
use crate::scene::shape::{Geometry, Shape};
use crate::scene::style::Style;
use crate::scene::transform::Transform;

/// A shape that is not a group.
pub(crate) struct Leaf<'a> {
    pub geometry: &'a Geometry,
    pub style: &'a Style,
    pub transform: Transform,
    /// The index of the top-level shape that holds it.
    pub owner: usize,
    /// Its style before the scene's pixel ratio is applied, and that ratio.
    plain: (&'a Style, f64),
}

/// A list of shapes that the walk is inside.
struct OpenGroup<'a> {
    shapes: &'a [Shape],
    visited: usize,
    style: Style,
    transform: Transform,
}

/// Calls `visit` for each leaf in order, and adds the shape's place to an error.
pub(crate) fn leaves(scene: &Scene, visit: impl FnMut(Leaf<'_>) -> Result<()>) -> Result<()> {
    let (style, transform) = (Style::default(), Transform::IDENTITY);
    walk(
        OpenGroup { shapes: &scene.shapes, visited: 0, style, transform },
        scene.pixel_ratio,
        visit,
    )
}

impl Leaf<'_> {
    /// Whether it was given a width. A magnified style has one in any case.
    pub fn has_width(&self) -> bool {
        self.plain.0.width.is_some()
    }

    /// Its style before the scene's pixel ratio is applied.
    pub fn own_style(&self) -> &Style {
        self.plain.0
    }

    /// Calls `visit` for each leaf of `shape`, which stands in for this one.
    pub fn replaced_by(
        &self,
        shape: Shape,
        visit: impl FnMut(Leaf<'_>) -> Result<()>,
    ) -> Result<()> {
        let (style, transform) = (self.plain.0.clone(), self.transform);
        let outcome =
            walk(OpenGroup { shapes: &[shape], visited: 0, style, transform }, self.plain.1, visit);
        // Places within the stand-in mean nothing to the user.
        outcome.map_err(|error| error.reworded(error.cause()))
    }
}

fn walk(
    top: OpenGroup<'_>,
    ratio: f64,
    mut visit: impl FnMut(Leaf<'_>) -> Result<()>,
) -> Result<()> {
    let mut groups = vec![top];
    while let Some(group) = groups.last_mut() {
        let Some(shape) = group.shapes.get(group.visited) else {
            groups.pop();
            continue;
        };
        group.visited += 1;
        let style = shape.style.within(&group.style);
        let transform = shape.transform.then(group.transform);
        let outcome = match &shape.geometry {
            _ if !transform.is_affine() => Err(not_affine()),
            Geometry::Group(shapes) => {
                groups.push(OpenGroup { shapes, visited: 0, style, transform });
                Ok(())
            }
            geometry => {
                let magnified = (ratio != 1.0).then(|| style.clone().magnified(ratio));
                let (plain, style) = ((&style, ratio), magnified.as_ref().unwrap_or(&style));
                visit(Leaf { geometry, style, transform, owner: groups[0].visited - 1, plain })
            }
        };
        outcome.map_err(|error| {
            let steps = groups.iter().map(|group| format!("shapes[{}]", group.visited - 1));
            error.at(Place::Key(steps.collect::<Vec<_>>().join(".")))
        })?;
    }
    Ok(())
}

pub(super) fn not_affine() -> Error {
    Error::input("the transform must be finite, with a last row of 0 0 0 1")
}
