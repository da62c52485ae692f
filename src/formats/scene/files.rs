//! The other files that a scene names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::form::field;
use crate::formats::Loaded;
use crate::geometry::font::Font;
use crate::limits::Limits;
use crate::scene::mesh::Mesh;

/// What a scene has read so far.
#[derive(Default)]
pub(super) struct Files {
    /// What paths are relative to.
    pub folder: PathBuf,
    pub limits: Limits,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
    meshes: HashMap<PathBuf, Arc<Mesh>>,
    fonts: HashMap<PathBuf, Font>,
}

impl Files {
    pub fn new(folder: &Path, limits: Limits) -> Self {
        Self { folder: folder.into(), limits, ..Self::default() }
    }

    /// Loads a mesh once, however often and by whatever path it is named.
    fn mesh(&mut self, source: &str) -> crate::Result<Arc<Mesh>> {
        let path =
            if source.starts_with("builtin:") { source.into() } else { self.folder.join(source) };
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(mesh) = self.meshes.get(&identity) {
            return Ok(mesh.clone());
        }
        let mesh = self.note(Mesh::open_within(&path, self.limits)?);
        Ok(self.meshes.entry(identity).or_insert(mesh.into()).clone())
    }

    fn font(&mut self, source: &str) -> crate::Result<Font> {
        let path = self.folder.join(source);
        if !self.fonts.contains_key(&path) {
            self.fonts.insert(path.clone(), Font::open_within(&path, self.limits)?);
            self.paths.push(path.clone());
        }
        Ok(self.fonts[&path].clone())
    }

    /// Keeps what the scene's user should know of a file that it names.
    pub fn note<T>(&mut self, loaded: Loaded<T>) -> T {
        self.paths.extend(loaded.files);
        self.warnings.extend(loaded.warnings);
        loaded.value
    }
}

field!(Mesh => Arc<Mesh>, |node, files| files.mesh(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });

field!(Font => Font, |node, files| files.font(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });
