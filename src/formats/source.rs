//! The bytes of an input, and reading them within a limit on their length.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use super::Loaded;
use super::head::{self, Head};
use super::text::{decode, utf8_reader};
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

/// A file or a stream that is open, and where it came from.
pub(crate) struct Source<'a> {
    /// What errors and warnings call it.
    pub name: String,
    /// Where it is on the file system, if it is.
    pub path: Option<PathBuf>,
    /// What the names in it are relative to, if that is known.
    pub folder: Option<PathBuf>,
    /// A pipe or a device has none.
    pub length: Option<u64>,
    bytes: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    pub fn file(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| unreadable(error).in_file(path.display()))?;
        Ok(Self {
            length: file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len()),
            path: Some(path.into()),
            folder: path.parent().map(Path::to_owned),
            ..Self::stream(file, &path.to_string_lossy())
        })
    }

    pub fn stream(bytes: impl Read + 'a, name: &str) -> Self {
        Self { name: name.into(), path: None, folder: None, length: None, bytes: Box::new(bytes) }
    }

    /// Gives it to a `reader`, and names it in the reader's error.
    pub fn read<T>(mut self, reader: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        reader(&mut self).map_err(|error| error.in_file(&self.name))
    }

    /// Its start, which is still to be read afterward.
    pub(super) fn head(&mut self) -> Result<Head> {
        let mut start = Vec::new();
        self.bytes.by_ref().take(head::BYTES).read_to_end(&mut start).map_err(unreadable)?;
        let head = Head::new(start.clone(), self.length, &self.name);
        let rest = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        // A terminal gives more after its end, if it is asked.
        let most = if (start.len() as u64) < head::BYTES { 0 } else { u64::MAX };
        self.bytes = Box::new(Cursor::new(start).chain(rest.take(most)));
        head
    }

    /// Its bytes, unless they are more than `limit` allows.
    pub(super) fn bytes<'s>(
        &'s mut self,
        limits: &Limits,
        limit: Limit,
    ) -> Result<impl Read + use<'s, 'a>> {
        if let Some(length) = self.length {
            limits.check(limit, length, format_args!("the file has {length} bytes"))?;
        }
        Ok(bounded(&mut self.bytes, limits, limit))
    }

    /// All of a scene or a program, with `\n` for every line ending.
    pub(super) fn text(&mut self, limits: &Limits) -> Result<String> {
        let (length, mut bytes) = (self.length.unwrap_or(0) as usize, Vec::new());
        let source = self.bytes(limits, Limit::SceneBytes)?;
        // A buffer that grows may be held twice as it moves.
        bytes.try_reserve_exact(length).map_err(|error| unreadable(error.into()))?;
        utf8_reader(source)
            .and_then(|mut text| text.read_to_end(&mut bytes))
            .map_err(unreadable)?;
        let text = decode(bytes);
        Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
    }

    /// Goes back to its start, and says whether it could.
    pub(super) fn restart(&mut self) -> bool {
        let file = self.length.and(self.path.as_ref()).and_then(|path| File::open(path).ok());
        file.map(|file| self.bytes = Box::new(file)).is_some()
    }

    /// What was read from it.
    pub fn loaded<T>(&self, value: T, format: &'static str, warnings: Vec<String>) -> Loaded<T> {
        let files = self.path.iter().cloned().collect();
        Loaded { value, format, warnings, files, name: self.name.clone() }
    }
}

/// `source`, which fails once it has given more than `limit` allows.
pub(super) fn bounded<R: Read>(source: R, limits: &Limits, limit: Limit) -> impl Read + use<R> {
    Bounded { source, left: limits.get(limit), excess: limits.passed(limit, "the input goes on") }
}

/// The error for a failed read, which may be that of a [`bounded`] source.
pub(super) fn unreadable(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::input(format!("cannot read: {error}")))
}

struct Bounded<R> {
    source: R,
    left: u64,
    excess: Error,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        crate::worker::go_on().map_err(io::Error::other)?;
        let count = self.source.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other(self.excess.clone()))?;
        Ok(count)
    }
}
