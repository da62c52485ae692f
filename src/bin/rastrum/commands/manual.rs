//! `rastrum completions` and `rastrum man`, both made from the flags' own definitions.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use rastrum::{Error, ErrorKind, Result};

use crate::{Status, terminal};

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rastrum completions bash > ~/.local/share/bash-completion/completions/rastrum"
)]
pub struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rastrum man > ~/.local/share/man/man1/rastrum.1")]
pub struct Page;

pub fn completions(arguments: &Completions, mut program: Command) -> Result<Status> {
    // The generator would panic at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "rastrum", &mut script);
    terminal::write(&script).map(|()| Status::Done)
}

/// One page, with a section for each command.
pub fn page(program: Command) -> Result<Status> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let (front, mut page) = (Man::new(program.clone()), Vec::new());
    let written = (front.render_title(&mut page))
        .and_then(|()| front.render_name_section(&mut page))
        .and_then(|()| front.render_synopsis_section(&mut page))
        .and_then(|()| sections(&program, "DESCRIPTION", &mut page));
    written.map_err(|error| Error::new(ErrorKind::Output, error))?;
    terminal::write(&page).map(|()| Status::Done)
}

/// Describes `command` under `heading`, and then its subcommands.
fn sections(command: &Command, heading: &str, page: &mut Vec<u8>) -> io::Result<()> {
    let mut text = Roff::new();
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    text.control("SH", [heading]).text([roman(about)]).control("PP", []).control("nf", []);
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let usage = command.clone().render_usage().to_string();
    for line in [&*usage, ""].into_iter().chain(examples.lines()) {
        text.text([roman(line)]);
    }
    text.control("fi", []).to_writer(page)?;
    let mut flags = Vec::new();
    Man::new(command.clone()).render_options_section(&mut flags)?;
    page.write_all(String::from_utf8_lossy(&flags).replace("\n.SH ", "\n.SS ").as_bytes())?;
    command.get_subcommands().try_for_each(|inner| {
        sections(inner, &inner.get_bin_name().unwrap_or_default().to_uppercase(), page)
    })
}
