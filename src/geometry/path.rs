//! Outlines made of lines and curves.

use glam::{DAffine2, DMat2, DVec2};

use super::angle::sin_cos;
use super::extremes;

/// An outline made of lines and curves, in one piece or several.
///
/// Build one step by step, or parse SVG path text. The pen starts at the origin.
///
/// ```
/// # use rastrum::Path;
/// let built = Path::new().move_to([0.0, 0.0]).quad_to([5.0, 9.0], [10.0, 0.0]).close();
/// assert_eq!("M0 0 q5 9 10 0 z".parse::<Path>()?, built);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Path {
    pub(crate) steps: Vec<PathStep>,
}

/// One move of the pen. Its last point is where the pen ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PathStep {
    Move(DVec2),
    Line(DVec2),
    /// A quadratic curve whose control point has a weight: 1 for a parabola, less for an ellipse.
    Conic([DVec2; 2], f64),
    Cubic([DVec2; 3]),
    Close,
}

impl PathStep {
    pub fn points(&self) -> &[DVec2] {
        match self {
            Self::Move(point) | Self::Line(point) => std::slice::from_ref(point),
            Self::Conic(points, _) => points,
            Self::Cubic(points) => points,
            Self::Close => &[],
        }
    }

    pub fn points_mut(&mut self) -> &mut [DVec2] {
        match self {
            Self::Move(point) | Self::Line(point) => std::slice::from_mut(point),
            Self::Conic(points, _) => points,
            Self::Cubic(points) => points,
            Self::Close => &mut [],
        }
    }
}

impl Path {
    /// An empty path.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a new piece at `point`.
    pub fn move_to(self, point: [f64; 2]) -> Self {
        self.then(PathStep::Move(point.into()))
    }

    /// Adds a straight line.
    pub fn line_to(self, end: [f64; 2]) -> Self {
        self.then(PathStep::Line(end.into()))
    }

    /// Adds a quadratic Bézier curve.
    pub fn quad_to(self, control: [f64; 2], end: [f64; 2]) -> Self {
        self.then(PathStep::Conic([control.into(), end.into()], 1.0))
    }

    /// Adds a cubic Bézier curve.
    pub fn curve_to(self, first: [f64; 2], second: [f64; 2], end: [f64; 2]) -> Self {
        self.then(PathStep::Cubic([first, second, end].map(DVec2::from)))
    }

    /// Adds an arc of an ellipse, as SVG's `A` does. The ellipse has these `radii`, or larger ones
    /// if they could not reach `end`, and is turned by `rotation` degrees. Of its four arcs to `end`,
    /// this is a `large` one or not, and has a `positive` sweep, from +x toward +y, or not.
    ///
    /// ```
    /// let half = rastrum::Path::new().arc_to([5.0, 5.0], 0.0, false, true, [10.0, 0.0]);
    /// let [[_, top], [right, _]] = half.bounds().unwrap();
    /// assert_eq!([top, right], [-5.0, 10.0]);
    /// ```
    pub fn arc_to(
        mut self,
        radii: [f64; 2],
        rotation: f64,
        large: bool,
        positive: bool,
        end: [f64; 2],
    ) -> Self {
        let ends = [self.position(), end.into()];
        self.steps.extend(endpoint_arc(ends, radii.into(), rotation, large, positive));
        self
    }

    /// Joins the piece's end to its start, and leaves the pen there.
    pub fn close(self) -> Self {
        self.then(PathStep::Close)
    }

    /// The least and the greatest x and y on its lines and curves, if it has any. Control points
    /// and strokes do not count.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        let (mut start, mut from, mut points) = (DVec2::ZERO, DVec2::ZERO, Vec::new());
        for step in &self.steps {
            let to = step.points().last().copied().unwrap_or(start);
            match *step {
                PathStep::Move(_) => start = to,
                PathStep::Line(_) | PathStep::Close => points.extend([from, to]),
                PathStep::Conic([control, _], weight) => {
                    points.extend(extremes::of_conic([from, control, to], weight));
                }
                PathStep::Cubic([first, second, _]) => {
                    points.extend(extremes::of_cubic([from, first, second, to]));
                }
            }
            from = to;
        }
        let [least, most] =
            [DVec2::min, DVec2::max].map(|keep| points.iter().copied().reduce(keep));
        Some([least?.into(), most?.into()])
    }

    /// Where the pen is.
    fn position(&self) -> DVec2 {
        let is_closed = self.steps.last() == Some(&PathStep::Close);
        let last = self.steps.iter().rfind(|step| !is_closed || matches!(step, PathStep::Move(_)));
        last.and_then(|step| step.points().last().copied()).unwrap_or_default()
    }

    fn then(mut self, step: PathStep) -> Self {
        self.steps.push(step);
        self
    }
}

/// An arc between two ends, as SVG gives it. With no length or no radius it is a line.
pub(crate) fn endpoint_arc(
    ends: [DVec2; 2],
    radii: DVec2,
    tilt: f64,
    large: bool,
    positive: bool,
) -> Vec<PathStep> {
    let radii = radii.abs();
    if ends[0] == ends[1] || radii.min_element() == 0.0 {
        return vec![PathStep::Line(ends[1])];
    }
    // Work where the ellipse is the unit circle, about the chord's middle.
    let along = on_unit_circle(tilt);
    let half = (ends[1] - ends[0]) / 2.0;
    let half = DVec2::new(along.dot(half), along.perp_dot(half)) / radii;
    let length = libm::hypot(half.x, half.y);
    // Radii too small to span the chord grow until they do.
    let radii = radii * length.max(1.0);
    let (direction, sine) = (half / length, length.min(1.0));
    let side = if large == positive { -1.0 } else { 1.0 };
    let center = direction.perp() * (side * (1.0 - sine * sine).sqrt());
    let axes = DMat2::from_cols(along * radii.x, along.perp() * radii.y);
    let frame = DAffine2::from_mat2_translation(axes, ends[0].midpoint(ends[1]) + axes * center);
    let first = -direction * sine - center;
    let short = 2.0 * libm::asin(sine).to_degrees();
    let sweep = if large { 360.0 - short } else { short };
    let start = libm::atan2(first.y, first.x).to_degrees();
    let mut steps = Vec::from_iter(arc_steps(frame, start, if positive { sweep } else { -sweep }));
    // Rounding must not move its end.
    if let Some(PathStep::Conic([_, end], _)) = steps.last_mut() {
        *end = ends[1];
    }
    steps
}

/// The exact arc of the unit circle from `start` through `sweep` degrees, at most one turn, seen
/// through `frame`. The pen must be at its start.
pub(crate) fn arc_steps(frame: DAffine2, start: f64, sweep: f64) -> impl Iterator<Item = PathStep> {
    let sweep = sweep.clamp(-360.0, 360.0);
    let count = (sweep.abs() / 90.0).ceil().max(1.0);
    let turn = sweep / count;
    let (half_sine, weight) = sin_cos(turn / 2.0);
    (1..=count as u32).map(move |index| {
        let end = on_unit_circle(start % 360.0 + turn * f64::from(index));
        let control = end - end.perp() * (half_sine / weight);
        PathStep::Conic([control, end].map(|point| frame.transform_point2(point)), weight)
    })
}

/// The point of the unit circle at an angle in degrees.
pub(crate) fn on_unit_circle(degrees: f64) -> DVec2 {
    let (sine, cosine) = sin_cos(degrees);
    DVec2::new(cosine, sine)
}
