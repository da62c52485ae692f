//! Affine transforms of the plane and of space.

use glam::{DAffine2, DMat3, DMat4, DVec3, DVec4, Vec4Swizzles};

use crate::geometry::angle::sin_cos;

/// An affine transform, held as a 4×4 matrix. 2D shapes lie in the plane z = 0.
///
/// ```
/// # use rastrum::Transform;
/// let combined = Transform::scale([2.0, 2.0]).then(Transform::rotate(90.0).about([1.0, 0.0]));
/// assert_eq!(combined.apply([1.0, 0.0]), [1.0, 1.0]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform(DMat4);

impl Transform {
    /// The transform that moves nothing.
    pub const IDENTITY: Self = Self(DMat4::IDENTITY);

    /// A move by `offset`.
    pub fn translate([x, y]: [f64; 2]) -> Self {
        Self::translate_3d([x, y, 0.0])
    }

    /// A move by `offset`, in space.
    pub fn translate_3d(offset: [f64; 3]) -> Self {
        Self(DMat4::from_translation(offset.into()))
    }

    /// A scaling of x and y.
    pub fn scale([x, y]: [f64; 2]) -> Self {
        Self::scale_3d([x, y, 1.0])
    }

    /// A scaling of x, y and z.
    pub fn scale_3d(factors: [f64; 3]) -> Self {
        Self::linear(DMat3::from_diagonal(factors.into()))
    }

    /// A turn that takes +x toward +y. Quarter turns are exact.
    pub fn rotate(degrees: f64) -> Self {
        Self::rotate_3d(degrees, [0.0, 0.0, 1.0])
    }

    /// A right-handed turn about `axis`, which may have any length but zero.
    pub fn rotate_3d(degrees: f64, axis: [f64; 3]) -> Self {
        let axis = unit(axis);
        let (sine, cosine) = sin_cos(degrees);
        Self::mapping(|vector| {
            let along = axis * axis.dot(vector);
            along + (vector - along) * cosine + axis.cross(vector) * sine
        })
    }

    /// A shear that takes (x, y) to (x + `factors[0]`·y, y + `factors[1]`·x).
    pub fn shear(factors: [f64; 2]) -> Self {
        Self::mapping(|point| point + DVec3::new(factors[0] * point.y, factors[1] * point.x, 0.0))
    }

    /// A reflection in the line through the origin that runs along `direction`.
    pub fn reflect([x, y]: [f64; 2]) -> Self {
        Self::reflect_3d([-y, x, 0.0])
    }

    /// A reflection in the plane through the origin that is square to `normal`.
    pub fn reflect_3d(normal: [f64; 3]) -> Self {
        let normal = DVec3::from(normal);
        Self::mapping(|vector| vector - normal * (2.0 * normal.dot(vector) / normal.dot(normal)))
    }

    /// A transform from its matrix. Rendering refuses a last row other than 0 0 0 1.
    pub fn from_matrix(matrix: DMat4) -> Self {
        Self(matrix)
    }

    /// The same transform, with `pivot` in place of the origin.
    #[must_use]
    pub fn about(self, [x, y]: [f64; 2]) -> Self {
        self.about_3d([x, y, 0.0])
    }

    /// The same transform, with `pivot` in place of the origin, in space.
    #[must_use]
    pub fn about_3d(self, pivot: [f64; 3]) -> Self {
        Self::translate_3d(pivot.map(|value| -value)).then(self).then(Self::translate_3d(pivot))
    }

    /// This transform, followed by `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self(next.0 * self.0)
    }

    /// Where the transform takes a point of the plane.
    pub fn apply(self, point: [f64; 2]) -> [f64; 2] {
        self.planar().transform_point2(point.into()).into()
    }

    /// Where the transform takes a point of space.
    pub fn apply_3d(self, point: [f64; 3]) -> [f64; 3] {
        (self.0 * DVec3::from(point).extend(1.0)).xyz().into()
    }

    /// The matrix, for column vectors.
    pub fn matrix(self) -> DMat4 {
        self.0
    }

    /// What the transform does to the plane z = 0, seen along z.
    pub(crate) fn planar(self) -> DAffine2 {
        DAffine2::from_cols(self.0.x_axis.xy(), self.0.y_axis.xy(), self.0.w_axis.xy())
    }

    /// Whether every entry is finite and the last row is 0 0 0 1.
    pub(crate) fn is_affine(self) -> bool {
        self.0.is_finite() && self.0.row(3) == DVec4::W
    }

    fn linear(matrix: DMat3) -> Self {
        Self(DMat4::from_mat3(matrix))
    }

    fn mapping(image: impl Fn(DVec3) -> DVec3) -> Self {
        Self::linear(DMat3::from_cols(image(DVec3::X), image(DVec3::Y), image(DVec3::Z)))
    }
}

/// Dividing, unlike multiplying by a reciprocal, keeps a coordinate axis exact.
fn unit(vector: [f64; 3]) -> DVec3 {
    let vector = DVec3::from(vector);
    vector / vector.length()
}
