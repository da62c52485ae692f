//! Round numbers along an axis.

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
