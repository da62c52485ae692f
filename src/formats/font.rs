//! Font files.

use std::io::Read;
use std::path::Path;

use super::source::{Source, unreadable};
use crate::error::{Error, Result};
use crate::geometry::font::Font;
use crate::geometry::fonts::Fonts;
use crate::limits::{Limit, Limits};

impl Font {
    /// Reads a TrueType or OpenType file. Of a collection, it takes the first font.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_within(path, Limits::default())
    }

    /// [`open`](Self::open), with other limits.
    pub fn open_within(path: impl AsRef<Path>, limits: Limits) -> Result<Self> {
        Source::file(path.as_ref())?.read(|source| load(source, &limits))
    }
}

impl Fonts {
    /// Adds the fonts in a folder and in those inside it. Each is read once text needs it.
    pub fn add_folder(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        folder.read_dir().map_err(|error| unreadable(error).in_file(folder.display()))?;
        match self.load(|found| found.load_fonts_dir(folder)) {
            0 => Err(no_fonts().in_file(folder.display())),
            _ => Ok(()),
        }
    }
}

pub(super) fn no_fonts() -> Error {
    Error::input("the folder has no TrueType or OpenType font")
}

pub(super) fn load(source: &mut Source<'_>, limits: &Limits) -> Result<Font> {
    // A font is held whole, and a pipe or a device may never end.
    let length = source.length.ok_or_else(|| Error::input("a font must be a plain file"))?;
    let mut bytes = Vec::new();
    source
        .bytes(limits, Limit::FileBytes)?
        .take(length)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Font::from_bytes(bytes)
}
