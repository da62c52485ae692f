//! Where the files that other files name come from.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Cursor;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::source::{Source, unreadable};
use crate::error::{Error, Result};

/// Finds the files that an input names, such as a scene's meshes and an OBJ's materials.
///
/// By default they come from the file system, from wherever the input says. For an input that you
/// do not trust, [confine](Self::confined) them or serve them [from memory](Self::memory).
///
/// ```
/// # use rastrum::{Input, OpenOptions, Resolver};
/// let scene = b"shapes = [{ type = 'mesh', source = 'part.obj' }]";
/// let mut options = OpenOptions::default();
/// options.resolver = Resolver::memory([("part.obj", &b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"[..])]);
/// assert!(rastrum::open(Input::bytes(&scene[..], "upload"), &options)?.value.has_meshes());
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Resolver(Store);

#[derive(Clone, Debug, Default)]
enum Store {
    #[default]
    Anywhere,
    Within(PathBuf),
    Memory(Arc<BTreeMap<PathBuf, Arc<[u8]>>>),
}

impl Resolver {
    /// Refuses any file that is outside `folder`, once its links are followed. Names in an input
    /// that comes as bytes are relative to that folder.
    ///
    /// It does not guard against someone who changes the folder while it is read.
    pub fn confined(folder: impl Into<PathBuf>) -> Self {
        Self(Store::Within(folder.into()))
    }

    /// Has these files and no others. Their paths are relative to the input.
    pub fn memory<Name: AsRef<Path>, Bytes: Into<Arc<[u8]>>>(
        files: impl IntoIterator<Item = (Name, Bytes)>,
    ) -> Self {
        let files = files.into_iter().map(|(name, bytes)| (plain(name.as_ref()), bytes.into()));
        Self(Store::Memory(Arc::new(files.collect())))
    }

    /// What the names in an input are relative to, given the `folder` that it came from.
    pub(crate) fn base(&self, folder: Option<PathBuf>) -> Option<PathBuf> {
        match &self.0 {
            Store::Anywhere => folder,
            Store::Within(root) => folder.or_else(|| Some(root.clone())),
            Store::Memory(_) => Some(PathBuf::new()),
        }
    }

    pub(super) fn open(&self, path: &Path) -> Result<Source<'static>> {
        let failed = |cause: Error| cause.in_file(path.display());
        match &self.0 {
            Store::Within(root) if !holds(root, path)? => {
                Err(failed(Error::input(format!("this is outside {}", root.display()))))
            }
            Store::Anywhere | Store::Within(_) => Source::file(path),
            Store::Memory(files) => {
                let missing = || failed(unreadable(std::io::ErrorKind::NotFound.into()));
                let bytes = Arc::clone(files.get(&plain(path)).ok_or_else(missing)?);
                let (length, folder) =
                    (Some(bytes.len() as u64), path.parent().map(Path::to_owned));
                let mut source = Source::stream(Cursor::new(bytes), &path.to_string_lossy());
                (source.length, source.folder) = (length, folder);
                Ok(source)
            }
        }
    }

    /// Whether there is a plain file at `path` that may be opened.
    pub(super) fn has(&self, path: &Path) -> bool {
        match &self.0 {
            Store::Within(root) if holds(root, path) != Ok(true) => false,
            Store::Anywhere | Store::Within(_) => path.is_file(),
            Store::Memory(files) => files.contains_key(&plain(path)),
        }
    }

    /// Whether it gives any file of the machine.
    pub(super) fn is_unbounded(&self) -> bool {
        matches!(self.0, Store::Anywhere)
    }

    /// The folder that it is confined to, if it is.
    pub(super) fn root(&self) -> Option<&Path> {
        match &self.0 {
            Store::Within(root) => Some(root),
            _ => None,
        }
    }

    /// The names in `folder`, if it may be listed.
    pub(super) fn list(&self, folder: &Path) -> Vec<OsString> {
        match &self.0 {
            Store::Within(root) if holds(root, folder) != Ok(true) => Vec::new(),
            Store::Anywhere | Store::Within(_) => {
                let entries = folder.join(".").read_dir().into_iter().flatten().flatten();
                entries.map(|entry| entry.file_name()).collect()
            }
            Store::Memory(files) => {
                let folder = plain(folder);
                let inside = files.keys().filter(|path| path.parent() == Some(&folder));
                inside.filter_map(|path| Some(path.file_name()?.into())).collect()
            }
        }
    }

    /// The same for every spelling of a path.
    pub(super) fn identity(&self, path: &Path) -> PathBuf {
        match self.0 {
            Store::Memory(_) => plain(path),
            _ => path.canonicalize().unwrap_or_else(|_| path.into()),
        }
    }
}

/// Whether `path` is in `root`. One that does not exist goes by as much of it as does, so that
/// the answer tells nothing of what is outside.
fn holds(root: &Path, path: &Path) -> Result<bool> {
    let real = |path: &Path| Path::new(".").join(path).canonicalize();
    let root = real(root).map_err(|error| unreadable(error).in_file(root.display()))?;
    // A link that leads nowhere is not let through, as its target could be outside.
    let existing = path.ancestors().find(|it| Path::new(".").join(it).symlink_metadata().is_ok());
    Ok(existing.and_then(|it| real(it).ok()).is_some_and(|it| it.starts_with(root)))
}

/// `path` with no `.`, and no `..` that it can do without.
fn plain(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components().filter(|&part| part != Component::CurDir) {
        match (part, parts.last()) {
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.into_iter().collect()
}
