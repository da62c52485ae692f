//! A column that is drawn: how its values are written, and why a cell is not one of them.
//!
//! A column starts with what the first rows show. A cell that needs more to be known, such as
//! `01/02/2024`, stops the pass. The column then [learns](Column::learn), and the pass starts again.

use super::amount::{self, Amount};
use super::cell::{Notation, is_number, to_text};
use super::date::{self, Dates};
use super::marks::{Evidence, is_open};
use crate::error::Result;

/// Shows a column's cells, a block at a time from the top, until it is told that they are enough.
pub(super) type Survey<'a> = dyn Fn(&mut dyn FnMut(&[&[u8]]) -> bool) -> Result<()> + 'a;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub index: usize,
    /// What messages call it.
    pub title: String,
    pub notation: Notation,
    /// The strftime format of its dates, which takes the notation's place.
    pub format: Option<String>,
    /// The one percent or currency sign that its numbers may have, or empty.
    pub sign: Vec<u8>,
    /// Whether `false` and `true` are 0 and 1, which they are only for a value.
    pub takes_booleans: bool,
}

impl Column {
    pub fn parse(&self, cell: &[u8]) -> Option<f64> {
        if let Some(format) = &self.format {
            return date::formatted(format, cell).ok();
        }
        let amount = if self.sign.is_empty() { None } else { Amount::of(cell) };
        let Some(Amount { sign, digits, is_negative }) = amount else {
            let is_cell = |word: &[u8]| self.takes_booleans && cell.eq_ignore_ascii_case(word);
            let boolean = || is_cell(b"true").then_some(1.0).or(is_cell(b"false").then_some(0.0));
            return self.notation.parse(cell).or_else(boolean);
        };
        // 1.200 € is often more than a thousand.
        if sign != self.sign || self.notation == Notation::Plain && is_open(digits) {
            return None;
        }
        self.notation.parse(digits).map(|size| if is_negative { -size } else { size })
    }

    /// Whether its cells are bare numbers with a decimal point, which the fast paths can read.
    pub fn is_plain(&self) -> bool {
        matches!(self.notation, Notation::Plain | Notation::Point)
            && self.format.is_none()
            && self.sign.is_empty()
    }

    /// Whether a cell may be a fraction among percentages, as 0.5 is beside 50%.
    pub fn lacks_percent(&self, cell: &[u8]) -> bool {
        self.sign == b"%" && self.notation.parse(cell).is_some_and(|value| value != 0.0)
    }

    /// Settles the decimal mark, if `evidence` allows. `cell` is a number that reads both ways.
    /// A guess gives a warning.
    pub fn weigh(
        &mut self,
        evidence: &Evidence,
        cell: &[u8],
        has_semicolons: bool,
    ) -> Option<String> {
        let verdict = evidence.verdict(has_semicolons, &self.sign)?;
        self.notation = match (evidence.open_mark?, verdict.is_thousands) {
            (b'.', false) if self.sign.is_empty() => Notation::Plain,
            (b'.', false) | (b',', true) => Notation::Point,
            _ => Notation::Comma,
        };
        let took = if verdict.is_thousands { "thousands" } else { "decimals" };
        let doubt = format!("may have decimals or thousands; took {took}, unless `decimal` is set");
        verdict.is_guess.then(|| self.about(cell, &doubt))
    }

    /// Takes a step toward reading `cell`, if there is one to take. A guess gives a warning.
    pub fn learn(
        &mut self,
        cell: &[u8],
        has_semicolons: bool,
        survey: &Survey<'_>,
    ) -> Result<Option<String>> {
        let number = amount::digits(cell);
        let is_number = is_number(number);
        match (&mut self.notation, Amount::of(cell)) {
            _ if self.format.is_some() => {}
            (Notation::Date(dates), _) if date::is_date(cell) => {
                let in_full =
                    Dates { order: date::order(cell).or(Some(date::Order::Day)), ..*dates };
                if !dates.has_short_years && in_full.parse(cell).is_none() {
                    dates.has_short_years = true;
                    let doubt = "may end in a year of two digits; took one from 1969 to 2068, \
                        unless `--date-format` is given";
                    return Ok(Some(self.about(cell, doubt)));
                }
                survey(&mut |cells| {
                    dates.order =
                        dates.order.or_else(|| cells.iter().find_map(|it| date::order(it)));
                    dates.order.is_some()
                })?;
            }
            (Notation::Date(_) | Notation::Clock, _) => {}
            (_, Some(amount)) if is_number && self.sign.is_empty() => {
                self.sign = amount.sign.into()
            }
            (Notation::Plain, _) if is_number => {
                let mut evidence = Evidence::default();
                survey(&mut |cells| {
                    cells.iter().for_each(|cell| evidence.note(cell));
                    evidence.is_enough()
                })?;
                // One slip must not make thousands of all the bare decimals above it.
                let has_decimals = evidence.open_mark == Some(b'.') && self.sign.is_empty();
                match evidence.proof {
                    Some(Notation::Comma) if has_decimals => {}
                    Some(notation) => self.notation = notation,
                    None => return Ok(self.weigh(&evidence, cell, has_semicolons)),
                }
            }
            _ => {}
        }
        Ok(None)
    }

    /// Why a cell cannot be read.
    pub fn misfit(&self, cell: &[u8]) -> String {
        if let Some(Err(cause)) = self.format.as_ref().map(|it| date::formatted(it, cell)) {
            let format = self.format.as_deref().unwrap_or_default();
            return self.about(cell, &format!("does not fit the date format `{format}`: {cause}"));
        }
        let number = amount::digits(cell);
        let is_number = is_number(number);
        let cause = match self.notation {
            Notation::Date(Dates { order: None, .. }) if date::is_date(cell) => {
                "may have the day or the month first; write ISO dates, \
                or give `--date-format`, such as %d/%m/%Y or %m/%d/%Y"
            }
            Notation::Date(_) if date::is_date(cell) => {
                "has its day and month in another order than the other rows"
            }
            Notation::Date(_) => {
                "is not an ISO date such as 2024-03-31, or one such as 31 Mar 2024; \
                for other forms give `--date-format`"
            }
            Notation::Clock => "is not a time such as 14:30:00",
            _ if !is_number && (date::is_date(cell) || Notation::Clock.parse(cell).is_some()) => {
                "is a time, but the rows above have numbers"
            }
            _ if !is_number => {
                "is not a number or a date such as 2024-03-31; \
                for dates in other forms give `--date-format`"
            }
            _ if Amount::of(cell).is_some_and(|amount| amount.sign != self.sign) => {
                "has another percent or currency sign than the rows above"
            }
            Notation::Plain if is_open(number) => {
                "may have decimals or thousands; set `decimal` to `,` or `.`"
            }
            _ => "has another decimal mark than the rows above; mend it, or set `decimal`",
        };
        self.about(cell, cause)
    }

    pub fn about(&self, cell: &[u8], remark: &str) -> String {
        format!("`{:.40}` in {} {remark}", to_text(cell), self.title)
    }
}
