//! Whether the comma or the point in a column's numbers is the decimal mark.

use super::amount;
use super::cell::Notation::{self, Comma, Point};

/// What the numbers of a column show.
#[derive(Default)]
pub(super) struct Evidence {
    /// The notation of the first number that reads one way only, as 1,5 does.
    pub proof: Option<Notation>,
    /// The mark in the first number that reads both ways, as 1,234 and 1.234 do.
    pub open_mark: Option<u8>,
    /// Whether such a number ends in 0. What writes 560 with no decimals would leave that off.
    ends_in_zero: bool,
    /// The most digits in a number with no mark. More than three show that thousands get none.
    bare_digits: usize,
    has_short_number: bool,
}

/// How to read numbers that read both ways.
pub(super) struct Verdict {
    pub is_thousands: bool,
    pub is_guess: bool,
}

impl Evidence {
    pub fn note(&mut self, cell: &[u8]) {
        let number = amount::digits(cell);
        match (Point.parse(number), Comma.parse(number)) {
            (Some(_), None) => self.proof = self.proof.or(Some(Point)),
            (None, Some(_)) => self.proof = self.proof.or(Some(Comma)),
            (point, comma) if point != comma => {
                self.open_mark.get_or_insert(if number.contains(&b',') { b',' } else { b'.' });
                self.ends_in_zero |= number.ends_with(b"0");
            }
            (Some(_), _) => {
                let digits = number.iter().filter(|byte| byte.is_ascii_digit()).count();
                self.bare_digits = self.bare_digits.max(digits);
                self.has_short_number |= digits <= 3;
            }
            (None, _) => {}
        }
    }

    /// Whether more rows are unlikely to change the verdict.
    pub fn is_enough(&self) -> bool {
        self.proof.is_some() || self.open_mark.is_some() && self.has_short_number
    }

    /// What the open mark stands for, if anything speaks for either meaning. `sign` is the
    /// column's percent or currency sign, or empty.
    pub fn verdict(&self, has_semicolons: bool, sign: &[u8]) -> Option<Verdict> {
        let sure = |is_thousands| Some(Verdict { is_thousands, is_guess: false });
        let guess = |is_thousands| Some(Verdict { is_thousands, is_guess: true });
        let has_comma = self.open_mark? == b',';
        let is_like_thousands = self.bare_digits == 3 && self.ends_in_zero;
        let is_money = !matches!(sign, b"" | b"%");
        if has_comma && matches!(sign, b"$" | b"\xc2\xa3" | b"\xa3") {
            // Dollars and pounds.
            sure(true)
        } else if has_semicolons || is_money && !has_comma {
            // Semicolons part the cells where the comma is taken, as the decimal mark.
            guess(is_like_thousands)
        } else if !has_comma {
            Some(Verdict { is_thousands: false, is_guess: is_like_thousands })
        } else if !self.has_short_number {
            None
        } else if self.bare_digits == 3 || self.bare_digits < 3 && self.ends_in_zero {
            sure(true)
        } else {
            guess(true)
        }
    }
}

/// Whether a number has two values, by which mark is the decimal one.
pub(super) fn is_open(number: &[u8]) -> bool {
    matches!((Point.parse(number), Comma.parse(number)), (Some(one), Some(other)) if one != other)
}
