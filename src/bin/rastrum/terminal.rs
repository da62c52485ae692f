//! Results go to standard output; messages, warnings and progress to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::LazyLock;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use rastrum::{Error, ErrorKind, Result, plain_text};

/// The bars on show, so that a message can clear them first.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Writes a result, and a line ending.
pub fn print(text: impl Display) -> Result<()> {
    write(format!("{text}\n").as_bytes())
}

/// Writes a result. A reader that has gone away is no error.
pub fn write(bytes: &[u8]) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Output, format!("cannot write: {error}"))
                .in_file("standard output"))
        }
        _ => Ok(()),
    }
}

/// Writes a message, with no control characters from a file's name left in it.
pub fn say(message: impl Display) {
    let line = plain_text(&message.to_string());
    // With standard error closed, there is nobody to tell.
    BARS.suspend(|| writeln!(io::stderr(), "{line}").ok());
}

pub fn warn(message: impl Display) {
    say(format!("warning: {message}"));
}

pub fn complain(error: &Error) {
    say(format!("error: {}", explain(error)));
}

/// An error, with the flag that would raise its limit.
pub fn explain(error: &Error) -> String {
    match error.limit() {
        Some(limit) => format!("{error}; raise it with --limit {limit}=N"),
        None => error.to_string(),
    }
}

/// A bar that shows only on a terminal, and clears itself when it is dropped.
pub fn progress(total: u64, unit: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} {msg}, {eta} left");
    let bar =
        ProgressBar::new(total).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    BARS.add(bar.with_message(unit).with_finish(ProgressFinish::AndClear))
}

/// A count with its noun, such as `6,320 triangles`.
pub fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 {
        ""
    } else if noun.ends_with("sh") {
        "es"
    } else {
        "s"
    };
    format!("{} {noun}{ending}", indicatif::HumanCount(count))
}

/// The error for a bad argument or input.
pub fn bad(cause: impl Display) -> Error {
    Error::new(ErrorKind::Input, cause)
}

/// Rows under a heading, in columns that line up.
pub fn table<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<[String; N]> = [heading.map(String::from)].into_iter().chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells =
            row.iter().zip(widths).map(|(cell, width)| format!("{:width$}  ", plain_text(cell)));
        cells.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
