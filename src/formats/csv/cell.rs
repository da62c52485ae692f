//! The value in one cell.

use super::amount::Amount;
use super::date::{self, Dates};
use super::time;
use crate::formats::text::decode;
use crate::scene::data::Unit;

/// How the values of a column are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// Numbers with a decimal point or none, and nothing between thousands that could be one.
    Plain,
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
    Date(Dates),
    Clock,
}

impl Notation {
    pub fn unit(self) -> Unit {
        match self {
            Self::Date(_) => Unit::Date,
            Self::Clock => Unit::Clock,
            _ => Unit::Number,
        }
    }

    const NUMBERS: [Self; 3] = [Self::Plain, Self::Point, Self::Comma];

    /// The finite value of a cell, if it is written this way.
    pub fn parse(self, cell: &[u8]) -> Option<f64> {
        let plain = || fast_float2::parse(cell).ok();
        let value = match self {
            Self::Plain => plain().or_else(|| number(cell, b'.', b' ')),
            Self::Point => plain().or_else(|| number(cell, b'.', b',')),
            Self::Comma => number(cell, b',', b'.'),
            Self::Date(dates) => dates.parse(cell),
            Self::Clock => time::on_any_clock(0, cell),
        };
        value.filter(|value| value.is_finite())
    }
}

/// Whether a cell is a number, with either decimal mark.
pub(super) fn is_number(cell: &[u8]) -> bool {
    Notation::NUMBERS.iter().any(|notation| notation.parse(cell).is_some())
}

/// What a cell holds, before its column's notation is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum CellValue {
    /// A plain value: a number, an ISO date, a time of day, or a date in the format given.
    Value,
    /// A number with a percent or currency sign. Like the next, it is often a label.
    Amount,
    /// A date or a time in another form.
    Date,
    Missing,
    Text,
}

impl CellValue {
    pub fn is_value(self) -> bool {
        matches!(self, Self::Value | Self::Amount | Self::Date)
    }
}

pub(super) fn content(cell: &[u8], date_format: Option<&str>) -> CellValue {
    if is_number(cell) || time::date(cell).or_else(|| time::clock(cell)).is_some() {
        CellValue::Value
    } else if is_missing(cell) {
        CellValue::Missing
    } else if date_format.is_some_and(|format| date::formatted(format, cell).is_ok()) {
        CellValue::Value
    } else if Amount::of(cell).is_some_and(|amount| is_number(amount.digits)) {
        CellValue::Amount
    } else if date::is_date(cell) || Notation::Clock.parse(cell).is_some() {
        CellValue::Date
    } else {
        CellValue::Text
    }
}

/// Whether a cell is one of the ways to write that there is no value.
pub(super) fn is_missing(cell: &[u8]) -> bool {
    const WORDS: [&str; 14] =
        ["", "-", "--", ".", "?", "–", "—", "na", "n/a", "#n/a", "<na>", "nat", "null", "none"];
    const ERRORS: [&str; 6] = ["#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"];
    WORDS.iter().chain(&ERRORS).any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
        || cell == b"\\N"
        || fast_float2::parse(cell).is_ok_and(|value: f64| !value.is_finite())
}

/// Whether a cell is the label of a spreadsheet's row of sums.
pub(super) fn is_total(cell: &[u8]) -> bool {
    let label = cell.trim_ascii();
    let label = label.strip_suffix(b":").unwrap_or(label);
    ["total", "totals", "subtotal", "grand total", "sum"]
        .iter()
        .any(|word| label.eq_ignore_ascii_case(word.as_bytes()))
}

/// A number as typesetters and spreadsheets write it. Thousands must be in true groups.
fn number(mut rest: &[u8], decimal: u8, thousands: u8) -> Option<f64> {
    let mut plain = [0; 64];
    let mut length = 0;
    // The digits since the start or the last separator, while in the whole part.
    let (mut run, mut is_grouped, mut in_whole_part) = (0, false, true);
    while !rest.is_empty() {
        let (byte, width) = match *rest {
            [0xe2, 0x88, 0x92, ..] => (b'-', 3),
            // Spaces that do not break, thin ones, and apostrophes.
            [0xe2, 0x80, 0xaf | 0x89 | 0x99, ..] => (thousands, 3),
            [0xc2, 0xa0, ..] => (thousands, 2),
            [0xa0 | b' ' | b'\'', ..] => (thousands, 1),
            _ => (rest[0], 1),
        };
        rest = &rest[width..];
        if byte == thousands {
            let is_first = !is_grouped && (1..=3).contains(&run) && plain[length - run] != b'0';
            if !(in_whole_part && (is_first || is_grouped && run == 3)) {
                return None;
            }
            (run, is_grouped) = (0, true);
            continue;
        }
        *plain.get_mut(length)? = match byte {
            b'0'..=b'9' | b'+' | b'-' => byte,
            // Fortran writes 1.5D+03.
            b'e' | b'E' => b'e',
            b'd' | b'D' if matches!(rest, [b'+' | b'-', ..]) => b'e',
            _ if byte == decimal && (decimal == b'.' || !rest.is_empty()) => b'.',
            _ => return None,
        };
        in_whole_part &= !matches!(plain[length], b'.' | b'e');
        run += usize::from(in_whole_part && byte.is_ascii_digit());
        length += 1;
    }
    fast_float2::parse(&plain[..length]).ok().filter(|_| !is_grouped || run == 3)
}

/// A cell as text.
pub(super) fn to_text(cell: &[u8]) -> String {
    decode(cell.to_vec()).replace("\"\"", "\"")
}
