//! Files of cameras: a list of calibrations, or a NeRF `transforms.json`.

use std::path::Path;

use glam::DMat4;
use serde_json::json;

use super::camera::{CALIBRATION, Matrix3};
use super::fields::{Count, Direction, Positive, Vector, number};
use super::files::Files;
use super::form::{Field, Form, form, read_key};
use super::tree::{self, Node, Parsed, Value};
use crate::error::{Error, Place, Result};
use crate::formats::Loaded;
use crate::formats::output::{cannot_write, write_whole};
use crate::formats::source::Source;
use crate::limits::Limits;
use crate::scene::calibration::Calibration;
use crate::scene::camera::{Camera, Fit};

/// That of NeRF's synthetic scenes, whose files state none.
const NERF_SIZE: [u32; 2] = [800, 800];
const DISTORTIONS: [&str; 6] = ["k1", "k2", "k3", "k4", "p1", "p2"];

/// `size` is for cameras that state neither a size nor a focal length in pixels.
pub(crate) fn load(
    source: &mut Source<'_>,
    size: Option<[u32; 2]>,
    limits: &Limits,
) -> Result<Loaded<Vec<Camera>>> {
    let (text, mut files) = (source.text(limits)?, Files::default());
    let mut parse = || {
        let root = tree::parse_json(&text, limits)?;
        let (list, is_nerf) = root.get("frames").map_or((&root, false), |frames| (frames, true));
        let cameras: Parsed<Vec<_>> = match &list.value {
            Value::List(items) if items.is_empty() => Err(list.fault("there is no camera")),
            Value::List(frames) if is_nerf => {
                frames.iter().map(|frame| nerf([frame, &root], size, &mut files)).collect()
            }
            Value::List(items) => items.iter().map(|item| entry(item, size, &mut files)).collect(),
            Value::Table(_) if !is_nerf => entry(list, size, &mut files).map(|only| vec![only]),
            _ => Err(list.expected("a list of cameras")),
        };
        Ok((cameras?, if is_nerf { "NeRF cameras" } else { "cameras" }))
    };
    let (cameras, format) =
        limits.on_deep_stack(|| parse().map_err(|fault: tree::Fault| fault.into_error(&text)))?;
    let named = |words: &String| crate::plain_text(&format!("{}: {words}", source.name));
    Ok(source.loaded(cameras, format, files.warnings.iter().take(1).map(named).collect()))
}

/// One camera of a list.
pub(crate) fn entry(table: &Node, size: Option<[u32; 2]>, files: &mut Files) -> Parsed<Camera> {
    if table.get("projection").or(table.get("view")).is_none() {
        return OPENCV.read_whole(table, files);
    }
    let ([projection, view], own) = OPENGL.read_whole(table, files)?;
    let size =
        own.or(size).ok_or_else(|| table.fault("OpenGL matrices need the picture's `size`"))?;
    Camera::opengl(projection, view, size).map_err(|error| match error.place() {
        Some(Place::Key(key)) => table.fault_at(key, format!("`{key}` {}", error.cause())),
        _ => table.failure(error),
    })
}

#[expect(non_snake_case, unused_variables, reason = "`CALIBRATION` reads the first keys")]
const OPENCV: Form<Camera> = form!(|table, files| {
    /// As in a scene.
    K: Matrix3,
    /// As in a scene.
    R: Matrix3,
    /// As in a scene.
    t: Vector,
    /// As in a scene.
    size: Option<[Count; 2]>,
    /// Whether rays are parallel.
    orthographic: Option<bool>,
    /// With parallel rays, it may be behind the eye.
    near: Option<f64>,
    /// Places the ground.
    up: Option<Direction>,
    /// What the ground and the studio's light are fitted to.
    fit: Option<Fit>,
} => {
    let (calibration, orthographic) = ((CALIBRATION.read)(table, files)?, orthographic == Some(true));
    if !orthographic {
        read_key::<Option<Positive>>(table, "near", files)?;
    }
    Ok(Camera { calibration, orthographic, near, up, fit: fit.unwrap_or(Fit::All), ..Camera::default() })
});

const OPENGL: Form<([DMat4; 2], Option<[u32; 2]>)> = form!(|table| {
    /// As a list of rows.
    projection: [[f64; 4]; 4],
    /// Likewise.
    view: [[f64; 4]; 4],
    /// The viewport's.
    size: Option<[Count; 2]>,
} => Ok(([projection, view].map(from_rows), size)));

fn from_rows(rows: [[f64; 4]; 4]) -> DMat4 {
    DMat4::from_cols_array_2d(&rows).transpose()
}

/// A frame's keys come before those of the file. Its pixels' centres are at halves.
fn nerf(tables: [&Node; 2], size: Option<[u32; 2]>, files: &mut Files) -> Parsed<Camera> {
    let ([frame, _], owner) =
        (tables, |key: &str| tables.into_iter().find(|it| it.get(key).is_some()));
    let mut rows = read_key::<Vec<[f64; 4]>>(frame, "transform_matrix", files)?;
    let last = [0.0, 0.0, 0.0, 1.0];
    rows.extend((rows.len() == 3).then_some(last));
    let refuse =
        |cause: &str| frame.fault_at("transform_matrix", format!("`transform_matrix` {cause}"));
    let rows = <[_; 4]>::try_from(rows).ok().filter(|rows| rows[3] == last);
    let rows = rows.ok_or_else(|| refuse("must have three rows, or a fourth of [0, 0, 0, 1]"))?;

    fn find<F: Field>(
        owner: Option<&Node>,
        key: &str,
        files: &mut Files,
    ) -> Parsed<Option<F::Value>> {
        owner.map(|table| read_key::<F>(table, key, files)).transpose()
    }
    let (mut own, mut focals, mut center) = (size.unwrap_or(NERF_SIZE), [None; 2], [0.0; 2]);
    let keys = [["w", "fl_x", "camera_angle_x", "cx"], ["h", "fl_y", "camera_angle_y", "cy"]];
    for (axis, [side, focal, angle, middle]) in keys.into_iter().enumerate() {
        own[axis] = find::<Count>(owner(side), side, files)?.unwrap_or(own[axis]);
        let half = f64::from(own[axis]) / 2.0;
        let is_angle = |radians| radians > 0.0 && radians < std::f64::consts::PI;
        let by_angle = |node| number(node, "an angle in radians, between 0 and π", is_angle);
        focals[axis] = match find::<Positive>(owner(focal), focal, files)? {
            None => (owner(angle).and_then(|it| it.get(angle)).map(by_angle).transpose()?)
                .map(|radians| half / libm::tan(radians / 2.0)),
            given => given,
        };
        center[axis] = find::<f64>(owner(middle), middle, files)?.unwrap_or(half) - 0.5;
    }
    let (Some(fx), Some(fy)) = (focals[0].or(focals[1]), focals[1].or(focals[0])) else {
        return Err(
            frame.fault("the frame has no `fl_x` or `camera_angle_x`, and nor has the file")
        );
    };
    let model = find::<String>(owner("camera_model"), "camera_model", files)?.unwrap_or_default();
    let mut is_bent = model.contains("FISHEYE") || model.contains("EQUIRECTANGULAR");
    for key in DISTORTIONS {
        is_bent |= find::<f64>(owner(key), key, files)?.is_some_and(|value| value != 0.0);
    }
    files.warnings.extend(is_bent.then(|| "the lens's distortion is not drawn".into()));
    let calibration = Calibration {
        intrinsics: [[fx, 0.0, center[0]], [0.0, fy, center[1]], [0.0, 0.0, 1.0]],
        ..Calibration::of_placement(from_rows(rows), own)
    };
    calibration.check().map_err(|_| refuse("does not only turn and move the camera"))?;
    Ok(Camera { calibration: Some(calibration), ..Camera::default() })
}

impl Camera {
    /// Writes cameras that have a [`Calibration`] as the JSON that [`open_list`](Self::open_list) reads.
    pub fn save_list(cameras: &[Self], path: impl AsRef<Path>) -> Result<()> {
        let line = |(index, camera): (usize, &Self)| match camera.as_entry() {
            Some(entry) => Ok(format!("  {entry}")),
            None => Err(Error::input(format!("camera {index} has no K, R and t to save"))),
        };
        let lines = cameras.iter().enumerate().map(line).collect::<Result<Vec<_>>>()?;
        let text = format!("[\n{}\n]\n", lines.join(",\n"));
        write_whole(path.as_ref(), |file| file.write_all(text.as_bytes()).map_err(cannot_write))
    }

    /// What [`entry`] reads.
    pub(crate) fn as_entry(&self) -> Option<serde_json::Value> {
        let Calibration { intrinsics, rotation, translation, size } = self.calibration?;
        let mut entry = json!({
            "K": intrinsics,
            "R": rotation,
            "t": translation,
            "size": size,
            "near": self.near,
            "orthographic": self.orthographic.then_some(true),
            "up": self.up,
            "fit": (self.fit != Fit::All).then(|| self.fit.name()),
        });
        entry.as_object_mut()?.retain(|_, value| !value.is_null());
        Some(entry)
    }
}
