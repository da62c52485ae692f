//! Text cut into records and cells.

use memchr::{memchr, memchr_iter, memchr2, memmem, memrchr};

use super::{date, time};

/// The way out, when a quote was not meant to enclose anything.
pub(super) const PLAIN_QUOTES: &str = "if quotes are plain text, give `--quote none`";
/// The most words in a date: `Fri, 1 Mar 2024 2:30 PM UTC`.
const MOST_DATE_WORDS: usize = 7;

pub(super) fn open_quote() -> String {
    format!("a quote in this row is not closed; {PLAIN_QUOTES}")
}

/// How a file parts and encloses its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dialect {
    pub delimiter: Delimiter,
    pub quoting: Quoting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Runs of spaces and tabs.
    Spaces(Joins),
}

/// What stays one cell, though it has single spaces in it and spaces part the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joins {
    Nothing,
    /// An ISO date and its time.
    IsoTimes,
    /// The words of any date.
    Dates,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    /// Within quotes, `""` is a quote.
    Doubled,
    /// So is `\"`, and `\\` is a backslash.
    Backslash,
    /// Quotes are plain text.
    Literal,
}

impl Delimiter {
    /// The byte that most often parts two cells.
    pub fn byte(self) -> u8 {
        match self {
            Self::Byte(byte) => byte,
            Self::Spaces(_) => b' ',
        }
    }

    pub fn ends_cell(self, byte: u8) -> bool {
        byte == self.byte() || is_line_end(byte) || byte == b'\t' && self.is_spaces()
    }

    pub fn is_spaces(self) -> bool {
        matches!(self, Self::Spaces(_))
    }

    fn is_padding(self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t') && self != Self::Byte(byte)
    }

    /// Where the cell ends that has got as far as `start`.
    fn cell_end(self, text: &[u8], start: usize) -> usize {
        let word_end =
            |at: usize| at + text[at..].iter().take_while(|&&byte| !self.ends_cell(byte)).count();
        let first = word_end(start);
        let next = |&end: &usize| (text.get(end) == Some(&b' ')).then(|| word_end(end + 1));
        let joined = match self {
            Self::Spaces(Joins::IsoTimes) => {
                next(&first).filter(|&end| time::date(&text[..end]).is_some())
            }
            Self::Spaces(Joins::Dates) => {
                let ends = std::iter::successors(Some(first), next).take(MOST_DATE_WORDS);
                ends.skip(1).filter(|&end| date::is_date(&text[..end])).last()
            }
            _ => None,
        };
        joined.unwrap_or(first)
    }
}

impl Dialect {
    /// The same dialect, but with backslashes if they account for more of the quotes in `text`.
    /// They must not be taken for granted: `"C:\"` is a whole cell.
    pub fn fitted_to(self, text: &[u8]) -> Self {
        let other = Self { quoting: Quoting::Backslash, ..self };
        let is_better = self.quoting == Quoting::Doubled
            && memmem::find(text, b"\\\"").is_some()
            && other.enclosed_quotes(text) > self.enclosed_quotes(text);
        if is_better { other } else { self }
    }

    /// How many quotes belong to cells of one line that end where their quotes do.
    fn enclosed_quotes(self, text: &[u8]) -> usize {
        let (mut count, mut outside) = (0, 0);
        while let Some(start) = self.opening_quote(text, outside)
            && let Some(length) = self.quoted_length(&text[start..])
        {
            outside = start + length;
            let (cell, after) = (&text[start..outside], text[outside..].iter());
            if self.is_boundary(after) && memchr2(b'\n', b'\r', cell).is_none() {
                count += memchr_iter(b'"', cell).count();
            }
        }
        count
    }

    /// Fills `cells` from the record that starts `text`, without their padding and quotes, and
    /// returns what follows it. A blank line has no cells. `None` means a quote left open.
    pub fn split<'a>(self, mut text: &'a [u8], cells: &mut Vec<&'a [u8]>) -> Option<&'a [u8]> {
        cells.clear();
        let delimiter = self.delimiter;
        loop {
            text = &text[text.iter().take_while(|&&byte| delimiter.is_padding(byte)).count()..];
            let is_over = text.first().is_none_or(|&byte| is_line_end(byte));
            if is_over && (cells.is_empty() || delimiter.is_spaces()) {
                break;
            }
            let quoted = self.quoted_length(text)?;
            let length = delimiter.cell_end(text, quoted);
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
            let opening = self.opening_quote(text, outside);
            // A last `\r` may be half of a line ending.
            let free =
                &text[outside..opening.unwrap_or(text.len() - usize::from(text.ends_with(b"\r")))];
            if let Some(end) = memrchr(b'\n', free).or_else(|| memrchr(b'\r', free)) {
                whole = outside + end + 1;
            }
            match opening.and_then(|at| Some(at + self.quoted_length(&text[at..])?)) {
                Some(end) => outside = end,
                None => return whole,
            }
        }
    }

    /// The first quote from `outside` on that starts a cell.
    fn opening_quote(self, text: &[u8], outside: usize) -> Option<usize> {
        if self.quoting == Quoting::Literal {
            return None;
        }
        let mut quotes = memchr_iter(b'"', &text[outside..]).map(|at| outside + at);
        quotes.find(|&at| self.is_boundary(text[..at].iter().rev()))
    }

    /// Whether `bytes` lead out of a cell, past nothing but padding.
    fn is_boundary<'a>(self, mut bytes: impl Iterator<Item = &'a u8>) -> bool {
        let delimiter = self.delimiter;
        let next = bytes.find(|&&byte| delimiter.is_spaces() || !delimiter.is_padding(byte));
        next.is_none_or(|&byte| delimiter.ends_cell(byte))
    }

    /// The length of the quoted text that starts `text`, with both its quotes, or 0 for none.
    fn quoted_length(self, text: &[u8]) -> Option<usize> {
        let mut length = 0;
        while text.get(length) == Some(&b'"') && self.quoting != Quoting::Literal {
            loop {
                length += 1 + memchr(b'"', &text[length + 1..])?;
                let backslashes = text[..length].iter().rev().take_while(|&&byte| byte == b'\\');
                if self.quoting == Quoting::Doubled || backslashes.count() % 2 == 0 {
                    break;
                }
            }
            length += 1;
        }
        Some(length)
    }
}

/// Takes off spaces, those that do not break too, and the byte order mark of a joined file.
pub(super) fn trim(cell: &[u8]) -> &[u8] {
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
