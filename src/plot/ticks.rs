//! Round numbers along an axis.

use std::f64::consts::PI;

crate::names::named_enum! {
    /// What an axis of a [`Plot`](crate::Plot) is numbered in.
    pub enum Ticks as "kind of ticks" {
        /// Steps of 1, 2 or 5 times a power of ten.
        Decimal = "decimal",
        /// Multiples and fractions of π.
        Pi = "pi",
    }
}

/// Values at least `spacing` apart within `range`, by steps of 1, 2 or 5, with their labels.
pub(super) fn ticks([from, to]: [f64; 2], spacing: f64) -> Vec<(f64, String)> {
    let (low, high) = (from.min(to), from.max(to));
    let power = libm::floor(libm::log10(spacing)) as i32;
    let steps = [(1.0, power), (2.0, power), (5.0, power)].into_iter();
    let mut steps = steps.filter(|&(digit, power)| digit * libm::exp10(power.into()) >= spacing);
    let (digit, power) = steps.next().unwrap_or((1.0, power + 1));
    let step = digit * libm::exp10(power.into());
    let [first, last] = [(low / step - 1e-6).ceil(), (high / step + 1e-6).floor()];
    let magnitude = libm::floor(libm::log10(low.abs().max(high.abs()))) as i32;
    // Far from zero, a short step needs every digit anyway.
    let is_plain = (-4..7).contains(&magnitude) || (magnitude > 0 && power < 4);
    let label = |value: f64| match is_plain {
        _ if value == 0.0 => "0".into(),
        true => format!("{value:.0$}", (-power).max(0) as usize),
        false => format!("{value:.0$e}", (magnitude - power).max(0) as usize),
    };
    let values = (first as i64..=last as i64).map(|index| index as f64 * step);
    values.map(|value| (value, label(value).replace('-', "−"))).collect()
}

/// The same in multiples of π, or in its halves, quarters and so on.
pub(super) fn pi_ticks(range: [f64; 2], spacing: f64) -> Vec<(f64, String)> {
    let ([from, to], spacing) = (range.map(|end| end / PI), spacing / PI);
    let multiple = |factor: &str| match factor {
        "0" => "0".into(),
        "1" | "−1" => factor.replace('1', "π"),
        _ => format!("{factor}π"),
    };
    if !(1.0 / 128.0..=0.5).contains(&spacing) {
        let whole = ticks([from, to], if spacing > 0.5 { spacing.max(1.0) } else { spacing });
        return whole.into_iter().map(|(value, label)| (value * PI, multiple(&label))).collect();
    }
    let parts = 1_i64 << ((1.0 / spacing) as u32).ilog2();
    let [low, high] = [from.min(to), from.max(to)].map(|end| end * parts as f64);
    let tick = |index: i64| {
        let shared = index.trailing_zeros().min(parts.trailing_zeros());
        let above = multiple(&(index >> shared).to_string().replace('-', "−"));
        let label =
            if parts >> shared == 1 { above } else { format!("{above}/{}", parts >> shared) };
        (index as f64 * PI / parts as f64, label)
    };
    ((low - 1e-6).ceil() as i64..=(high + 1e-6).floor() as i64).map(tick).collect()
}

#[test]
fn multiples_of_pi_are_in_their_lowest_terms() {
    let labels = |range, spacing| {
        pi_ticks(range, spacing).into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(labels([-PI, 2.0 * PI], 1.0), "−π −π/2 0 π/2 π 3π/2 2π");
    assert_eq!(labels([2.5, 0.0], 0.5), "0 π/4 π/2 3π/4");
    assert_eq!(labels([-4.0, 7.0], 1.6), "−π 0 π 2π");
    assert_eq!(labels([0.0, 40.0], 12.0), "0 5π 10π");
    assert_eq!(labels([0.0, 0.02], 0.006), "0 0.002π 0.004π 0.006π");
    assert_eq!(pi_ticks([4.0, 5.0], 1.0), [(1.5 * PI, "3π/2".into())]);
}

#[test]
fn labels_are_round_and_distinct() {
    let labels = |range, spacing| {
        ticks(range, spacing).into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(labels([-0.3, 0.3], 0.09), "−0.3 −0.2 −0.1 0 0.1 0.2 0.3");
    assert_eq!(labels([45.0, 0.0], 11.0), "0 20 40");
    assert_eq!(labels([0.0, 1.2e9], 4e8), "0 5.0e8 1.0e9");
    assert_eq!(labels([1.7e9, 1.7e9 + 50.0], 40.0), "1700000000 1700000050");
    assert_eq!(labels([1000.0, 1000.01], 0.004), "1000.000 1000.005 1000.010");
}
