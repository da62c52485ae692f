//! The `fonts` table of a scene.

use super::form::{Form, field, form};
use crate::geometry::fonts::Fonts;

// Reading it adds to the fonts that the scene's text and its SVGs find.
field!(Fonts => (), |node, files| FONTS.read_whole(node, files), super::form::table_schema(FONTS.keys));

const FONTS: Form<()> = form!(|table, files| {
    /// Font files, and folders of them.
    sources: Option<Vec<FontSource>>,
    /// Whether to add the machine's fonts, which differ between machines.
    system: Option<bool>,
    /// The family behind `serif`.
    serif: Option<String>,
    /// The family behind `sans-serif`.
    sans_serif: Option<String>,
    /// The family behind `monospace`.
    monospace: Option<String>,
    /// The family behind `cursive`.
    cursive: Option<String>,
    /// The family behind `fantasy`.
    fantasy: Option<String>,
} => {
    let (None | Some(_)) = sources;
    if system == Some(true) {
        files.add_system_fonts().map_err(|error| table.failure(error))?;
    }
    files.fonts.suggest_generics([serif, sans_serif, monospace, cursive, fantasy]);
    Ok(())
});

struct FontSource;
field!(FontSource => (), |node, files| files.add_fonts(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });
