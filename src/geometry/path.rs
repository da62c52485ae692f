//! Outlines made of lines and curves.

use glam::{DAffine2, DVec2};

use super::angle::sin_cos;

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
    pub(crate) steps: Vec<Step>,
}

/// One move of the pen. Its last point is where the pen ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Move(DVec2),
    Line(DVec2),
    /// A quadratic curve whose control point has a weight: 1 for a parabola, less for an ellipse.
    Conic([DVec2; 2], f64),
    Cubic([DVec2; 3]),
    Close,
}

impl Step {
    pub fn points(&self) -> &[DVec2] {
        match self {
            Self::Move(point) | Self::Line(point) => std::slice::from_ref(point),
            Self::Conic(points, _) => points,
            Self::Cubic(points) => points,
            Self::Close => &[],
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
        self.then(Step::Move(point.into()))
    }

    /// Adds a straight line.
    pub fn line_to(self, end: [f64; 2]) -> Self {
        self.then(Step::Line(end.into()))
    }

    /// Adds a quadratic Bézier curve.
    pub fn quad_to(self, control: [f64; 2], end: [f64; 2]) -> Self {
        self.then(Step::Conic([control.into(), end.into()], 1.0))
    }

    /// Adds a cubic Bézier curve.
    pub fn curve_to(self, first: [f64; 2], second: [f64; 2], end: [f64; 2]) -> Self {
        self.then(Step::Cubic([first, second, end].map(DVec2::from)))
    }

    /// Joins the piece's end to its start, and leaves the pen there.
    pub fn close(self) -> Self {
        self.then(Step::Close)
    }

    fn then(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }
}

/// The exact arc of the unit circle from `start` through `sweep` degrees, at most one turn, seen
/// through `frame`. The pen must be at its start.
pub(crate) fn arc_steps(frame: DAffine2, start: f64, sweep: f64) -> impl Iterator<Item = Step> {
    let sweep = sweep.clamp(-360.0, 360.0);
    let count = (sweep.abs() / 90.0).ceil().max(1.0);
    let turn = sweep / count;
    let (half_sine, weight) = sin_cos(turn / 2.0);
    (1..=count as u32).map(move |index| {
        let end = on_unit_circle(start % 360.0 + turn * f64::from(index));
        let control = end - end.perp() * (half_sine / weight);
        Step::Conic([control, end].map(|point| frame.transform_point2(point)), weight)
    })
}

/// The point of the unit circle at an angle in degrees.
pub(crate) fn on_unit_circle(degrees: f64) -> DVec2 {
    let (sine, cosine) = sin_cos(degrees);
    DVec2::new(cosine, sine)
}
