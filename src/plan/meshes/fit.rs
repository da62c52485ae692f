//! Choosing what a camera leaves open, so that the meshes fill the picture.

use glam::{DMat3, DVec2, DVec3};

use super::Placed;
use super::aabb::Aabb;
use super::view::{axes, compass, half_tangent, length};
use crate::error::{Error, Result};
use crate::scene::camera::{Camera, Fit, View};

/// The share of the canvas's width or height that a fitted model takes.
const FILL: f64 = 0.9;
/// How far the eye stays before the meshes, as a share of their size.
const STANDOFF: f64 = 1.0 / 4.0;
/// The same for a wide field of view, which is filled only from close by. It is twice what the
/// near plane then cuts away.
const CLOSE_STANDOFF: f64 = 1.0 / 512.0;

/// How the meshes lie in one field of view. Distances are from the target.
#[derive(Clone, Copy)]
struct Framing {
    fov: f64,
    /// How far the target moves right and up to centre them.
    shift: DVec2,
    /// How far they reach past the sides of a frustum whose apex is the target.
    extent: DVec2,
    /// How far they reach toward the eye.
    toward: f64,
    /// The distance from which they fill the picture.
    fitted: f64,
}

/// `camera` with its eye, target, up, azimuth and elevation all set. Settling twice changes nothing.
pub(super) fn settle(
    camera: &Camera,
    bodies: &[Placed],
    size: [u32; 2],
    turning: bool,
) -> Result<Camera> {
    let bounds = bounds(bodies, camera.fit);
    let up = camera.up.map_or(bodies[0].quantizer.mesh.up, DVec3::from);
    if let Some(calibration) = camera.calibration {
        // These only stand near it, for choosing a near plane and for an orbit to start from.
        let to_scene = calibration.pose().inverse();
        let (eye, ahead) = (to_scene.w_axis.truncate(), to_scene.z_axis.truncate());
        let distance = length(bounds.center() - eye).max(bounds.size() / 4.0);
        let target = eye + ahead * distance.max(length(eye).max(1.0) * 1e-9);
        let rows = f64::from(calibration.size.unwrap_or(size)[1]) / calibration.intrinsics[1][1];
        let near_it = Camera {
            calibration: None,
            azimuth: None,
            elevation: None,
            eye: Some(eye.into()),
            target: Some(target.into()),
            fov: (2.0 * libm::atan(rows / 2.0).to_degrees()).clamp(1e-6, 179.0),
            height: camera.orthographic.then_some(rows),
            ..*camera
        };
        let settled = settle(&near_it, bodies, size, false)?;
        let near = camera.near.filter(|&near| !turning || near > 0.0);
        return Ok(Camera {
            calibration: camera.calibration.filter(|_| !turning),
            near,
            ..settled
        });
    }
    let target = camera.target.map_or(bounds.center(), DVec3::from);
    let (azimuth, elevation) = match camera.eye {
        None => View::Iso.angles(),
        Some(eye) if eye == target.to_array() => {
            return Err(Error::at_key("camera.eye", "must differ from the target"));
        }
        Some(eye) => {
            let [right, up, front] = compass(up).map(|axis| axis.dot(DVec3::from(eye) - target));
            let across = libm::hypot(right, front);
            let azimuth = if across > 0.0 { libm::atan2(right, front) } else { 0.0 };
            (azimuth.to_degrees(), libm::atan2(up, across).to_degrees())
        }
    };
    let (azimuth, elevation) =
        (camera.azimuth.unwrap_or(azimuth), camera.elevation.unwrap_or(elevation));
    let mut settled = Camera {
        target: Some(target.into()),
        up: Some(up.into()),
        azimuth: Some(azimuth),
        elevation: Some(elevation),
        ..*camera
    };
    if camera.eye.is_some() {
        return Ok(settled);
    }

    let axes = axes(up, azimuth, elevation);
    let orthographic = camera.orthographic || camera.height.is_some();
    let aspect = DVec2::new(f64::from(size[0]) / f64::from(size[1]), 1.0);
    let turn_axis = turning.then(|| compass(up)[1]);
    let frame = |fov: f64| {
        let slopes = aspect * half_tangent(fov) * FILL;
        let lean = if orthographic { DVec2::ZERO } else { slopes };
        let sides = [
            DVec3::new(1.0, 0.0, -lean.x),
            DVec3::new(-1.0, 0.0, -lean.x),
            DVec3::new(0.0, 1.0, -lean.y),
            DVec3::new(0.0, -1.0, -lean.y),
            DVec3::NEG_Z,
        ];
        let [right, left, top, bottom, toward] =
            reaches(bodies, camera.fit, target, sides.map(|side| axes * side), turn_axis);
        let (high, low) = (DVec2::new(right, top), DVec2::new(left, bottom));
        let is_pinned = camera.target.is_some() || turning;
        let shift = if is_pinned { DVec2::ZERO } else { (high - low) / 2.0 };
        let extent = (high - shift).max(low + shift);
        Framing { fov, shift, extent, toward, fitted: (extent / slopes).max_element() }
    };
    // A lone point, or a line seen end on, has no extent to fit.
    let scale = if bounds.size() > 0.0 { bounds.size() } else { length(target).max(1.0) };
    let mut framing = frame(camera.fov);
    let mut distance = framing.fitted.max(framing.toward + scale * STANDOFF);
    let is_wide = !orthographic && camera.fov > Camera::default().fov;
    let clears = |it: &Framing| it.fitted >= it.toward.max(0.0) + scale * CLOSE_STANDOFF;
    if is_wide
        && distance > framing.fitted
        && let Some(close) = widest(framing, frame, clears)
    {
        (framing, distance, settled.fov) = (close, close.fitted, close.fov);
    }
    let Framing { shift, extent, fitted, .. } = framing;
    if orthographic && camera.height.is_none() && fitted > scale * 1e-9 {
        settled.height = Some(2.0 * (extent / aspect).max_element() / FILL);
    }
    let target = target + axes * shift.extend(0.0);
    let eye = target - axes.z_axis * distance;
    if !eye.is_finite() || eye == target {
        return Err(Error::at_key(
            "camera",
            "cannot be fitted to meshes so large, or so small for their place",
        ));
    }
    Ok(Camera { eye: Some(eye.into()), target: Some(target.into()), ..settled })
}

/// The bounds in the scene of what `fit` takes in.
pub(super) fn bounds(bodies: &[Placed], fit: Fit) -> Aabb {
    Aabb::of(bodies.iter().flat_map(|body| body.quantizer.bounds_for(fit).corners(body.transform)))
}

/// The framing that `asked` is if it `clears` the meshes, or else that of the most whole degrees
/// that does. Even from its very corner, a cube spans only so wide an angle.
fn widest(
    asked: Framing,
    frame: impl Fn(f64) -> Framing,
    clears: impl Fn(&Framing) -> bool,
) -> Option<Framing> {
    if clears(&asked) {
        return Some(asked);
    }
    let (mut best, mut clear, mut blocked) = (None, 0_u32, asked.fov.ceil() as u32);
    while blocked - clear > 1 {
        let middle = clear.midpoint(blocked);
        match frame(middle.into()) {
            framing if clears(&framing) => (best, clear) = (Some(framing), middle),
            _ => blocked = middle,
        }
    }
    best
}

/// How far the vertices go from `origin` along each direction, and with a `turn_axis`, how far
/// they can go while they turn about it.
pub(super) fn reaches<const SIDES: usize>(
    bodies: &[Placed],
    fit: Fit,
    origin: DVec3,
    directions: [DVec3; SIDES],
    turn_axis: Option<DVec3>,
) -> [f64; SIDES] {
    let mut farthest = [f64::NEG_INFINITY; SIDES];
    // Turning leaves only a vector's part along the axis and its distance from it.
    let swept = |vector: DVec3| match turn_axis {
        Some(axis) => DVec3::new(vector.dot(axis), length(vector.cross(axis)), 0.0),
        None => vector,
    };
    let directions = directions.map(swept);
    for body in bodies {
        let (linear, offset) =
            (DMat3::from_mat4(body.transform), body.transform.w_axis.truncate() - origin);
        let bulk = body.quantizer.bulk_for(fit);
        for &vertex in &body.quantizer.used {
            let position = body.quantizer.mesh.positions[vertex as usize];
            if bulk.is_some_and(|bulk| !bulk.holds(position)) {
                continue;
            }
            let point = swept(linear * position + offset);
            farthest = std::array::from_fn(|side| farthest[side].max(point.dot(directions[side])));
        }
    }
    farthest
}
