//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{Error, ErrorKind, Result};

/// How long a file that another program holds is waited for: this many times, this long each.
const RETRIES: u32 = 20;
const PAUSE: Duration = Duration::from_millis(100);
/// A longer chain of links is a loop.
const MOST_LINKS: usize = 40;

/// Lets `write` fill a temporary file, and then renames that to `path`. Whatever fails, and
/// whenever the process dies, an old file at `path` stays as it was.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 16, Pipe { file, is_closed: false });
        let written = write(&mut writer).and_then(|()| writer.flush().map_err(cannot_write));
        if writer.get_ref().is_closed { Ok(()) } else { written }
    };
    let outcome = match fs::metadata(path) {
        // A pipe or a device must not be renamed over.
        Ok(old) if !old.is_file() => {
            File::create(path).map_err(cannot_write).and_then(|file| fill(&file))
        }
        // A rename would take no notice.
        Ok(old) if old.permissions().readonly() => Err(cannot_write("the file is read-only")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(cannot_write(error)),
        old => replace(&link_target(path), old.ok(), fill),
    };
    outcome.map_err(|error| match error.kind() {
        ErrorKind::Output => error.in_file(path.display()),
        _ => error,
    })
}

/// A file that may be a pipe. If its reader has gone away, writing ends with no error.
struct Pipe<'a> {
    file: &'a File,
    is_closed: bool,
}

impl Write for Pipe<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes);
        written.inspect_err(|error| self.is_closed = error.kind() == io::ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Bytes in memory. Where a `Vec` would abort for want of more, it gives an error.
#[derive(Default)]
pub(super) struct Memory(pub Vec<u8>);

impl Write for Memory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Where a chain of links ends, whether or not a file is there.
fn link_target(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.into()), next).take(MOST_LINKS + 1).last().unwrap_or_default()
}

fn replace(
    target: &Path,
    old: Option<fs::Metadata>,
    fill: impl FnOnce(&File) -> Result<()>,
) -> Result<()> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let inherits = |file: &File| old.as_ref().map_or(Ok(true), |old| inherit(file, old));
    let mut namer = tempfile::Builder::new();
    namer.prefix(".rastrum-");
    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        if !inherits(&file)? {
            return overwrite(target, folder, fill);
        }
        fill(&file)?;
        let named = namer.make_in(folder, |path| nameless::name(&file, path));
        return rename(named.map_err(cannot_write)?.into_temp_path(), target);
    }
    // Opening it ourselves gives the usual permissions, where a temporary file's are private.
    let temporary = namer.make_in(folder, |path| File::create_new(path)).map_err(cannot_write)?;
    if !inherits(temporary.as_file())? {
        return overwrite(target, folder, fill);
    }
    fill(temporary.as_file())?;
    if old.is_some() {
        // A network file system may tell of a full disk only now.
        temporary.as_file().sync_data().map_err(cannot_write)?;
    }
    rename(temporary.into_temp_path(), target)
}

/// Gives `file` the owner, group and permissions of an `old` one, and says whether it could.
fn inherit(file: &File, old: &fs::Metadata) -> Result<bool> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let owner = |metadata: &fs::Metadata| (metadata.uid(), metadata.gid());
        if owner(&file.metadata().map_err(cannot_write)?) != owner(old)
            && fchown(file, Some(old.uid()), Some(old.gid())).is_err()
        {
            return Ok(false);
        }
    }
    file.set_permissions(old.permissions()).map(|()| true).map_err(cannot_write)
}

/// Only root can give a file away, so another's file is written in place, once all its bytes are
/// ready.
fn overwrite(target: &Path, folder: &Path, fill: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let mut whole = tempfile::tempfile_in(folder).map_err(cannot_write)?;
    fill(&whole)?;
    let copied = whole.rewind().and_then(|()| io::copy(&mut whole, &mut File::create(target)?));
    copied.map(drop).map_err(cannot_write)
}

fn rename(mut temporary: tempfile::TempPath, target: &Path) -> Result<()> {
    patiently(PAUSE, || fs::rename(&temporary, target))?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// Windows cannot replace a file that is open, and viewers and virus scanners open them briefly.
fn patiently(pause: Duration, mut attempt: impl FnMut() -> io::Result<()>) -> Result<()> {
    // Access denied, a sharing violation and a lock violation. Elsewhere, a Windows share is busy.
    let is_held = |error: &io::Error| match cfg!(windows) {
        true => matches!(error.raw_os_error(), Some(5 | 32 | 33)),
        false => error.kind() == io::ErrorKind::ResourceBusy,
    };
    let mut retries = 0..RETRIES;
    loop {
        match attempt() {
            Err(error) if is_held(&error) && retries.next().is_some() => std::thread::sleep(pause),
            Err(error) if is_held(&error) => {
                return Err(cannot_write(format!("another program may have it open: {error}")));
            }
            outcome => return outcome.map_err(cannot_write),
        }
    }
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

#[test]
fn a_file_that_is_held_open_is_tried_again_and_then_named() {
    let held = || match cfg!(windows) {
        true => io::Error::from_raw_os_error(32),
        false => io::ErrorKind::ResourceBusy.into(),
    };
    let after = |mut failures: std::ops::Range<u32>| {
        patiently(Duration::ZERO, || failures.next().map_or(Ok(()), |_| Err(held())))
    };
    assert_eq!(after(0..RETRIES), Ok(()));
    assert!(after(0..RETRIES + 1).unwrap_err().cause().contains("another program"));
    let mut others = [io::ErrorKind::StorageFull].into_iter();
    assert!(patiently(Duration::ZERO, || Err(others.next().unwrap().into())).is_err());
}
