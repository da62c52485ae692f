//! The cells of a line of an XYZ file.

use crate::formats::mesh::scanner::{Words, number, without_comment};

/// A line's cells up to the last that has anything in it, and whether the line is a comment. A
/// header is often written as one.
pub(super) fn cells(line: &[u8]) -> (Vec<&[u8]>, bool) {
    let line = line.trim_ascii();
    let (text, is_comment) = match line {
        [b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..] => (rest, true),
        // Before a number, a semicolon ends an empty cell.
        [b';', rest @ ..] if rest.trim_ascii().first().is_some_and(u8::is_ascii_alphabetic) => {
            (rest, true)
        }
        _ => (without_comment(line), false),
    };
    let mut cells = match delimiter(text) {
        Some(mark) => {
            let mut is_quoted = false;
            let is_delimiter = |&byte: &u8| {
                is_quoted ^= byte == b'"';
                byte == mark && !is_quoted
            };
            Vec::from_iter(text.split(is_delimiter).map(bare))
        }
        None => Vec::from_iter(Words(text).map(bare)),
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    (cells, is_comment)
}

/// None stands for any run of spaces and tabs.
pub(super) fn delimiter(text: &[u8]) -> Option<u8> {
    let first = text[memchr::memchr3(b';', b'|', b',', text)?];
    let other = memchr::memchr2(b';', b'|', text).map(|at| text[at]);
    // In `1,5 2,5 3,5` the commas are decimal.
    let is_number =
        |word: &[u8]| !word.ends_with(b",") && !word.starts_with(b",") && number(word).is_ok();
    let is_decimal = || Words(text).take(3).filter(|word| is_number(word)).count() == 3;
    other.or_else(|| (!is_decimal()).then_some(first))
}

/// A cell without the spaces, quotes or padding round it.
fn bare(cell: &[u8]) -> &[u8] {
    let is_kept = |&byte: &u8| byte > b' ' && byte != b'"';
    let start = cell.iter().position(is_kept).unwrap_or(0);
    &cell[start..cell.iter().rposition(is_kept).map_or(0, |last| last + 1)]
}
