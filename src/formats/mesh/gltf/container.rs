//! The two kinds of file: JSON alone, and GLB, which has chunks of JSON and of binary data.

use std::io::Read;

use super::document::Document;
use crate::error::{Error, Place, Result};
use crate::formats::source::unreadable;
use crate::formats::text::{decode, utf8_reader};

const HEADER_BYTES: usize = 12;

pub(super) struct Container<'a> {
    pub document: Document,
    /// What a GLB has for its first buffer.
    pub binary: Option<&'a [u8]>,
    pub format: &'static str,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Container<'_>> {
    if !bytes.starts_with(b"glTF") {
        return Ok(Container { document: parse_json(bytes)?, binary: None, format: "glTF" });
    }
    let version = word(bytes, 4)?;
    if version != 2 {
        return Err(unknown_version(&version.to_string()).at(Place::Byte(4)));
    }
    // The header's length is wrong in some writers' files, and the chunks have their own.
    if !bytes.get(HEADER_BYTES + 4..).is_none_or(|kind| kind.starts_with(b"JSON")) {
        return Err(Error::input("the first chunk is not JSON").at(Place::Byte(16)));
    }
    let json = chunk(bytes, HEADER_BYTES)?;
    let next = HEADER_BYTES + 8 + json.len();
    let is_binary = |at: &usize| bytes.get(at + 4..).is_some_and(|it| it.starts_with(b"BIN\0"));
    let start = [next, next.next_multiple_of(4)].into_iter().find(is_binary);
    let binary = start.map(|start| chunk(bytes, start)).transpose()?;
    Ok(Container { document: parse_json(json)?, binary, format: "GLB" })
}

fn word(bytes: &[u8], at: usize) -> Result<u32> {
    let found = bytes.get(at..).and_then(<[u8]>::first_chunk);
    let short = || Error::input("the file ends inside a header").at(Place::Byte(at as u64));
    found.copied().map(u32::from_le_bytes).ok_or_else(short)
}

/// The data of the chunk whose header is at `start`.
fn chunk(bytes: &[u8], start: usize) -> Result<&[u8]> {
    let (length, rest) = (word(bytes, start)?, bytes.get(start + 8..).unwrap_or_default());
    rest.get(..length as usize).ok_or_else(|| {
        let cause = format!("a chunk has {length} bytes, but the file ends after {}", rest.len());
        Error::input(cause).at(Place::Byte(start as u64))
    })
}

fn parse_json(bytes: &[u8]) -> Result<Document> {
    let mut text = Vec::with_capacity(bytes.len());
    utf8_reader(bytes).and_then(|mut it| it.read_to_end(&mut text)).map_err(unreadable)?;
    let text = decode(text);
    // Some writers pad a chunk with zeros in place of spaces.
    let text = text.trim_end_matches('\0');
    if !text.trim_start().starts_with('{') {
        return Err(
            Error::input("glTF starts with `{`, or with `glTF` if it is binary").at(Place::Byte(0))
        );
    }
    let document: Document = serde_json::from_str(text).map_err(|error| explain(text, &error))?;
    if !is_version_2(&document.asset.version) {
        return Err(unknown_version(&document.asset.version));
    }
    Ok(document)
}

fn is_version_2(version: &str) -> bool {
    version.split('.').next() == Some("2")
}

fn unknown_version(version: &str) -> Error {
    Error::input(format!("this is glTF {version:.20}, and only glTF 2 is read"))
}

/// Parses again, more slowly, to find where the text is wrong.
fn explain(text: &str, error: &serde_json::Error) -> Error {
    let (line, column) = (error.line() as u64, error.column() as u64);
    let cause = error.to_string().replace(&format!(" at line {line} column {column}"), "");
    if !error.is_data() {
        let cause = if error.is_eof() { "the JSON is cut short" } else { &cause };
        return Error::input(cause).at(Place::LineColumn(line, column.max(1)));
    }
    // glTF 1 has objects where 2 has lists.
    #[derive(serde::Deserialize)]
    struct Versioned {
        asset: super::document::Asset,
    }
    if let Ok(Versioned { asset }) = serde_json::from_str(text)
        && !is_version_2(&asset.version)
    {
        return unknown_version(&asset.version);
    }
    let mut json = serde_json::Deserializer::from_str(text);
    let path = serde_path_to_error::deserialize::<_, Document>(&mut json).err();
    let path = path.map(|error| error.path().to_string()).filter(|path| path != ".");
    let place = path.map_or(Place::LineColumn(line, column), |it| Place::Key(format!("{it:.200}")));
    Error::input(format!("{cause:.200}")).at(place)
}
