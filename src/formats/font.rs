//! Font files.

use std::path::Path;

use crate::error::{Error, Result};
use crate::geometry::font::Font;

impl Font {
    /// Reads a TrueType or OpenType file. Of a collection, it takes the first font.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        std::fs::read(path)
            .map_err(|error| Error::input(format!("cannot read the font: {error}")))
            .and_then(Self::from_bytes)
            .map_err(|error| error.in_file(path.display()))
    }
}
