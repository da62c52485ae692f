//! Graph paper, which the figures of `trace` and `matrix` are drawn on.

use rastrum::glam::DVec2;
use rastrum::{Align, Baseline, Cap, Color, Coordinates, Font, Join, Scene, Shape};

pub const INK: Color = Color::rgb(34, 38, 46);
pub const FAINT: Color = Color::rgb(112, 118, 128);
pub const BLUE: Color = Color::rgb(0, 94, 160);
pub const RED: Color = Color::rgb(200, 40, 30);
const GRID: Color = Color::rgba(40, 50, 70, 44);

/// The most room, in pixels, that the grid takes when no size is asked for.
const USUAL_ROOM: DVec2 = DVec2::new(760.0, 560.0);
const USUAL_EM: f64 = 14.0;
/// The margins round the grid, in ems: left and bottom, then right and top.
const MARGINS: [DVec2; 2] = [DVec2::new(4.5, 5.6), DVec2::new(3.0, 3.4)];

/// What a legend shows beside a name.
#[derive(Clone, Copy)]
pub enum Key {
    Area(Color),
    Line(Color),
    Dashes(Color),
    Dot(Color),
}

/// A canvas with y up, on which both axes have one scale.
#[derive(Clone)]
pub struct GraphPaper {
    pub scene: Scene,
    /// Pixels to a unit.
    pub scale: f64,
    /// The size of letters.
    pub em: f64,
    bounds: [DVec2; 2],
    /// Where the low corner of `bounds` lies.
    corner: DVec2,
}

/// The low and high corners of the box round `points`.
pub fn bounds(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    (points.into_iter())
        .fold([DVec2::MAX, DVec2::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

/// The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = libm::exp10(libm::log10(least).floor());
    [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least).unwrap_or(10.0) * power
}

impl GraphPaper {
    /// GraphPaper that shows `bounds`. With no `size`, a unit takes at most `largest_scale` pixels.
    pub fn new(
        bounds: [DVec2; 2],
        size: Option<[u32; 2]>,
        largest_scale: f64,
        title: &str,
    ) -> Self {
        let (span, margins) = (bounds[1] - bounds[0], MARGINS[0] + MARGINS[1]);
        // Whole pixels to a unit keep the cells even.
        let even = |scale: f64| if scale > 4.0 { scale.floor() } else { scale };
        let (size, em, scale) = match size {
            Some(size) => {
                let size = DVec2::from(size.map(f64::from));
                let em = (size / DVec2::new(48.0, 32.0)).min_element();
                (size, em, even(((size - margins * em) / span).min_element()))
            }
            None => {
                let scale = even((USUAL_ROOM / span).min_element().min(largest_scale));
                (
                    (span * scale + margins * USUAL_EM).ceil().max(DVec2::new(600.0, 0.0)),
                    USUAL_EM,
                    scale,
                )
            }
        };
        let mut scene = Scene::new(size.x as u32, size.y as u32);
        scene.coordinates = Coordinates::Window { x: [0.0, size.x], y: [0.0, size.y] };
        scene.aa = 4;
        let corner = ((size - span * scale + (MARGINS[0] - MARGINS[1]) * em) / 2.0).round();
        let mut paper = Self { scene, scale, em, bounds, corner };
        paper.banner(size.y - em * 1.5, title, em * 1.2);
        paper
    }

    /// Where a point lands, in pixels.
    pub fn place(&self, point: DVec2) -> DVec2 {
        self.corner + (point - self.bounds[0]) * self.scale
    }

    fn placed(&self, points: &[DVec2]) -> Vec<[f64; 2]> {
        points.iter().map(|&point| self.place(point).into()).collect()
    }

    fn multiples(&self, axis: usize, step: f64, offset: f64) -> impl Iterator<Item = f64> + use<> {
        let [first, last] = self.bounds.map(|corner| (corner[axis] - offset) / step);
        let indices = (first - 1e-9).ceil() as i64..=(last + 1e-9).floor() as i64;
        indices.map(move |index| index as f64 * step + offset)
    }

    /// A line across the paper at `value` on `axis`, on whole pixels.
    pub fn rule(&mut self, axis: usize, value: f64, color: Color) {
        let [from, to] = self.bounds.map(|mut end| {
            end[axis] = value;
            (self.place(end).round() + 0.5).to_array()
        });
        self.scene.add(Shape::line(from, to).stroke(color));
    }

    /// Rules lines `step` apart, one of them at `offset`.
    pub fn grid(&mut self, step: f64, offset: f64) {
        for axis in 0..2 {
            self.multiples(axis, step, offset).for_each(|value| self.rule(axis, value, GRID));
        }
    }

    /// A step, of at least `least`, that leaves room between the numbers on the axes.
    pub fn number_step(&self, least: f64) -> f64 {
        let farthest = self.bounds[0].abs().max(self.bounds[1].abs()).max_element();
        let letters = libm::log10(farthest.max(1.0)).floor()
            + if least < 1.0 { 3.0 - libm::log10(least).floor() } else { 2.0 };
        round_step((self.em * 0.62 * letters / self.scale).max(least))
    }

    /// Numbers the left and bottom edges.
    pub fn numbers(&mut self, step: f64) {
        let decimals = -libm::log10(step).floor().min(0.0) as usize;
        for (axis, away, align) in
            [(0, DVec2::Y * 0.9, Align::Center), (1, DVec2::X * 0.5, Align::Right)]
        {
            for value in self.multiples(axis, step, 0.0) {
                let mut foot = self.bounds[0];
                foot[axis] = value;
                let text =
                    self.text(self.place(foot) - away * self.em, &format!("{value:.decimals$}"));
                self.scene.add(text.align(align).font_size(self.em * 0.86).fill(FAINT));
            }
        }
    }

    /// Fills a box, on whole pixels and at least one of them.
    pub fn cell(&mut self, corners: [DVec2; 2], color: Color) {
        let [from, to] = corners.map(|corner| self.place(corner).round());
        self.scene.add(Shape::rect(from.into(), to.max(from + 1.0).into()).fill(color));
    }

    pub fn area(&mut self, points: &[DVec2], color: Color) {
        self.scene.add(Shape::polygon(self.placed(points)).fill(color));
    }

    pub fn stroke(&mut self, points: &[DVec2], color: Color, is_dashed: bool) {
        let line = Shape::polyline(self.placed(points)).stroke(color).join(Join::Round);
        self.scene.add(match is_dashed {
            true => line.width(self.em / 10.0).dash(&[self.em * 0.45, self.em * 0.3]),
            false => line.width(self.em / 7.0).cap(Cap::Round),
        });
    }

    pub fn dot(&mut self, point: DVec2, ems: f64, color: Color) {
        self.scene.add(Shape::circle(self.place(point).into(), self.em * ems).fill(color));
    }

    /// Names a point, on its side that faces away from `inside`.
    pub fn name(&mut self, point: DVec2, inside: DVec2, name: &str, color: Color) {
        let away = (point - inside).normalize_or(DVec2::Y) * self.em * 1.15;
        let text = self.text(self.place(point) + away, name);
        let halo = text.clone().stroke(Color::WHITE).width(self.em / 4.0).join(Join::Round);
        self.scene.add(halo).add(text.fill(color));
    }

    /// A line of text between the grid and the legend.
    pub fn caption(&mut self, text: &str) {
        self.banner(self.em * 3.0, text, self.em);
    }

    pub fn legend(&mut self, entries: &[(Key, &str)]) {
        let width = |name: &str| Font::default().text_width(name, 0.93) + 3.0;
        let ems = entries.iter().map(|(_, name)| width(name)).sum::<f64>() - 1.4;
        let em = self.em.min(self.width() * 0.96 / ems);
        let mut at = DVec2::new((self.width() - ems * em) / 2.0, self.em * 1.3);
        for &(key, name) in entries {
            let [left, right] = [0.0, 1.1].map(|ems| (at + DVec2::X * ems * em).round());
            let line = Shape::line(left.into(), right.into());
            self.scene.add(match key {
                Key::Area(color) => line.stroke(color).width(em.round()),
                Key::Line(color) => line.stroke(color).width(em / 7.0),
                Key::Dashes(color) => {
                    line.stroke(color).width(em / 7.0).dash(&[em * 0.45, em * 0.3])
                }
                Key::Dot(color) => Shape::circle(left.midpoint(right).into(), em * 0.3).fill(color),
            });
            let text = self.text(at + DVec2::X * em * 1.6, name).align(Align::Left);
            self.scene.add(text.font_size(em * 0.93));
            at.x += width(name) * em;
        }
    }

    /// Centred text, made smaller if it would not fit.
    fn banner(&mut self, height: f64, text: &str, size: f64) {
        let size = size.min(self.width() * 0.96 / Font::default().text_width(text, 1.0));
        self.scene.add(self.text(DVec2::new(self.width() / 2.0, height), text).font_size(size));
    }

    fn width(&self) -> f64 {
        self.scene.size[0].into()
    }

    fn text(&self, position: DVec2, text: &str) -> Shape {
        // A hyphen before a digit is a minus sign.
        let signs = text.char_indices().map(|(index, letter)| match letter {
            '-' if text[index + 1..].starts_with(|next: char| next.is_ascii_digit()) => '−',
            _ => letter,
        });
        let shape = Shape::text(position.into(), signs.collect::<String>());
        shape.font_size(self.em).align(Align::Center).baseline(Baseline::Middle).fill(INK)
    }
}
