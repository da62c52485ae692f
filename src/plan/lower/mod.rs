//! Lowering 2D shapes to the back ends' primitives.

use glam::DAffine2;

use super::figure::Painter;
use crate::error::Result;
use crate::scene::shape::Geometry;
use crate::scene::style::Style;

/// Where a shape lands, and on what canvas.
pub(crate) struct Placement {
    /// From the shape's coordinates to canvas pixels, window and zoom included.
    pub matrix: DAffine2,
    /// The shape's and its groups' transforms alone.
    pub shape_matrix: DAffine2,
    pub zoom: f64,
    /// Whether the canvas's rows are reversed afterwards.
    pub y_up: bool,
    pub windowed: bool,
    pub aa: u32,
    pub size: [u32; 2],
}

/// Adds one 2D shape's layers to `painter`.
pub(crate) fn lower(
    painter: &mut Painter,
    geometry: &Geometry,
    style: &Style,
    placement: &Placement,
) -> Result<()> {
    painter.set_transform(placement.matrix);
    painter.begin(super::figure::Paint::Solid(style.stroke.unwrap_or(crate::Color::BLACK)));
    match geometry {
        Geometry::List { vertices, .. } => {
            for &[from, to] in vertices.as_chunks().0 {
                painter.line(from.into(), to.into());
            }
        }
        Geometry::Ellipse { center, radii } => painter.ellipse((*center).into(), *radii, false),
        _ => {}
    }
    Ok(())
}
