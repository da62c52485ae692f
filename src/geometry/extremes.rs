//! A curve's ends, and the points where its x or its y turns back.

use glam::DVec2;

pub(super) fn of_conic(
    [from, control, to]: [DVec2; 3],
    weight: f64,
) -> impl Iterator<Item = DVec2> {
    // The numerator of the derivative, by the quotient rule.
    let (chord, arm) = (to - from, (control - from) * weight);
    let turns = roots([chord * (weight - 1.0), chord - 2.0 * arm, arm]).map(move |t| {
        let shares = [(1.0 - t) * (1.0 - t), 2.0 * weight * t * (1.0 - t), t * t];
        (from * shares[0] + control * shares[1] + to * shares[2]) / shares.iter().sum::<f64>()
    });
    turns.chain([from, to])
}

pub(super) fn of_cubic([a, b, c, d]: [DVec2; 4]) -> impl Iterator<Item = DVec2> {
    let turns = roots([d - a + 3.0 * (b - c), 2.0 * (a - 2.0 * b + c), b - a]).map(move |t| {
        let [first, second, third] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
        first.lerp(second, t).lerp(second.lerp(third, t), t)
    });
    turns.chain([a, d])
}

/// Where a·t² + b·t + c is 0 along either axis, for t between 0 and 1.
fn roots([a, b, c]: [DVec2; 3]) -> impl Iterator<Item = f64> {
    let along = move |axis: usize| {
        // This form keeps its precision as a goes to 0. What has no root is not in the range.
        let (a, b, c) = (a[axis], b[axis], c[axis]);
        let q = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
        [q / a, c / q]
    };
    [0, 1].into_iter().flat_map(along).filter(|&t| t > 0.0 && t < 1.0)
}
