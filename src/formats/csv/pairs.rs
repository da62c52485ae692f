//! The fastest path: rows of just an x and a y. It must agree with the others.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x16, u32x8, u64x4};

use super::decimal::leading_number;

/// With no more digits than this, a number and its power of ten are exact as floats, so their
/// quotient is rounded rightly.
const MOST_DIGITS: usize = 15;
/// The powers of ten, and their negatives.
static DIVISORS: [[f64; 16]; 2] = {
    let (mut divisors, mut power) = ([[1.0; 16], [-1.0; 16]], 1);
    while power < 16 {
        divisors[0][power] = 10.0 * divisors[0][power - 1];
        divisors[1][power] = -divisors[0][power];
        power += 1;
    }
    divisors
};
/// Stands for a leading zero in [`SOURCES`].
const NONE: u8 = 0x80;

/// By the digits before a point and after it, where each of sixteen digits comes from.
static SOURCES: [[[u8; 16]; 16]; 16] = {
    let (mut sources, mut entry) = ([[[NONE; 16]; 16]; 16], 0);
    while entry < 16 * 16 * 16 {
        let (before, after, digit) = (entry / 256, entry / 16 % 16, entry % 16);
        if before + after <= MOST_DIGITS && digit < before + after {
            sources[before][after][16 - before - after + digit] =
                digit as u8 + (digit >= before) as u8;
        }
        entry += 1;
    }
    sources
};

/// Reads as many such rows as `text` starts with, and returns what follows them. Each row's end is
/// found first, so that the processor can start on the next before it has read this one's numbers.
#[inline(always)]
pub(super) fn plain_pairs<'a, S: Simd>(
    simd: S,
    mut text: &'a [u8],
    delimiter: u8,
    vertices: &mut Vec<[f64; 2]>,
) -> &'a [u8] {
    while let Some(row) = text.first_chunk::<128>() {
        let Some((pair, end)) =
            short_pair(simd, row, delimiter).or_else(|| any_pair(row, delimiter))
        else {
            break;
        };
        vertices.push(pair);
        text = &text[end + 1..];
    }
    text
}

/// A row's numbers, and where its line feed is.
#[inline(never)]
fn any_pair(row: &[u8; 128], delimiter: u8) -> Option<([f64; 2], usize)> {
    let (x, first) = leading_number(row)?;
    let rest = row[first..].strip_prefix(&[delimiter])?;
    let (y, second) = leading_number(rest)?;
    let end = first + 1 + second + usize::from(rest.get(second) == Some(&b'\r'));
    (row.get(end) == Some(&b'\n')).then_some(([x, y], end))
}

/// As [`any_pair`], for plain decimals in a row that fits one vector.
#[inline(always)]
fn short_pair<S: Simd>(simd: S, row: &[u8; 128], delimiter: u8) -> Option<([f64; 2], usize)> {
    let bytes = u8x32::from_slice(simd, &row[..32]);
    let end @ 1..32 = bytes.simd_eq(b'\n').to_bitmask().trailing_zeros() as usize else {
        return None;
    };
    let length = end - usize::from(row[end - 1] == b'\r');
    let middle = bytes.simd_eq(delimiter).to_bitmask().trailing_zeros() as usize;
    if middle >= length {
        return None;
    }
    let points = bytes.simd_eq(b'.').to_bitmask();
    let (x, y) = (Field::new(row, points, 0, middle), Field::new(row, points, middle + 1, length));
    let others = (bytes - b'0').simd_gt(9).to_bitmask() & !(x.marks | y.marks);
    if !(x.is_short() && y.is_short() && others & ((1 << length) - 1) == 0) {
        return None;
    }
    let sources = x.sources(simd).combine(y.sources(simd));
    let text = u8x16::from_slice(simd, &row[..16])
        .combine(u8x16::from_slice(simd, &row[middle + 1..][..16]));
    // A minus sign becomes a leading zero.
    let digits = (text.max(b'0') - b'0').swizzle_dyn_within_blocks(sources);
    let digits = sources.simd_eq(NONE).select(u8x32::splat(simd, 0), digits);
    // Each step joins neighbours.
    let twos = (digits.bitcast::<u16x16<S>>() * (10 << 8 | 1)) >> 8;
    let fours = (twos.bitcast::<u32x8<S>>() * (100 << 16 | 1)) >> 16;
    let eights = (fours * 10_000).bitcast::<u64x4<S>>() + (fours.bitcast::<u64x4<S>>() >> 32);
    let [a, b, c, d] = eights.to_array();
    Some(([x.value(a as u32, b as u32), y.value(c as u32, d as u32)], end))
}

/// What may be a decimal with no exponent.
struct Field {
    /// 1 for a minus sign.
    sign: usize,
    /// The bytes on either side of its point.
    before: usize,
    after: usize,
    /// A bit for its sign, its point and the byte that ends it, at their places in the row.
    marks: u64,
}

impl Field {
    #[inline(always)]
    fn new(row: &[u8; 128], points: u64, start: usize, end: usize) -> Self {
        let sign = usize::from(row[start] == b'-');
        let before = ((points | 1 << end) >> start).trailing_zeros() as usize;
        let after = (end - start - before).max(1) - 1;
        Self { sign, before, after, marks: (sign as u64 | 1 << before) << start | 1 << end }
    }

    #[inline(always)]
    fn is_short(&self) -> bool {
        self.before > self.sign && self.before + self.after <= MOST_DIGITS
    }

    #[inline(always)]
    fn sources<S: Simd>(&self, simd: S) -> u8x16<S> {
        u8x16::load_array_ref(simd, &SOURCES[self.before % 16][self.after % 16])
    }

    /// Signs are often random, so a branch on them would be mispredicted.
    #[inline(always)]
    fn value(&self, high: u32, low: u32) -> f64 {
        let digits = i64::from(high) * 100_000_000 + i64::from(low);
        digits as f64 / DIVISORS[self.sign][self.after % 16]
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use proptest::prelude::*;

    use super::*;
    use crate::raster::cpu::vector::levels;

    type Found = Option<([u64; 2], usize)>;

    /// What each instruction set makes of a row, and what the general parser does.
    fn read(row: &str) -> (Vec<Found>, Found) {
        let text = format!("{row}\n{}", "7;.".repeat(43));
        let text = text.as_bytes().first_chunk().unwrap();
        let bits = |(pair, end): ([f64; 2], usize)| (pair.map(f64::to_bits), end);
        let short = |level| dispatch!(level, simd => short_pair(simd, text, b';')).map(bits);
        (levels().into_iter().map(short).collect(), any_pair(text, b';').map(bits))
    }

    proptest! {
        #[test]
        fn short_pairs_are_taken_and_equal_the_standard_library(
            x in "-?([0-9]{1,14}|[0-9]\\.[0-9]{0,13}|[0-9]{1,7}\\.[0-9]{0,7})|[0-9]{15}",
            y in "-?([0-9]{1,12}|[0-9]{1,5}\\.[0-9]{0,6})",
            is_swapped: bool,
            end in "\r?",
        ) {
            let numbers = if is_swapped { [y, x] } else { [x, y] };
            let row = numbers.join(";") + &end;
            let expected = numbers.map(|number| number.parse::<f64>().unwrap().to_bits());
            for found in read(&row).0 {
                prop_assert_eq!(found, Some((expected, row.len())));
            }
        }

        #[test]
        fn anything_else_is_left_or_read_as_the_general_parser_does(
            row in "(-?[0-9]{0,12}[-+./:e]?[0-9]{0,6}(;|;|;|;|\\.|é|\r|)){2}",
        ) {
            let (short, general) = read(&row);
            prop_assert!(short.into_iter().all(|found| found.is_none() || found == general));
        }
    }
}
