//! Scene files: TOML, or JSON of the same shape.

mod budget;
mod camera;
mod data;
mod fields;
mod figures;
mod files;
mod form;
mod plot;
#[cfg(test)]
mod schema;
mod shape;
mod solids;
mod style;
mod top;
mod transform;
mod tree;

use std::io::Read;
use std::path::Path;

use super::head::Head;
use super::{Loaded, foreign, source, text};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::scene::Scene;
use files::Files;
use tree::Fault;

impl Scene {
    /// Reads a scene file, TOML or JSON by its content, and the files that it names.
    /// Their paths are relative to its folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Loaded<Self>> {
        Self::open_within(path, Limits::default())
    }

    /// [`open`](Self::open), with other limits, which the scene keeps.
    pub fn open_within(path: impl AsRef<Path>, limits: Limits) -> Result<Loaded<Self>> {
        let path = path.as_ref();
        let mut files = Files::new(path.parent().unwrap_or(path), limits);
        files.paths.push(path.to_owned());
        let file = source::open(path, &limits, Limit::SceneBytes);
        file.and_then(|(file, length)| load(file, length, files))
            .map_err(|error| error.in_file(path.display()))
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
        load(source, None, Files::new(Path::new(""), limits)).map_err(|error| error.in_file(name))
    }
}

fn load(mut source: impl Read, length: Option<u64>, mut files: Files) -> Result<Loaded<Scene>> {
    let limits = files.limits;
    let head = Head::read(&mut source, length)?;
    let explain = |error| foreign::explain(&head, error);
    let text = text::read_to_string(head.followed_by(source), length, &limits).map_err(explain)?;
    let mut parse = || {
        budget::check_text(&text, &limits)?;
        let (root, format) = tree::parse(&text, &limits)?;
        budget::check_tree(&root, &limits)?;
        Ok((top::read(root, &mut files)?, format))
    };
    let parsed = limits.on_deep_stack(|| parse().map_err(|fault: Fault| fault.into_error(&text)));
    let (value, format) = parsed.map_err(explain)?;
    Ok(Loaded { value, format, warnings: files.warnings, files: files.paths })
}
