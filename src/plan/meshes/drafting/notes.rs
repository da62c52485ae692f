//! Labels, leaders and dimensions, as ISO 129 draws them.

use glam::{DMat4, DVec2, DVec3};

use super::Pen;
use crate::error::{Error, Result};
use crate::geometry::font::Font;
use crate::plan::meshes::cast::Sheet;
use crate::plan::meshes::view::Viewpoint;
use crate::plan::walk;
use crate::scene::Scene;
use crate::scene::note::{Note, NoteKind};
use crate::scene::shape::{Geometry, Shape};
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

/// Adds the scene's notes, each with the top-level shape that holds it.
pub(super) fn add(
    scene: &Scene,
    sheet: Option<&Sheet>,
    view: Option<Viewpoint>,
    shapes: &mut Vec<(Option<usize>, Shape)>,
) -> Result<()> {
    walk::leaves(scene, |leaf| {
        let Geometry::Note(note) = leaf.geometry else { return Ok(()) };
        let view = view.ok_or_else(|| {
            Error::input("a label or a dimension needs a mesh, whose camera places it")
        })?;
        let (style, own, usual) = (leaf.style, leaf.own_style(), Pen::usual(scene));
        let lettering = Lettering {
            pen: Pen {
                ink: style.color.unwrap_or(usual.ink),
                width: own.width.and(style.width).unwrap_or(usual.width / 2.0),
            },
            em: own
                .font_size
                .and(style.font_size)
                .unwrap_or(sheet.map_or(9.0 * usual.width.max(1.3), |it| it.em)),
            font: style.font.clone().unwrap_or_default(),
        };
        let (places, offset) = match note.kind {
            NoteKind::Label { at, offset } => ([at; 2], offset),
            NoteKind::Dimension { ends, offset } => (ends, DVec2::splat(offset)),
        };
        let (places, offset) = (
            places.map(|it| leaf.transform.matrix().transform_point3(it)),
            offset * scene.pixel_ratio,
        );
        if !(places[0] + places[1]).is_finite() || !offset.is_finite() {
            return Err(Error::input("a note's points and its offset must be finite"));
        }
        let matrix = view.to_pixels()
            * sheet.map_or(Ok(DMat4::IDENTITY), |sheet| placement(note, places, sheet))?;
        let seen = places.map(|place| matrix * place.extend(1.0));
        if view.orthographic || seen.iter().all(|it| it.z <= it.w) {
            let ends = seen.map(|it| (it.truncate() / it.w).truncate());
            shapes.push((
                Some(leaf.owner),
                match note.kind {
                    NoteKind::Label { .. } => lettering.label(ends[0], offset, &note.text),
                    NoteKind::Dimension { .. } => lettering.dimension(
                        ends,
                        offset.x,
                        &note.text.replace("{}", &number(places[0].distance(places[1]))),
                    ),
                },
            ));
        }
        Ok(())
    })
}

/// That of the view that a note is in.
fn placement(note: &Note, [from, to]: [DVec3; 2], sheet: &Sheet) -> Result<DMat4> {
    let length = |placement: &DMat4| placement.transform_vector3(to - from).truncate().length();
    let views = sheet.views.iter().filter(|it| note.view.is_none_or(|view| view == it.view));
    let longest = views
        .map(|it| it.placement)
        .reduce(|best, next| if length(&next) > length(&best) * 1.000_001 { next } else { best });
    longest.ok_or_else(|| Error::input("the note's `view` is not on the sheet"))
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

    fn label(&self, at: DVec2, offset: DVec2, text: &str) -> Shape {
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
