//! A table's file, which is read more than once and must not change meanwhile.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::SystemTime;

use crate::error::{Error, ErrorKind, Result};
use crate::formats::source::{Source, unreadable};
use crate::limits::{Limit, Limits};

/// What any write to a file changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) struct Stamp {
    pub length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(file: &File) -> Result<Self> {
        let metadata = file.metadata().map_err(Error::input)?;
        Ok(Self { length: metadata.len(), modified: metadata.modified().ok() })
    }

    /// Gives the `outcome` of reading `file`, unless that has changed. The change comes before any
    /// other error, which may be due to it.
    pub fn vouch<T>(self, file: &File, outcome: T) -> Result<T> {
        if Self::of(file)? == self { Ok(outcome) } else { Err(changed()) }
    }
}

pub(in crate::formats) fn changed() -> Error {
    Error::input("the file has changed since it was opened")
}

/// The path of a source that is a plain file. Any other is copied to what `make` gives.
pub(in crate::formats) fn path_or_copy<T: Write>(
    source: &mut Source<'_>,
    limits: &Limits,
    make: fn() -> io::Result<T>,
) -> Result<Result<PathBuf, T>> {
    let path = source.length.and(source.path.clone());
    let mut bytes = source.bytes(limits, Limit::FileBytes)?;
    if let Some(path) = path {
        return Ok(Ok(path));
    }
    let failed = |error: io::Error| match error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
        true => unreadable(error),
        false => {
            Error::new(ErrorKind::Output, format!("cannot copy it to a temporary file: {error}"))
        }
    };
    let mut file = make().map_err(failed)?;
    io::copy(&mut bytes, &mut file).map_err(failed)?;
    Ok(Err(file))
}

/// Each thread opens it for itself, so a table of thousands of files holds none open.
#[derive(Debug)]
pub(super) struct Stored {
    path: PathBuf,
    stamp: Stamp,
    _temporary: Option<tempfile::TempPath>,
}

impl Stored {
    pub fn new(source: &mut Source<'_>, limits: &Limits) -> Result<Self> {
        let (path, temporary) = match path_or_copy(source, limits, tempfile::NamedTempFile::new)? {
            Ok(path) => (std::path::absolute(path).map_err(unreadable)?, None),
            Err(copy) => (copy.path().into(), Some(copy.into_temp_path())),
        };
        let stamp = Stamp::of(&File::open(&path).map_err(unreadable)?)?;
        Ok(Self { path, stamp, _temporary: temporary })
    }

    pub fn length(&self) -> u64 {
        self.stamp.length
    }

    pub fn read<T>(&self, work: impl FnOnce(&File) -> Result<T>) -> Result<T> {
        let file = File::open(&self.path).map_err(unreadable)?;
        self.stamp.vouch(&file, ())?;
        self.stamp.vouch(&file, work(&file))?
    }
}
