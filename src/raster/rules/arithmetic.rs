//! The two operations that have no vector instruction for integers.

/// The reference takes [`Integers`]. The CPU back end gets the same values from floats, in vectors.
pub(crate) trait Arithmetic {
    /// Rounded down, for a quotient from 0 to 2²⁰ and a divisor under 2³⁰.
    fn quotient(dividend: i32, divisor: i32) -> i32;
    /// Rounded down, for a value that is not negative.
    fn square_root(value: i32) -> i32;
}

pub(crate) struct Integers;

impl Arithmetic for Integers {
    #[inline(always)]
    fn quotient(dividend: i32, divisor: i32) -> i32 {
        debug_assert!(dividend >= 0 && divisor < 1 << 30 && dividend / divisor <= 1 << 20);
        dividend / divisor
    }

    /// A double holds the root well enough.
    #[inline(always)]
    fn square_root(value: i32) -> i32 {
        f64::from(value).sqrt() as i32
    }
}

/// The place of the highest bit. That of 0 is that of 1.
#[inline(always)]
pub(super) fn highest_bit(value: u32) -> u32 {
    31 - (value | 1).leading_zeros()
}
