//! Keeping outputs off the files that are read, and off each other.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rastrum::Result;
use rastrum::image::ImageReader;

use crate::terminal::bad;

/// Files that were read, or are to be, and must not be written over.
pub struct Protected(HashSet<Identity>);

impl Protected {
    /// Standard input is among them, since the shell may have opened it on a file.
    pub fn new(inputs: &[PathBuf]) -> Self {
        let paths = inputs.iter().map(PathBuf::as_path).chain([Path::new("/dev/stdin")]);
        Self(paths.filter(|path| path.is_file()).filter_map(identity).collect())
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        match identity(output).is_some_and(|file| self.0.contains(&file)) {
            true => {
                Err(bad("this is an input, and will not be overwritten").in_file(output.display()))
            }
            false => Ok(()),
        }
    }
}

/// The files that outputs have taken, each with the name that it was taken by.
#[derive(Default)]
pub struct Claims(Mutex<HashMap<Claim, PathBuf>>);

#[derive(PartialEq, Eq, Hash)]
enum Claim {
    Place(PathBuf),
    /// For one that exists, which may have hard links.
    File(Identity),
}

impl Claims {
    /// Refuses an output that is the same file as an earlier one.
    pub fn take(&self, output: &Path) -> Result<()> {
        let place = resolve(&std::path::absolute(output).unwrap_or_default(), &mut 40);
        // The usual file systems of these ignore letter case.
        let place = match cfg!(any(windows, target_vendor = "apple")) {
            true => place.to_string_lossy().to_lowercase().into(),
            false => place,
        };
        let mut taken = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for claim in [Claim::Place(place)].into_iter().chain(identity(output).map(Claim::File)) {
            if let Some(earlier) = taken.insert(claim, output.into()) {
                let cause = format!("two outputs are one file: this and {}", earlier.display());
                return Err(bad(cause).in_file(output.display()));
            }
        }
        Ok(())
    }
}

/// An absolute `path` with no `..` and no links, though it may not exist yet. It follows so many
/// `links` at most, since they may form a loop.
fn resolve(path: &Path, links: &mut u32) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            resolved.pop();
            continue;
        }
        let next = resolved.join(component);
        resolved = match next.read_link() {
            Ok(target) if *links > 0 => {
                *links -= 1;
                resolve(&resolved.join(target), links)
            }
            _ => next,
        };
    }
    resolved
}

/// What all the names of a file have in common, through links, mounts and letter case.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(unix)]
fn identity(path: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<Identity> {
    path.canonicalize().ok()
}

/// Whether there is a file at `output` that a scene could name: any but an image or an array.
pub fn may_be_input(output: &Path) -> bool {
    let is_image = || ImageReader::open(output)?.with_guessed_format()?.into_dimensions();
    let mut start = [0; 6];
    output.is_file()
        && File::open(output).and_then(|mut file| file.read(&mut start)).is_ok()
        && &start != b"\x93NUMPY"
        && is_image().is_err()
}
