//! Moving a vertex, with its normal and its tangent, from its mesh's space to the scene's.

use glam::{DAffine3, DMat3, Vec3};

use super::primitive::Geometry;
use crate::error::{Error, Result};

/// The mean of a vertex's joints, by their weights, if it has any.
pub(super) fn skinned(
    geometry: &Geometry,
    vertex: usize,
    joints: &[DAffine3],
) -> Result<Option<DAffine3>> {
    if joints.is_empty() {
        return Ok(None);
    }
    let (mut sum, mut total) = ([0.0; 12], 0.0);
    let sets = geometry.influences.iter();
    let pairs = sets.flat_map(|[joints, weights]| joints[vertex].into_iter().zip(weights[vertex]));
    for (joint, weight) in pairs.filter(|&(_, weight)| weight > 0.0) {
        let Some(matrix) = joints.get(joint as usize) else {
            let cause = format!("joint {joint} is used, but the skin has {}", joints.len());
            return Err(Error::input(cause));
        };
        let weight = f64::from(weight);
        sum.iter_mut().zip(matrix.to_cols_array()).for_each(|(sum, it)| *sum += weight * it);
        total += weight;
    }
    Ok((total > 0.0).then(|| DAffine3::from_cols_array(&sum.map(|number| number / total))))
}

pub(super) struct Transform {
    pub points: DAffine3,
    normals: DMat3,
    /// −1 if it mirrors, and otherwise 1.
    pub sign: f64,
}

impl Transform {
    pub fn new(points: DAffine3) -> Self {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = points.matrix3;
        let sign = if points.matrix3.determinant() < 0.0 { -1.0 } else { 1.0 };
        // The inverse transpose but for its scale, which exists even if an axis is scaled to 0.
        let normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * sign;
        Self { points, normals, sign }
    }

    pub fn normal(&self, normal: [f32; 3]) -> [f32; 3] {
        turn(&self.normals, normal)
    }

    pub fn tangent(&self, [x, y, z, hand]: [f32; 4]) -> [f32; 4] {
        match turn(&self.points.matrix3, [x, y, z]) {
            [0.0, 0.0, 0.0] => [0.0; 4],
            [x, y, z] => [x, y, z, hand.signum() * self.sign as f32],
        }
    }
}

fn turn(matrix: &DMat3, direction: [f32; 3]) -> [f32; 3] {
    (*matrix * Vec3::from(direction).as_dvec3()).normalize_or_zero().as_vec3().into()
}
