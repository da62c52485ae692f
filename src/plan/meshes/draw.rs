//! One chunk as one camera sees it.

use std::sync::Arc;

use glam::{DMat3, DVec3};

use super::Placed;
use super::chunk::MeshChunk;
use super::instance::Look;
use super::view::Viewpoint;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::plan::matrix::{BOX_PIXELS, MANTISSA_RANGE, Matrix, power_of_two_above};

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
    pub lit: bool,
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
        look: &Look,
        placed: &Placed,
        view: &Viewpoint,
        first_id: u32,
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
        Ok(Self {
            bounds: chunk
                .tiers
                .is_empty()
                .then(|| bounds(chunk, &matrices[0], look.radius))
                .flatten(),
            chunk: Arc::clone(chunk),
            matrices,
            normal_matrix: [0, 1, 2].map(|row| whole(to_lights.row(row), 0)),
            eye,
            color: look.color,
            own_colors: look.own_colors && !chunk.colors.is_empty(),
            lit: look.part.is_lit(),
            radius: look.radius,
            first_id,
        })
    }

    /// The number after its last primitive's, while that leaves room for another chunk.
    pub(super) fn next_id(&self) -> Option<u32> {
        Some(self.first_id + self.chunk.len() as u32).filter(|&next| next < 2_000_000_000)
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
