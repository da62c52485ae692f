//! Laying a plot out, in pixels with y up.

use glam::{DAffine2, DVec2};

use super::Plot;
use super::dates::date_ticks;
use super::ticks::{Ticks, pi_ticks, ticks};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::font::Font;
use crate::scene::data::Unit;
use crate::scene::data::rows::Window;
use crate::scene::paint::Paint;
use crate::scene::shape::{Shape, Topology};
use crate::scene::style::{Align, Baseline, Cap, Join};
use crate::scene::transform::Transform;
use crate::scene::{Coordinates, Scene};

/// The bottom left and top right corners of a box.
pub(super) type PlotArea = [DVec2; 2];

/// What an axis is numbered in.
#[derive(Clone, Copy)]
pub(super) enum Numbering {
    Of(Unit),
    Pi,
}

pub(super) struct PlotLayout {
    /// From pixels to the scene's coordinates.
    to_scene: DAffine2,
    /// How far the renderer moves a stroke, in pixels.
    stroke_shift: DVec2,
    /// What the title and the legend have left free.
    pub free: PlotArea,
    /// How much of that is for a key on the right.
    pub key_width: f64,
    /// The size of letters, which every gap is measured by.
    pub em: f64,
    ink: Color,
    pub numbering: [Numbering; 2],
    /// The angle that makes text run up the page, in the scene's degrees.
    upward: f64,
    pub shapes: Vec<Shape>,
}

/// The matrix that takes a window's corners to a viewport's.
fn window_to_viewport([x, y]: Window, viewport: PlotArea) -> DAffine2 {
    let (low, high) = (DVec2::new(x[0], y[0]), DVec2::new(x[1], y[1]));
    DAffine2::from_translation(viewport[0])
        * DAffine2::from_scale((viewport[1] - viewport[0]) / (high - low))
        * DAffine2::from_translation(-low)
}

impl PlotLayout {
    pub fn new(scene: &Scene, viewport: Option<[[f64; 2]; 2]>, x_ticks: Ticks) -> Result<Self> {
        let size = DVec2::from(scene.size.map(f64::from)) / scene.pixel_ratio;
        let (window, stroke_shift) = match scene.coordinates {
            Coordinates::TopLeft => ([[0.0, size.x], [size.y, 0.0]], DVec2::new(0.5, -0.5)),
            Coordinates::BottomLeft => ([[0.0, size.x], [0.0, size.y]], DVec2::splat(0.5)),
            Coordinates::Window { x, y } => ([x, y], DVec2::ZERO),
        };
        let stroke_shift = if scene.is_exact() { DVec2::ZERO } else { stroke_shift };
        let canvas = [DVec2::ZERO, size];
        let to_pixels = window_to_viewport(window, canvas);
        let [from, to] = viewport.map_or(canvas, |corners| {
            corners.map(|corner| to_pixels.transform_point2(corner.into()))
        });
        let extent = (to - from).abs();
        if !(extent.cmpge(DVec2::splat(48.0)) & extent.cmple(DVec2::splat(1_048_576.0))).all() {
            let cause = format!(
                "each side of a plot must be 48 to 1048576 pixels, not {:.0}x{:.0}",
                extent.x, extent.y
            );
            return Err(Error::input(cause));
        }
        let em = ((extent.x * extent.y).sqrt() / 52.0).max(11.0).min(extent.min_element() / 12.0);
        let plain = Numbering::Of(Unit::Number);
        Ok(Self {
            to_scene: to_pixels.inverse(),
            stroke_shift,
            free: [from.min(to) + em * 0.8, from.max(to) - em * 0.8],
            em,
            ink: scene.background.contrasting(),
            key_width: 0.0,
            numbering: [if x_ticks == Ticks::Pi { Numbering::Pi } else { plain }, plain],
            upward: if scene.coordinates == Coordinates::TopLeft { -90.0 } else { 90.0 },
            shapes: Vec::new(),
        })
    }

    pub fn with_letters_of(self, other: &Self) -> Self {
        let change = (other.em - self.em) * 0.8;
        Self { em: other.em, free: [self.free[0] + change, self.free[1] - change], ..self }
    }

    pub fn finish(self) -> Shape {
        Shape::group(self.shapes)
    }

    pub fn title(&mut self, title: &str) {
        let [low, high] = self.free;
        let size = (self.em * 1.25).min(self.em * (high.x - low.x) / self.width_of(title));
        let height = (size * 1.25 * title.lines().count() as f64).min((high.y - low.y) / 4.0);
        let middle = DVec2::new(low.x.midpoint(high.x), high.y - height / 2.0);
        self.shapes.push(self.text(middle, title, Align::Center).font_size(size));
        self.free[1].y -= height + self.em * 0.3;
    }

    /// Names the curves in centred rows, which take at most a third of the height.
    pub fn legend(&mut self, plot: &Plot) {
        let (em, [low, high]) = (self.em, self.free);
        let (key, gap, room) = (em * 2.0, em * 1.4, high.x - low.x);
        let mut rows: Vec<(f64, Vec<(usize, String)>)> = Vec::new();
        for (index, formula) in plot.formulas.iter().enumerate() {
            let name = self.shortened(formula, room - key);
            let width = key + self.width_of(&name);
            match rows.last_mut() {
                Some((used, row)) if *used + gap + width <= room => {
                    *used += gap + width;
                    row.push((index, name));
                }
                _ => rows.push((width, vec![(index, name)])),
            }
        }
        for (used, row) in rows.into_iter().take(((high.y - low.y) / 3.0 / (em * 1.5)) as usize) {
            let mut at = DVec2::new(low.x + (room - used) / 2.0, self.free[1].y - em * 0.6);
            for (index, name) in row {
                self.curve(&[at, at + DVec2::X * em * 1.4], plot.color(index), plot.width);
                self.write(at + DVec2::X * key, &name, Align::Left);
                at.x += key + self.width_of(&name) + gap;
            }
            self.free[1].y -= em * 1.5;
        }
    }

    /// Sets strips aside for the axes' labels. Gives the middle of each, and the size of its letters.
    pub fn make_room(&mut self, labels: [Option<&str>; 2]) -> [(f64, f64); 2] {
        [0, 1].map(|axis| {
            let ([low, high], across) = (self.free, 1 - axis);
            let lines = labels[axis].map_or(0, |label| label.lines().count()) as f64;
            let depth = (self.em * 1.4 * lines).min((high - low)[across] / 5.0);
            self.free[0][across] += depth;
            (low[across] + depth * 0.4, depth / 1.4 / lines.max(1.0))
        })
    }

    pub fn label_axes(
        &mut self,
        labels: [Option<&str>; 2],
        places: [(f64, f64); 2],
        frame: PlotArea,
    ) {
        for (axis, (label, (middle, size))) in labels.into_iter().zip(places).enumerate() {
            let Some(label) = label else { continue };
            let mut position = frame[0].midpoint(frame[1]);
            // Mid-pixel across the line of text, whichever way that runs.
            position[1 - axis] = middle.floor() + 0.5;
            let size = size.min(self.em * (frame[1] - frame[0])[axis] / self.width_of(label));
            let turn = Transform::rotate([0.0, self.upward][axis]);
            let turn = turn.about(self.text_position(position));
            self.shapes
                .push(self.text(position, label, Align::Center).font_size(size).transform(turn));
        }
    }

    /// The box for the curves, with room for the labels of `window`. Its sides are mid-pixel.
    pub fn frame(&self, window: Window) -> PlotArea {
        let (em, [mut low, mut high]) = (self.em, self.free);
        low.y += em * 1.5;
        high.y -= em * 0.3;
        high.x -= self.key_width;
        let most = (high.x - low.x) / 3.0;
        let [x_labels, y_labels] =
            [0, 1].map(|axis| self.widest(&self.ticks(window, [low, high], axis)));
        low.x += (y_labels + em * 0.7).max(x_labels / 2.0).min(most);
        high.x -= (x_labels / 2.0 - self.key_width).clamp(0.0, most);
        [low, high].map(|corner| corner.floor() + 0.5)
    }

    /// Draws the grid, the axes and the labels, and gives the matrix from `window` to pixels.
    pub fn axes(&mut self, window: Window, frame @ [low, high]: PlotArea) -> DAffine2 {
        let matrix = window_to_viewport(window, frame);
        for (axis, across) in [(0, DVec2::Y), (1, DVec2::X)] {
            for (value, label) in self.ticks(window, frame, axis) {
                let mut foot = low;
                let exact = matrix.transform_point2(DVec2::splat(value))[axis];
                foot[axis] = (exact.floor() + 0.5).clamp(low[axis], high[axis]);
                let opacity = if value == 0.0 { 150 } else { 28 };
                self.rule(Topology::Lines, &[foot, foot + across * (high - low)], opacity);
                self.rule(Topology::Lines, &[foot, foot - across * (self.em * 0.3).round()], 200);
                let (gap, align) = [(1.1, Align::Center), (0.6, Align::Right)][axis];
                self.write(foot - across * self.em * gap, &label, align);
            }
        }
        let corners = [low, high.with_y(low.y), high, low.with_y(high.y)];
        self.rule(Topology::LineLoop, &corners, 200);
        matrix
    }

    pub fn curve(&mut self, points: &[DVec2], color: Color, width: f64) {
        let stroke = self.stroke(Topology::LineStrip, points).stroke(color).width(width);
        self.shapes.push(stroke.cap(Cap::Round).join(Join::Round));
    }

    /// A rectangle, in the ink of the rules unless it has a paint.
    pub fn block(&mut self, corners: PlotArea, paint: Option<Paint>) {
        let [from, to] = corners.map(|corner| self.in_scene(corner));
        self.shapes.push(
            Shape::rect(from, to).fill_with(paint.unwrap_or(Color { a: 200, ..self.ink }.into())),
        );
    }

    pub fn write(&mut self, position: DVec2, text: &str, align: Align) {
        self.shapes.push(self.text(position, text, align));
    }

    pub fn in_scene(&self, point: DVec2) -> [f64; 2] {
        self.to_scene.transform_point2(point).into()
    }

    fn rule(&mut self, topology: Topology, points: &[DVec2], opacity: u8) {
        let stroke = self.stroke(topology, points).stroke(Color { a: opacity, ..self.ink });
        self.shapes.push(stroke.width((self.em / 16.0).round().max(1.0)));
    }

    fn stroke(&self, topology: Topology, points: &[DVec2]) -> Shape {
        let place = |&point| self.to_scene.transform_point2(point - self.stroke_shift).to_array();
        Shape::list(topology, points.iter().map(place).collect::<Vec<_>>())
    }

    fn text_position(&self, position: DVec2) -> [f64; 2] {
        // Mid-pixel, a small minus sign shows even with no anti-aliasing.
        self.to_scene.transform_point2(position.with_y(position.y.floor() + 0.5)).into()
    }

    pub fn text(&self, position: DVec2, text: &str, align: Align) -> Shape {
        let shape = Shape::text(self.text_position(position), text);
        shape.font_size(self.em).align(align).baseline(Baseline::Middle).fill(self.ink)
    }

    /// As many ticks as leave room between their labels.
    pub fn ticks(&self, window: Window, [low, high]: PlotArea, axis: usize) -> Vec<(f64, String)> {
        let ([from, to], length) = (window[axis], (high - low)[axis]);
        let ticks = |range, spacing| match self.numbering[axis] {
            Numbering::Pi => pi_ticks(range, spacing),
            Numbering::Of(Unit::Number) => ticks(range, spacing),
            Numbering::Of(unit) => date_ticks(range, spacing, unit == Unit::Date),
        };
        let apart =
            |pixels: f64| ticks([from, to], (to - from).abs() * (pixels / length).clamp(0.02, 0.5));
        match axis {
            0 => apart((self.widest(&apart(self.em * 4.0)) + self.em).max(self.em * 4.0)),
            _ => apart(self.em * 2.8),
        }
    }

    fn widest(&self, ticks: &[(f64, String)]) -> f64 {
        ticks.iter().map(|(_, label)| self.width_of(label)).fold(0.0, f64::max)
    }

    pub fn width_of(&self, text: &str) -> f64 {
        Font::default().text_width(text, self.em)
    }

    /// `text` on one line, cut to `room` pixels.
    pub fn shortened(&self, text: &str, room: f64) -> String {
        let mut short = format!("{:.200}", text.split_whitespace().collect::<Vec<_>>().join(" "));
        while self.width_of(&short) > room && short.chars().count() > 1 {
            short.pop();
            short.pop();
            short.push('…');
        }
        short
    }
}
