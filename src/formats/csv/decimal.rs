//! Short plain decimals such as `-12.375`, read eight bytes at a time.

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const POWERS: [f64; 8] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

/// The finite number at the start of `text`, and its length.
#[inline(always)]
pub(super) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    if let Some(start) = text.first_chunk()
        && let Some(found) = short(start)
    {
        return Some(found);
    }
    general(text)
}

#[inline(never)]
fn general(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial::<f64, _>(text).ok().filter(|(value, _)| value.is_finite())
}

/// Takes up to seven digits on each side of the point. They and the power of ten are exact as
/// floats, so their quotient is rounded rightly.
#[inline(always)]
fn short(text: &[u8; 32]) -> Option<(f64, usize)> {
    let is_negative = text[0] == b'-';
    let (whole, before) = digits_at(text, is_negative.into());
    let point = usize::from(is_negative) + before;
    let (fraction, after, length) = if text[point] == b'.' {
        let (fraction, after) = digits_at(text, point + 1);
        (fraction, after, point + 1 + after)
    } else {
        (0, 0, point)
    };
    if before == 0 || before | after >= 8 || text[length] | 0x20 == b'e' {
        return None;
    }
    let whole = whole << (64 - 8 * before);
    let digits = match after {
        0 => value(whole),
        _ if before + after <= 8 => value(whole >> (8 * after) | fraction << (64 - 8 * after)),
        _ => value(whole) * POWERS[after] as i64 + value(fraction << (64 - 8 * after)),
    };
    // Signs are often random, so a branch on them would be mispredicted.
    let size = digits as f64 / POWERS[after];
    Some((f64::from_bits(size.to_bits() | u64::from(is_negative) << 63), length))
}

/// Eight bytes as the values of digits, and how many at their start are digits.
#[inline(always)]
fn digits_at(text: &[u8; 32], start: usize) -> (u64, usize) {
    let values = bytemuck::pod_read_unaligned::<u64>(&text[start..start + 8]).to_le() ^ ZEROS;
    let others = (values | values.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    (values, others.trailing_zeros() as usize / 8)
}

/// Eight digits' values as one number, the lowest byte first. Each step joins neighbours.
#[inline(always)]
fn value(digits: u64) -> i64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn bits(found: Option<(f64, usize)>) -> Option<(u64, usize)> {
        found.map(|(value, length)| (value.to_bits(), length))
    }

    proptest! {
        #[test]
        fn short_decimals_are_taken_and_equal_the_standard_library(
            number in "-?[0-9]{1,7}(\\.[0-9]{0,7})?", after in "[,;\t\n][0-9]",
        ) {
            let text = format!("{:32}", number.clone() + &after);
            let expected = Some((number.parse().unwrap(), number.len()));
            prop_assert_eq!(bits(short(text.as_bytes().first_chunk().unwrap())), bits(expected));
        }

        #[test]
        fn anything_else_is_read_as_the_general_parser_does(
            text in "[-+]?[0-9]{0,9}\\.?[0-9]{0,9}[-.:/eE,é¹0-9]{0,4}",
        ) {
            let text = format!("{text:32}");
            prop_assert_eq!(bits(leading_number(text.as_bytes())), bits(general(text.as_bytes())));
        }
    }
}
