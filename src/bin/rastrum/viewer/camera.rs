//! What gestures do to a camera.

use rastrum::glam::DVec2;
use rastrum::{Camera, View};

/// How far a drag over the window's whole height turns the model, in degrees.
const TURN: f64 = 200.0;
const ZOOMS: [f64; 2] = [1e-4, 1e9];

/// Turns the model as if by a `drag` of its near side, in heights of the window.
/// The camera must be a fitted one.
pub fn orbit(camera: &mut Camera, drag: DVec2) {
    camera.calibration = None;
    camera.azimuth = camera.azimuth.map(|angle| (angle - drag.x * TURN).rem_euclid(360.0));
    camera.elevation = camera.elevation.map(|angle| (angle + drag.y * TURN).clamp(-90.0, 90.0));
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
