//! Outlining text, in the fonts that its style finds.

use glam::DAffine2;

use super::shapes::{Outliner, Placed};
use crate::error::{Error, Result};
use crate::geometry::fonts::{Cut, Face, missing_font};
use crate::geometry::path::PathStep;
use crate::geometry::shaping::Typesetter;

impl Outliner {
    /// `matrix` takes ems to the canvas.
    pub fn text(&mut self, text: &str, matrix: DAffine2, placed: &Placed<'_>) -> Result<()> {
        let (style, fonts) = (placed.style, &placed.stage.scene.fonts);
        let slant =
            if style.italic == Some(true) { fontdb::Style::Italic } else { fontdb::Style::Normal };
        let cut = Cut { weight: style.font_weight.unwrap_or(400), style: slant, ..Cut::REGULAR };
        let families = style.font_family.iter().flat_map(|families| families.split(','));
        let families = Vec::from_iter(families.map(|name| name.trim().trim_matches(['"', '\''])));
        let mut chain =
            Vec::from_iter(families.iter().filter_map(|&name| fonts.find(&[name], cut)));
        if chain.is_empty() {
            self.warnings.extend((!families.is_empty()).then(|| missing_font(&families)));
            chain.push(fonts.stand_in("sans-serif", cut));
        }
        let own = style.font.as_ref().map(|font| Face { bytes: font.shared(), index: 0 });
        let (mut setter, mut steps) = (Typesetter::new(fonts, cut, own, &chain)?, Vec::new());
        let rows = text.lines().count();
        for (row, line) in text.lines().enumerate() {
            let wide = setter.set(line, &mut steps)?;
            let start = style.line_start(&setter.typeface()?, [row, rows], wide);
            let matrix = matrix * DAffine2::from_translation(start.into());
            if !steps
                .iter()
                .flat_map(PathStep::points)
                .all(|&it| matrix.transform_point2(it).is_finite())
            {
                return Err(Error::input("the text is too large once it is transformed"));
            }
            self.cubics.follow(steps.drain(..), matrix);
        }
        self.missing.append(&mut setter.missing);
        Ok(())
    }
}
