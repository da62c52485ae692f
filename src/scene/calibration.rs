//! Cameras as computer vision and OpenGL state them.

use glam::{DMat3, DMat4, DVec3};

use super::camera::Camera;
use crate::error::{Error, Result};

/// How far from orthonormal a rotation may be. One that was printed with three decimals passes.
const ROTATION_TOLERANCE: f64 = 0.005;
/// From OpenGL's eye space, with y up and z back, to OpenCV's.
const FROM_OPENGL: DVec3 = DVec3::new(1.0, -1.0, -1.0);

/// An exact camera, in OpenCV's convention. Matrices are lists of rows.
///
/// A point p of the scene is at p′ = R·p + t, with x right, y down and z forward. It shows at
/// K·p′/z′, or with parallel rays at K·(x′, y′, 1). Whole coordinates there are the centres of pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// K, which is `[[fx, skew, cx], [0, fy, cy], [0, 0, 1]]`.
    pub intrinsics: [[f64; 3]; 3],
    /// R.
    pub rotation: [[f64; 3]; 3],
    /// t.
    pub translation: [f64; 3],
    /// The picture that K is for. It is stretched over one of any other size.
    pub size: Option<[u32; 2]>,
}

impl Camera {
    /// A perspective camera with this [`Calibration`].
    ///
    /// ```
    /// let k = [[500.0, 0.0, 319.5], [0.0, 500.0, 239.5], [0.0, 0.0, 1.0]];
    /// let r = [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]];
    /// let mut scene = rastrum::Scene::new(640, 480);
    /// scene.camera = rastrum::Camera::opencv(k, r, [0.0, 0.0, 10.0]);
    /// ```
    pub fn opencv(
        intrinsics: [[f64; 3]; 3],
        rotation: [[f64; 3]; 3],
        translation: [f64; 3],
    ) -> Self {
        let calibration = Calibration { intrinsics, rotation, translation, size: None };
        Self { calibration: Some(calibration), ..Self::default() }
    }

    /// The camera of an OpenGL `projection` and `view` matrix, for a viewport of `size`. It takes
    /// the projection's near plane, and has no far one.
    pub fn opengl(projection: DMat4, view: DMat4, size: [u32; 2]) -> Result<Self> {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| projection.row(row).to_array());
        let orthographic = w == [0.0, 0.0, 0.0, 1.0];
        // The column that moves the picture is that of z in perspective, and else the last.
        let (shift, unused, sign) = if orthographic { (3, 2, 1.0) } else { (2, 3, -1.0) };
        let is_usual = (orthographic || w == [0.0, 0.0, -1.0, 0.0])
            && [x[unused], y[unused], y[0], z[0], z[1]] == [0.0; 5]
            && x[0].min(y[1]) > 0.0
            && z[2].max(if orthographic { -1.0 } else { z[3] }) < 0.0;
        if !is_usual || !projection.is_finite() {
            let cause = "is not as glFrustum or glOrtho makes it; it may be transposed, or have \
                         y or depth reversed";
            return Err(Error::at_key("projection", cause));
        }
        if view.row(3).to_array() != [0.0, 0.0, 0.0, 1.0] {
            return Err(Error::at_key(
                "view",
                "must end with the row [0, 0, 0, 1]; it may be transposed",
            ));
        }
        let [across, down] = size.map(|side| f64::from(side) / 2.0);
        let view = DMat4::from_scale(FROM_OPENGL) * view;
        let calibration = Calibration {
            intrinsics: [
                [x[0] * across, -x[1] * across + 0.0, (1.0 + sign * x[shift]) * across - 0.5],
                [0.0, y[1] * down, (1.0 - sign * y[shift]) * down - 0.5],
                [0.0, 0.0, 1.0],
            ],
            ..Calibration::of_pose(view, size)
        };
        calibration.check().map_err(|(_, cause)| Error::at_key("view", cause))?;
        let near = Some(if orthographic { (z[3] + 1.0) / z[2] } else { z[3] / (z[2] - 1.0) });
        Ok(Self { calibration: Some(calibration), orthographic, near, ..Self::default() })
    }
}

impl Calibration {
    /// With the R and t of a matrix, and no K yet.
    pub(crate) fn of_pose(pose: DMat4, size: [u32; 2]) -> Self {
        Self {
            intrinsics: DMat3::IDENTITY.to_cols_array_2d(),
            rotation: [0, 1, 2].map(|row| (pose.row(row).truncate() + 0.0).into()),
            translation: (pose.w_axis.truncate() + 0.0).into(),
            size: Some(size),
        }
    }

    /// Of a camera whose axes, as OpenGL has them, and place are the columns of `to_scene`.
    pub(crate) fn of_placement(to_scene: DMat4, size: [u32; 2]) -> Self {
        // Rays are directions, so a scale that an exporter left in the matrix means nothing.
        let scale = DVec3::from([0, 1, 2].map(|axis| to_scene.col(axis).length()));
        Self::of_pose((to_scene * DMat4::from_scale(FROM_OPENGL / scale)).inverse(), size)
    }

    /// R and t as one matrix.
    pub(crate) fn pose(&self) -> DMat4 {
        let rotation = DMat3::from_cols_array_2d(&self.rotation).transpose();
        DMat4::from_mat3_translation(rotation, self.translation.into())
    }

    /// The key that is at fault, if any is, and why.
    pub(crate) fn check(&self) -> Result<(), (&'static str, &'static str)> {
        let [[fx, ..], [zero, fy, _], last] = self.intrinsics;
        let is_finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
        let turn = DMat3::from_cols_array_2d(&self.rotation);
        let is_rigid = (turn * turn.transpose()).abs_diff_eq(DMat3::IDENTITY, ROTATION_TOLERANCE);
        let rules = [
            (is_finite(self.intrinsics.as_flattened()), "K", "must be finite"),
            (is_finite(self.rotation.as_flattened()), "R", "must be finite"),
            (is_finite(&self.translation), "t", "must be finite"),
            (
                zero == 0.0 && last == [0.0, 0.0, 1.0],
                "K",
                "must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]; it may be transposed",
            ),
            (fx.min(fy) > 0.0, "K", "must have fx and fy above 0"),
            (is_rigid, "R", "is not a rotation: its rows must be of length 1, and at right angles"),
            (turn.determinant() > 0.0, "R", "is a reflection, and not a rotation"),
            (self.size.is_none_or(|size| !size.contains(&0)), "size", "must not be zero"),
        ];
        rules.into_iter().find(|rule| !rule.0).map_or(Ok(()), |(_, key, cause)| Err((key, cause)))
    }
}
