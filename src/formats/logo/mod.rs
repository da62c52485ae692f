//! Logo programs, in Berkeley's dialect. `docs/logo.md` describes the language.
//!
//! A program is compiled to a flat list of instructions, and run with its stack on the heap, so
//! that no recursion of its own can overflow ours.

mod compile;
mod machine;
mod primitives;
mod tokens;
mod value;

use std::io::Read;

use super::{Loaded, text};
use crate::color::Color;
use crate::error::{Error, Place, Result};
use crate::scene::Scene;

/// How deep brackets, inputs and lists may nest.
const DEEPEST_NESTING: usize = 200;
/// The turtle stays where differences of its coordinates are finite.
const FARTHEST: f64 = 1e150;

/// How a Logo program is run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LogoOptions {
    /// The picture's width and height, which the drawing is fitted to. 1024 × 768 by default.
    pub size: [u32; 2],
    /// Takes the place of the program's own background. The default pen stands out against it.
    pub background: Option<Color>,
    /// Decides what `random` gives. 0 by default.
    pub seed: u64,
    /// The most work that a program may do: 30 million steps by default. A step is about one
    /// number or operator, and a command is several.
    pub max_steps: u64,
    /// The most procedure calls that may be unfinished at once: 100,000 by default.
    pub max_depth: u64,
    /// The most segments that a program may draw: 2 million by default.
    pub max_segments: u64,
}

impl Default for LogoOptions {
    fn default() -> Self {
        Self {
            size: Scene::default().size,
            background: None,
            seed: 0,
            max_steps: 30_000_000,
            max_depth: 100_000,
            max_segments: 2_000_000,
        }
    }
}

impl Scene {
    /// Runs a Logo program that errors call `name`, and fits its drawing to a picture.
    /// What the program prints is among the warnings.
    ///
    /// ```
    /// # use rastrum::{LogoOptions, Scene};
    /// let program = "repeat 4 [fd 100 rt 90]";
    /// let square = Scene::run_logo(program.as_bytes(), "square", &LogoOptions::default())?.value;
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn run_logo(source: impl Read, name: &str, options: &LogoOptions) -> Result<Loaded<Self>> {
        let run = || {
            let text = text::read_to_string(source).map_err(Error::input)?;
            machine::run(&compile::compile(&tokens::read(&text)?)?, options)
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
        Error::input(cause).at(Place::LineColumn(self.0.into(), self.1.into()))
    }
}
