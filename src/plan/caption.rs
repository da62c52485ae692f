//! The words in a corner that give the spacing of the ground's grid.

use glam::DAffine2;

use super::shapes::ShapeChunk;
use super::shapes::lower::lower_scene;
use super::{Canvas, Chunking};
use crate::color::Color;
use crate::error::Result;
use crate::scene::shape::Shape;
use crate::scene::style::Align;
use crate::scene::{Coordinates, Scene};

pub(super) fn of_grid(spacing: f64, canvas: Canvas, chunking: Chunking) -> Result<Vec<ShapeChunk>> {
    let [width, height] = canvas.size.map(f64::from);
    let em = (width.min(height) / 48.0).max(11.0).round();
    let number =
        if (1e-4..1e7).contains(&spacing) { format!("{spacing}") } else { format!("{spacing:e}") };
    let ink = Color { a: 160, ..canvas.background.contrasting() };
    let words = Shape::text(
        [width - em, if canvas.y_up { em } else { height - em }],
        format!("grid: {number}"),
    );
    let mut scene = Scene { size: canvas.size, aa: canvas.aa, ..Scene::default() };
    scene.coordinates = if canvas.y_up { Coordinates::BottomLeft } else { Coordinates::TopLeft };
    scene.add(words.font_size(em).align(Align::Right).fill(ink));
    let mut chunks =
        lower_scene(&scene, canvas, DAffine2::IDENTITY, 1.0, chunking)?.0.swap_remove(0);
    // It is none of the scene's shapes.
    chunks.iter_mut().for_each(|chunk| chunk.owners.clear());
    Ok(chunks)
}
