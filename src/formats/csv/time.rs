//! ISO 8601's usual dates, and times of day, as seconds.

/// Seconds since 1970 for a date with or without a time. With no zone, it is UTC.
pub(super) fn date(mut text: &[u8]) -> Option<f64> {
    let text = &mut text;
    let year = digits(text, 4, 4)?;
    let separator = one_of(text, b"-/")?;
    let before_month = text.len();
    let month = digits(text, 1, 2)?;
    let is_month_alone = text.is_empty() && separator == b'-' && before_month == 2;
    let day =
        if is_month_alone { 1 } else { one_of(text, &[separator]).and(digits(text, 1, 2))? };
    let midnight = midnight(year, month, day)?;
    if text.is_empty() {
        return Some(midnight as f64);
    }
    one_of(text, b"Tt ")?;
    time_after(midnight, text)
}

/// Seconds since midnight for a time of day.
pub(super) fn clock(mut text: &[u8]) -> Option<f64> {
    time_after(0, &mut text)
}

/// The start of a day, if there is such a day.
pub(super) fn midnight(year: i64, month: i64, day: i64) -> Option<i64> {
    let is_day = (1..=12).contains(&month) && day > 0;
    let days = Some(days(year, month, day)).filter(|&it| is_day && it < days(year, month + 1, 1));
    Some(days? * 86_400)
}

/// A time that may have AM or PM.
pub(super) fn on_any_clock(midnight: i64, mut text: &[u8]) -> Option<f64> {
    let hour = digits(&mut &*text, 1, 2)?;
    let is_half = |pair: &[u8]| matches!(pair, [b'a' | b'A' | b'p' | b'P', b'm' | b'M']);
    let Some(at) = text.windows(2).position(is_half) else {
        return time_after(midnight, &mut text);
    };
    let time = text[..at].trim_ascii_end();
    let time = time.strip_suffix("\u{202f}".as_bytes()).unwrap_or(time);
    let minutes: &[u8] = if time.len() <= 2 { b":00" } else { b"" };
    // The hours of each half run 12, 1, 2.
    let shift = hour % 12 - hour + if text[at] | 0x20 == b'p' { 12 } else { 0 };
    let plain = [time, minutes, &text[at + 2..]].concat();
    time_after(midnight + shift * 3600, &mut &plain[..]).filter(|_| (1..=12).contains(&hour))
}

/// What follows ISO 8601's `T`, which may lack colons: 14, 1430, 143005.25Z.
pub(super) fn after_t(midnight: i64, text: &[u8]) -> Option<f64> {
    let (time, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    let plain = match time.len() {
        _ if rest.starts_with(b":") => return on_any_clock(midnight, text),
        2 => [time, b":00", rest].concat(),
        4 => [&time[..2], b":", &time[2..], rest].concat(),
        6 => [&time[..2], b":", &time[2..4], b":", &time[4..], rest].concat(),
        _ => return None,
    };
    time_after(midnight, &mut &plain[..])
}

fn time_after(midnight: i64, text: &mut &[u8]) -> Option<f64> {
    let hour = digits(text, 1, 2).filter(|&hour| hour <= 24)?;
    one_of(text, b":")?;
    let minute = digits(text, 2, 2).filter(|&minute| minute < 60)?;
    let (mut second, mut fraction) = (0, 0.0);
    if one_of(text, b":").is_some() {
        second = digits(text, 2, 2).filter(|&second| second <= 60)?;
        if one_of(text, b".,").is_some() {
            let before = text.len();
            fraction =
                digits(text, 1, 15)? as f64 / 10_i64.pow((before - text.len()) as u32) as f64;
        }
    }
    let whole = midnight + hour * 3600 + minute * 60 + second - zone(text.trim_ascii_start())?;
    Some(whole as f64 + fraction)
}

/// Seconds east of UTC.
fn zone(mut text: &[u8]) -> Option<i64> {
    if matches!(text, b"" | b"Z" | b"z" | b"UTC" | b"GMT") {
        return Some(0);
    }
    let text = &mut text;
    let sign = if one_of(text, b"+-")? == b'-' { -1 } else { 1 };
    let hours = digits(text, 2, 2).filter(|&hours| hours < 24)?;
    let has_minutes = one_of(text, b":").is_some() || !text.is_empty();
    let minutes =
        if has_minutes { digits(text, 2, 2).filter(|&minutes| minutes < 60)? } else { 0 };
    text.is_empty().then_some(sign * (hours * 3600 + minutes * 60))
}

/// Days since 1970. Counting years from March puts the leap day last, and allows a month 13.
fn days(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469
}

pub(super) fn digits(text: &mut &[u8], fewest: usize, most: usize) -> Option<i64> {
    let count = text.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
    let digits = text.split_off(..count).filter(|_| count >= fewest)?;
    Some(digits.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')))
}

pub(super) fn one_of(text: &mut &[u8], choices: &[u8]) -> Option<u8> {
    text.first().filter(|byte| choices.contains(byte))?;
    text.split_off_first().copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are those of `date -u -d TEXT +%s`.
    #[test]
    fn dates_are_unix_times() {
        for (text, seconds) in [
            ("1970-01-01", 0.0),
            ("1900-03-01", -2_203_891_200.0),
            ("2000/2/29", 951_782_400.0),
            ("2024-12", 1_733_011_200.0),
            ("2024-12-31 23:59", 1_735_689_540.0),
            ("2024-03-10T02:30:15.25Z", 1_710_037_815.25),
            ("2024-03-10T02:30:15-0530", 1_710_057_615.0),
            ("2024-03-10 02:30:15+01", 1_710_034_215.0),
        ] {
            assert_eq!(date(text.as_bytes()), Some(seconds), "{text}");
        }
        for text in ["1900-02-29", "2024-13-01", "2024-04-31", "01/02/2024", "2024-01-01 1:00 PM"] {
            assert_eq!(date(text.as_bytes()), None, "{text}");
        }
    }
}
