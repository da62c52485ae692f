//! What gestures do to a camera.

use rastrum::glam::{DQuat, DVec2, DVec3};
use rastrum::{Camera, View};

use super::open_scene::Pick;

/// How far a drag over the window's whole height turns the model, in degrees.
const TURN: f64 = 200.0;
const ZOOMS: [f64; 2] = [1e-4, 1e9];

/// Turns the model as if by a `drag` of its near side, in heights of the window, about any pivot that
/// was picked. The camera must be a fitted one.
pub fn orbit(camera: &mut Camera, drag: DVec2, Pick { pivot, axes: [right, _], .. }: &mut Pick) {
    let (Some(azimuth), Some(elevation)) = (camera.azimuth, camera.elevation) else { return };
    let raised = (elevation + drag.y * TURN).clamp(-90.0, 90.0);
    (camera.azimuth, camera.elevation) =
        (Some((azimuth - drag.x * TURN).rem_euclid(360.0)), Some(raised));
    camera.calibration = None;
    if let (Some(pivot), Some(target), Some(up)) =
        (*pivot, camera.target.map(DVec3::from), camera.up)
    {
        let about = |axis: DVec3, degrees: f64| {
            DQuat::from_axis_angle(axis.normalize(), degrees.to_radians())
        };
        let (turn, tilt) = (about(up.into(), -drag.x * TURN), about(*right, elevation - raised));
        shift(camera, pivot + turn * tilt * (target - pivot) - target);
        *right = turn * *right;
    }
}

/// Brings a point to the middle of the picture, as large as it was. The camera must be a fitted one,
/// and looks `ahead`.
pub fn center(camera: &mut Camera, point: DVec3, ahead: DVec3) {
    let (Some(eye), Some(target)) = (camera.eye.map(DVec3::from), camera.target.map(DVec3::from))
    else {
        return;
    };
    let beyond = ahead.dot(point - target);
    (camera.pan, camera.calibration) = ([0.0; 2], None);
    match is_orthographic(camera) {
        true => shift(camera, point - target - ahead * beyond),
        false => {
            (camera.eye, camera.target) =
                (Some((point - ahead * (eye.distance(target) + beyond)).into()), Some(point.into()))
        }
    }
}

fn shift(camera: &mut Camera, offset: DVec3) {
    for point in [&mut camera.eye, &mut camera.target].into_iter().flatten() {
        *point = (DVec3::from(*point) + offset).into();
    }
}

pub fn pan(camera: &mut Camera, pixels: DVec2) {
    camera.pan = (DVec2::from(camera.pan) + pixels).into();
}

/// Magnifies the picture, and keeps in place the point that is `anchor` pixels from its centre.
pub fn zoom(camera: &mut Camera, factor: f64, anchor: DVec2) {
    let zoom = (camera.zoom * factor).clamp(ZOOMS[0].min(camera.zoom), ZOOMS[1].max(camera.zoom));
    camera.pan = (anchor - (anchor - DVec2::from(camera.pan)) * (zoom / camera.zoom)).into();
    camera.zoom = zoom;
}

pub fn is_orthographic(camera: &Camera) -> bool {
    camera.orthographic || camera.height.is_some()
}

pub fn set_orthographic(camera: &mut Camera, orthographic: bool) {
    if orthographic != is_orthographic(camera) {
        (camera.orthographic, camera.height, camera.calibration) = (orthographic, None, None);
    }
}

/// `home` from a standard direction, with the projection that is in use `now`.
pub fn standard(home: Camera, view: View, now: &Camera) -> Camera {
    let mut camera = home.with_view(view);
    (camera.zoom, camera.pan) = (1.0, [0.0; 2]);
    set_orthographic(&mut camera, is_orthographic(now));
    camera
}
