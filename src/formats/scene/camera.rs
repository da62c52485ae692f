//! The `camera` table.

use super::fields::{Count, Direction, Point, Positive, Vector, number};
use super::form::{Form, exclude, field, form, only_keys};
use crate::scene::calibration::Calibration;
use crate::scene::camera::{Camera, Fit, View};

field!(Camera => Camera, |node, files| {
    only_keys(node, CAMERA.keys.iter().chain(CALIBRATION.keys))?;
    let calibration = (CALIBRATION.read)(node, files)?;
    let replaced = ["eye", "target", "view", "azimuth", "elevation", "fov", "height"];
    replaced.into_iter().try_for_each(|key| exclude(node, "K", key))?;
    Ok(Camera { calibration, ..(CAMERA.read)(node, files)? })
}, super::form::table_schema(CAMERA.keys.iter().chain(CALIBRATION.keys)));

pub(crate) type Matrix3 = [Vector; 3];

#[expect(non_snake_case, reason = "they are OpenCV's names")]
pub(crate) const CALIBRATION: Form<Option<Calibration>> = form!(|table| {
    /// OpenCV's intrinsics, [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]. With `R` and `t`, it is an exact camera.
    K: Option<Matrix3>,
    /// The rotation from the scene to the camera, whose x is right, y down and z forward.
    R: Option<Matrix3>,
    /// What is added after `R`.
    t: Option<Vector>,
    /// The picture that `K` is for. It is stretched over one of any other size.
    size: Option<[Count; 2]>,
} => match (K, R, t, size) {
    (None, None, None, None) => Ok(None),
    (Some(intrinsics), Some(rotation), Some(translation), size) => {
        let calibration = Calibration { intrinsics, rotation, translation, size };
        calibration.check().map_err(|(key, cause)| table.fault_at(key, format!("`{key}` {cause}")))?;
        Ok(Some(calibration))
    }
    _ => Err(table.fault("an exact camera needs all of `K`, `R` and `t`")),
});

struct FieldOfView;
field!(FieldOfView => f64,
    |node, _| number(node, "an angle above 0 and below 180", |angle| angle > 0.0 && angle < 180.0),
    { "type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 180 });

const CAMERA: Form<Camera> = form!(|table| {
    /// Where the camera stands. By default it fits the meshes.
    eye: Option<Vector>,
    /// The point that the camera looks at.
    target: Option<Vector>,
    /// The direction that is up. By default the first mesh's.
    up: Option<Direction>,
    /// A standard direction to look from. `azimuth` and `elevation` override it.
    view: Option<View>,
    /// The eye's bearing in degrees: 0 is the front, and it grows toward +x.
    azimuth: Option<f64>,
    /// The eye's height above the horizon, in degrees.
    elevation: Option<f64>,
    /// The vertical field of view, in degrees.
    fov: Option<FieldOfView>,
    /// Whether rays are parallel.
    orthographic: Option<bool>,
    /// The height of an orthographic view, in scene units.
    height: Option<Positive>,
    /// Nothing closer to the eye than this is drawn.
    near: Option<Positive>,
    /// Whether the camera fits every vertex, or leaves far strays out. By default "all".
    fit: Option<Fit>,
    /// Magnifies the picture about its centre.
    zoom: Option<Positive>,
    /// Moves the picture right and down, in pixels.
    pan: Option<Point>,
} => {
    exclude(table, "fov", "height")?;
    if eye.is_some() && eye == target {
        return Err(table.fault_at("target", "`eye` and `target` are the same point"));
    }
    if height.is_some() && orthographic == Some(false) {
        return Err(table.fault_at("height", "`height` is for an orthographic view"));
    }
    let usual = view.into_iter().fold(Camera::default(), Camera::with_view);
    Ok(Camera {
        eye,
        target,
        up,
        azimuth: azimuth.or(usual.azimuth),
        elevation: elevation.or(usual.elevation),
        fov: fov.unwrap_or(usual.fov),
        orthographic: orthographic.unwrap_or(usual.orthographic),
        height,
        near,
        fit: fit.unwrap_or(usual.fit),
        zoom: zoom.unwrap_or(usual.zoom),
        pan: pan.unwrap_or(usual.pan),
        calibration: None,
    })
});
