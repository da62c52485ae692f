//! The `render` command that draws what the window shows.

use clap::Args;
use clap::parser::ValueSource;
use rastrum::Fit;

use super::Arguments;
use super::dressing::Dressing;
use super::files::Document;
use super::open_scene::Pose;
use crate::flags::scene::CameraOptions;

/// The flags, other than the camera's and the dressing's, that the pose replaces or that change no pixel.
const REPLACED: [&str; 4] = ["size", "aa", "backend", "adapter"];

/// `pose` must have a fitted camera if the scene `turns`, or an exact one, which is the scene's own.
pub fn render_command(document: &Document, pose: &Pose, turns: bool) -> String {
    let mut words = vec!["rastrum".to_string(), "render".into()];
    words.extend(document.inputs.iter().map(|input| match input.display().to_string() {
        name if name.starts_with('-') && name != "-" => format!("./{name}"),
        name => name,
    }));
    words.extend(kept_flags());
    let Pose { size: [width, height], camera, aa, dressing } = pose;
    words.push(format!("--size={width}x{height}"));
    words.extend((!document.is_table).then(|| format!("--aa={aa}")));
    words.extend(dressing.flags());
    // Rust prints the shortest digits that read back as the same float.
    let mut numbers = |flag: &str, values: &[f64]| {
        let values: Vec<String> = values.iter().map(f64::to_string).collect();
        words.extend((!values.is_empty()).then(|| format!("--{flag}={}", values.join(","))));
    };
    numbers("zoom", &[camera.zoom]);
    numbers("pan", &camera.pan);
    let is_sheet = document.spatial.is_some() && !turns;
    if is_sheet {
        numbers("up", camera.up.as_slice().as_flattened());
        words.extend((camera.fit != Fit::All).then(|| format!("--fit={}", camera.fit)));
    } else if turns && camera.calibration.is_none() {
        for (flag, vector) in [("eye", camera.eye), ("target", camera.target), ("up", camera.up)] {
            numbers(flag, vector.as_slice().as_flattened());
        }
        numbers("azimuth", camera.azimuth.as_slice());
        numbers("elevation", camera.elevation.as_slice());
        match camera.height {
            Some(height) => numbers("view-height", &[height]),
            None => numbers("fov", &[camera.fov]),
        }
        numbers("near", camera.near.as_slice());
        words.extend(camera.orthographic.then(|| "--orthographic".into()));
        words.extend((camera.fit != Fit::All).then(|| format!("--fit={}", camera.fit)));
    }
    words.extend(["-o".into(), "view.png".into()]);
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

/// The flags that this program was started with, less those that a pose stands for.
fn kept_flags() -> Vec<String> {
    let camera = CameraOptions::augment_args(clap::Command::new("camera"));
    let mut view = Arguments::augment_args(clap::Command::new("view"));
    let given = view.try_get_matches_from_mut(std::env::args_os().skip(1)).unwrap_or_default();
    let mut words = Vec::new();
    for flag in view.get_arguments() {
        let (id, Some(name)) = (flag.get_id().as_str(), flag.get_long()) else { continue };
        if !given.ids().any(|each| each == id)
            || given.value_source(id) != Some(ValueSource::CommandLine)
            || REPLACED.contains(&name)
            || Dressing::FLAGS.contains(&name)
            || camera.get_arguments().any(|each| each.get_id() == id)
        {
            continue;
        }
        words.extend(given.get_raw(id).into_iter().flatten().map(|value| {
            match flag.get_action().takes_values() {
                true => format!("--{name}={}", value.display()),
                false => format!("--{name}"),
            }
        }));
    }
    words
}

/// A word as the system's shell reads it back.
fn quoted(word: &str) -> String {
    let word = rastrum::plain_text(word);
    match word.chars().all(|letter| letter.is_alphanumeric() || "-_.,:/=+".contains(letter)) {
        true => word,
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
