//! A stream as lines, words, numbers or runs of bytes, with no copy of each.

use std::io::{ErrorKind, Read};

use glam::DVec3;

use crate::error::{Error, Place, Result};
use crate::formats::source::unreadable;
use crate::formats::text::blank_invisibles;
use crate::limits::{Limit, Limits};

const BLOCK_BYTES: usize = 1 << 16;

pub(super) struct Scanner<'a> {
    source: Box<dyn Read + 'a>,
    /// Bytes from `start` to `end` are yet to be given out.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// How many bytes have come from the source.
    total: u64,
    lines: u64,
    /// The last line ended in a carriage return, and a line feed may follow.
    after_return: bool,
    limits: Limits,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: impl Read + 'a, limits: Limits) -> Self {
        let (source, buffer) = (Box::new(source), Vec::new());
        Self { source, buffer, start: 0, end: 0, total: 0, lines: 0, after_return: false, limits }
    }

    /// The line that was given out last.
    pub(super) fn line_place(&self) -> Place {
        Place::Line(self.lines.max(1))
    }

    /// The offset of the next byte.
    pub(super) fn offset(&self) -> u64 {
        self.total - (self.end - self.start) as u64
    }

    /// The next line, without its LF, CRLF or CR.
    pub(super) fn line(&mut self) -> Result<Option<&[u8]>> {
        self.finish_line()?;
        let mut searched = 0;
        let (length, ending) = loop {
            let rest = &self.buffer[self.start + searched..self.end];
            let found = memchr::memchr2(b'\n', b'\r', rest);
            searched += found.unwrap_or(rest.len());
            check_line(searched, &self.limits)
                .map_err(|error| error.at(Place::Line(self.lines + 1)))?;
            if let Some(found) = found {
                self.after_return = rest[found] == b'\r';
                break (searched, 1);
            }
            match (self.refill()?, searched) {
                (true, _) => {}
                (false, 0) => return Ok(None),
                (false, _) => break (searched, 0),
            }
        };
        self.lines += 1;
        let line = &mut self.buffer[self.start..][..length];
        self.start += length + ending;
        blank_invisibles(line);
        Ok(Some(line))
    }

    /// Takes the LF of a CRLF, and tells whether the last line ended in a CR alone.
    pub(super) fn finish_line(&mut self) -> Result<bool> {
        if !std::mem::take(&mut self.after_return) {
            return Ok(false);
        }
        let feed = (self.start < self.end || self.refill()?) && self.buffer[self.start] == b'\n';
        self.start += usize::from(feed);
        Ok(!feed)
    }

    /// The next `count` bytes, or fewer at the end.
    #[inline]
    pub(super) fn bytes(&mut self, count: usize) -> Result<&[u8]> {
        while self.end - self.start < count && self.refill()? {}
        let from = self.start;
        self.start = self.end.min(from + count);
        Ok(&self.buffer[from..self.start])
    }

    /// Reads more, and tells whether there was any.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.buffer.resize(self.buffer.len().max(self.end + BLOCK_BYTES), 0);
        loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(count) => {
                    self.end += count;
                    self.total += count as u64;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
    }
}

/// For the parsers of other crates.
impl Read for Scanner<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.bytes(buffer.len().min(BLOCK_BYTES)).map_err(std::io::Error::other)?.read(buffer)
    }
}

/// Refuses a line that does not end, before it fills the memory.
#[inline]
pub(super) fn check_line(length: usize, limits: &Limits) -> Result<()> {
    limits.check(Limit::LineBytes, length as u64, "the line goes on")
}

/// The words of a line. Control bytes part them too: old files end in NULs or a Ctrl-Z.
#[derive(Clone)]
pub(super) struct Words<'a>(pub(super) &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = &self.0[self.0.iter().position(|&byte| byte > b' ')?..];
        let word;
        (word, self.0) =
            rest.split_at(rest.iter().position(|&byte| byte <= b' ').unwrap_or(rest.len()));
        Some(word)
    }
}

impl Words<'_> {
    /// The next three words as a finite position.
    pub(super) fn position(&mut self) -> Result<DVec3> {
        let mut next = || match self.next() {
            Some(word) => coordinate(word),
            None => Err(Error::input("a vertex needs three coordinates")),
        };
        Ok(DVec3::new(next()?, next()?, next()?))
    }
}

/// Whether a word starts a comment, in one of the ways that people write them.
pub(super) fn is_comment(word: &[u8]) -> bool {
    matches!(word, [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// The text before a comment. The `#` in Visual C's `1.#QNAN` starts none.
pub(super) fn without_comment(text: &[u8]) -> &[u8] {
    let in_number = |at: usize| {
        text[..at].ends_with(b"1.") && matches!(text.get(at + 1), Some(b'I' | b'Q' | b'S'))
    };
    memchr::memchr_iter(b'#', text).find(|&at| !in_number(at)).map_or(text, |at| &text[..at])
}

/// A keyword in lower case, in `space`. A word too long for any keyword gives an empty one.
pub(super) fn keyword<'a>(word: &[u8], space: &'a mut [u8; 24]) -> &'a [u8] {
    let Some(lower) = space.get_mut(..word.len()) else { return &[] };
    lower.iter_mut().zip(word).for_each(|(to, from)| *to = from.to_ascii_lowercase());
    lower
}

/// A number, which may be NaN or infinite.
#[inline]
pub(super) fn number(word: &[u8]) -> Result<f64> {
    fast_float2::parse(word).or_else(|_| unusual_number(word))
}

/// A number with a decimal comma or Fortran's `D`, or one of Visual C's `1.#QNAN` family.
#[cold]
fn unusual_number(word: &[u8]) -> Result<f64> {
    if memchr::memmem::find(word, b"1.#").is_some() || word.ends_with(b"nan(ind)") {
        return Ok(f64::NAN);
    }
    let usual = |&byte: &u8| match byte {
        b',' => b'.',
        b'd' | b'D' => b'e',
        other => other,
    };
    fast_float2::parse(word.iter().map(usual).collect::<Vec<u8>>())
        .map_err(|_| Error::input(format!("{} is not a number", quoted(word))))
}

#[inline]
pub(super) fn coordinate(word: &[u8]) -> Result<f64> {
    let value = number(word)?;
    if !value.is_finite() {
        return Err(Error::input(format!("the coordinate {} is not finite", quoted(word))));
    }
    Ok(value)
}

/// Text from a file for a message: in backticks, and cut short if it is long.
pub(super) fn quoted(text: &[u8]) -> String {
    const MOST: usize = 80;
    let more = if text.len() > MOST { "…" } else { "" };
    format!("`{}{more}`", String::from_utf8_lossy(&text[..text.len().min(MOST)]))
}
