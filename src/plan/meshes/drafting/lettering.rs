//! Labels, leaders and dimensions, as ISO 129 draws them.

use glam::DVec2;

use super::Pen;
use crate::geometry::font::Font;
use crate::scene::shape::Shape;
use crate::scene::style::{Align, Baseline, Cap};
use crate::scene::transform::Transform;

/// An arrowhead's length and half its width, in ems.
const ARROW: [f64; 2] = [0.8, 0.14];

/// What thin lines and text are drawn with.
#[derive(Clone)]
pub(super) struct Lettering {
    pub pen: Pen,
    pub em: f64,
    pub font: Font,
}

/// With five digits at most, which an f32 holds with room to spare.
pub(super) fn number(value: f64) -> String {
    let rounded = format!("{value:.4e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

impl Lettering {
    pub fn line(&self, points: &[DVec2]) -> Shape {
        Shape::polyline(Vec::from_iter(points.iter().map(DVec2::to_array)))
            .stroke(self.pen.ink)
            .width(self.pen.width)
            .cap(Cap::Butt)
    }

    /// It points along the unit vector `way`.
    pub fn arrow(&self, tip: DVec2, way: DVec2) -> Shape {
        let (base, side) = (tip - way * ARROW[0] * self.em, way.perp() * ARROW[1] * self.em);
        Shape::polygon([tip, base + side, base - side].map(Into::into)).fill(self.pen.ink)
    }

    pub fn text(&self, at: DVec2, text: &str, align: Align, baseline: Baseline) -> Shape {
        Shape::text(at.into(), text)
            .font(self.font.clone())
            .font_size(self.em)
            .fill(self.pen.ink)
            .align(align)
            .baseline(baseline)
    }

    pub fn label(&self, at: DVec2, offset: DVec2, text: &str) -> Shape {
        let Some(way) = offset.try_normalize() else {
            return self.text(at, text, Align::Center, Baseline::Middle);
        };
        let (side, align) =
            if offset.x < 0.0 { (DVec2::NEG_X, Align::Right) } else { (DVec2::X, Align::Left) };
        let (knee, end) = (at + offset, at + offset + side * 0.8 * self.em);
        let leader = self.line(&[at + way * self.em / 2.0, knee, end]);
        Shape::group([
            leader,
            self.arrow(at, -way),
            self.text(end + side * 0.3 * self.em, text, align, Baseline::Middle),
        ])
    }

    /// Its line is `offset` pixels to the left of the way from one end to the other.
    pub fn dimension(&self, ends @ [from, to]: [DVec2; 2], offset: f64, text: &str) -> Shape {
        let (em, way) = (self.em, (to - from).try_normalize().unwrap_or(DVec2::X));
        let (outward, mut shapes) = (-way.perp() * offset.signum(), Vec::new());
        if offset.abs() > 0.3 * em {
            shapes.extend(ends.map(|end| {
                self.line(&[end + outward * 0.3 * em, end + outward * (offset.abs() + 0.5 * em)])
            }));
        }
        let [from, to] = ends.map(|end| end + outward * offset.abs());
        // Where there is no room between the ends, the arrows go outside, and then the text too.
        let (length, wide) = (from.distance(to), self.font.text_width(text, em));
        let inward = if length > 2.5 * ARROW[0] * em { way } else { -way };
        let is_outside = length < wide + 0.4 * em;
        let tail = if inward == way { -0.5 * em } else { 1.5 * em };
        let end = if is_outside { 1.5 * em + wide } else { tail };
        shapes.extend([
            self.line(&[from - way * tail, to + way * end]),
            self.arrow(from, -inward),
            self.arrow(to, inward),
        ]);
        // Text reads from below or from the right.
        let reading = if way.x > 1e-6 || way.x >= -1e-6 && way.y < 0.0 { way } else { -way };
        let middle =
            if is_outside { to + way * (1.3 * em + wide / 2.0) } else { from.midpoint(to) };
        let turn = Transform::rotate(libm::atan2(reading.y, reading.x).to_degrees());
        let words = self.text(DVec2::NEG_Y * 0.15 * em, text, Align::Center, Baseline::Bottom);
        shapes.push(words.transform(turn.then(Transform::translate(middle.into()))));
        Shape::group(shapes)
    }
}
