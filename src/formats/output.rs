//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

/// Lets `write` fill a temporary file, and then renames that to `path`. Whatever fails, and
/// whenever the process dies, an old file at `path` stays as it was.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        write(&mut writer)?;
        writer.flush().map_err(cannot_write)
    };
    // Follow a link, so that its target is what gets replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let outcome = match fs::metadata(&target) {
        // A pipe or a device must not be renamed over.
        Ok(old) if !old.is_file() => {
            File::create(&target).map_err(cannot_write).and_then(|file| fill(&file))
        }
        old => replace(&target, old.ok(), fill),
    };
    outcome.map_err(|error| match error.kind() {
        ErrorKind::Output => error.in_file(path.display()),
        _ => error,
    })
}

fn replace(
    target: &Path,
    old: Option<fs::Metadata>,
    fill: impl FnOnce(&File) -> Result<()>,
) -> Result<()> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Opening it ourselves gives the usual permissions, where a temporary file's are private.
    let temporary = tempfile::Builder::new()
        .prefix(".rastrum-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))
        .map_err(cannot_write)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions()).map_err(cannot_write)?;
    }
    fill(temporary.as_file())?;
    temporary.persist(target).map(drop).map_err(|failure| cannot_write(failure.error))
}

pub(crate) fn cannot_write(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write: {cause}"))
}
