//! Shaped text: ligatures, marks, both directions, and a font for each character.

use std::collections::BTreeSet;
use std::ops::Range;

use glam::DVec2;
use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont, Tag};
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

use super::font::Typeface;
use super::fonts::{Cut, Face, FaceNumber, Fonts};
use super::path::PathStep;
use crate::error::{Error, Result};

/// How far an upright face leans where it stands in for an italic: about 12°.
const SLANT: f64 = 0.21;

/// Sets lines in the first face of a chain that has each character. Lengths are in ems, with y up.
pub(crate) struct Typesetter<'a> {
    fonts: &'a Fonts,
    cut: Cut,
    chain: Vec<ChainedFace>,
    /// The characters that no face has.
    pub missing: BTreeSet<char>,
}

struct ChainedFace {
    face: Face,
    shaper: harfrust::Font,
    slant: f64,
}

impl<'a> Typesetter<'a> {
    /// The chain is `own`, then the faces with these `numbers`, then any other of the `fonts`.
    pub fn new(
        fonts: &'a Fonts,
        cut: Cut,
        own: Option<Face>,
        numbers: &[FaceNumber],
    ) -> Result<Self> {
        let mut setter = Self { fonts, cut, chain: Vec::new(), missing: BTreeSet::new() };
        own.into_iter().try_for_each(|face| setter.append(face, true))?;
        numbers.iter().try_for_each(|&number| setter.append_number(number))?;
        Ok(setter)
    }

    /// The first face, whose metrics space the lines.
    pub fn typeface(&self) -> Result<Typeface<'_>> {
        self.chain[0].typeface()
    }

    /// Appends the outlines of a line that starts at the origin, and gives its width.
    pub fn set(&mut self, line: &str, steps: &mut Vec<PathStep>) -> Result<f64> {
        let line = line.replace('\t', " ");
        if line.is_empty() {
            return Ok(0.0);
        }
        let (levels, runs) = ParagraphBidiInfo::new(&line, None).visual_runs(0..line.len());
        let mut pen = 0.0;
        for run in runs {
            let is_reversed = levels[run.start].is_rtl();
            let mut items = self.items(&line, run);
            if is_reversed {
                items.reverse();
            }
            for (range, face, _) in items {
                let mut buffer = Buffer::new();
                buffer.set_pre_context(&line[..range.start]);
                buffer.push_str(&line[range.clone()]);
                buffer.set_post_context(&line[range.end..]);
                let direction =
                    if is_reversed { Direction::RightToLeft } else { Direction::LeftToRight };
                buffer.set_direction(direction);
                buffer.guess_segment_properties();
                self.chain[face].draw(&mut buffer, &mut pen, steps)?;
                let boxes = buffer.glyph_infos().iter().filter(|glyph| glyph.glyph_id == 0);
                let at = |cluster: u32| line.get(range.start + cluster as usize..)?.chars().next();
                self.missing.extend(boxes.filter_map(|glyph| at(glyph.cluster)));
            }
        }
        Ok(pen)
    }

    /// A `run` of the line in stretches of one face and one script.
    fn items(&mut self, line: &str, run: Range<usize>) -> Vec<(Range<usize>, usize, Script)> {
        let mut items: Vec<(Range<usize>, usize, Script)> = Vec::new();
        for (at, character) in line[run.clone()].char_indices() {
            let (start, script) = (run.start + at, character.script());
            let end = start + character.len_utf8();
            let face = match items.last() {
                // Marks and joiners stay with their letter.
                Some(&(_, last, _)) if script == Script::Inherited => last,
                _ => self.face_for(character),
            };
            let is_neutral = |script| matches!(script, Script::Common | Script::Inherited);
            match items.last_mut().filter(|last| last.1 == face) {
                Some(last) if is_neutral(script) || script == last.2 => last.0.end = end,
                Some(last) if is_neutral(last.2) => (last.0.end, last.2) = (end, script),
                _ => items.push((start..end, face, script)),
            }
        }
        items
    }

    fn face_for(&mut self, character: char) -> usize {
        let has = |link: &ChainedFace| link.shaper.charmap().map_unicode(character).is_some();
        let mut tried = Vec::new();
        while !self.chain.iter().any(has) && !self.missing.contains(&character) {
            let Some(number) = self.fonts.fallback(character, self.cut, &tried) else { break };
            // One that cannot be drawn, such as a font of bitmaps, is passed over.
            _ = self.append_number(*tried.push_mut(number));
        }
        self.chain.iter().position(has).unwrap_or(0)
    }

    fn append_number(&mut self, number: FaceNumber) -> Result<()> {
        let face =
            self.fonts.open(number).ok_or_else(|| Error::input("a font's file cannot be read"))?;
        self.append(face, self.fonts.is_slanted(number))
    }

    fn append(&mut self, face: Face, is_slanted: bool) -> Result<()> {
        Typeface::open((*face.bytes).as_ref(), face.index)?;
        let font = harfrust::Font::new(face.bytes.clone(), face.index).ok_or_else(damaged)?;
        let weight = (Tag::new(b"wght"), f32::from(self.cut.weight));
        let shaper = font.instance_builder().variations([weight]).build();
        let leans = self.cut.style != fontdb::Style::Normal && !is_slanted;
        self.chain.push(ChainedFace { face, shaper, slant: if leans { SLANT } else { 0.0 } });
        Ok(())
    }
}

impl ChainedFace {
    fn typeface(&self) -> Result<Typeface<'_>> {
        let typeface = Typeface::open((*self.face.bytes).as_ref(), self.face.index)?;
        Ok(typeface.varied(self.shaper.normalized_coords()))
    }

    /// Shapes what is in the `buffer`, and moves the `pen` past it.
    fn draw(&self, buffer: &mut Buffer, pen: &mut f64, steps: &mut Vec<PathStep>) -> Result<()> {
        harfrust::shape(&ShaperFont::new(&self.shaper), buffer, ShapeOptions::new())
            .map_err(|_| damaged())?;
        let (typeface, first) = (self.typeface()?, steps.len());
        for (glyph, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let origin =
                DVec2::new(*pen + typeface.ems(place.x_offset), typeface.ems(place.y_offset));
            typeface.outline(glyph.glyph_id.into(), origin, steps)?;
            *pen += typeface.ems(place.x_advance);
        }
        let points = steps[first..].iter_mut().flat_map(PathStep::points_mut);
        points.for_each(|point| point.x += self.slant * point.y);
        Ok(())
    }
}

fn damaged() -> Error {
    Error::input("the font is damaged")
}
