//! `rastrum info`.

use std::path::PathBuf;

use rastrum::Result;

use crate::input::{self, Content};
use crate::{Status, terminal};

/// Say what a file holds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rastrum info part.stl --json")]
pub struct Arguments {
    /// A file, `builtin:NAME`, or `-` for standard input
    input: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    terminal::print(match input::read(&arguments.input)? {
        Content::Mesh(loaded) => loaded.format,
        Content::Scene(loaded) => loaded.format,
    })?;
    Ok(Status::Done)
}
