//! From a vertex to its place on the canvas.

use super::{Point, Sample};
use crate::color::Color;
use crate::plan::Canvas;
use crate::plan::matrix::{LIMIT, SUBPIXEL_BITS};
use crate::plan::meshes::Draw;
use crate::plan::shapes::{ShapeChunk, Vertex};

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
pub(crate) fn place(chunk: &ShapeChunk, Vertex { position: [x, y], matrix }: Vertex) -> Point {
    let along = |axis: usize| {
        (chunk.matrices[matrix as usize].rows[axis].apply([x, y, 0]) + (1 << 29)) >> 30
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

/// One of a draw's vertices through the combined matrix.
#[inline]
pub(crate) fn transform(draw: &Draw, vertex: usize) -> Clip {
    let tier = draw.chunk.tiers.get(vertex).map_or(0, |&tier| tier as usize);
    draw.matrices[tier].apply(draw.chunk.vertices[vertex].position)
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
