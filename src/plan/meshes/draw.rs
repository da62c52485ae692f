//! One chunk as one camera sees it.

use std::sync::Arc;

use glam::{DMat3, DVec3};

use super::Placed;
use super::chunk::MeshChunk;
use super::instance::Finish;
use super::view::Viewpoint;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::plan::matrix::{BOX_PIXELS, MANTISSA_RANGE, Matrix, power_of_two_above};

/// What turns a draw's ids into colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shader {
    /// Mixes the colours of the corners.
    Gouraud,
    Material,
    /// Darkens a point's colour by eye-dome lighting.
    Cloud,
}

#[derive(Clone)]
pub(crate) struct Draw {
    pub chunk: Arc<MeshChunk>,
    /// The combined model-view-projection matrix, for each tier of the mesh's grid.
    pub matrices: Vec<Matrix>,
    /// The rows that take a normal to the lights' space, up to a scale. Entries are within ±2¹³.
    pub normal_matrix: [[i32; 4]; 3],
    /// The ray from a vertex to the eye is `eye[..3] − (vertex >> eye[3])`, up to a scale.
    pub eye: [i32; 4],
    pub color: Color,
    /// Whether the chunk has colours, and they come before `color`.
    pub own_colors: bool,
    /// Whether its vertices are lit, as the classic look does it.
    pub lit: bool,
    pub shader: Shader,
    /// The index that its chunk's materials count from.
    pub first_material: u32,
    /// Like `normal_matrix`, for tangents.
    pub tangent_matrix: [[i32; 4]; 3],
    /// Triangles are left out if their area on the canvas has this sign. 0 leaves none out.
    pub culls: i32,
    /// Whether its materials have holes.
    pub is_masked: bool,
    /// The number of its first triangle among the scene's, unless its chunk has numbers of its own.
    /// Those count from here.
    pub first_triangle: u32,
    /// Half a wire's width in subpixels, or 0 for Bresenham's line.
    pub radius: u32,
    /// The first primitive's number among the scene's surfaces or wires, counted from 1.
    pub first_id: u32,
    /// The pixels that hold all of the chunk, as the least and one past the greatest x and y.
    /// It is `None` if a primitive may need clipping, which tells back ends to clip.
    pub bounds: Option<[[i32; 2]; 2]>,
}

impl Draw {
    pub(super) fn new(
        chunk: &Arc<MeshChunk>,
        finish: &Finish,
        placed: &Placed,
        view: &Viewpoint,
    ) -> Result<Self> {
        let to_view = |tier| view.matrix * placed.transform * placed.quantizer.matrix(tier);
        let mut matrices = Vec::new();
        for tier in 0..placed.quantizer.tiers() {
            let combined = view.projection() * to_view(tier);
            if !(combined * MANTISSA_RANGE).is_finite() {
                return Err(Error::input(
                    "a mesh or the camera is too large or too far out to project",
                ));
            }
            matrices.push(Matrix::projective(combined));
        }

        // Cofactors turn normals rightly, and exist even when a scale of 0 flattens the mesh.
        let linear = DMat3::from_mat4(to_view(0));
        let scale = largest(linear);
        let DMat3 { x_axis, y_axis, z_axis } = linear / scale;
        let cofactors =
            DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
        let to_lights = DMat3::from_diagonal(DVec3::new(1.0, 1.0, -1.0))
            * (cofactors / largest(cofactors) * 8192.0);
        let eye = match view.orthographic {
            true => eye_ray(cofactors.row(2), 0.0),
            false => {
                let toward = cofactors.transpose() * (-to_view(0).w_axis.truncate() / scale);
                eye_ray(toward, x_axis.dot(cofactors.x_axis))
            }
        };
        // View space is left-handed, and the lights' space is not.
        let is_mirrored = x_axis.dot(cofactors.x_axis) > 0.0;
        let front = if is_mirrored { -1.0 } else { 1.0 };
        let tangents = DMat3::from_diagonal(DVec3::new(-front, -front, front)) * (linear / scale);
        let (class, is_dressed) = (chunk.surface.class, finish.shader == Shader::Material);
        Ok(Self {
            bounds: chunk
                .tiers
                .is_empty()
                .then(|| bounds(chunk, &matrices[0], finish.radius))
                .flatten(),
            chunk: Arc::clone(chunk),
            matrices,
            normal_matrix: [0, 1, 2].map(|row| whole(to_lights.row(row), 0)),
            eye,
            color: finish.color,
            own_colors: finish.own_colors && !chunk.colors.is_empty(),
            lit: finish.lit,
            shader: finish.shader,
            first_material: finish.first_material,
            tangent_matrix: [0, 1, 2].map(|row| whole(tangents.row(row) * 8192.0, 0)),
            culls: if is_dressed && !class.is_double_sided { front as i32 } else { 0 },
            is_masked: class.is_masked,
            first_triangle: 0,
            radius: finish.radius,
            first_id: 1,
        })
    }

    /// Adds it to a list, with ids that follow those of the others.
    pub(super) fn join(mut self, draws: &mut Vec<Self>) -> Result<()> {
        self.first_id = draws.last().map_or(1, |last| last.first_id + last.chunk.len() as u32);
        if self.first_id >= 2_000_000_000 {
            return Err(Error::input("the scene has more than two billion primitives"));
        }
        draws.push(self);
        Ok(())
    }

    /// The same for a depth map, which has no use for colours.
    pub(super) fn bare(self) -> Self {
        let shader = if self.is_masked { self.shader } else { Shader::Gouraud };
        Self { shader, lit: false, own_colors: false, ..self }
    }

    /// The one of `draws` that has an id, and that primitive's index in it.
    pub fn owning(draws: &[Self], id: u32) -> (&Self, usize) {
        let draw = &draws[draws.partition_point(|draw| draw.first_id <= id) - 1];
        (draw, (id - draw.first_id) as usize)
    }

    /// A triangle's number among all those that are drawn.
    pub fn triangle(&self, index: usize) -> u32 {
        self.first_triangle + self.chunk.surface.numbers.get(index).map_or(index as u32, |&own| own)
    }
}

fn largest(matrix: DMat3) -> f64 {
    power_of_two_above(matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max))
}

fn whole(vector: DVec3, last: i32) -> [i32; 4] {
    vector.round().as_ivec3().extend(last).to_array()
}

/// The eye at `toward / weight` in grid steps, as [`Draw::eye`] holds it.
fn eye_ray(toward: DVec3, weight: f64) -> [i32; 4] {
    let scale = MANTISSA_RANGE / 2.0 / power_of_two_above(toward.abs().max_element());
    let shift = if weight == 0.0 { i32::MAX } else { (-libm::ilogb(weight * scale)).max(0) };
    match shift {
        ..31 => whole(toward / libm::ldexp(weight, shift), shift),
        _ => whole(toward * scale, 31),
    }
}

/// Projects the corners of the chunk's box, with the very integers that its vertices will meet.
fn bounds(chunk: &MeshChunk, matrix: &Matrix, radius: u32) -> Option<[[i32; 2]; 2]> {
    let margin = 2 + radius as i32 / 256;
    let (mut low, mut high) = ([i32::MAX; 2], [i32::MIN; 2]);
    for corner in 0..8 {
        let [x, y, z, w] =
            matrix.apply([0, 1, 2].map(|axis| chunk.bounds[corner >> axis & 1][axis]));
        // The slack covers the rounding in a row's shift, which is all that is not linear.
        if w < 1 << 32 || w - z < 4 || x.abs().max(y.abs()) > w / 2 {
            return None;
        }
        let pixel = [x, y].map(|value| (value as f64 / w as f64 * BOX_PIXELS).floor() as i32);
        low = [0, 1].map(|axis| low[axis].min(pixel[axis] - margin));
        high = [0, 1].map(|axis| high[axis].max(pixel[axis] + margin + 1));
    }
    Some([low, high])
}
