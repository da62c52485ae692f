//! The library's one error type.

use std::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed, and where. It displays as `file: place: cause`, in [`plain_text`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` in a reader's inner loop stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    /// The name of the limit that was passed.
    limit: Option<&'static str>,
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
        let cause = plain_text(&cause.to_string());
        Self(Box::new(Details { kind, limit: None, file: None, place: None, cause }))
    }

    pub(crate) fn input(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    /// Names the file at fault, unless the error names one already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| plain_text(&file.to_string()));
        self
    }

    /// Names the place at fault, unless the error names one already.
    #[must_use]
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// An input error at a key of a scene.
    pub(crate) fn at_key(key: &str, cause: impl fmt::Display) -> Self {
        Self::input(cause).at(Place::Key(key.into()))
    }

    /// Names the limit that was passed.
    #[must_use]
    pub(crate) fn past(mut self, limit: Option<&'static str>) -> Self {
        self.0.limit = limit;
        self
    }

    /// Another cause for the same failure, with no file or place.
    #[must_use]
    pub(crate) fn reworded(&self, cause: impl fmt::Display) -> Self {
        Self::new(self.0.kind, cause).past(self.0.limit)
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn limit_name(&self) -> Option<&'static str> {
        self.0.limit
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The place at fault, if there is one.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// What went wrong, without the file and the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(formatter, "{file}: ")?;
        }
        if let Some(place) = self.place() {
            write!(formatter, "{place}: ")?;
        }
        formatter.write_str(self.cause())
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

/// `text` with U+FFFD for whatever could drive a terminal, break a line or reorder one.
///
/// Errors and warnings have been through it. Use it for the names of files, too.
///
/// ```
/// assert_eq!(rastrum::plain_text("a\x1b[2J.stl"), "a\u{fffd}[2J.stl");
/// ```
pub fn plain_text(text: &str) -> String {
    let is_layout = |letter| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(|letter: char| letter.is_control() || is_layout(letter), "\u{fffd}")
}
