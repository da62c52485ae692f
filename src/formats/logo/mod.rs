//! Logo programs, in Berkeley's dialect. `docs/logo.md` describes the language.
//!
//! A program is compiled to a flat list of instructions, and run with its stack on the heap, so
//! that no recursion of its own can overflow ours.

mod compile;
mod machine;
mod primitives;
mod program;
mod tokens;
mod value;

use std::io::Read;
use std::path::Path;

use super::{Loaded, source, text};
use crate::color::Color;
use crate::error::{Error, Place, Result};
use crate::limits::{Limit, Limits};
use crate::scene::Scene;

/// The turtle stays where differences of its coordinates are finite.
const FARTHEST: f64 = 1e150;

/// How a Logo program is run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogoOptions {
    /// The picture's width and height, which the drawing is fitted to. 1024 × 768 by default.
    pub size: [u32; 2],
    /// Takes the place of the program's own background. The default pen stands out against it.
    pub background: Option<Color>,
    /// Decides what `random` gives. 0 by default.
    pub seed: u64,
    /// How much the program may do.
    pub limits: Limits,
}

impl Default for LogoOptions {
    fn default() -> Self {
        Self { size: Scene::default().size, background: None, seed: 0, limits: Limits::default() }
    }
}

impl Scene {
    /// Runs the Logo program in a file, as [`read_logo`](Self::read_logo) does.
    pub fn open_logo(path: impl AsRef<Path>, options: &LogoOptions) -> Result<Loaded<Self>> {
        let (path, name) = (path.as_ref(), path.as_ref().to_string_lossy());
        let opened = source::open(path, &options.limits, Limit::SceneBytes);
        let (file, _) = opened.map_err(|error| error.in_file(&name))?;
        Ok(Loaded { files: vec![path.into()], ..Self::read_logo(file, &name, options)? })
    }

    /// Runs a Logo program that errors call `name`, and fits its drawing to a picture.
    /// What the program prints is among the warnings.
    ///
    /// ```
    /// # use rastrum::{LogoOptions, Scene};
    /// let program = "repeat 4 [fd 100 rt 90]";
    /// let square = Scene::read_logo(program.as_bytes(), "square", &LogoOptions::default())?.value;
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn read_logo(source: impl Read, name: &str, options: &LogoOptions) -> Result<Loaded<Self>> {
        let run = || {
            let (text, limits) =
                (text::read_to_string(source, None, &options.limits)?, &options.limits);
            limits.on_deep_stack(|| {
                machine::run(compile::compile(&tokens::read(&text)?, limits)?, options)
            })
        };
        let (value, remarks) = run().map_err(|error| error.in_file(name))?;
        let warnings = remarks.into_iter().map(|remark| remark.in_file(name).to_string()).collect();
        Ok(Loaded { value, format: "Logo", warnings, files: Vec::new() })
    }
}

/// A line and a column, both from 1.
#[derive(Clone, Copy, Debug)]
struct Spot(u32, u32);

impl Spot {
    fn error(self, cause: impl std::fmt::Display) -> Error {
        self.locate(Error::input(cause))
    }

    fn locate(self, error: Error) -> Error {
        error.at(Place::LineColumn(self.0.into(), self.1.into()))
    }
}
