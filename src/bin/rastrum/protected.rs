//! Keeping outputs off the files that are read.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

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
