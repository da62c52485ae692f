//! The three axes in a corner of the picture, drawn as wires in front of everything.

use std::sync::Arc;

use glam::{DMat3, DMat4, DVec2, DVec3};

use super::chunk::Subset;
use super::instance::{Finish, radius};
use super::view::Viewpoint;
use crate::color::Color;
use crate::error::Result;
use crate::plan::Canvas;
use crate::scene::mesh::Mesh;

const COLORS: [Color; 3] =
    [Color::rgb(222, 62, 62), Color::rgb(52, 162, 72), Color::rgb(62, 116, 232)];
/// The strokes of X, Y and Z, with y up.
const LETTERS: [&[[[f64; 2]; 2]]; 3] = [
    &[[[-0.7, -1.0], [0.7, 1.0]], [[-0.7, 1.0], [0.7, -1.0]]],
    &[[[-0.7, 1.0], [0.0, 0.0]], [[0.7, 1.0], [0.0, 0.0]], [[0.0, 0.0], [0.0, -1.0]]],
    &[[[-0.7, 1.0], [0.7, 1.0]], [[0.7, 1.0], [-0.7, -1.0]], [[-0.7, -1.0], [0.7, -1.0]]],
];

/// An arm's length, in pixels.
fn arm(canvas: Canvas) -> f64 {
    (f64::from(canvas.size[0].min(canvas.size[1])) / 16.0).max(12.0)
}

/// Each axis's arm, and then its letter.
pub(super) fn meshes(canvas: Canvas) -> Result<Vec<(Arc<Mesh>, Finish)>> {
    let radius = radius((arm(canvas) / 24.0).clamp(1.0, 8.0), canvas.aa);
    let lines = |ends: Vec<[f64; 3]>, color| {
        let pairs = Vec::from_iter((0..ends.len() as u32 / 2).map(|line| [2 * line, 2 * line + 1]));
        let finish = Finish { radius, ..Finish::plain(Subset::Lines, color) };
        Ok((Mesh::from_lines(&ends, pairs)?.into(), finish))
    };
    let both = |axis: usize| {
        let letter = LETTERS[axis].as_flattened().iter().map(|&[x, y]| [x, y, 0.0]);
        [vec![[0.0; 3], DVec3::AXES[axis].into()], letter.collect()]
            .map(|it| lines(it, COLORS[axis]))
    };
    (0..3).flat_map(both).collect()
}

/// The view of the corner, and the transform of each of the [`meshes`] in it.
pub(super) fn place(scene: &Viewpoint, canvas: Canvas) -> (Viewpoint, Vec<DMat4>) {
    let (arm, turn) = (arm(canvas), DMat3::from_mat4(scene.matrix));
    let origin = DVec2::new(1.6 * arm, f64::from(canvas.size[1]) - 1.6 * arm);
    // With its far plane so far off, all of it is nearer than any mesh.
    let view = Viewpoint::parallel(DMat3::IDENTITY, DVec3::NEG_Z * 2.0, arm, origin, 1e5);
    let both = |axis: usize| {
        let letter =
            DMat4::from_translation(turn.col(axis) * 1.3) * DMat4::from_scale(DVec3::splat(0.12));
        [DMat4::from_mat3(turn), letter]
    };
    (view, (0..3).flat_map(both).collect())
}
