//! From a vertex to its place on the canvas.

use super::light::vertex_color;
use super::{Point, Sample};
use crate::color::Color;
use crate::plan::Canvas;
use crate::plan::figure::{Figure, Vertex};
use crate::plan::matrix::{LIMIT, SUBPIXEL_BITS};
use crate::plan::space::Draw;

/// A mesh vertex after the matrix: x, y, z and w.
pub(crate) type Clip = [i64; 4];

/// A mesh vertex on the canvas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projected {
    pub position: Point,
    /// Larger is nearer.
    pub depth: i64,
    pub color: Color,
}

/// A 2D vertex in subpixels. Its w is always 2⁶⁰, so the division is a shift.
#[inline]
pub(crate) fn place(figure: &Figure, Vertex { position: [x, y], matrix }: Vertex) -> Point {
    let along = |axis: usize| {
        (figure.matrices[matrix as usize].rows[axis].apply([x, y, 0]) + (1 << 29)) >> 30
    };
    [along(0), along(1)]
}

/// The pixel that holds a position.
#[inline]
pub(crate) fn pixel(position: Point, canvas: &Canvas) -> Sample {
    [0, 1].map(|axis| {
        let value = position[axis] as i32;
        (value >> SUBPIXEL_BITS) - i32::from(value == canvas.closed_edge[axis])
    })
}

/// One of a draw's vertices through the combined matrix, and its colour.
#[inline]
pub(crate) fn transform(draw: &Draw, vertex: usize) -> (Clip, Color) {
    let level = draw.chunk.levels.get(vertex).map_or(0, |&level| level as usize);
    (draw.matrices[level].apply(draw.chunk.vertices[vertex].position), vertex_color(draw, vertex))
}

/// The perspective divide, rounded to nearest.
pub(crate) fn project([x, y, z, w]: Clip, color: Color) -> Projected {
    // Clipping leaves a vertex in range but for rounding, which the clamps take up.
    let w = i128::from(w.max(1));
    let ratio = |value: i64| {
        let scaled = i128::from(value).clamp(-w, w) << 30;
        (scaled + w / 2).div_euclid(w).clamp((-LIMIT).into(), LIMIT.into()) as i64
    };
    Projected { position: [ratio(x), ratio(y)], depth: ratio(z).max(1), color }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::plan::{Chunking, Plan};
    use crate::{Camera, Mesh, Scene, Shape, Transform};

    /// The largest distance, in pixels, between the teapot's integer projection and a pinhole's.
    fn worst_error(eye: DVec3, offset: DVec3) -> f64 {
        let teapot = Mesh::open("builtin:teapot").unwrap().value;
        let mut scene = Scene::new(1920, 1080);
        scene.camera = Camera::look_at((eye + offset).into(), (DVec3::Z + offset).into());
        scene.camera.fov = 40.0;
        scene.add(Shape::mesh(teapot.clone()).transform(Transform::translate_3d(offset.into())));
        let plan = Plan::surfaces(&scene, Chunking::default()).unwrap();
        let draw = &plan.space.surfaces[0];

        let ahead = (DVec3::Z - eye).normalize();
        let right = ahead.cross(DVec3::Z).normalize();
        let focal = 540.0 / 20f64.to_radians().tan();
        let error = |(&source, &vertex): (&u32, &u32)| {
            let ray = teapot.positions[source as usize] - eye;
            let exact = [ray.dot(right), ray.dot(ahead.cross(right))]
                .map(|side| side / ray.dot(ahead) * focal);
            let (clip, color) = transform(draw, vertex as usize);
            let [x, y] = project(clip, color).position.map(|value| value as f64 / 256.0);
            (x - 960.0 - exact[0]).hypot(y - 540.0 - exact[1])
        };
        teapot
            .triangles
            .as_flattened()
            .iter()
            .zip(&draw.chunk.indices)
            .map(error)
            .fold(0.0, f64::max)
    }

    #[test]
    fn the_integer_projection_is_within_a_256th_of_a_pixel_of_f64() {
        for eye in
            [DVec3::new(4.0, -6.0, 3.0), DVec3::new(-0.3, 4.0, 5.0), DVec3::new(900.0, 20.0, -70.0)]
        {
            for offset in [DVec3::ZERO, DVec3::new(1e6, -3e6, 2e5)] {
                let error = worst_error(eye, offset);
                assert!(error > 0.0 && error < 1.0 / 256.0, "{error} from {eye} at {offset}");
            }
        }
    }
}
