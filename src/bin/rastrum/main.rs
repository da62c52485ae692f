//! The `rastrum` command line, on the library's public API alone.

mod commands;
mod flags;
mod input;
mod outputs;
mod patterns;
mod protected;
mod teach;
mod terminal;
#[cfg(feature = "viewer")]
mod viewer;
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use rastrum::{ErrorKind, Result, plain_text};

use commands::{adapters, bench, diff, info, manual, plot, render, verify};
use flags::values;
use teach::{matrix, trace};

/// It takes huge pages, which saves a large file a fifth of its time in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Draws meshes, shapes and data, with the same bytes on every GPU and on the CPU.
#[derive(Parser)]
#[command(name = "rastrum", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Example:
  rastrum render -o teapot.png

Exit status: 0 done; 1 images differ; 2 bad arguments or input; 3 the device or the output failed.";

#[derive(Subcommand)]
enum Command {
    Render(Box<render::Arguments>),
    #[cfg(feature = "viewer")]
    View(Box<viewer::Arguments>),
    Info(info::Arguments),
    Diff(diff::Arguments),
    Verify(Box<verify::Arguments>),
    Bench(Box<bench::Arguments>),
    Adapters(adapters::Arguments),
    Trace(trace::Arguments),
    Matrix(matrix::Arguments),
    Plot(plot::Arguments),
    Completions(manual::Completions),
    Man(manual::Page),
}

/// How a command ended, as the exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    Different = 1,
    BadInput = 2,
    Failed = 3,
}

impl From<ErrorKind> for Status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Mismatch => Self::Different,
            ErrorKind::Input => Self::BadInput,
            _ => Self::Failed,
        }
    }
}

fn run(command: Command) -> Result<Status> {
    match command {
        Command::Render(arguments) => render::run(&arguments),
        #[cfg(feature = "viewer")]
        Command::View(arguments) => viewer::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Adapters(arguments) => adapters::run(&arguments),
        Command::Diff(arguments) => diff::run(&arguments),
        Command::Trace(arguments) => trace::run(&arguments),
        Command::Matrix(arguments) => matrix::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments),
        Command::Completions(arguments) => manual::completions(&arguments, Arguments::command()),
        Command::Man(_) => manual::page(Arguments::command()),
    }
}

fn main() -> ExitCode {
    let words = values::shield_negatives(std::env::args_os().collect());
    let arguments = Arguments::try_parse_from(&words).unwrap_or_else(|error| {
        // The complaint quotes a word, which a wildcard may have taken from a file's name.
        let plain = words.iter().map(|word| plain_text(&word.to_string_lossy()));
        Arguments::try_parse_from(plain).err().unwrap_or(error).exit()
    });
    let status = run(arguments.command).unwrap_or_else(|error| {
        terminal::complain(&error);
        error.kind().into()
    });
    ExitCode::from(status as u8)
}
