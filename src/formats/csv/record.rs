//! Text cut into records and cells.

use memchr::{memchr, memchr_iter, memrchr};

use super::time;

pub(super) const OPEN_QUOTE: &str = "a quote in this row is not closed";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Runs of spaces and tabs. One space between a date and a time may belong to the cell.
    Spaces {
        joins_times: bool,
    },
}

impl Delimiter {
    /// The byte that most often parts two cells.
    pub fn byte(self) -> u8 {
        match self {
            Self::Byte(byte) => byte,
            Self::Spaces { .. } => b' ',
        }
    }

    pub fn ends_cell(self, byte: u8) -> bool {
        byte == self.byte() || is_line_end(byte) || byte == b'\t' && self.is_spaces()
    }

    pub fn is_spaces(self) -> bool {
        matches!(self, Self::Spaces { .. })
    }

    fn is_padding(self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t') && self != Self::Byte(byte)
    }

    /// Fills `cells` from the record that starts `text`, without their padding and quotes, and
    /// returns what follows it. A blank line has no cells. `None` means a quote left open.
    pub fn split<'a>(self, mut text: &'a [u8], cells: &mut Vec<&'a [u8]>) -> Option<&'a [u8]> {
        cells.clear();
        let cell_length = |text: &[u8]| text.iter().take_while(|&&b| !self.ends_cell(b)).count();
        loop {
            text = &text[text.iter().take_while(|&&byte| self.is_padding(byte)).count()..];
            let is_over = text.first().is_none_or(|&byte| is_line_end(byte));
            if is_over && (cells.is_empty() || self.is_spaces()) {
                break;
            }
            let quoted = if text.first() == Some(&b'"') { quoted_length(text)? } else { 0 };
            let mut length = quoted + cell_length(&text[quoted..]);
            if self == (Self::Spaces { joins_times: true }) && text.get(length) == Some(&b' ') {
                let joined = length + 1 + cell_length(&text[length + 1..]);
                length = time::date(&text[..joined]).map_or(length, |_| joined);
            }
            let cell = text.split_off(..length)?.trim_ascii();
            if quoted > 0 && cell.len() == quoted {
                cells.push(trim(&cell[1..quoted - 1]));
            } else if cell.iter().any(|&byte| is_line_end(byte)) {
                // A stray quote has swallowed rows, up to one that opens another cell.
                return None;
            } else {
                cells.push(trim(cell));
            }
            if text.first().is_none_or(|&byte| is_line_end(byte)) {
                break;
            }
            text = &text[1..];
        }
        Some(text.strip_prefix(b"\r\n").or(text.get(1..)).unwrap_or_default())
    }

    /// The length of the whole records at the start of `text`, which goes on past its end.
    pub fn whole_records(self, text: &[u8]) -> usize {
        let (mut whole, mut outside) = (0, 0);
        loop {
            let opening = memchr_iter(b'"', &text[outside..]).map(|at| outside + at).find(|&at| {
                let mut before = text[..at].iter().rev();
                let last = before.find(|&&byte| self.is_spaces() || !self.is_padding(byte));
                last.is_none_or(|&byte| self.ends_cell(byte))
            });
            // A last `\r` may be half of a line ending.
            let free =
                &text[outside..opening.unwrap_or(text.len() - usize::from(text.ends_with(b"\r")))];
            if let Some(end) = memrchr(b'\n', free).or_else(|| memrchr(b'\r', free)) {
                whole = outside + end + 1;
            }
            match opening.and_then(|at| Some(at + quoted_length(&text[at..])?)) {
                Some(end) => outside = end,
                None => return whole,
            }
        }
    }
}

/// The length of the quoted text that starts `text`, with both its quotes.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut length = 0;
    while text.get(length) == Some(&b'"') {
        length += 2 + memchr(b'"', &text[length + 1..])?;
    }
    Some(length)
}

/// Takes off spaces, those that do not break too, and the byte order mark of a joined file.
fn trim(cell: &[u8]) -> &[u8] {
    const UNSEEN: [&str; 3] = ["\u{a0}", "\u{200b}", "\u{feff}"];
    UNSEEN.iter().fold(cell.trim_ascii(), |cell, unseen| {
        let cell = cell.strip_prefix(unseen.as_bytes()).unwrap_or(cell);
        cell.strip_suffix(unseen.as_bytes()).unwrap_or(cell)
    })
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The number of line endings in `text`.
pub(super) fn line_count(text: &[u8]) -> u64 {
    match memchr_iter(b'\n', text).count() {
        0 => memchr_iter(b'\r', text).count() as u64,
        count => count as u64,
    }
}
