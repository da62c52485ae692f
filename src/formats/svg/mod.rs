//! SVG and SVGZ. usvg resolves a document's styles, references and text, and `convert` makes shapes of that.

#[cfg(feature = "svg")]
mod bounds;
#[cfg(feature = "svg")]
mod convert;
#[cfg(feature = "svg")]
mod document;
#[cfg(feature = "svg")]
mod paints;
#[cfg(feature = "svg")]
mod styles;

use super::Loaded;
use super::format::{Format, Likeness, ReadOptions, Reader};
use super::head::Head;
use super::source::Source;
use crate::color::Color;
use crate::error::Result;
use crate::scene::Scene;
#[cfg(not(feature = "svg"))]
use crate::scene::drawing::Drawing;
#[cfg(feature = "svg")]
pub(crate) use document::read;

pub(crate) const SVG: &str = "SVG";
const GZIP: &[u8] = b"\x1f\x8b";

pub(super) const FORMAT: Format = Format {
    extensions: &["svg", "svgz"],
    has_signature: true,
    likeness,
    reader: Reader::Scene(load),
};

fn likeness(head: &Head) -> Likeness {
    let is_named = FORMAT.extensions.contains(&&*head.extension);
    if head.bytes.starts_with(GZIP) {
        #[cfg(feature = "svg")]
        let is_named = is_named || document::unzipped(head).is_some_and(|head| has_root(&head));
        return Likeness::Certain.only_if(is_named);
    }
    Likeness::Certain.only_if(has_root(head))
}

/// Whether the first element is `svg`.
fn has_root(head: &Head) -> bool {
    let text = String::from_utf8_lossy(&head.text);
    let outside = text.split("<!--").enumerate().map(|(index, part)| match index {
        0 => part,
        _ => part.split_once("-->").map_or("", |(_, rest)| rest),
    });
    let mut tags = outside.flat_map(|part| part.split('<').skip(1));
    let first = tags.find(|tag| tag.starts_with("!doctype svg") || !tag.starts_with(['?', '!']));
    let name = first.and_then(|tag| {
        tag.trim_start_matches("!doctype ").split([' ', '\t', '\r', '\n', '>', '/']).next()
    });
    text.trim_start().starts_with('<')
        && name.is_some_and(|name| name.rsplit(':').next() == Some("svg"))
}

fn load(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Scene>> {
    Ok(read(source, options)?.map(|drawing| Scene {
        size: drawing.pixels(),
        background: Color::TRANSPARENT,
        exact: true,
        shapes: vec![drawing.fitted(None)],
        limits: options.limits,
        ..Scene::default()
    }))
}

#[cfg(not(feature = "svg"))]
pub(crate) fn read(_: &mut Source<'_>, _: &ReadOptions) -> Result<Loaded<Drawing>> {
    Err(super::needs_feature("an SVG", "svg"))
}
