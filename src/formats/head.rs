//! The start of a file, by which its format is known.

use std::io::Read;
use std::path::Path;

use super::text::{blank_invisibles, utf8_reader};
use crate::error::{Error, Result};

/// How much of a file is read to recognise it.
pub(super) const BYTES: u64 = 1 << 16;
/// How much of that is enough for the formats that have no signature.
const ASCII_BYTES: usize = 1 << 14;

pub(super) struct Head {
    pub bytes: Vec<u8>,
    /// The same, decoded and in lower case.
    pub text: Vec<u8>,
    /// The first of that text, less all that is not ASCII.
    pub ascii: String,
    /// The length of the whole file, if that is known.
    pub length: Option<u64>,
    /// In lower case, and empty for none.
    pub extension: String,
}

impl Head {
    /// From the first [`BYTES`] of a file of that `name`, or all of a shorter one.
    pub fn new(bytes: Vec<u8>, length: Option<u64>, name: &str) -> Result<Self> {
        let (count, mut text) = (bytes.len() as u64, Vec::new());
        utf8_reader(&bytes[..])
            .and_then(|mut it| it.read_to_end(&mut text))
            .map_err(Error::input)?;
        text.make_ascii_lowercase();
        let ascii = text.iter().take(ASCII_BYTES).filter(|byte| byte.is_ascii());
        let ascii = ascii.map(|&byte| char::from(byte)).collect();
        blank_invisibles(&mut text);
        let extension = Path::new(name).extension().unwrap_or_default();
        let extension = extension.to_string_lossy().to_lowercase();
        Ok(Self {
            bytes,
            text,
            ascii,
            length: if count < BYTES { Some(count) } else { length },
            extension,
        })
    }

    /// Whether the whole file is white space.
    pub fn is_blank(&self) -> bool {
        self.text.trim_ascii().is_empty() && self.length == Some(self.bytes.len() as u64)
    }

    /// Whether it has bytes that no text has. Padding at the end does not count.
    pub fn is_binary(&self) -> bool {
        self.text.iter().rev().skip_while(|&&byte| byte == 0).any(|&byte| byte < 7)
            || self.text.first() == Some(&0)
    }

    pub fn contains(&self, text: &str) -> bool {
        memchr::memmem::find(&self.text, text.as_bytes()).is_some()
    }
}
