//! Text, as the outlines of its glyphs.

use std::collections::BTreeSet;

use glam::{DAffine2, DMat2, DVec2};
use skrifa::GlyphId;

use super::{Inks, Lowering};
use crate::error::{Error, Result};
use crate::geometry::font::Typeface;
use crate::geometry::path::PathStep;
use crate::scene::style::{FillRule, Style};

impl Lowering<'_> {
    pub fn text(
        &mut self,
        position: [f64; 2],
        text: &str,
        missing: &mut BTreeSet<char>,
    ) -> Result<()> {
        let font = self.style.font.clone().unwrap_or_default();
        let face = font.face()?;
        let glyphs = lay_out(&face, text, self.style);
        missing.extend(face.missing(text));
        let size = self.style.font_size.unwrap_or(16.0) * self.placement.zoom;
        // Glyphs have y up.
        let scale = DVec2::new(size, if self.placement.y_up { size } else { -size });
        let linear = self.placement.shape_matrix.matrix2 * DMat2::from_diagonal(scale);
        let matrix = DAffine2::from_mat2_translation(linear, self.place(position));
        let inks = Inks::filled(self.style);
        let mut steps = Vec::new();
        for (ink, filled) in [(inks.fill, true), (inks.stroke, false)] {
            let Some(ink) = ink else { continue };
            self.begin(ink);
            for &(glyph, origin) in &glyphs {
                face.outline(glyph, origin, &mut steps)?;
                let mut points = steps.iter().flat_map(PathStep::points);
                if !points.all(|&point| matrix.transform_point2(point).is_finite()) {
                    return Err(Error::input("the text is too large once it is transformed"));
                }
                self.outline.restart(matrix.translation);
                self.outline.follow(steps.drain(..), matrix);
                match filled {
                    true => self.fill_outline(FillRule::NonZero),
                    false => self.stroke_outline(DVec2::ZERO),
                }
            }
        }
        Ok(())
    }
}

/// Each glyph and its origin, in ems from the text's position.
fn lay_out(face: &Typeface<'_>, text: &str, style: &Style) -> Vec<(GlyphId, DVec2)> {
    let (mut glyphs, rows) = (Vec::new(), text.lines().count());
    for (row, line) in text.lines().enumerate() {
        let [left, y] = style.line_start(face, [row, rows], face.set(line, |_, _| ()));
        face.set(line, |glyph, x| glyphs.push((glyph, DVec2::new(left + x, y))));
    }
    glyphs
}
