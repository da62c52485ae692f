//! Finding and reading the files that a model names, whatever system it was made on.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::resolver::Resolver;
use crate::formats::source::unreadable;
use crate::formats::text::decode;
use crate::limits::{Limit, Limits};

/// Finds a plain file by a name from any system: as written, or else in `folder` in any case.
/// An absolute path is from its author's machine, so only its last part is used.
pub(super) fn locate(resolver: &Resolver, folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.replace('\\', "/");
    let as_written = folder.join(&name);
    if is_relative(&name) && resolver.has(&as_written) {
        return Some(as_written);
    }
    in_any_case(resolver, folder, name.rsplit('/').next()?).filter(|path| resolver.has(path)).min()
}

/// As [`locate`], but the folders on the way may be in another case too, and the file may have
/// been moved into `textures`, as the sites that share models do.
pub(super) fn search(resolver: &Resolver, folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.replace('\\', "/");
    let follow = |path: &str| {
        let found = path.split('/').try_fold(folder.to_owned(), |folder, step| match step {
            "" | "." => Some(folder),
            ".." => Some(folder.join(step)),
            _ => in_any_case(resolver, &folder, step).min(),
        });
        found.filter(|path| resolver.has(path))
    };
    let relative = Some(&name).filter(|name| is_relative(name));
    (relative.map(|name| folder.join(name)).filter(|path| resolver.has(path)))
        .or_else(|| follow(relative?))
        .or_else(|| locate(resolver, folder, &name))
        .or_else(|| follow(&format!("textures/{}", name.rsplit('/').next()?)))
}

/// Why a file was not found, to follow its name in a message.
pub(super) fn absence(resolver: &Resolver, folder: Option<&Path>) -> String {
    match (folder, resolver.root()) {
        (None, _) => "cannot be opened from a stream".to_owned(),
        (_, Some(root)) => format!("was not found inside {}", root.display()),
        (_, None) => "was not found".to_owned(),
    }
}

/// A file's first `most` bytes, and its path if it is on the file system.
pub(super) fn read(
    resolver: &Resolver,
    path: &Path,
    most: u64,
    limits: &Limits,
) -> Result<(Vec<u8>, Option<PathBuf>)> {
    let mut source = resolver.open(path).map_err(|error: Error| error.reworded(error.cause()))?;
    // Some special files pass for empty ones, and never end.
    let (length, mut bytes) = (source.length.unwrap_or(0).min(most), Vec::new());
    let mut file = source.bytes(limits, Limit::FileBytes)?.take(length);
    bytes.try_reserve_exact(length as usize).map_err(|error| unreadable(error.into()))?;
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    drop(file);
    Ok((bytes, source.path))
}

fn is_relative(name: &str) -> bool {
    !name.starts_with('/') && !name.contains(':')
}

/// What `folder` holds under `name`, in any letter case.
fn in_any_case(resolver: &Resolver, folder: &Path, name: &str) -> impl Iterator<Item = PathBuf> {
    let wanted = name.to_lowercase();
    let names = resolver.list(folder).into_iter();
    names
        .filter(move |name| decode(name.as_encoded_bytes().into()).to_lowercase() == wanted)
        .map(|name| folder.join(name))
}
