//! Scene files: TOML, or JSON of the same shape.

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

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Loaded, text};
use crate::error::{Error, Result};
use crate::scene::Scene;
use files::Files;

const STACK_BYTES: usize = 32 << 20;

impl Scene {
    /// Reads a scene file, TOML or JSON by its content, and the files that it names.
    /// Their paths are relative to its folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Loaded<Self>> {
        let path = path.as_ref();
        let mut files = Files::in_folder(path.parent().unwrap_or(path).to_owned());
        files.paths.push(path.to_owned());
        let file = File::open(path).map_err(Error::input);
        file.and_then(|file| load(file, files)).map_err(|error| error.in_file(path.display()))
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
        load(source, Files::default()).map_err(|error| error.in_file(name))
    }
}

fn load(source: impl Read, mut files: Files) -> Result<Loaded<Scene>> {
    let text = text::read_to_string(source).map_err(Error::input)?;
    let parse =
        || tree::parse(&text).and_then(|(root, format)| Ok((top::read(root, &mut files)?, format)));
    // The parsers recurse, and unoptimised they overflow a small stack before their own limits.
    let parsed = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, parse);
        thread.map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let (value, format) = parsed.map_err(Error::input)?.map_err(|fault| fault.into_error(&text))?;
    Ok(Loaded { value, format, warnings: files.warnings, files: files.paths })
}
