//! Logo programs as inputs.

use std::io::Read;

use rastrum::{Loaded, LogoOptions, Result, Scene};

use crate::options::SceneOptions;
use crate::terminal::bad;

/// What a program is likely to start with, and no other input is.
const FIRST_WORDS: &str = "to repeat forever for make cs clearscreen clean home fd forward bk back \
    rt right lt left turn pu penup pd pendown ht hideturtle arc label rerandom setxy setpos seth \
    setheading setpc setpencolor setpensize setbg setbackground";

/// Whether an input is a program, by its extension or else by its first word.
pub fn is_program(extension: &str, start: &str) -> bool {
    let text = start.to_ascii_lowercase();
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with([';', '#', '/']));
    let first = first.unwrap_or_default();
    let mut words = first.split([' ', '\t', '[', ';']);
    let is_command =
        words.next().is_some_and(|word| FIRST_WORDS.split(' ').any(|known| known == word));
    match extension {
        "logo" | "lgo" | "lg" => true,
        "stl" | "obj" | "ply" | "toml" | "json" | "csv" | "tsv" => false,
        // A binary STL's header may say anything, but zeros follow it.
        _ => is_command && !first.contains(',') && !start.contains('\0'),
    }
}

/// Runs a program, within the limits that the environment sets.
pub fn run(source: impl Read, name: &str, flags: &SceneOptions) -> Result<Loaded<Scene>> {
    let mut options = LogoOptions::default();
    options.size = flags.size.unwrap_or(options.size);
    options.background = flags.background;
    options.seed = flags.seed.unwrap_or(options.seed);
    let limits = [
        ("RASTRUM_MAX_LOGO_STEPS", "steps;", &mut options.max_steps),
        ("RASTRUM_MAX_LOGO_DEPTH", "calls deep;", &mut options.max_depth),
        ("RASTRUM_MAX_LOGO_SEGMENTS", "segments;", &mut options.max_segments),
    ];
    let mut hints = Vec::new();
    for (variable, unit, limit) in limits {
        if let Some(value) = std::env::var_os(variable) {
            let number = value.to_string_lossy().trim().parse();
            *limit = number.map_err(|_| bad(format!("{variable} must be a whole number")))?;
        }
        hints.push((format!("{limit} {unit}"), variable));
    }
    Scene::run_logo(source, name, &options).map_err(|error| {
        let cause = error.cause();
        match (hints.iter().find(|(passed, _)| cause.contains(passed)), error.place()) {
            (Some((_, variable)), Some(place)) => {
                bad(format!("{place}: {cause} ({variable} raises the limit)")).in_file(name)
            }
            _ => error,
        }
    })
}
