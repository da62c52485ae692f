//! Opening and reading inputs, within a limit on their length.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

/// Opens a file, and gives its length if it has one that is within `limit`.
pub(super) fn open(path: &Path, limits: &Limits, limit: Limit) -> Result<(File, Option<u64>)> {
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
    if let Some(length) = length {
        limits.check(limit, length, format_args!("the file has {length} bytes"))?;
    }
    Ok((file, length))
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
        let count = self.source.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other(self.excess.clone()))?;
        Ok(count)
    }
}
