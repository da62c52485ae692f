//! Following a curve: the range that shows it, and the pieces that are drawn.

use glam::{DAffine2, DVec2};

use super::equation::{Equation, Runs};
use crate::geometry::budget::Budget;

/// A value beyond this counts as undefined, so that differences stay finite.
pub(super) const LARGEST: f64 = 1e150;
/// How many even steps a range is fitted from.
const SURVEY_STEPS: u32 = 2000;
/// The share of the domain over which a true peak hardly falls.
const BESIDE: f64 = 1e-9;
/// A step that is still long after being halved this often is a jump.
const HALVINGS: u32 = 28;
/// How many points may go into one even step, however wild the curve.
const POINTS_PER_STEP: u32 = 160;
/// What each of those points counts for in the budget, and each pixel of the curve's length.
const POINT_COST: f64 = 4.0;
const PIXEL_COST: f64 = 0.125;
/// Where curves are only counted, one step stands for this many.
const COUNTED_STEPS: u32 = 25;

pub(super) struct Curve {
    equation: Equation,
    /// Where the variable starts and ends.
    pub domain: [f64; 2],
    stack: Vec<f64>,
}

impl Curve {
    pub fn new(equation: Equation, domain: [f64; 2]) -> Self {
        Self { equation, domain, stack: Vec::new() }
    }

    pub fn variable(&self) -> Runs {
        self.equation.variable
    }

    pub fn has_value(&mut self) -> bool {
        self.survey().next().is_some()
    }

    /// The point at `share` of the way through the domain.
    fn at(&mut self, share: f64) -> Option<DVec2> {
        let variable = self.domain[0] * (1.0 - share) + self.domain[1] * share;
        let Equation { x, y, .. } = &self.equation;
        let point = DVec2::from([x, y].map(|part| part.at(variable, &mut self.stack)));
        point.abs().cmple(DVec2::splat(LARGEST)).all().then_some(point)
    }

    fn survey(&mut self) -> impl Iterator<Item = (f64, DVec2)> {
        let shares = (0..=SURVEY_STEPS).map(|step| f64::from(step) / f64::from(SURVEY_STEPS));
        shares.filter_map(|share| Some((share, self.at(share)?)))
    }

    /// The values on `axis` that are worth showing: all of them, but for those near a pole.
    pub fn range(&mut self, axis: usize) -> Option<[f64; 2]> {
        let mut samples: Vec<_> = self.survey().collect();
        samples.sort_by(|left, right| left.1[axis].total_cmp(&right.1[axis]));
        let (last, tail) = (samples.len().checked_sub(1)?, samples.len() / 20);
        let [low, high] = [tail, last - tail].map(|index| samples[index].1[axis]);
        Some([(0, low, -1.0), (last, high, 1.0)].map(|(index, usual, sign): (usize, f64, f64)| {
            let peak = self.peak(samples[index].0, |point| point[axis] * sign, high - low);
            peak.map_or(usual + sign * (high - low) / 4.0, |peak| peak * sign)
        }))
    }

    /// The greatest `height` near `share`, unless that is a pole: far above all just beside it.
    fn peak(&mut self, mut share: f64, height: impl Fn(DVec2) -> f64, scale: f64) -> Option<f64> {
        let mut best = height(self.at(share)?);
        let mut reach = 1.0 / f64::from(SURVEY_STEPS);
        for _ in 0..36 {
            reach /= 2.0;
            for near in [share - reach, share + reach].map(|near| near.clamp(0.0, 1.0)) {
                if let Some(value) = self.at(near).map(&height).filter(|&value| value > best) {
                    (share, best) = (near, value);
                }
            }
        }
        let beside =
            [share - BESIDE, share + BESIDE].into_iter().filter(|near| (0.0..=1.0).contains(near));
        let shoulder = beside.filter_map(|near| self.at(near)).map(height).reduce(f64::max)?;
        (best - shoulder <= 0.05 * scale + 1e-4 * shoulder.abs()).then_some(best)
    }

    /// The unbroken pieces that lie inside `frame` once `matrix` has made pixels of them.
    pub fn pieces(
        &mut self,
        matrix: DAffine2,
        frame: [DVec2; 2],
        budget: &Budget,
    ) -> Vec<Vec<DVec2>> {
        let across = (frame[1] - frame[0]).max_element();
        let steps = (across as u32).clamp(SURVEY_STEPS, 4 * SURVEY_STEPS);
        let mut tracer =
            Tracer { curve: self, matrix, frame, pieces: Vec::new(), points_left: 0, ink: 0.0 };
        let stride = if budget.is_only_counting() { COUNTED_STEPS } else { 1 };
        let share = |step: u32| f64::from(step) / f64::from(steps);
        let mut from = tracer.sample(0.0);
        for step in (1..=steps).step_by(stride as usize) {
            if stride > 1 {
                from = tracer.sample(share(step - 1));
            }
            let to = tracer.sample(share(step));
            (tracer.points_left, tracer.ink) = (POINTS_PER_STEP, 3.0 * across);
            tracer.follow(from, to, HALVINGS);
            from = to;
            let (points, length) =
                (f64::from(POINTS_PER_STEP - tracer.points_left), 3.0 * across - tracer.ink);
            let (points, stride) = (points.max(1.0), f64::from(stride));
            budget.spend_each(points * stride, POINT_COST + length * PIXEL_COST / points);
        }
        tracer.pieces
    }
}

type Probe = (f64, Option<DVec2>);

struct Tracer<'a> {
    curve: &'a mut Curve,
    matrix: DAffine2,
    frame: [DVec2; 2],
    pieces: Vec<Vec<DVec2>>,
    /// How many more points the current step may take.
    points_left: u32,
    /// How many more pixels it may draw. A step that has crossed the frame a few times is solid.
    ink: f64,
}

impl Tracer<'_> {
    fn sample(&mut self, share: f64) -> Probe {
        let pixel = self.curve.at(share).map(|point| self.matrix.transform_point2(point));
        (share, pixel.filter(|pixel| pixel.is_finite()))
    }

    /// Halves a step until its parts are straight. What never becomes so is left undrawn.
    fn follow(&mut self, from: Probe, to: Probe, halvings: u32) {
        if halvings == 0 || self.ink < 0.0 || (from.1.is_none() && to.1.is_none()) {
            return;
        }
        let middle = self.sample(from.0.midpoint(to.0));
        if let (Some(start), Some(between), Some(end)) = (from.1, middle.1, to.1) {
            let (low, high) = (start.min(between).min(end), start.max(between).max(end));
            if high.cmplt(self.frame[0]).any() || low.cmpgt(self.frame[1]).any() {
                return;
            }
            let (chord, sag) = (end - start, between - start.midpoint(end));
            let is_straight = sag.length() < chord.length() / 8.0
                && chord.perp_dot(sag).abs() < chord.length() / 16.0;
            if is_straight || (high - low).max_element() < 0.5 || self.points_left == 0 {
                return self.join(start, end);
            }
        }
        // Closer still to a hole such as 0/0, rounding would make a spike of it.
        if from.1.xor(to.1).zip(middle.1).is_some_and(|(end, near)| end.distance(near) < 0.02) {
            return;
        }
        if self.points_left > 0 {
            self.points_left -= 1;
            self.follow(from, middle, halvings - 1);
            self.follow(middle, to, halvings - 1);
        }
    }

    /// Adds what is inside the frame of a straight line, by Liang and Barsky's method.
    fn join(&mut self, start: DVec2, end: DVec2) {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for axis in (0..2).filter(|&axis| start[axis] != end[axis]) {
            let [a, b] = self.frame.map(|edge| (edge[axis] - start[axis]) / (end - start)[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        if enter > leave {
            return;
        }
        let [start, end] =
            [enter, leave].map(|share| start.lerp(end, share).clamp(self.frame[0], self.frame[1]));
        self.ink -= start.distance(end);
        match self.pieces.last_mut() {
            Some(piece) if piece.last().is_some_and(|last| last.distance(start) < 1e-6) => {
                // Points less than a pixel apart only slow the stroke down.
                if matches!(piece[..], [.., before, last] if before.distance(end).max(before.distance(last)) < 1.0)
                {
                    piece.pop();
                }
                piece.push(end);
            }
            _ => self.pieces.push(vec![start, end]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(text: &str) -> Curve {
        let equation = crate::plot::equation::parse(text, &crate::Limits::default()).unwrap();
        let domain = if equation.variable == Runs::AlongCurve { [0.0, 1.0] } else { [-5.0, 5.0] };
        Curve::new(equation, domain)
    }

    #[test]
    fn poles_do_not_wreck_the_range_and_peaks_stay_in_it() {
        for text in ["tan(x)", "1/x", "1/(x - 0.1234)", "1/x^2", "ln(x)", "1/sqrt(abs(x - 1))"] {
            let [low, high] = curve(text).range(1).unwrap();
            assert!(high - low > 1.0 && high - low < 40.0, "{text}: {low} to {high}");
        }
        for (text, top) in
            [("exp(3x)", 15_f64.exp()), ("exp(-9999(x - 0.001)^2)", 1.0), ("sqrt(x)", 5_f64.sqrt())]
        {
            assert!((curve(text).range(1).unwrap()[1] / top - 1.0).abs() < 1e-6, "{text}");
        }
    }

    #[test]
    fn a_pole_on_a_sample_is_still_a_pole() {
        for text in ["tan(x)", "1/sin(x)", "t, tan(t)"] {
            let turn = [0.0, std::f64::consts::TAU];
            let [low, high] = Curve { domain: turn, ..curve(text) }.range(1).unwrap();
            assert!(high - low > 1.0 && high - low < 60.0, "{text}: {low} to {high}");
        }
    }

    #[test]
    fn a_narrow_peak_keeps_its_tip_and_a_hole_grows_no_spike() {
        let heights = |text| {
            let frame = [-1.0, 1.0].map(|sign| DVec2::splat(400.0) * sign);
            let pieces = curve(text).pieces(
                DAffine2::from_scale(DVec2::new(10.0, 200.0)),
                frame,
                &Budget::unlimited(),
            );
            Vec::from_iter(
                pieces
                    .concat()
                    .into_iter()
                    .filter(|point| point.x.abs() < 1.0)
                    .map(|point| point.y),
            )
        };
        assert!(heights("1/(1+10000x^2)").iter().any(|&height| height > 199.0));
        let level = heights("(1-cos(x))/x^2");
        assert!(!level.is_empty() && level.iter().all(|height| (height - 100.0).abs() < 0.5));
    }

    #[test]
    fn a_curve_breaks_at_poles_jumps_and_gaps_alone() {
        let matrix = DAffine2::from_scale(DVec2::splat(60.0));
        let frame = [-1.0, 1.0].map(|sign| DVec2::new(300.0, 400.0) * sign);
        for (text, count) in [
            ("tan(x)", 5),
            ("1/x", 2),
            ("floor(x + 0.5)", 11),
            ("sqrt(x^2 - 1)", 2),
            ("atan(10000x)", 1),
            ("cbrt(x)", 1),
            ("abs(x)", 1),
            ("sin(200x)", 1),
            ("cos(7t), sin(7t)", 1),
        ] {
            assert_eq!(
                curve(text).pieces(matrix, frame, &Budget::unlimited()).len(),
                count,
                "{text}"
            );
        }
        let blur = curve("6sin(1000000x)").pieces(matrix, frame, &Budget::unlimited());
        assert!(blur.iter().map(Vec::len).sum::<usize>() < 100_000);
        let root = curve("sqrt(x - 0.0123)").pieces(matrix, frame, &Budget::unlimited());
        assert!(root[0][0].distance(DVec2::new(0.738, 0.0)) < 0.1, "{}", root[0][0]);
    }
}
