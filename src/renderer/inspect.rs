//! Questions about a prepared scene.

use glam::DMat4;

use super::Prepared;
use crate::raster::{Region, reference};

/// What is drawn at a pixel, from [`Prepared::primitive_at`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// A mesh's triangle, in input order. The count runs on through the scene's meshes, less
    /// those in the wireframe and points modes.
    Triangle(u32),
    /// A mesh's edge, line or point, in the order that they are drawn.
    Wire(u32),
    /// A part of this member of [`Scene::shapes`](crate::Scene::shapes), which is 2D.
    Shape(usize),
}

impl Prepared {
    /// What is on top at a pixel, or `None` for the background and outside the picture.
    ///
    /// A 2D shape counts if it covers any of the pixel's samples, and a mesh if it covers the
    /// centre. It runs on the CPU, and visits every primitive.
    pub fn primitive_at(&self, x: u32, y: u32) -> Option<Primitive> {
        let pixel = Region { x, y, width: 1, height: 1 };
        pixel.check(self.size()).ok()?;
        reference::pick::shape(&self.plan, pixel).map(Primitive::Shape).or_else(|| {
            let meshes = self.plan.meshes()?;
            let [triangle, wire] = reference::pick::mesh(meshes, self.size(), pixel);
            let triangle = triangle.map(|drawn| meshes.numbering.triangle(drawn));
            wire.map(Primitive::Wire).or(triangle.map(Primitive::Triangle))
        })
    }

    /// For a pixel within the frame of a figure: its x and y and what it holds, as lines of text for
    /// people. Otherwise there are none.
    pub fn reading_at(&self, x: u32, y: u32) -> Vec<String> {
        let Some((grid, frame)) = &self.figure else { return Vec::new() };
        let pixel = [x.wrapping_sub(frame.corner[0]), y.wrapping_sub(frame.corner[1])];
        let is_inside = pixel[0] < frame.size[0] && pixel[1] < frame.size[1];
        let lines = if is_inside { grid.reading(pixel) } else { Vec::new() };
        lines.iter().map(|line| crate::error::plain_text(line)).collect()
    }

    /// What may be wrong with the picture though it can be drawn, such as glyphs that the font
    /// lacks. Each is safe to print. They follow the camera and the scene.
    pub fn warnings(&self) -> Vec<String> {
        let of_meshes = self.plan.meshes().into_iter().flat_map(|meshes| &meshes.warnings);
        of_meshes.chain(&self.plan.warnings).cloned().collect()
    }

    /// How many points, lines, ellipses, triangles and polygons the shapes have become.
    pub fn primitive_count(&self) -> u64 {
        self.plan.primitive_count()
    }

    /// The combined view, projection and viewport matrix: that of the meshes, if there are any.
    ///
    /// It takes a point of the scene to (x, y, z, w), which is at pixel (x/w, y/w) from the top
    /// left. For meshes, z/w is 1 at the near plane and falls with distance.
    pub fn matrix(&self) -> DMat4 {
        let view = self.plan.meshes().and_then(|meshes| meshes.view);
        view.map_or(self.plan.planar_view, |view| view.to_pixels())
    }
}
