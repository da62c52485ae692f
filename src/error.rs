//! The library's one error type.

use std::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed, and where. It displays as `file: place: cause`.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<Place>,
    cause: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, scene or argument cannot be used.
    Input,
    /// No GPU adapter fits the request.
    NoAdapter,
    /// The GPU failed.
    Device,
    /// A result could not be written.
    Output,
    /// A picture differs from its golden image.
    Mismatch,
}

/// A position in a file or a scene.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(u64),
    /// A line of text and a column in it, both counted from 1.
    LineColumn(u64, u64),
    /// An offset in a binary file, counted from 0.
    Byte(u64),
    /// A path into a scene, such as `shapes[2].radius`.
    Key(String),
}

impl Error {
    /// An error of the given kind. `cause` is a lower-case clause with no full stop.
    pub fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, file: None, place: None, cause: cause.to_string() }
    }

    pub(crate) fn input(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    /// Names the file at fault, unless the error names one already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the place at fault, unless the error names one already.
    #[must_use]
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place.get_or_insert(place);
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The place at fault, if there is one.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// What went wrong, without the file and the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(formatter, "{}: ", plain_text(file))?;
        }
        if let Some(place) = &self.place {
            write!(formatter, "{place}: ")?;
        }
        formatter.write_str(&plain_text(&self.cause))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::LineColumn(line, column) => write!(formatter, "line {line}, column {column}"),
            Self::Byte(offset) => write!(formatter, "byte {offset}"),
            Self::Key(key) => formatter.write_str(&plain_text(key)),
        }
    }
}

impl std::error::Error for Error {}

/// Replaces control characters, so that text from a file cannot drive a terminal.
pub(crate) fn plain_text(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
