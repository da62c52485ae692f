//! Scene files: TOML, or JSON of the same shape.

mod budget;
mod camera;
pub(crate) mod cameras;
pub(crate) mod data;
mod effects;
pub(crate) mod fields;
pub(crate) mod files;
mod fonts;
pub(crate) mod form;
pub(crate) mod inspection;
mod material;
mod paint;
mod planar;
mod plot;
#[cfg(test)]
mod schema;
mod shape;
mod shape_type;
mod solids;
mod style;
pub(crate) mod top;
mod transform;
pub(crate) mod tree;

use std::io::Read;
use std::path::Path;

use super::format::{Format, Likeness, ReadOptions, Reader};
use super::head::Head;
use super::source::Source;
use super::{Loaded, foreign};
use crate::error::Result;
use crate::limits::Limits;
use crate::scene::Scene;
use files::Files;
use tree::Fault;

pub(super) const FORMAT: Format = Format {
    extensions: &["toml", "json"],
    has_signature: true,
    likeness,
    reader: Reader::Scene(load),
};

impl Scene {
    /// Reads a scene file, TOML or JSON by its content, and the files that it names.
    /// Their paths are relative to its folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Loaded<Self>> {
        Self::open_within(path, Limits::default())
    }

    /// [`open`](Self::open), with other limits, which the scene keeps.
    pub fn open_within(path: impl AsRef<Path>, limits: Limits) -> Result<Loaded<Self>> {
        Source::file(path.as_ref())?.read(|source| load(source, &ReadOptions::within(limits)))
    }

    /// Reads a scene that errors call `name`. Its paths are relative to the working directory.
    ///
    /// ```
    /// # use rastrum::Scene;
    /// let text = r#"{ "size": [64, 48], "shapes": [{ "type": "points", "points": [[1, 2]] }] }"#;
    /// let scene = Scene::read(text.as_bytes(), "example")?.value;
    /// assert_eq!(scene.size, [64, 48]);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn read(source: impl Read, name: &str) -> Result<Loaded<Self>> {
        Self::read_within(source, name, Limits::default())
    }

    /// [`read`](Self::read), with other limits, which the scene keeps.
    pub fn read_within(source: impl Read, name: &str, limits: Limits) -> Result<Loaded<Self>> {
        Source::stream(source, name).read(|source| load(source, &ReadOptions::within(limits)))
    }
}

/// Whether the first line that says anything opens a table or sets a key.
fn likeness(head: &Head) -> Likeness {
    let text = &head.ascii;
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let is_key = |key: &str| {
        key.trim().chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.\"$".contains(letter))
    };
    let opens =
        first.starts_with(['{', '[']) || first.split_once('=').is_some_and(|(key, _)| is_key(key));
    let is_gltf = text.contains("\"asset\"") && !text.contains("shapes");
    Likeness::Certain.only_if(opens && !is_gltf && !text.contains('\0'))
}

fn load(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Scene>> {
    let (head, limits) = (source.head()?, options.limits);
    let explain = |error| foreign::explain(&head, error);
    let text = source.text(&limits).map_err(explain)?;
    let mut files = Files::new(source.folder.clone().unwrap_or_default(), options);
    files.paths.extend(source.path.clone());
    let mut parse = || {
        budget::check_text(&text, &limits)?;
        let (mut root, format) = tree::parse(&text, &limits)?;
        Ok((read_tree(&mut root, &mut files)?, format))
    };
    let parsed = limits.on_deep_stack(|| parse().map_err(|fault: Fault| fault.into_error(&text)));
    let (value, format) = parsed.map_err(explain)?;
    Ok(Loaded { files: files.paths, ..source.loaded(value, format, files.warnings) })
}

pub(crate) fn read_tree(root: &mut tree::Node, files: &mut Files) -> tree::Parsed<Scene> {
    budget::check_tree(root, &files.limits)?;
    top::read(root, files)
}
