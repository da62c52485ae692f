//! Turtle graphics.

use glam::DVec2;

use crate::color::Color;
use crate::geometry::font::Font;
use crate::geometry::path::on_unit_circle;
use crate::scene::shape::Shape;
use crate::scene::style::{Cap, FillRule, Join};
use crate::scene::transform::Transform;
use crate::scene::{Coordinates, Scene};

/// The share of a fitted picture's shorter side that stays clear at each edge.
const MARGIN: f64 = 0.05;
/// An arc or a letter takes about as much memory, and as long to draw, as this many segments.
const SHAPE_SEGMENTS: usize = 24;

/// A pen that is steered by moves and turns.
///
/// It starts at the origin, facing +x, with its pen down. Angles are degrees from +x toward +y,
/// as everywhere in a scene.
///
/// ```
/// # use rastrum::Turtle;
/// let mut turtle = Turtle::new();
/// for _ in 0..5 {
///     turtle.forward(100.0).turn(144.0);
/// }
/// let star = rastrum::render(&turtle.to_scene(200, 200))?;
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Turtle {
    position: DVec2,
    heading: f64,
    is_pen_up: bool,
    pen: PenState,
    drawing: Drawing,
    /// The colour that erasing draws in.
    paper: Option<Color>,
    /// The colour of the polygon that is being gathered, and its corners so far.
    filling: Option<(Color, Vec<[f64; 2]>)>,
}

/// What is left unset comes from the groups around the drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct PenState {
    color: Option<Color>,
    width: Option<f32>,
    is_erasing: bool,
}

#[derive(Clone, Debug, Default)]
struct Drawing {
    marks: Vec<Mark>,
    /// Where the last stroke ends, if it may go on.
    end: Option<DVec2>,
    pen: PenState,
    /// Round every stroke.
    strokes: Option<Reach>,
    labels: Vec<Reach>,
    /// What the shapes among the marks weigh, in segments.
    surcharge: usize,
}

#[derive(Clone, Debug)]
enum Mark {
    PenState(PenState),
    Start(DVec2),
    Line(DVec2),
    Shape(Box<Shape>),
}

/// The low and high corners of a box, and how many pixels the ink reaches past each.
#[derive(Clone, Copy, Debug)]
struct Reach {
    corners: [DVec2; 2],
    pixels: [DVec2; 2],
}

impl Turtle {
    /// A turtle that has drawn nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Goes ahead.
    pub fn forward(&mut self, distance: f64) -> &mut Self {
        self.move_to((self.position + on_unit_circle(self.heading) * distance).into())
    }

    /// Goes backward, without turning.
    pub fn back(&mut self, distance: f64) -> &mut Self {
        self.forward(-distance)
    }

    /// Turns by an angle. With y up, a positive one is to the left.
    pub fn turn(&mut self, degrees: f64) -> &mut Self {
        self.turn_to(self.heading + degrees)
    }

    /// Faces a direction: 0 is +x, and 90 is +y.
    pub fn turn_to(&mut self, degrees: f64) -> &mut Self {
        self.heading = degrees.rem_euclid(360.0);
        self
    }

    /// Goes straight to a point, without turning. Like every move, it draws if the pen is down.
    pub fn move_to(&mut self, point: [f64; 2]) -> &mut Self {
        let (from, to) = (self.position, DVec2::from(point));
        if !self.is_pen_up {
            self.drawing.take_up(self.pen);
            if self.drawing.end.replace(to) != Some(from) {
                self.drawing.marks.push(Mark::Start(from));
                self.drawing.reach(from);
            }
            self.drawing.marks.push(Mark::Line(to));
            self.drawing.reach(to);
        }
        if let Some((_, corners)) = &mut self.filling {
            corners.push(point);
        }
        self.position = to;
        self
    }

    /// Lifts the pen, so that moves draw nothing.
    pub fn pen_up(&mut self) -> &mut Self {
        self.is_pen_up = true;
        self
    }

    /// Lowers the pen.
    pub fn pen_down(&mut self) -> &mut Self {
        self.is_pen_up = false;
        self
    }

    /// Sets the colour of what is drawn next.
    pub fn color(&mut self, color: Color) -> &mut Self {
        self.pen.color = Some(color);
        self
    }

    /// Sets the width of what is drawn next, in pixels whatever the scale.
    pub fn width(&mut self, pixels: f64) -> &mut Self {
        self.pen.width = Some(pixels as f32);
        self
    }

    /// Where the turtle is.
    pub fn position(&self) -> [f64; 2] {
        self.position.into()
    }

    /// Which way it faces, from 0 to 360.
    pub fn heading(&self) -> f64 {
        self.heading
    }

    /// The drawing, in the turtle's own coordinates.
    pub fn to_shape(&self) -> Shape {
        let (mut shapes, mut pen) = (Vec::new(), PenState::default());
        for run in self.drawing.marks.chunk_by(|_, next| matches!(next, Mark::Line(_))) {
            let points = run.iter().filter_map(|mark| match mark {
                Mark::Start(point) | Mark::Line(point) => Some(point.to_array()),
                _ => None,
            });
            match &run[0] {
                Mark::PenState(next) => pen = *next,
                Mark::Shape(shape) => shapes.push(pen.style(Shape::clone(shape), self.paper)),
                _ => {
                    shapes.push(pen.style(Shape::polyline(points.collect::<Vec<_>>()), self.paper))
                }
            }
        }
        Shape::group(shapes).cap(Cap::Round).join(Join::Round)
    }

    /// A scene with y up, in which the drawing is centred and as large as fits.
    pub fn to_scene(&self, width: u32, height: u32) -> Scene {
        let mut scene = Scene::new(width, height);
        scene.coordinates = self.drawing.window(DVec2::new(width.into(), height.into()));
        scene.add(self.to_shape());
        scene
    }

    /// Draws an arc round the turtle, from its heading through `sweep` degrees.
    pub(crate) fn arc(&mut self, sweep: f64, radius: f64) {
        if self.is_pen_up && self.filling.is_none() {
            return;
        }
        let start = self.heading + if radius < 0.0 { 180.0 } else { 0.0 };
        let end = start + sweep.clamp(-360.0, 360.0);
        self.drawing.take_up(self.pen);
        let quarters = (-4..12).map(|quarter| f64::from(quarter * 90));
        let tips = quarters.filter(|angle| (start.min(end)..start.max(end)).contains(angle));
        for angle in tips.chain([start, end]) {
            self.drawing.reach(self.position + on_unit_circle(angle) * radius.abs());
        }
        let arc = Shape::arc(self.position(), [radius.abs(); 2], [start, end]);
        if let Some((color, _)) = self.filling {
            self.drawing.add(arc.clone().fill(color), 1);
        }
        self.drawing.add(arc, 1);
    }

    /// Writes text, `size` pixels high, that starts at the turtle and runs along its heading.
    pub(crate) fn label(&mut self, text: &str, size: f64) {
        let (width, ahead) = (Font::default().text_width(text, size), on_unit_circle(self.heading));
        let corners =
            [0.0, width].map(|x| [-size / 4.0, size].map(|y| ahead.rotate(DVec2::new(x, y))));
        let pixels = corners
            .as_flattened()
            .iter()
            .fold([DVec2::ZERO; 2], |[back, on], &corner| [back.max(-corner), on.max(corner)]);
        self.drawing.labels.push(Reach { corners: [self.position; 2], pixels });
        self.drawing.take_up(self.pen);
        let label = match self.heading {
            0.0 => Shape::text(self.position(), text),
            heading => Shape::text([0.0; 2], text)
                .transform(Transform::rotate(heading).then(Transform::translate(self.position()))),
        };
        self.drawing.add(label.font_size(size), text.len() + 1);
    }

    /// Starts gathering the places that the turtle visits, for a polygon of this colour.
    pub(crate) fn begin_fill(&mut self, color: Color) {
        self.filling = Some((color, vec![self.position()]));
    }

    /// Draws the polygon, and outlines it in the pen's colour even if the pen is up or erasing.
    pub(crate) fn end_fill(&mut self) {
        let Some((color, corners)) = self.filling.take().filter(|(_, all)| all.len() > 1) else {
            return;
        };
        self.drawing.take_up(PenState { is_erasing: false, ..self.pen });
        corners.iter().for_each(|&corner| self.drawing.reach(corner.into()));
        self.drawing.surcharge += 2 * corners.len();
        let outline = Shape::polygon(corners);
        let inside = outline.clone().fill(color).rule(FillRule::EvenOdd);
        [inside, outline].into_iter().for_each(|shape| self.drawing.add(shape, 1));
    }

    /// Chooses between the paper's colour and the pen's own for what is drawn next.
    pub(crate) fn set_erasing(&mut self, is_erasing: bool) -> &mut Self {
        self.pen.is_erasing = is_erasing;
        self
    }

    /// Sets the colour of all that is erased, before or after.
    pub(crate) fn set_paper(&mut self, color: Color) {
        self.paper = Some(color);
    }

    pub(crate) fn has_erased(&self) -> bool {
        self.drawing.marks.iter().any(|mark| matches!(mark, Mark::PenState(pen) if pen.is_erasing))
    }

    pub(crate) fn erase(&mut self) {
        self.drawing = Drawing::default();
    }

    /// How much has been drawn. A jump or a change of pen counts as a segment.
    pub(crate) fn segments(&self) -> usize {
        let corners = self.filling.as_ref().map_or(0, |(_, corners)| corners.len());
        self.drawing.marks.len() + self.drawing.surcharge + corners
    }
}

impl PenState {
    fn style(self, mut shape: Shape, paper: Option<Color>) -> Shape {
        let color = if self.is_erasing { paper } else { self.color };
        (shape.style.color, shape.style.width) = (color, self.width.map(f64::from));
        shape
    }
}

impl Drawing {
    fn take_up(&mut self, pen: PenState) {
        if pen != self.pen {
            self.marks.push(Mark::PenState(pen));
            (self.pen, self.end) = (pen, None);
        }
    }

    fn add(&mut self, shape: Shape, parts: usize) {
        self.marks.push(Mark::Shape(Box::new(shape)));
        self.surcharge += parts * SHAPE_SEGMENTS;
        self.end = None;
    }

    fn reach(&mut self, point: DVec2) {
        let half = DVec2::splat(self.pen.width.map_or(1.0, f64::from) / 2.0);
        let Reach { corners: [low, high], pixels: [reach, _] } =
            self.strokes.unwrap_or(Reach { corners: [point; 2], pixels: [half; 2] });
        let corners = [low.min(point), high.max(point)];
        self.strokes = Some(Reach { corners, pixels: [reach.max(half); 2] });
    }

    /// The window that fits the drawing to a canvas, with one scale for both axes.
    fn window(&self, size: DVec2) -> Coordinates {
        let extents = || self.strokes.iter().chain(&self.labels);
        let origin = extents().next().map_or(DVec2::ZERO, |extent| extent.corners[0]);
        // The corners of all the ink, in pixels from `origin`, if ink reaches out by `share`.
        let ink = |scale: f64, share: f64| {
            extents().fold([DVec2::ZERO; 2], |[low, high], Reach { corners, pixels }| {
                let [from, to] = corners.map(|corner| (corner - origin) * scale);
                [low.min(from - pixels[0] * share), high.max(to + pixels[1] * share)]
            })
        };
        let span = |[low, high]: [DVec2; 2]| high - low;
        let room = size - 2.0 * MARGIN * size.min_element();
        let bare = (room / span(ink(1.0, 0.0))).min_element();
        // A dot has no size to fit, and a speck far from the origin would leave no window.
        let largest = size.min_element() * 1e12 / origin.abs().max_element().max(1e-200);
        let bare = if bare.is_finite() { bare.min(largest) } else { largest.min(1.0) };
        // Pens and letters do not scale, so the scale that leaves room for them is searched for.
        let (mut fits, mut too_large) = (bare / 8.0, bare);
        for _ in 0..24 {
            let scale = fits.midpoint(too_large);
            match span(ink(scale, 1.0)).cmple(room).all() {
                true => fits = scale,
                false => too_large = scale,
            }
        }
        let [low, high] = ink(fits, 1.0);
        let [low, high] = [-size, size].map(|side| origin + (low + high + side) / 2.0 / fits);
        Coordinates::Window { x: [low.x, high.x], y: [low.y, high.y] }
    }
}
