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
    walk(OpenGroup { shapes: &scene.shapes, visited: 0, style, transform }, visit)
}

impl Leaf<'_> {
    /// Calls `visit` for each leaf of `shape`, which stands in for this one.
    pub fn replaced_by(
        &self,
        shape: Shape,
        visit: impl FnMut(Leaf<'_>) -> Result<()>,
    ) -> Result<()> {
        let (style, transform) = (self.style.clone(), self.transform);
        let outcome = walk(OpenGroup { shapes: &[shape], visited: 0, style, transform }, visit);
        // Places within the stand-in mean nothing to the user.
        outcome.map_err(|error| error.reworded(error.cause()))
    }
}

fn walk(top: OpenGroup<'_>, mut visit: impl FnMut(Leaf<'_>) -> Result<()>) -> Result<()> {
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
            _ if !transform.is_affine() => {
                Err(Error::input("the transform must be finite, with a last row of 0 0 0 1"))
            }
            Geometry::Group(shapes) => {
                groups.push(OpenGroup { shapes, visited: 0, style, transform });
                Ok(())
            }
            geometry => {
                visit(Leaf { geometry, style: &style, transform, owner: groups[0].visited - 1 })
            }
        };
        outcome.map_err(|error| {
            let steps = groups.iter().map(|group| format!("shapes[{}]", group.visited - 1));
            error.at(Place::Key(steps.collect::<Vec<_>>().join(".")))
        })?;
    }
    Ok(())
}
