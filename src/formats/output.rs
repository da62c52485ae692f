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
    let folder = folder.unwrap_or(Path::new("."));
    let permissions = old.as_ref().map(fs::Metadata::permissions);
    let fill = |file: &File| {
        permissions.map_or(Ok(()), |kept| file.set_permissions(kept)).map_err(cannot_write)?;
        fill(file)
    };
    let mut namer = tempfile::Builder::new();
    namer.prefix(".rastrum-");
    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        fill(&file)?;
        let named = namer.make_in(folder, |path| nameless::name(&file, path));
        return named.and_then(|named| Ok(named.persist(target)?)).map_err(cannot_write);
    }
    // Opening it ourselves gives the usual permissions, where a temporary file's are private.
    let temporary = namer.make_in(folder, |path| File::create_new(path)).map_err(cannot_write)?;
    fill(temporary.as_file())?;
    if old.is_some() {
        // A network file system may tell of a full disk only now.
        temporary.as_file().sync_data().map_err(cannot_write)?;
    }
    temporary.persist(target).map(drop).map_err(|failure| cannot_write(failure.error))
}

/// A file that has no name until it is whole, so that not even a kill leaves a part of it behind.
#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Not every file system has such files, and naming one needs `/proc`.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn name(file: &File, path: &Path) -> std::io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

pub(crate) fn cannot_write(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write: {cause}"))
}
