//! Text as people save it: UTF-8 or UTF-16, with or without a byte order mark, or legacy bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Reads `source` as UTF-8 without its byte order mark. Legacy bytes pass through unchanged.
pub(super) fn utf8_reader<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    // Release 0.1 read UTF-16 that has no mark, so files rely on these guesses.
    let utf16 = match start[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127] => Some(UTF_16BE),
        _ => None,
    };
    let mut bytes: Box<dyn Read> = Box::new(Cursor::new(start).chain(source));
    if utf16.is_some() {
        bytes = Box::new(BufReader::new(WholeUnits(bytes)));
    }
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(utf16).utf8_passthru(true).strip_bom(true);
    Ok(Box::new(BufReader::with_capacity(1 << 16, decoder.build(bytes))))
}

/// Drops an odd last byte, such as the newline that a shell appends, as release 0.1 did.
struct WholeUnits<R>(R);

impl<R: Read> Read for WholeUnits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len() / 2 * 2;
        let count = self.0.read(&mut buffer[..room])?;
        let rest = self.0.read(&mut buffer[count..count + count % 2])?;
        Ok((count + rest) / 2 * 2)
    }
}

/// Bytes as UTF-8, or else as Latin-1.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| encoding_rs::mem::decode_latin1(error.as_bytes()).into_owned())
}

/// Turns into spaces the no-break spaces of pasted text, and the byte order marks of joined files.
#[inline]
pub(super) fn blank_invisibles(text: &mut [u8]) {
    if text.is_ascii() {
        return;
    }
    for invisible in ["\u{a0}", "\u{feff}"] {
        for at in 0..text.len() {
            if text[at..].starts_with(invisible.as_bytes()) {
                text[at..][..invisible.len()].fill(b' ');
            }
        }
    }
}
