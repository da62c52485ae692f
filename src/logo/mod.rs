//! Logo programs, in Berkeley's dialect. `docs/logo.md` describes the language.
//!
//! A program is compiled to a flat list of instructions, and run with its stack on the heap, so
//! that no recursion of its own can overflow ours.

mod compile;
mod machine;
mod primitives;
mod program;
mod tokens;
pub(crate) mod turtle;
mod value;

use crate::color::Color;
use crate::error::{Error, Place, Result};
use crate::limits::Limits;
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

/// Runs a program, and gives its drawing and what it printed.
pub(crate) fn run(text: &str, options: &LogoOptions) -> Result<(Scene, Vec<Error>)> {
    let limits = &options.limits;
    limits.on_deep_stack(|| machine::run(compile::compile(&tokens::read(text)?, limits)?, options))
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
