//! Dates in the forms that people write, and in a format that they give, as seconds since 1970.

use jiff::fmt::strtime::BrokenDownTime;

use super::time::{self, digits, one_of};

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Which comes first in 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Day,
    Month,
}

/// What is known of a column's dates. A date that needs more to be known is not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dates {
    pub order: Option<Order>,
    /// Whether a year may have two digits, which stand for 1969 to 2068.
    pub has_short_years: bool,
}

/// A day, a month or a year.
#[derive(Clone, Copy)]
enum Part {
    /// A number, and how many digits it has.
    Number(i64, usize),
    Month(i64),
}

impl Dates {
    pub const UNKNOWN: Self = Self { order: None, has_short_years: false };

    /// With no zone, a date is UTC.
    pub fn parse(self, cell: &[u8]) -> Option<f64> {
        time::date(cell).or_else(|| {
            let mut text = cell;
            let midnight = week_or_ordinal(&mut text).or_else(|| self.midnight(&mut text))?;
            let time = match text {
                [] => return Some(midnight as f64),
                [b'T' | b't', time @ ..] => return time::after_t(midnight, time),
                [b' ', b'a', b't', b' ', time @ ..] | [b' ' | b',' | b':', time @ ..] => time,
                _ => return None,
            };
            time::on_any_clock(midnight, time.trim_ascii_start())
        })
    }

    /// Takes the date that `text` starts with.
    fn midnight(self, text: &mut &[u8]) -> Option<i64> {
        use Part::{Month, Number};
        if name(text, WEEKDAYS).is_some() {
            separator(text);
        }
        let first = part(text)?;
        if let Number(basic, 8) = first {
            return time::midnight(basic / 10_000, basic / 100 % 100, basic % 100);
        }
        let (between, second) = (separator(text), part(text)?);
        if text.is_empty() {
            return match (first, between, second) {
                (Month(month), _, Number(year, 4))
                | (Number(year, 4), _, Month(month))
                | (Number(month, ..=2), b"/", Number(year, 4)) => time::midnight(year, month, 1),
                _ => None,
            };
        }
        let is_even = separator(text) == between && matches!(between, b"/" | b"." | b"-");
        let third = part(text)?;
        let year = match third {
            Number(year, 4) => Some(year),
            // In `Mar 1 12:30`, 12 is no year.
            Number(year, 2) if self.has_short_years && !text.starts_with(b":") => {
                Some(year + if year < 69 { 2000 } else { 1900 })
            }
            _ => None,
        };
        match (first, second, third) {
            (Number(year, 4), Month(month), Number(day, ..=2)) => time::midnight(year, month, day),
            (Number(day, ..=2), Month(month), _) | (Month(month), Number(day, ..=2), _) => {
                time::midnight(year?, month, day)
            }
            _ if !is_even => None,
            (Number(year, 4), Number(month, ..=2), Number(day, ..=2)) => {
                time::midnight(year, month, day)
            }
            // 24-03-15 is as likely to start with its year.
            (_, _, Number(_, 2)) if between == b"-" => None,
            (Number(first, ..=2), Number(second, ..=2), _) => match self.order {
                Some(Order::Day) => time::midnight(year?, second, first),
                Some(Order::Month) => time::midnight(year?, first, second),
                None => time::midnight(year?, first, second).filter(|_| first == second),
            },
            _ => None,
        }
    }
}

/// What a cell means with the day first, and with the month first.
pub(super) fn readings(cell: &[u8]) -> [Option<f64>; 2] {
    [Order::Day, Order::Month]
        .map(|order| Dates { order: Some(order), has_short_years: true }.parse(cell))
}

pub(super) fn is_date(cell: &[u8]) -> bool {
    readings(cell) != [None; 2]
}

/// The order of a date that can have only one, as 31/12/2024 does.
pub(super) fn order(cell: &[u8]) -> Option<Order> {
    match readings(cell) {
        [Some(_), None] => Some(Order::Day),
        [None, Some(_)] => Some(Order::Month),
        _ => None,
    }
}

/// Reads a cell by a strftime `format`. What that leaves out is taken from 1970-01-01 00:00 UTC.
pub(super) fn formatted(format: &str, cell: &[u8]) -> Result<f64, String> {
    let mut parts = BrokenDownTime::parse(format, cell).map_err(|error| error.to_string())?;
    if parts.iana_time_zone().is_some() && parts.offset().is_none() {
        return Err("a zone must be given as an offset".into());
    }
    seconds(&mut parts).map_err(|error| error.to_string())
}

fn seconds(parts: &mut BrokenDownTime) -> Result<f64, jiff::Error> {
    let week = parts.iso_week().or(parts.monday_based_week()).or(parts.sunday_based_week());
    parts.set_year(parts.year().or(parts.iso_week_year().is_none().then_some(1970)))?;
    if week.is_some() {
        parts.set_weekday(parts.weekday().or(Some(jiff::civil::Weekday::Monday)));
    } else if parts.day_of_year().is_none() {
        parts.set_month(parts.month().or(Some(1)))?;
        parts.set_day(parts.day().or(Some(1)))?;
    }
    parts.set_offset(parts.offset().or(Some(jiff::tz::Offset::UTC)));
    let instant = parts.timestamp().map_or_else(|| parts.to_timestamp(), Ok)?;
    Ok(instant.as_second() as f64 + f64::from(instant.subsec_nanosecond()) / 1e9)
}

/// Whether `format` would write a cell just so. `%Y` reads 12, but writes 0012.
pub(super) fn is_written_by(format: &str, cell: &[u8]) -> bool {
    let written = BrokenDownTime::parse(format, cell).and_then(|parts| parts.to_string(format));
    written.is_ok_and(|written| written.as_bytes() == cell)
}

/// Takes ISO 8601's 2024-W13-7 or 2024-091 from the start of `text`.
fn week_or_ordinal(text: &mut &[u8]) -> Option<i64> {
    let length = text.iter().take(11).take_while(|byte| !b"T ".contains(byte)).count();
    let format = match text[..length] {
        [_, _, _, _, b'-', b'W', _, _, b'-', _] => "%G-W%V-%u",
        [_, _, _, _, b'-', b'W', _, _] => "%G-W%V",
        [_, _, _, _, b'W', _, _, _] => "%GW%V%u",
        [_, _, _, _, b'-', b'0'..=b'3', b'0'..=b'9', _] => "%Y-%j",
        _ => return None,
    };
    let midnight = formatted(format, &text[..length]).ok().filter(|_| text[0].is_ascii_digit())?;
    *text = &text[length..];
    Some(midnight as i64)
}

fn part(text: &mut &[u8]) -> Option<Part> {
    let before = text.len();
    let Some(number) = digits(text, 1, 8) else { return name(text, MONTHS).map(Part::Month) };
    let length = before - text.len();
    if let [b's', b't', rest @ ..] | [b'n' | b'r', b'd', rest @ ..] | [b't', b'h', rest @ ..] =
        *text
    {
        *text = rest;
    }
    Some(Part::Number(number, length))
}

/// Takes three letters or more of one of the `names`, and gives its number from 1.
fn name(text: &mut &[u8], names: &str) -> Option<i64> {
    let (word, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_alphabetic()).count());
    let starts = |name: &str| {
        name.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let index = (word.len() >= 3).then(|| names.split(' ').position(starts))??;
    *text = rest;
    Some(index as i64 + 1)
}

/// Takes what stands between two parts, which may be nothing, as in 01MAR2024.
fn separator<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let whole = *text;
    one_of(text, b"-/.");
    if text.starts_with(b", ") {
        one_of(text, b",");
    }
    *text = text.trim_ascii_start();
    &whole[..whole.len() - text.len()]
}
