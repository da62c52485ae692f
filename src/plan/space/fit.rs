//! Choosing what a camera leaves open, so that the meshes fill the picture.

use glam::{DMat3, DVec2, DVec3};

use super::Placed;
use super::grid::Bounds;
use super::view::{axes, compass, half_tangent, length};
use crate::error::Result;
use crate::plan::key_error;
use crate::scene::camera::{Camera, View};

/// The share of the canvas's width or height that a fitted model takes.
const FILL: f64 = 0.9;

/// `camera` with its eye, target, up, azimuth and elevation all set. Settling twice changes nothing.
pub(super) fn settle(
    camera: &Camera,
    bodies: &[Placed],
    size: [u32; 2],
    turning: bool,
) -> Result<Camera> {
    let bounds =
        Bounds::of(bodies.iter().flat_map(|body| body.grid.bounds.corners(body.transform)));
    let up = camera.up.map_or(bodies[0].grid.mesh.up, DVec3::from);
    let target = camera.target.map_or(bounds.center(), DVec3::from);
    let (azimuth, elevation) = match camera.eye {
        None => View::Iso.angles(),
        Some(eye) if eye == target.to_array() => {
            return Err(key_error("camera.eye", "must differ from the target"));
        }
        Some(eye) => {
            let [right, up, front] = compass(up).map(|axis| axis.dot(DVec3::from(eye) - target));
            let level = libm::hypot(right, front);
            let azimuth = if level > 0.0 { libm::atan2(right, front) } else { 0.0 };
            (azimuth.to_degrees(), libm::atan2(up, level).to_degrees())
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
    let slopes = aspect * half_tangent(camera.fov) * FILL;
    let lean = if orthographic { DVec2::ZERO } else { slopes };
    // How far the meshes reach past each side of a frustum whose apex is the target, and toward the eye.
    let sides = [
        DVec3::new(1.0, 0.0, -lean.x),
        DVec3::new(-1.0, 0.0, -lean.x),
        DVec3::new(0.0, 1.0, -lean.y),
        DVec3::new(0.0, -1.0, -lean.y),
        DVec3::NEG_Z,
    ];
    let turn_axis = turning.then(|| compass(up)[1]);
    let [right, left, top, bottom, toward] =
        reaches(bodies, target, sides.map(|side| axes * side), turn_axis);
    let (high, low) = (DVec2::new(right, top), DVec2::new(left, bottom));
    let shift = if camera.target.is_some() || turning { DVec2::ZERO } else { (high - low) / 2.0 };
    let extent = (high - shift).max(low + shift);
    // A lone point, or a line seen end on, has no extent to fit.
    let scale = if bounds.size() > 0.0 { bounds.size() } else { length(target).max(1.0) };
    let fitted = (extent / slopes).max_element();
    let distance = fitted.max(toward + scale / 4.0);
    if orthographic && camera.height.is_none() && fitted > scale * 1e-9 {
        settled.height = Some(2.0 * (extent / aspect).max_element() / FILL);
    }
    let target = target + axes * shift.extend(0.0);
    let eye = target - axes.z_axis * distance;
    if !eye.is_finite() || eye == target {
        return Err(key_error(
            "camera",
            "cannot be fitted to meshes so large, or so small for their place",
        ));
    }
    Ok(Camera { eye: Some(eye.into()), target: Some(target.into()), ..settled })
}

/// How far the vertices go from `origin` along each direction, and with a `turn_axis`, how far
/// they can go while they turn about it.
fn reaches(
    bodies: &[Placed],
    origin: DVec3,
    directions: [DVec3; 5],
    turn_axis: Option<DVec3>,
) -> [f64; 5] {
    let mut farthest = [f64::NEG_INFINITY; 5];
    // Turning leaves only a vector's part along the axis and its distance from it.
    let swept = |vector: DVec3| match turn_axis {
        Some(axis) => DVec3::new(vector.dot(axis), length(vector.cross(axis)), 0.0),
        None => vector,
    };
    let directions = directions.map(swept);
    for body in bodies {
        let (linear, offset) =
            (DMat3::from_mat4(body.transform), body.transform.w_axis.truncate() - origin);
        for &vertex in &body.grid.used {
            let point = swept(linear * body.grid.mesh.positions[vertex as usize] + offset);
            farthest = std::array::from_fn(|side| farthest[side].max(point.dot(directions[side])));
        }
    }
    farthest
}
