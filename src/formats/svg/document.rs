//! Having usvg read a document, with its files from the resolver and its fonts from [`Fonts`].

use std::collections::{BTreeSet, HashMap};
use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use flate2::read::GzDecoder;
use usvg::{FontData, FontFamily, FontKey, ImageKind, Tree, roxmltree};

use super::bounds::{self, Extent};
use super::{GZIP, SVG, convert};
use crate::error::{Error, Place, Result, plain_text};
use crate::formats::format::ReadOptions;
use crate::formats::head::{self, Head};
use crate::formats::source::Source;
use crate::formats::{Loaded, foreign, named};
use crate::geometry::fonts::{Cut, missing_font, missing_from_all};
use crate::limits::{Limit, Limits};
use crate::scene::drawing::Drawing;
use crate::unwind;

/// Elements that show something in a browser or an editor, and nothing here.
const UNDRAWN: [&str; 3] = ["foreignObject", "flowRoot", "meshgradient"];

pub(crate) fn read(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Drawing>> {
    let (head, limits) = (source.head()?, &options.limits);
    let text = text_of(source, limits)?;
    let reader = Reader { options, folder: source.folder.clone(), notes: Mutex::default() };
    let outcome = limits.on_deep_stack(|| {
        // usvg asserts what it expects of some numbers.
        let tree = unwind::catch(|_| true, || reader.parse(&text));
        let tree = tree.ok_or_else(|| {
            Error::input("its geometry is out of the range that can be worked out")
        })??;
        let mut notes = reader.notes();
        notes.fault.take().map_or_else(|| convert::drawing(&tree, limits, &mut notes.warnings), Err)
    });
    let drawing = outcome.map_err(|error| match super::likeness(&head) {
        super::Likeness::None => foreign::explain(&head, error),
        _ => error,
    })?;
    let Notes { warnings, missing, files, .. } = std::mem::take(&mut *reader.notes());
    let warnings = warnings.into_iter().chain(missing_from_all(&missing));
    let warnings = warnings.map(|words| plain_text(&format!("{}: {words}", source.name))).collect();
    let mut loaded = source.loaded(drawing, SVG, warnings);
    loaded.files.extend(files);
    Ok(loaded)
}

/// The start of what a gzip file holds.
pub(super) fn unzipped(head: &Head) -> Option<Head> {
    let mut start = Vec::new();
    // The head may end in the middle of the stream.
    _ = GzDecoder::new(&head.bytes[..]).take(head::BYTES).read_to_end(&mut start);
    Head::new(start, None, "").ok()
}

fn text_of(source: &mut Source<'_>, limits: &Limits) -> Result<String> {
    match source.head()?.bytes.starts_with(GZIP) {
        true => Source::stream(GzDecoder::new(source.bytes(limits, Limit::SceneBytes)?), "")
            .text(limits),
        false => source.text(limits),
    }
}

struct Reader<'a> {
    options: &'a ReadOptions,
    folder: Option<PathBuf>,
    notes: Mutex<Notes>,
}

/// What usvg's calls back have found.
#[derive(Default)]
struct Notes {
    warnings: BTreeSet<String>,
    /// The characters that no font has.
    missing: BTreeSet<char>,
    files: Vec<PathBuf>,
    /// By the names that the document has for them.
    images: HashMap<String, Option<Arc<Vec<u8>>>>,
    /// Of the document and of all those inside it.
    extent: Extent,
    /// How many documents the current one is inside.
    depth: u64,
    /// The first limit that was passed.
    fault: Option<Error>,
}

impl Reader<'_> {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn parse(&self, text: &str) -> Result<Tree> {
        let limits = &self.options.limits;
        bounds::check_text(text, limits)?;
        let settings = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        // XML allows no space before its declaration, but pasted text has some.
        let trimmed = if text.trim_start().starts_with("<?") { text.trim_start() } else { text };
        let skipped = text[..text.len() - trimmed.len()].matches('\n').count() as u64;
        let document = roxmltree::Document::parse_with_options(trimmed, settings)
            .map_err(|error| malformed(&error, trimmed, skipped))?;
        let root = document.root_element().tag_name();
        if root.name() != "svg" {
            return Err(Error::input(format!(
                "its outermost element is `{:.40}`, and not `svg`",
                root.name()
            )));
        }
        let extent = bounds::extent(&document, limits)?;
        let mut notes = self.notes();
        notes.extent = notes.extent.and(extent).check(limits)?;
        for element in document.descendants().filter(|it| UNDRAWN.contains(&it.tag_name().name())) {
            if !element.parent().is_some_and(|parent| parent.has_tag_name("switch")) {
                notes
                    .warnings
                    .insert(format!("`{}` elements are not drawn", element.tag_name().name()));
            }
        }
        drop(notes);

        // No family has an empty name, so text that names none is told from text whose font is missing.
        let options =
            usvg::Options { font_family: String::new(), max_depth: u32::MAX, ..Default::default() };
        let image_href = usvg::ImageHrefResolver {
            resolve_data: Box::new(|_, bytes, _, _| self.image(bytes, "an embedded image")),
            resolve_string: Box::new(|name, _, _| {
                let bytes = self.file(name)?;
                self.image(bytes, &format!("the image `{name:.80}`"))
            }),
        };
        Tree::from_xmltree(&document, &options, &usvg::Resolvers { image_href, font: self })
            .map_err(|error| {
                Error::input(match error {
                    usvg::Error::InvalidSize => {
                        "its `width`, `height` or `viewBox` leaves it no size".into()
                    }
                    usvg::Error::ParsingFailed(roxmltree::Error::NoRootNode) => {
                        "its `svg` element is not in SVG's namespace".into()
                    }
                    _ => "it comes to over a million elements, which is the most that can be read"
                        .to_owned(),
                })
            })
    }

    /// The bytes of an image that the document names.
    fn file(&self, name: &str) -> Option<Arc<Vec<u8>>> {
        let (ReadOptions { resolver, limits, .. }, mut notes) = (self.options, self.notes());
        if notes.depth > 0 {
            notes.warnings.insert(format!(
                "`{name:.80}` is left out, since an SVG inside another may name no file"
            ));
            return None;
        }
        if let Some(known) = notes.images.get(name) {
            return known.clone();
        }
        let (folder, decoded) = (
            self.folder.as_deref(),
            percent_encoding::percent_decode_str(name).decode_utf8_lossy(),
        );
        let path = folder.and_then(|folder| {
            // Editors link images by their absolute paths.
            let absolute = Some(PathBuf::from(decoded.strip_prefix("file://").unwrap_or(&decoded)));
            let beside =
                || [name, &decoded].into_iter().find_map(|it| named::search(resolver, folder, it));
            absolute.filter(|path| path.is_absolute() && resolver.has(path)).or_else(beside)
        });
        let outcome = match path {
            _ if name.starts_with("//") || name.contains("://") && !name.starts_with("file:") => {
                Err(Error::input("is on the network, which is never reached"))
            }
            Some(path) => named::read(resolver, &path, u64::MAX, limits),
            None => Err(Error::input(named::absence(resolver, folder))),
        };
        let bytes = outcome
            .map_err(|error| notes.pass_over(&format!("the image `{name:.80}`"), error))
            .ok();
        let bytes = bytes.map(|(bytes, path)| {
            notes.files.extend(path);
            Arc::new(bytes)
        });
        notes.images.insert(name.into(), bytes.clone());
        bytes
    }

    fn image(&self, bytes: Arc<Vec<u8>>, name: &str) -> Option<ImageKind> {
        use image::ImageFormat::{Gif, Jpeg, Png, WebP};
        let limits = &self.options.limits;
        let inner = || {
            let mut source = Source::stream(&bytes[..], "");
            if super::likeness(&source.head()?) == super::Likeness::None {
                return Err(Error::input("is not PNG, JPEG, GIF, WebP or SVG"));
            }
            let depth = self.notes().depth + 1;
            // Each may nest as deeply as the stack has room for one to.
            if depth > 4 {
                return Err(Error::input("is inside too many others"));
            }
            self.notes().depth = depth;
            let tree = text_of(&mut source, limits).and_then(|text| self.parse(&text));
            self.notes().depth = depth - 1;
            tree.map_err(|error| error.reworded(format!("cannot be read: {}", error.cause())))
        };
        if self.notes().fault.is_some() {
            return None;
        }
        match image::guess_format(&bytes) {
            Ok(Png) => Some(ImageKind::PNG(bytes)),
            Ok(Jpeg) => Some(ImageKind::JPEG(bytes)),
            Ok(Gif) => Some(ImageKind::GIF(bytes)),
            Ok(WebP) => Some(ImageKind::WEBP(bytes)),
            _ => inner()
                .map(ImageKind::SVG)
                .map_err(|error| self.notes().pass_over(name, error))
                .ok(),
        }
    }
}

impl Notes {
    /// An image that cannot be had is left out, unless it is past a limit.
    fn pass_over(&mut self, name: &str, error: Error) {
        match error.limit() {
            Some(_) => _ = self.fault.get_or_insert(error),
            None => {
                _ = self.warnings.insert(format!("{name} {}, so it is left out", error.cause()))
            }
        }
    }
}

/// `text` is so many lines into its file.
fn malformed(error: &roxmltree::Error, text: &str, skipped: u64) -> Error {
    use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
    if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
        let last = skipped + text.lines().count().max(1) as u64;
        return Error::input("the XML ends before its elements do").at(Place::Line(last));
    }
    let (place, words) = (error.pos(), error.to_string());
    let cause = Error::input(format!(
        "the XML is malformed: {:.200}",
        words.replace(&format!(" at {place}"), "")
    ));
    match error {
        NoRootNode => cause,
        _ => cause.at(Place::LineColumn(skipped + u64::from(place.row), place.col.into())),
    }
}

fn cut_of(font: &usvg::Font) -> Cut {
    Cut { weight: font.weight(), style: font.style().into(), stretch: font.stretch().into() }
}

impl usvg::FontResolver for Reader<'_> {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        let names = Vec::from_iter(font.families().iter().map(|family| match family {
            FontFamily::Named(name) => name,
            FontFamily::Serif => "serif",
            FontFamily::SansSerif => "sans-serif",
            FontFamily::Monospace => "monospace",
            FontFamily::Cursive => "cursive",
            FontFamily::Fantasy => "fantasy",
        }));
        let (fonts, cut) = (&self.options.fonts, cut_of(font));
        let face = fonts.find(&names, cut).unwrap_or_else(|| {
            self.notes().warnings.extend((names != [""]).then(|| missing_font(&names)));
            fonts.stand_in("serif", cut)
        });
        Some(FontKey(face as u64))
    }

    fn select_fallback(
        &self,
        character: char,
        font: &usvg::Font,
        used: &[FontKey],
    ) -> Option<FontKey> {
        let tried = Vec::from_iter(used.iter().map(|key| key.0 as usize));
        let face = self.options.fonts.fallback(character, cut_of(font), &tried);
        self.notes().missing.extend(face.is_none().then_some(character));
        face.map(|face| FontKey(face as u64))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let face = self.options.fonts.open(key.0 as usize)?;
        Some(FontData { data: face.bytes, index: face.index })
    }
}
