//! Graphs of formulas, made of ordinary shapes.

mod curve;
mod formula;
mod sheet;
mod ticks;

use std::f64::consts::TAU;

use glam::DVec2;

use super::Scene;
use super::shape::{Geometry, Shape};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::limits::Limits;
use curve::{Curve, LARGEST};
use sheet::Sheet;

const USUAL_X_RANGE: [f64; 2] = [-10.0, 10.0];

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
    /// `cos(t), sin(t)`.
    pub formulas: Vec<String>,
    /// The values at the left and right. By default −10 to 10, or fitted to parametric curves.
    pub x_range: Option<[f64; 2]>,
    /// The values at the bottom and top. By default, fitted to the curves.
    pub y_range: Option<[f64; 2]>,
    /// Where parametric curves start and end. By default 0 and 2π.
    pub t_range: [f64; 2],
    /// Two opposite corners of the plot with its labels, in the scene's coordinates.
    /// By default it takes the whole canvas.
    pub viewport: Option<[[f64; 2]; 2]>,
    /// Text over the plot.
    pub title: Option<String>,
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
        let x_range = self.x_range.unwrap_or(USUAL_X_RANGE);
        let curve = |text: &String| Curve::new(text, x_range, self.t_range, &self.limits);
        self.limits.on_deep_stack(|| self.formulas.iter().map(curve).collect())
    }

    /// The plot as ordinary shapes.
    pub(crate) fn lay_out(&self, scene: &Scene) -> Result<Shape> {
        let mut curves = self.curves()?;
        let is_parametric = curves.iter().all(Curve::is_parametric);
        let x = self.x_range.or((!is_parametric).then_some(USUAL_X_RANGE));
        let mut window = [(0, x), (1, self.y_range)]
            .map(|(axis, given)| given.unwrap_or_else(|| fit(&mut curves, axis)));

        let mut sheet = Sheet::new(scene, self.viewport)?;
        self.title.iter().for_each(|title| sheet.title(title));
        sheet.legend(self);
        let mut frame = sheet.frame(window);
        if is_parametric && self.x_range.is_none() && self.y_range.is_none() {
            // Both axes get one scale, so that a circle is round.
            frame = sheet.frame(squared(window, frame));
            window = squared(window, frame);
        }
        let matrix = sheet.axes(window, frame);
        for (index, curve) in curves.iter_mut().enumerate() {
            for piece in curve.pieces(matrix, frame) {
                sheet.curve(&piece, self.color(index), self.width);
            }
        }
        Ok(sheet.finish())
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
        Ok(Self::new(Geometry::Plot(Box::new(plot))))
    }
}

/// Whether a range has enough numbers in it to tell pixels apart.
fn is_wide([from, to]: [f64; 2]) -> bool {
    (to - from).abs() > (1e-12 * from.abs().max(to.abs())).max(1.0 / LARGEST)
}

/// The range on `axis` that shows every curve, with a little room to spare.
fn fit(curves: &mut [Curve], axis: usize) -> [f64; 2] {
    let ranges = curves.iter_mut().map(|curve| curve.range(axis));
    let [low, high] =
        ranges.fold([f64::MAX, f64::MIN], |all, one| [all[0].min(one[0]), all[1].max(one[1])]);
    let spare =
        if is_wide([low, high]) { (high - low) / 20.0 } else { (high.abs() / 10.0).max(1.0) };
    [low - spare, high + spare]
}

/// `window`, grown on one axis to the proportions of `frame`.
fn squared(window: [[f64; 2]; 2], frame: [DVec2; 2]) -> [[f64; 2]; 2] {
    let size = frame[1] - frame[0];
    let unit = (DVec2::from(window.map(|[from, to]| to - from)) / size).max_element();
    [0, 1].map(|axis| {
        [-0.5, 0.5].map(|side| window[axis][0].midpoint(window[axis][1]) + side * unit * size[axis])
    })
}
