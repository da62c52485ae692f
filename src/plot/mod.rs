//! Graphs of formulas, made of ordinary shapes.

mod curve;
pub(crate) mod dates;
mod equation;
pub(crate) mod figure;
mod formula;
mod layout;
mod parser;
mod ticks;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;

use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::budget::Budget;
use crate::limits::Limits;
use crate::scene::Scene;
use crate::scene::shape::{Geometry, LayOut, Shape};
use curve::{Curve, LARGEST};
use equation::Runs;
use layout::PlotLayout;
pub use ticks::Ticks;

const USUAL_RANGE: [f64; 2] = [-10.0, 10.0];

/// Okabe and Ito's colours, which stay distinct under colour blindness.
const PALETTE: [Color; 6] = [
    Color::rgb(0, 114, 178),
    Color::rgb(213, 94, 0),
    Color::rgb(0, 158, 115),
    Color::rgb(204, 121, 167),
    Color::rgb(230, 159, 0),
    Color::rgb(86, 180, 233),
];

/// Curves from formulas, with axes, ticks, labels and a legend. [`Shape::plot`] draws it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plot {
    /// Each is y as a function of x, such as `sin(x) / x`, or x and y as functions of t, such as
    /// `cos(t), sin(t)`. `x = y^2` and `r = 1 + cos(theta)` are read too.
    pub formulas: Vec<String>,
    /// The values at the left and right. By default −10 to 10, or fitted to parametric curves.
    pub x_range: Option<[f64; 2]>,
    /// The values at the bottom and top. By default, fitted to the curves.
    pub y_range: Option<[f64; 2]>,
    /// Where parametric and polar curves start and end. By default 0 and 2π.
    pub t_range: [f64; 2],
    /// Two opposite corners of the plot with its labels, in the scene's coordinates.
    /// By default it takes the whole canvas.
    pub viewport: Option<[[f64; 2]; 2]>,
    /// Text over the plot.
    pub title: Option<String>,
    /// Text under the x axis.
    pub x_label: Option<String>,
    /// Text along the y axis.
    pub y_label: Option<String>,
    /// What the x axis is numbered in.
    pub ticks: Ticks,
    /// The curves take these in turn. With none, they take a built-in set.
    pub colors: Vec<Color>,
    /// The width of the curves, in pixels. By default 2.
    pub width: f64,
    /// How deeply the formulas may nest.
    pub limits: Limits,
}

impl Plot {
    /// A plot of these formulas, with every default.
    pub fn new(formulas: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            formulas: formulas.into_iter().map(Into::into).collect(),
            x_range: None,
            y_range: None,
            t_range: [0.0, TAU],
            viewport: None,
            title: None,
            x_label: None,
            y_label: None,
            ticks: Ticks::Decimal,
            colors: Vec::new(),
            width: 2.0,
            limits: Limits::default(),
        }
    }

    fn color(&self, index: usize) -> Color {
        let colors = if self.colors.is_empty() { &PALETTE[..] } else { &self.colors };
        colors[index % colors.len()]
    }

    /// The curves, if the formulas and ranges are sound.
    fn curves(&self) -> Result<Vec<Curve>> {
        if self.formulas.is_empty() {
            return Err(Error::input("a plot needs a formula"));
        }
        for (name, range) in [('x', self.x_range), ('y', self.y_range), ('t', Some(self.t_range))] {
            if let Some(range @ [from, to]) = range
                && !(is_wide(range) && from.abs().max(to.abs()) <= LARGEST)
            {
                return Err(Error::input(format!(
                    "the {name} range needs two clearly different ends within ±{LARGEST:e}, \
                     not {from:?} and {to:?}"
                )));
            }
        }
        let parse = |text: &String| equation::parse(text, &self.limits);
        let equations: Vec<_> =
            self.limits.on_deep_stack(|| self.formulas.iter().map(parse).collect())?;
        let curve = |(equation, text): (equation::Equation, &String)| {
            let (name, domain @ [from, to]) = match equation.variable {
                Runs::AlongX => ('x', self.x_range.unwrap_or(USUAL_RANGE)),
                Runs::AlongY => ('y', self.y_range.unwrap_or(USUAL_RANGE)),
                Runs::AlongCurve => ('t', self.t_range),
            };
            let mut curve = Curve::new(equation, domain);
            let cause = || format!("`{text:.60}` has no value for {name} from {from} to {to}");
            if curve.has_value() { Ok(curve) } else { Err(Error::input(cause())) }
        };
        equations.into_iter().zip(&self.formulas).map(curve).collect()
    }

    /// The ranges of x and y, and whether both are fitted to the curves.
    fn window(&self, curves: &mut [Curve]) -> ([[f64; 2]; 2], bool) {
        let has = |variable| curves.iter().any(|curve| curve.variable() == variable);
        let fits_x = self.x_range.is_none() && has(Runs::AlongCurve) && !has(Runs::AlongX);
        let (mut sideways, mut others): (Vec<_>, Vec<_>) =
            curves.iter_mut().partition(|curve| curve.variable() == Runs::AlongY);
        let mut x = self.x_range.unwrap_or(USUAL_RANGE);
        if self.x_range.is_none() {
            // An upright line beyond the usual range would not show at all.
            let lines = sideways.iter_mut().filter_map(|curve| curve.range(0));
            for [at, _] in lines.filter(|&range| !is_wide(range)) {
                x = [x[0].min(at * 1.1), x[1].max(at * 1.1)];
            }
            let graphs = others.iter_mut().filter(|curve| curve.variable() == Runs::AlongX);
            graphs.for_each(|curve| curve.domain = x);
        }
        let y = self.y_range.or_else(|| fit(others, 1)).unwrap_or(USUAL_RANGE);
        sideways.into_iter().for_each(|curve| curve.domain = y);
        let x = fits_x.then(|| fit(curves, 0)).flatten().unwrap_or(x);
        ([x, y], fits_x && self.y_range.is_none())
    }
}

impl LayOut for Plot {
    fn lay_out(&self, scene: &Scene, budget: &Budget) -> Result<Shape> {
        let mut curves = self.curves()?;
        let (mut window, is_fitted) = self.window(&mut curves);

        let mut layout = PlotLayout::new(scene, self.viewport, self.ticks)?;
        self.title.iter().for_each(|title| layout.title(title));
        layout.legend(self);
        let labels = [&self.x_label, &self.y_label].map(Option::as_deref);
        let label_places = layout.make_room(labels);
        let mut frame = layout.frame(window);
        if is_fitted {
            // Both axes get one scale, so that a circle is round.
            frame = layout.frame(squared(window, frame));
            window = squared(window, frame);
        }
        let matrix = layout.axes(window, frame);
        layout.label_axes(labels, label_places, frame);
        for (index, curve) in curves.iter_mut().enumerate().take_while(|_| !budget.is_exceeded()) {
            if curve.variable() == Runs::AlongY {
                curve.domain = window[1];
            }
            for piece in curve.pieces(matrix, frame, budget) {
                layout.curve(&piece, self.color(index), self.width);
            }
        }
        Ok(layout.finish())
    }
}

impl Shape {
    /// A plot. It is laid out as it is drawn, for the scene's size, coordinates and background.
    ///
    /// ```
    /// # use rastrum::{Plot, Scene, Shape};
    /// let mut plot = Plot::new(["exp(-x) * cos(2*pi*x)", "exp(-x)"]);
    /// plot.x_range = Some([0.0, 4.0]);
    /// let mut scene = Scene::new(640, 400);
    /// scene.aa = 4;
    /// scene.add(Shape::plot(plot)?);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn plot(plot: Plot) -> Result<Self> {
        plot.curves()?;
        Ok(Self::new(Geometry::Layout(Arc::new(plot))))
    }
}

/// Whether a range has enough numbers in it to tell pixels apart.
fn is_wide([from, to]: [f64; 2]) -> bool {
    (to - from).abs() > (1e-12 * from.abs().max(to.abs())).max(1.0 / LARGEST)
}

/// The range on `axis` that shows every curve, with a little room to spare.
fn fit<'a>(curves: impl IntoIterator<Item = &'a mut Curve>, axis: usize) -> Option<[f64; 2]> {
    let ranges = curves.into_iter().filter_map(|curve| curve.range(axis));
    let [low, high] = ranges.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])])?;
    let spare =
        if is_wide([low, high]) { (high - low) / 20.0 } else { (high.abs() / 10.0).max(1.0) };
    Some([low - spare, high + spare])
}

/// `window`, grown on one axis to the proportions of `frame`.
fn squared(window: [[f64; 2]; 2], frame: [DVec2; 2]) -> [[f64; 2]; 2] {
    let size = frame[1] - frame[0];
    let unit = (DVec2::from(window.map(|[from, to]| to - from)) / size).max_element();
    [0, 1].map(|axis| {
        [-0.5, 0.5].map(|side| window[axis][0].midpoint(window[axis][1]) + side * unit * size[axis])
    })
}
