//! Text as people save it: UTF-8 or UTF-16, with or without a byte order mark, or legacy bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::source::{bounded, unreadable};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Reads `source` as UTF-8 without its byte order mark. Legacy bytes pass through unchanged.
pub(crate) fn utf8_reader<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let (mark, decode): (usize, Option<UnitDecoder>) = match start[..] {
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [1..=127, 0, 1..=127, 0] => (0, Some(u16::from_le_bytes)),
        [0, 1..=127, 0, 1..=127] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    let bytes = BufReader::with_capacity(1 << 16, Cursor::new(start.split_off(mark)).chain(source));
    Ok(match decode {
        None => Box::new(bytes),
        Some(decode) => Box::new(BufReader::new(Utf16 { bytes, decode, ready: Cursor::default() })),
    })
}

/// Reads a scene or a program, with `\n` for every line ending. Text that is not UTF-8 is Latin-1.
pub(crate) fn read_to_string(
    source: impl Read,
    length: Option<u64>,
    limits: &Limits,
) -> Result<String> {
    let (text, mut bytes) = (utf8_reader(bounded(source, limits, Limit::SceneBytes)), Vec::new());
    // A buffer that grows may be held twice as it moves.
    let room = bytes.try_reserve_exact(length.unwrap_or(0) as usize);
    room.map_err(|error| unreadable(error.into()))?;
    text.and_then(|mut text| text.read_to_end(&mut bytes)).map_err(unreadable)?;
    let text = decode(bytes);
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// Bytes as UTF-8, or else as Latin-1.
pub(crate) fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
}

type UnitDecoder = fn([u8; 2]) -> u16;

struct Utf16<R> {
    bytes: R,
    decode: UnitDecoder,
    ready: Cursor<String>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            let mut block = Vec::new();
            self.bytes.by_ref().take(1 << 14).read_to_end(&mut block)?;
            // A surrogate pair must not be cut in two.
            if block.last_chunk().is_some_and(|&unit| (self.decode)(unit) >> 10 == 0x36) {
                self.bytes.by_ref().take(2).read_to_end(&mut block)?;
            }
            let units = block.as_chunks().0.iter().map(|&unit| (self.decode)(unit));
            let text = char::decode_utf16(units).map(|unit| unit.unwrap_or('\u{fffd}'));
            self.ready = Cursor::new(text.collect());
        }
        self.ready.read(buffer)
    }
}
