//! Finding fonts by family, weight and style.

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use fontdb::{Database, FaceInfo, Family, Query, Source, Stretch, Style, Weight};
use skrifa::MetadataProvider;

use super::font::Font;
use crate::error::{Result, plain_text};
use crate::names;

/// CSS's generic families.
const GENERICS: [&str; 5] = ["serif", "sans-serif", "monospace", "cursive", "fantasy"];
const EMBEDDED: &str = "Rastrum Sans";
const ADVICE: &str = "add fonts with --font-dir or --system-fonts";
/// How many characters a warning names.
const NAMED: usize = 24;

/// The fonts that text can ask for by family. Clones share them.
///
/// The default has only the embedded family, Rastrum Sans, which is `sans-serif` and stands in for
/// any that is missing. So a picture is the same on every machine unless fonts are added.
#[derive(Clone)]
pub struct Fonts(Arc<Collection>);

struct Collection {
    database: Database,
    /// In the order that they stand in for one another, with the embedded ones first.
    order: Vec<fontdb::ID>,
    generics: [Option<String>; GENERICS.len()],
    /// The faces that have been used. A file is read only then.
    opened: Mutex<HashMap<FaceNumber, Option<Face>>>,
}

/// A face's place among some [`Fonts`].
pub(crate) type FaceNumber = usize;

/// One font of a file.
#[derive(Clone)]
pub(crate) struct Face {
    pub bytes: Arc<dyn AsRef<[u8]> + Send + Sync>,
    pub index: u32,
}

/// What a face should look like.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub weight: u16,
    pub style: Style,
    pub stretch: Stretch,
}

impl Cut {
    pub const REGULAR: Self = Self { weight: 400, style: Style::Normal, stretch: Stretch::Normal };
}

impl Default for Fonts {
    fn default() -> Self {
        static ONLY_EMBEDDED: LazyLock<Fonts> = LazyLock::new(|| {
            let (database, order, generics, opened) = Default::default();
            let mut fonts = Fonts(Arc::new(Collection { database, order, generics, opened }));
            fonts.add(Font::default());
            let bold: &[u8] = include_bytes!("../../assets/font/RastrumSans-Bold.ttf");
            fonts.load(|database| drop(database.load_font_source(Source::Binary(Arc::new(bold)))));
            fonts.edit().generics[1] = Some(EMBEDDED.into());
            fonts
        });
        ONLY_EMBEDDED.clone()
    }
}

impl Clone for Collection {
    fn clone(&self) -> Self {
        let (database, order) = (self.database.clone(), self.order.clone());
        Self { database, order, generics: self.generics.clone(), opened: Mutex::default() }
    }
}

impl fmt::Debug for Fonts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Fonts({} faces)", self.0.order.len())
    }
}

impl Fonts {
    /// Adds a font, to be found by the family that it names.
    pub fn add(&mut self, font: Font) {
        self.load(|database| drop(database.load_font_source(Source::Binary(font.shared()))));
    }

    /// Adds the fonts that are installed. They differ between machines, and so will the pictures.
    pub fn add_system(&mut self) {
        use Family::*;
        let mut usual = Vec::new();
        self.load(|found| {
            found.load_system_fonts();
            let generics = [Serif, SansSerif, Monospace, Cursive, Fantasy];
            usual.extend(generics.map(|generic| found.family_name(&generic).to_owned()));
        });
        let is_installed = |family: &String| self.find(&[family], Cut::REGULAR).is_some();
        let installed = Vec::from_iter(usual.into_iter().map(|it| Some(it).filter(is_installed)));
        self.suggest_generics(installed);
    }

    /// Sets the families behind those generic ones, in their order, that have none yet.
    pub(crate) fn suggest_generics(&mut self, families: impl IntoIterator<Item = Option<String>>) {
        for (own, family) in self.edit().generics.iter_mut().zip(families) {
            if family.is_some() && own.as_deref().is_none_or(|own| own == EMBEDDED) {
                *own = family;
            }
        }
    }

    /// Sets the `family` behind `serif`, `sans-serif`, `monospace`, `cursive` or `fantasy`.
    pub fn set_generic(&mut self, generic: &str, family: &str) -> Result<()> {
        let unknown = || names::unknown("generic family", generic, &GENERICS);
        let index = generic_number(generic).ok_or_else(unknown)?;
        self.edit().generics[index] = Some(family.into());
        Ok(())
    }

    /// Takes the faces that `add` finds, and says how many they are. Those in files are put in the
    /// order of their paths, since systems list a folder in different orders.
    pub(crate) fn load(&mut self, add: impl FnOnce(&mut Database)) -> usize {
        let mut found = Database::new();
        add(&mut found);
        let Collection { database, order, .. } = self.edit();
        let mut faces = Vec::from_iter(found.faces().cloned());
        faces.sort_by_key(|face| match &face.source {
            Source::File(path) => Some(path.clone()),
            _ => None,
        });
        order.extend(faces.into_iter().map(|face| database.push_face_info(face)));
        found.len()
    }

    /// The best face of the first of `families` that there is.
    pub(crate) fn find(&self, families: &[&str], cut: Cut) -> Option<FaceNumber> {
        let Collection { database, order, generics, .. } = &*self.0;
        let Cut { weight, style, stretch } = cut;
        let id = families.iter().find_map(|&family| {
            let wanted =
                generic_number(family).map_or(Some(family), |it| generics[it].as_deref())?;
            // CSS compares families without their case.
            let mut known = database.faces().flat_map(|face| &face.families);
            let (name, _) = known.find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
            let families = &[Family::Name(name)];
            database.query(&Query { families, weight: Weight(weight), stretch, style })
        })?;
        order.iter().position(|&other| other == id)
    }

    /// As [`find`](Self::find), for a `generic` family or else the embedded one.
    pub(crate) fn stand_in(&self, generic: &str, cut: Cut) -> FaceNumber {
        self.find(&[generic, EMBEDDED], cut).unwrap_or(0)
    }

    /// A face that has `character` and is not among those `tried`: the nearest in looks, and of
    /// those the first that was added. The embedded ones come last.
    pub(crate) fn fallback(
        &self,
        character: char,
        cut: Cut,
        tried: &[FaceNumber],
    ) -> Option<FaceNumber> {
        let mut faces = Vec::from_iter((0..self.0.order.len()).filter(|it| !tried.contains(it)));
        faces.sort_by_key(|&number| {
            let own = self
                .info(number)
                .map(|it| (it.style != cut.style, it.weight.0.abs_diff(cut.weight)));
            (number < 2, own)
        });
        let has = |bytes: &[u8], index| {
            let font = skrifa::FontRef::from_index(bytes, index).ok();
            font.and_then(|font| font.charmap().map(character)).is_some()
        };
        let database = &self.0.database;
        faces.into_iter().find(|&it| database.with_face_data(self.0.order[it], has) == Some(true))
    }

    /// Whether a face leans by its own design.
    pub(crate) fn is_slanted(&self, number: FaceNumber) -> bool {
        self.info(number).is_some_and(|face| face.style != Style::Normal)
    }

    /// A face's bytes, unless its file has gone.
    pub(crate) fn open(&self, number: FaceNumber) -> Option<Face> {
        let read = || {
            let FaceInfo { id, source, index, .. } = self.info(number)?;
            let bytes = match source {
                Source::Binary(bytes) => Arc::clone(bytes),
                _ => self.0.database.with_face_data(*id, |bytes, _| Arc::new(bytes.to_vec()))?,
            };
            Some(Face { bytes, index: *index })
        };
        // Every thread shares the embedded fonts, so those take no lock that a forked child could inherit.
        if matches!(self.info(number)?.source, Source::Binary(_)) {
            return read();
        }
        let mut opened = self.0.opened.lock().unwrap_or_else(PoisonError::into_inner);
        opened.entry(number).or_insert_with(read).clone()
    }

    fn info(&self, number: FaceNumber) -> Option<&FaceInfo> {
        self.0.database.face(*self.0.order.get(number)?)
    }

    fn edit(&mut self) -> &mut Collection {
        Arc::make_mut(&mut self.0)
    }
}

fn generic_number(family: &str) -> Option<usize> {
    GENERICS.iter().position(|generic| generic.eq_ignore_ascii_case(family))
}

/// The warning for `families` that were asked for and not found.
pub(crate) fn missing_font(families: &[&str]) -> String {
    let families = families.join(", ");
    plain_text(&format!(
        "there is no font of the family `{families:.200}`, so another stands in; {ADVICE}"
    ))
}

/// The warning about characters that were drawn as boxes, if there are any.
pub(crate) fn missing_glyphs(missing: &BTreeSet<char>) -> Option<String> {
    let name = |&character: &char| format!("`{character}` (U+{:04X})", u32::from(character));
    let mut names = missing.iter().take(NAMED).map(name).collect::<Vec<_>>().join(", ");
    if missing.len() > NAMED {
        names += &format!(" and {} more", missing.len() - NAMED);
    }
    let warning = format!("the font has no glyph for {names}; a box is drawn for each");
    (!missing.is_empty()).then(|| plain_text(&warning))
}

/// The same where every font has been tried.
pub(crate) fn missing_from_all(missing: &BTreeSet<char>) -> Option<String> {
    missing_glyphs(missing).map(|words| format!("{words}; {ADVICE}"))
}
