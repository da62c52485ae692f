//! Outline fonts: where glyphs go, and their shapes.

use std::fmt;
use std::sync::{Arc, LazyLock};

use glam::DVec2;
use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use skrifa::metrics::{GlyphMetrics, Metrics};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::raw::TableProvider;
use skrifa::raw::tables::kern::{Subtable0, SubtableKind};
use skrifa::{FontRef, GlyphId, MetadataProvider, OutlineGlyphCollection};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::path::PathStep;
use crate::error::{Error, Result};

/// A TrueType or OpenType font. Clones share its bytes.
///
/// The default is embedded: a part of DejaVu Sans with Latin, Greek and common mathematical signs.
#[derive(Clone)]
pub struct Font(Arc<[u8]>);

impl Default for Font {
    fn default() -> Self {
        static EMBEDDED: LazyLock<Font> =
            LazyLock::new(|| Font(include_bytes!("../../assets/font/RastrumSans.ttf")[..].into()));
        EMBEDDED.clone()
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Font({} bytes)", self.0.len())
    }
}

impl Font {
    /// A font from the bytes of its file. Of a collection, it takes the first font.
    pub fn from_bytes(bytes: impl Into<Arc<[u8]>>) -> Result<Self> {
        let font = Self(bytes.into());
        font.face()?;
        Ok(font)
    }

    /// The width in pixels of the longest line of `text`, at a font size of `size`.
    ///
    /// ```
    /// # use rastrum::Font;
    /// let font = Font::default();
    /// assert_eq!(font.text_width("00\n0", 16.0), 2.0 * font.text_width("0", 16.0));
    /// ```
    pub fn text_width(&self, text: &str, size: f64) -> f64 {
        // A font cannot be made unless its face opens.
        let Ok(face) = self.face() else { return 0.0 };
        text.lines().map(|line| face.set(line, |_, _| ())).fold(0.0, f64::max) * size
    }

    pub(crate) fn face(&self) -> Result<Typeface<'_>> {
        Typeface::open(&self.0, 0)
    }

    pub(crate) fn shared(&self) -> Arc<dyn AsRef<[u8]> + Send + Sync> {
        Arc::new(Arc::clone(&self.0))
    }
}

impl<'a> Typeface<'a> {
    /// One font of a file.
    pub fn open(bytes: &'a [u8], index: u32) -> Result<Self> {
        if bytes.starts_with(b"wOF") {
            return Err(Error::input("this is a WOFF font; convert it to TrueType or OpenType"));
        }
        let font = FontRef::from_index(bytes, index)
            .map_err(|_| Error::input("this is not a TrueType or OpenType font"))?;
        let mut tables = font.table_directory.table_records().iter();
        if tables.any(|table| table.length() > 0 && font.table_data(table.tag()).is_none()) {
            return Err(Error::input("the font is cut short"));
        }
        let face = Typeface {
            metrics: font.metrics(Size::unscaled(), LocationRef::default()),
            advances: font.glyph_metrics(Size::unscaled(), LocationRef::default()),
            characters: font.charmap(),
            outlines: font.outline_glyphs(),
            kerning: kerning(&font),
            location: &[],
        };
        if face.outlines.format().is_none() || face.metrics.units_per_em == 0 {
            return Err(Error::input("the font has no outlines"));
        }
        if !face.characters.has_map() {
            return Err(Error::input("the font has no Unicode character map"));
        }
        Ok(face)
    }

    /// The same font with its outlines at a `location` on its axes, such as that of its weight.
    pub fn varied(self, location: &'a [NormalizedCoord]) -> Self {
        Self { location, ..self }
    }
}

/// The pairs of the `kern` table, if the font has any for level text.
fn kerning<'a>(font: &FontRef<'a>) -> Option<Subtable0<'a>> {
    let tables = font.kern().ok()?.subtables().map_while(Result::ok);
    tables.filter(|table| table.is_horizontal() && !table.is_cross_stream()).find_map(|table| {
        match table.kind() {
            Ok(SubtableKind::Format0(pairs)) => Some(pairs),
            _ => None,
        }
    })
}

/// An opened font. Its lengths are in ems, with y up.
pub(crate) struct Typeface<'a> {
    metrics: Metrics,
    advances: GlyphMetrics<'a>,
    characters: Charmap<'a>,
    outlines: OutlineGlyphCollection<'a>,
    kerning: Option<Subtable0<'a>>,
    location: &'a [NormalizedCoord],
}

impl Typeface<'_> {
    /// How far letters reach above the baseline.
    pub fn ascent(&self) -> f64 {
        self.ems(self.metrics.ascent)
    }

    /// How far letters reach below the baseline.
    pub fn descent(&self) -> f64 {
        self.ems(-self.metrics.descent)
    }

    /// The distance from one baseline to the next.
    pub fn line_height(&self) -> f64 {
        self.ascent() + self.descent() + self.ems(self.metrics.leading)
    }

    /// Calls `place` with each glyph of a line and its distance from the left end.
    /// Returns the line's width.
    pub fn set(&self, line: &str, mut place: impl FnMut(GlyphId, f64)) -> f64 {
        let (mut width, mut previous) = (0.0, None);
        for character in self.spelling(line) {
            let glyph = self.characters.map(character).unwrap_or(GlyphId::NOTDEF);
            let kern = || self.kerning.as_ref()?.kerning(previous?, glyph);
            width += self.ems(kern().unwrap_or(0));
            place(glyph, width);
            width += self.ems(self.advances.advance_width(glyph).unwrap_or(0.0));
            previous = Some(glyph);
        }
        width
    }

    /// The characters of `text` that are drawn as boxes.
    pub fn missing(&self, text: &str) -> impl Iterator<Item = char> {
        let characters = text.lines().flat_map(|line| self.spelling(line));
        characters.filter(|&character| !self.has(character))
    }

    fn has(&self, character: char) -> bool {
        self.characters.map(character).is_some_and(|glyph| glyph != GlyphId::NOTDEF)
    }

    /// The characters whose glyphs set a line, with each letter and its accents composed.
    fn spelling(&self, line: &str) -> Vec<char> {
        let typed: Vec<char> = line.replace('\t', " ").chars().collect();
        // Korean spells a syllable with a consonant and then letters from this range.
        let joins =
            |next: char| is_combining_mark(next) || ('\u{1160}'..='\u{11ff}').contains(&next);
        let mut spelling = Vec::with_capacity(typed.len());
        for cluster in typed.chunk_by(|_, &next| joins(next)) {
            let composed = || cluster.iter().copied().nfc();
            // Composing can also swap a character that the font has for one that it lacks.
            let is_kept = cluster.iter().all(|&character| self.has(character))
                && (cluster.len() == 1 || !composed().all(|character| self.has(character)));
            if is_kept { spelling.extend(cluster) } else { spelling.extend(composed()) }
        }
        spelling
    }

    /// Appends a glyph's outline to `steps`, with its origin at `origin`.
    pub fn outline(&self, glyph: GlyphId, origin: DVec2, steps: &mut Vec<PathStep>) -> Result<()> {
        let settings = DrawSettings::unhinted(Size::unscaled(), self.location);
        let mut pen = OutlineBuilder { face: self, origin, steps };
        let drawn = self.outlines.get(glyph).and_then(|shape| shape.draw(settings, &mut pen).ok());
        let damaged = || Error::input(format!("the font's glyph {} is damaged", glyph.to_u32()));
        drawn.map(drop).ok_or_else(damaged)
    }

    pub fn ems(&self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.metrics.units_per_em)
    }
}

struct OutlineBuilder<'a> {
    face: &'a Typeface<'a>,
    origin: DVec2,
    steps: &'a mut Vec<PathStep>,
}

impl OutlineBuilder<'_> {
    fn at(&self, x: f32, y: f32) -> DVec2 {
        self.origin + DVec2::new(self.face.ems(x), self.face.ems(y))
    }
}

impl OutlinePen for OutlineBuilder<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.steps.push(PathStep::Move(self.at(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.steps.push(PathStep::Line(self.at(x, y)));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.steps.push(PathStep::Conic([self.at(x1, y1), self.at(x, y)], 1.0));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.steps.push(PathStep::Cubic([self.at(x1, y1), self.at(x2, y2), self.at(x, y)]));
    }

    fn close(&mut self) {
        self.steps.push(PathStep::Close);
    }
}
