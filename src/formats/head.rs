//! The start of a file, by which its format is known.

use std::io::{Cursor, Read};

use super::source::unreadable;
use super::text::utf8_reader;
use crate::error::Result;

/// How much of a file is read to recognise it.
const BYTES: u64 = 1 << 16;

pub(super) struct Head {
    pub bytes: Vec<u8>,
    /// The same, decoded and in lower case.
    pub text: Vec<u8>,
    /// The length of the whole file, if that is known.
    pub length: Option<u64>,
}

impl Head {
    /// Reads the start of `source`, which has `length` bytes if that is known.
    pub fn read(source: impl Read, length: Option<u64>) -> Result<Self> {
        let (mut bytes, mut text) = (Vec::new(), Vec::new());
        let count = source.take(BYTES).read_to_end(&mut bytes).map_err(unreadable)? as u64;
        let decoded = utf8_reader(&bytes[..]).and_then(|mut head| head.read_to_end(&mut text));
        decoded.map_err(unreadable)?;
        text.make_ascii_lowercase();
        Ok(Self { bytes, text, length: if count < BYTES { Some(count) } else { length } })
    }

    /// The whole file, given the `rest` of what this was read from.
    pub fn followed_by<R: Read>(&self, rest: R) -> impl Read + use<R> {
        Cursor::new(self.bytes.clone()).chain(rest)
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
