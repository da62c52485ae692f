//! A settled camera as a projection.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::Placed;
use super::aabb::Aabb;
use super::studio::Unit;
use crate::error::{Error, Result};
use crate::geometry::angle::sin_cos;
use crate::plan::matrix::{BOX_PIXELS, MANTISSA_RANGE, SUBPIXELS};
use crate::scene::calibration::Calibration;
use crate::scene::camera::{Camera, Fit};

/// Between view space and OpenCV's, either way.
const Y_DOWN: DMat4 = DMat4::from_diagonal(DVec4::new(1.0, -1.0, 1.0, 1.0));

/// View space has x right, y up and z ahead of the eye.
#[derive(Clone, Copy)]
pub(crate) struct Viewpoint {
    /// From the scene to view space.
    pub(super) matrix: DMat4,
    pub(super) orthographic: bool,
    /// Pixels for each unit of y: at a distance of 1, or anywhere if orthographic.
    focal: f64,
    /// What takes its place across the canvas, for x and for y. Only a calibration makes them differ from it and 0.
    across: DVec2,
    /// Where the view axis meets the canvas.
    center: DVec2,
    pub(super) near: f64,
    /// Only an orthographic view has a far plane.
    far: f64,
    /// How many times too long a step of depth is, for the mesh that fares worst. Up to 1 is fine.
    pub(super) coarseness: f64,
}

impl Viewpoint {
    /// `camera` must come from [`settle`](super::fit::settle).
    pub(super) fn new(camera: &Camera, bodies: &[Placed], size: [u32; 2]) -> Self {
        let size = DVec2::from(size.map(f64::from));
        let (mut view, eye, distance) = match &camera.calibration {
            Some(calibration) => Self::exact(calibration, camera, size),
            None => Self::aimed(camera, size),
        };
        if view.orthographic {
            let seen = Aabb::of(
                bodies
                    .iter()
                    .flat_map(|body| body.quantizer.core.corners(view.matrix * body.transform)),
            );
            let margin = seen.size().max(distance * 1e-6) / 16.0;
            view.near = camera.near.unwrap_or(0.0).max(seen.min.z - margin);
            view.far = seen.max.z.max(view.near) + margin;
            view.coarseness = view.coarseness(bodies, distance, size.y);
            return view;
        }
        let corner = view.center.abs().max((size - view.center).abs());
        let rise = corner.y / view.focal;
        let reach = (corner.x + view.across.y.abs() * rise) / view.across.x;
        let cosine = 1.0 / DVec3::new(reach, rise, 1.0).length();
        let nearest = bodies.iter().map(|body| view.near_for(body, eye, distance, cosine));
        view.near = camera.near.unwrap_or_else(|| nearest.fold(f64::MAX, f64::min));
        view.coarseness = view.coarseness(bodies, distance, size.y);
        if view.coarseness > 1.0 && camera.calibration.and(camera.near).is_none() {
            // Through empty space, the plane can move out and still cut away the same.
            let clear = bodies.iter().map(|body| view.clearance(body, eye, cosine));
            view.near = clear.fold(f64::MAX, f64::min).max(view.near);
            view.coarseness = view.coarseness(bodies, distance, size.y);
        }
        view
    }

    /// With no clipping planes yet, and then its eye and how far that is from the target.
    fn aimed(camera: &Camera, size: DVec2) -> (Self, DVec3, f64) {
        let [eye, target, up] = [camera.eye, camera.target, camera.up]
            .map(|vector| DVec3::from(vector.unwrap_or_default()));
        let axes =
            axes(up, camera.azimuth.unwrap_or_default(), camera.elevation.unwrap_or_default());
        let distance = length(target - eye);
        let eye = target - axes.z_axis * distance;
        let height = camera.height.unwrap_or(
            2.0 * half_tangent(camera.fov) * if camera.orthographic { distance } else { 1.0 },
        );
        let (focal, center) = (size.y / height * camera.zoom, size / 2.0 + DVec2::from(camera.pan));
        let orthographic = camera.orthographic || camera.height.is_some();
        (Self { orthographic, ..Self::parallel(axes, eye, focal, center, 0.0) }, eye, distance)
    }

    /// The same for a camera that has a `calibration`.
    fn exact(calibration: &Calibration, camera: &Camera, size: DVec2) -> (Self, DVec3, f64) {
        let [[fx, skew, cx], [_, fy, cy], _] = calibration.intrinsics;
        let stretch =
            calibration.size.map_or(DVec2::ONE, |own| size / DVec2::from(own.map(f64::from)));
        let (center, scale) = ((DVec2::new(cx, cy) + 0.5) * stretch, stretch * camera.zoom);
        let view = Self {
            matrix: Y_DOWN * calibration.pose(),
            orthographic: camera.orthographic,
            focal: fy * scale.y,
            across: DVec2::new(fx, -skew) * scale.x,
            center: center + (center - size / 2.0) * (camera.zoom - 1.0) + DVec2::from(camera.pan),
            near: 0.0,
            far: 0.0,
            coarseness: 0.0,
        };
        let [eye, target] =
            [camera.eye, camera.target].map(|it| DVec3::from(it.unwrap_or_default()));
        (view, eye, length(target - eye))
    }

    /// A camera that gives this very view of a canvas of `size`.
    pub(super) fn calibrated(&self, size: [u32; 2]) -> Camera {
        let DVec2 { x: cx, y: cy } = self.center - 0.5;
        let calibration = Calibration {
            intrinsics: [
                [self.across.x, 0.0 - self.across.y, cx],
                [0.0, self.focal, cy],
                [0.0, 0.0, 1.0],
            ],
            ..Calibration::of_pose(Y_DOWN * self.matrix, size)
        };
        let (calibration, near) = (Some(calibration), Some(self.near));
        Camera { calibration, near, orthographic: self.orthographic, ..Camera::default() }
    }

    /// A point of the scene in view space.
    #[inline]
    pub fn seen(&self, point: DVec3) -> DVec3 {
        self.matrix.transform_point3(point)
    }

    /// The reverse.
    pub fn unseen(&self, point: DVec3) -> DVec3 {
        self.matrix.inverse().transform_point3(point)
    }

    /// The ray through a point of the canvas, in view space: its origin, where z is 0, and its step for each unit of z.
    #[inline]
    pub fn ray(&self, point: DVec2) -> [DVec3; 2] {
        let y = (self.center.y - point.y) / self.focal;
        let aside = DVec2::new((point.x - self.center.x - self.across.y * y) / self.across.x, y);
        if self.orthographic {
            [aside.extend(0.0), DVec3::Z]
        } else {
            [DVec3::ZERO, aside.extend(1.0)]
        }
    }

    /// The way from a point of the scene to the eye, in the scene's axes.
    #[inline]
    pub fn toward_eye(&self, point: DVec3) -> DVec3 {
        let away = if self.orthographic { DVec3::Z } else { self.seen(point) };
        -(DMat3::from_mat4(self.matrix).transpose() * away)
    }

    /// The near plane that suits `body`, even if the eye is within its bounds.
    fn near_for(&self, body: &Placed, eye: DVec3, distance: f64, cosine: f64) -> f64 {
        let size = Aabb::of(body.quantizer.bounds.corners(body.transform)).size();
        let within = if size > 0.0 { distance.min(size) } else { distance } / 1024.0;
        let clear = self.clearance(body, eye, cosine);
        if clear > within / 65536.0 { clear } else { within }
    }

    /// How far out the near plane can go without cutting into what shows of `body`. The farther
    /// it is, the finer depth is. `cosine` is that of the widest angle in view.
    fn clearance(&self, body: &Placed, eye: DVec3, cosine: f64) -> f64 {
        let world = Aabb::of(body.quantizer.bounds.corners(body.transform));
        let ahead = Aabb::of(body.quantizer.bounds.corners(self.matrix * body.transform)).min.z;
        ahead.max(length(eye.clamp(world.min, world.max) - eye) * cosine) * 0.99
    }

    /// A step of depth is too long once it shows, both in its mesh and in a picture of `rows`.
    fn coarseness(&self, bodies: &[Placed], target_distance: f64, rows: f64) -> f64 {
        let of_body = |body: &Placed| {
            let bounds = body.quantizer.bounds_for(Fit::Bulk);
            let seen = Aabb::of(bounds.corners(self.matrix * body.transform));
            if seen.max.z < self.near {
                return 0.0;
            }
            // A floor that runs to the horizon is judged nearby, where things stand on it.
            let at = target_distance.max(seen.size() / 16.0).min(seen.max.z).max(seen.min.z);
            let (range, height) = match self.orthographic {
                true => (self.far - self.near, rows / self.focal),
                false => (at * (at / self.near), at * rows / self.focal),
            };
            range / MANTISSA_RANGE / (seen.size() / 2048.0).max(height / 4096.0)
        };
        bodies.iter().map(of_body).fold(0.0, f64::max)
    }

    /// From view space to clip coordinates.
    pub(super) fn projection(&self) -> DMat4 {
        let w = if self.orthographic { DVec4::W } else { DVec4::Z };
        let x =
            (DVec4::new(self.across.x, self.across.y, 0.0, 0.0) + w * self.center.x) / BOX_PIXELS;
        let y = (DVec4::Y * -self.focal + w * self.center.y) / BOX_PIXELS;
        let z = match self.orthographic {
            true => (DVec4::W * self.far - DVec4::Z) / (self.far - self.near),
            false => DVec4::W * self.near,
        };
        DMat4::from_cols(x, y, z, w).transpose()
    }

    /// From the scene to pixels and depth, before the division by w.
    pub fn to_pixels(self) -> DMat4 {
        DMat4::from_scale(DVec3::new(BOX_PIXELS, BOX_PIXELS, 1.0)) * self.projection() * self.matrix
    }

    /// A view along `axes` from `eye`, with parallel rays, whose axis meets the canvas at `center`.
    pub(super) fn parallel(axes: DMat3, eye: DVec3, focal: f64, center: DVec2, far: f64) -> Self {
        let matrix = DMat4::from_mat3(axes.transpose()) * DMat4::from_translation(-eye);
        let across = DVec2::new(focal, 0.0);
        Self { matrix, orthographic: true, focal, across, center, near: 0.0, far, coarseness: 0.0 }
    }

    /// The same view, with its picture scaled about the top left corner and then moved.
    pub(super) fn rescaled(self, scale: f64, shift: DVec2) -> Self {
        Self {
            focal: self.focal * scale,
            across: self.across * scale,
            center: self.center * scale + shift,
            ..self
        }
    }

    /// The pixels for each unit of the scene, at a `distance` along the view axis.
    pub fn magnification(&self, distance: f64) -> f64 {
        if self.orthographic { self.focal } else { self.focal / distance.max(self.near) }
    }

    /// As [`Lights::eye`](super::Lights::eye) holds it.
    pub(super) fn eye_on_canvas(&self) -> [i32; 4] {
        if self.orthographic {
            return [0, 0, 1, 31];
        }
        let eye = self.center.extend(self.focal) * SUBPIXELS;
        let shift = (libm::ilogb(eye.abs().max_element()) - 28).clamp(0, 31);
        let eye = (eye * libm::ldexp(1.0, -shift)).map(|it| it.clamp(-5e8, 5e8).round());
        eye.as_ivec3().extend(shift).to_array()
    }

    pub(super) fn unit(&self) -> Unit {
        let (scale, base) = match self.orthographic {
            true => (0.0, MANTISSA_RANGE / (self.far - self.near) / self.focal),
            false => (libm::ldexp(1.0 / self.focal.max(2.0), 32), 0.0),
        };
        // The least keeps the rounding of depths from passing for slopes.
        Unit { scale: scale as u32, base: base.clamp(16.0, MANTISSA_RANGE) as u32 }
    }

    /// The inverse of [`distance`](Self::distance), before any rounding or clipping.
    pub(super) fn depth(&self, distance: f64) -> f64 {
        MANTISSA_RANGE
            * match self.orthographic {
                true => (self.far - distance) / (self.far - self.near),
                false => self.near / distance,
            }
    }

    /// Replaces integer depths with the bits of their distances as f32, or of infinity for none.
    pub fn distances(&self, depths: &mut [u32]) {
        // Empty stretches are spared the division.
        for depths in depths.chunks_mut(16) {
            if depths.iter().fold(0, |any, depth| any | depth) == 0 {
                depths.fill(f32::INFINITY.to_bits());
                continue;
            }
            for depth in depths {
                let distance = self.distance(*depth as i32) as f32;
                *depth = if *depth > 0 { distance } else { f32::INFINITY }.to_bits();
            }
        }
    }

    /// The distance along the view axis that an integer depth stands for.
    #[inline]
    fn distance(&self, depth: i32) -> f64 {
        let fraction = f64::from(depth) / MANTISSA_RANGE;
        match self.orthographic {
            true => self.far - fraction * (self.far - self.near),
            false => self.near / fraction,
        }
    }
}

/// The directions toward the right, up and front of a model, from which azimuths are measured.
pub(super) fn compass(up: DVec3) -> [DVec3; 3] {
    let up = up / length(up);
    let hint = if up.x.abs() > 0.99 { DVec3::Y } else { DVec3::X };
    let right = (hint - up * hint.dot(up)).normalize();
    [right, up, right.cross(up)]
}

/// The camera's right, up and ahead, as columns.
pub(super) fn axes(up: DVec3, azimuth: f64, elevation: f64) -> DMat3 {
    let [right, up, front] = compass(up);
    let ((turn_sine, turn_cosine), (rise_sine, rise_cosine)) =
        (sin_cos(azimuth), sin_cos(elevation));
    let outward = front * turn_cosine + right * turn_sine;
    DMat3::from_cols(
        right * turn_cosine - front * turn_sine,
        up * rise_cosine - outward * rise_sine,
        -(outward * rise_cosine + up * rise_sine),
    )
}

pub(super) fn half_tangent(degrees: f64) -> f64 {
    let (sine, cosine) = sin_cos(degrees / 2.0);
    sine / cosine
}

/// A length that neither overflows nor underflows.
pub(super) fn length(vector: DVec3) -> f64 {
    libm::hypot(libm::hypot(vector.x, vector.y), vector.z)
}

pub(crate) fn check_camera(camera: &Camera) -> Result<()> {
    let require = |holds: bool, key: &str, cause: &str| match holds {
        true => Ok(()),
        false => Err(Error::at_key(&format!("camera.{key}"), cause)),
    };
    let finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
    for (key, vector) in [("eye", camera.eye), ("target", camera.target), ("up", camera.up)] {
        require(finite(vector.as_slice().as_flattened()), key, "must be finite")?;
    }
    require(finite(camera.azimuth.as_slice()), "azimuth", "must be finite")?;
    require(finite(camera.elevation.as_slice()), "elevation", "must be finite")?;
    require(finite(&camera.pan), "pan", "must be finite")?;
    if let Some(Err((key, cause))) = camera.calibration.map(|it| it.check()) {
        return require(false, key, cause);
    }
    // An exact parallel view may start behind its eye, as glOrtho's does.
    let is_free =
        |near: &f64| camera.orthographic && camera.calibration.is_some() && near.is_finite();
    let near = camera.near.filter(|near| !is_free(near));
    for (key, value) in [("height", camera.height), ("near", near), ("zoom", Some(camera.zoom))] {
        let is_positive = value.is_none_or(|value| value > 0.0 && value.is_finite());
        require(is_positive, key, "must be finite and above 0")?;
    }
    require(camera.up != Some([0.0; 3]), "up", "must not be zero")?;
    require(camera.fov > 0.0 && camera.fov < 180.0, "fov", "must be between 0 and 180 degrees")
}
