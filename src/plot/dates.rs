//! Round dates and times along an axis. All are UTC.

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, ToSpan};

use super::ticks::ticks;

const DAY: f64 = 86_400.0;
const MONTH: f64 = 30.44 * DAY;
const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);
/// The steps that divide a day, in seconds.
const STEPS: [u32; 17] =
    [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];

pub(super) fn moment(seconds: f64) -> Option<DateTime> {
    EPOCH.checked_add(SignedDuration::try_from_secs_f64(seconds.floor()).ok()?).ok()
}

pub(crate) fn seconds(moment: DateTime) -> f64 {
    moment.duration_since(EPOCH).as_secs_f64()
}

/// Seconds since 1970 at least `spacing` apart within a range, with their labels. If they have
/// `dates`, a label has a second line wherever the day or the year is new.
pub(super) fn date_ticks(
    [from, to]: [f64; 2],
    spacing: f64,
    has_dates: bool,
) -> Vec<(f64, String)> {
    let (low, high) = (from.min(to), from.max(to));
    let (Some(first), Some(last)) = (moment(low), moment(high)) else {
        return ticks([from, to], spacing);
    };
    let step = STEPS.into_iter().map(f64::from).find(|&step| step >= spacing);
    let (values, formats): (Vec<f64>, _) = match step
        .or((!has_dates).then(|| (spacing / DAY).ceil() * DAY))
    {
        Some(_) if spacing <= 0.5 => {
            let fractions = ticks([low - low.floor(), high - low.floor()], spacing);
            (fractions.into_iter().map(|(value, _)| low.floor() + value).collect(), ["%T", "%F"])
        }
        Some(step) => {
            let steps = (low / step).ceil() as i64..=(high / step).floor() as i64;
            (
                steps.map(|index| index as f64 * step).collect(),
                [if step < 60.0 { "%T" } else { "%R" }, "%F"],
            )
        }
        None if spacing <= 14.0 * DAY => {
            let step = [1, 2, 4, 7, 14]
                .into_iter()
                .find(|&days| f64::from(days) * DAY >= spacing)
                .unwrap_or(14);
            let days = first.start_of_day().series(1.day()).take_while(|&day| day <= last);
            // The last of a month must leave room for the first of the next.
            let days = days.filter(|it| {
                (it.day() - 1) % step == 0 && it.day() + step - step / 7 <= it.days_in_month() + 1
            });
            (days.map(seconds).collect(), ["%-d %b", "%Y"])
        }
        None if spacing <= 6.0 * MONTH => {
            let step = [1, 2, 3, 6]
                .into_iter()
                .find(|&months| f64::from(months) * MONTH >= spacing)
                .unwrap_or(6);
            let months = first
                .start_of_day()
                .first_of_month()
                .series(1.month())
                .take_while(|&it| it <= last);
            (months.filter(|it| (it.month() - 1) % step == 0).map(seconds).collect(), ["%b", "%Y"])
        }
        None => {
            let years = ticks(
                [first.year(), last.year()].map(f64::from),
                (spacing / MONTH / 12.0).max(1.0),
            );
            let start =
                |(year, _): (f64, _)| DateTime::new(year.round() as i16, 1, 1, 0, 0, 0, 0).ok();
            (years.into_iter().filter_map(start).map(seconds).collect(), ["%Y", ""])
        }
    };
    let mut context = String::new();
    let label = |value: f64| {
        let (whole, fraction) = split(value, spacing);
        let [own, wider] = formats.map(|format| {
            moment(whole).map(|it| it.strftime(format).to_string()).unwrap_or_default()
        });
        let is_new = std::mem::replace(&mut context, wider.clone()) != wider && has_dates;
        (value, if is_new { format!("{own}{fraction}\n{wider}") } else { own + &fraction })
    };
    values.into_iter().filter(|value| (low..=high).contains(value)).map(label).collect()
}

/// Whole seconds, and the point and as many digits as tell a `step`.
pub(super) fn split(seconds: f64, step: f64) -> (f64, String) {
    let digits =
        if step > 0.5 { 0 } else { (-libm::log10(2.0 * step)).floor().min(8.0) as i32 + 1 };
    let parts = libm::exp10(digits.into());
    let fraction = ((seconds - seconds.floor()) * parts).round();
    let text = format!(".{:01$}", (fraction % parts) as u64, digits as usize);
    (seconds.floor() + (fraction / parts).floor(), if digits > 0 { text } else { String::new() })
}

#[test]
fn labels_say_the_year_or_the_day_where_it_is_new() {
    let labels = |length: f64, spacing: f64, has_dates: bool| {
        // From 2023-12-30 22:00.
        let all = date_ticks([1_703_973_600.0, 1_703_973_600.0 + length], spacing, has_dates);
        Vec::from_iter(all.into_iter().map(|(_, label)| label.replace('\n', "/"))).join(" ")
    };
    assert_eq!(labels(0.5, 0.15, true), "22:00:00.0/2023-12-30 22:00:00.2 22:00:00.4");
    assert_eq!(labels(4.0 * 3600.0, 4000.0, true), "22:00/2023-12-30 00:00/2023-12-31 02:00");
    assert_eq!(labels(40.0, 12.0, false), "22:00:00 22:00:15 22:00:30");
    assert_eq!(labels(3.0 * DAY, 0.6 * DAY, true), "31 Dec/2023 1 Jan/2024 2 Jan");
    assert_eq!(labels(35.0 * DAY, 6.0 * DAY, true), "1 Jan/2024 8 Jan 15 Jan 22 Jan 1 Feb");
    assert_eq!(labels(13.0 * MONTH, 4.0 * MONTH, true), "Jan/2024 Jul Jan/2025");
    assert_eq!(labels(150.0 * MONTH, 40.0 * MONTH, true), "2025 2030 2035");
}
