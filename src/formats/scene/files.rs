//! The other files that a scene names, and the solids that it repeats.

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::form::field;
use crate::formats::Loaded;
use crate::formats::csv::CsvOptions;
use crate::geometry::font::Font;
use crate::limits::Limits;
use crate::scene::data::Data;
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
    /// By their file and the options that they were read with.
    tables: HashMap<(PathBuf, String), Data>,
    /// By their type, their steps and the bits of their other numbers.
    solids: HashMap<(&'static str, u32, Vec<u64>), Arc<Mesh>>,
}

impl Files {
    pub fn new(folder: &Path, limits: Limits) -> Self {
        Self { folder: folder.into(), limits, ..Self::default() }
    }

    /// Loads a mesh once, however often and by whatever path it is named.
    fn mesh(&mut self, source: &str) -> crate::Result<Arc<Mesh>> {
        let path =
            if source.starts_with("builtin:") { source.into() } else { self.folder.join(source) };
        let identity = identity(&path);
        if let Some(mesh) = self.meshes.get(&identity) {
            return Ok(mesh.clone());
        }
        let mesh = self.note(Mesh::open_within(&path, self.limits)?);
        Ok(self.meshes.entry(identity).or_insert(mesh.into()).clone())
    }

    /// Reads a table once for each way of reading it.
    pub fn data(&mut self, source: &str, options: &CsvOptions) -> crate::Result<Data> {
        let path = self.folder.join(source);
        let key = (identity(&path), format!("{options:?}"));
        if let Some(data) = self.tables.get(&key) {
            return Ok(data.clone());
        }
        let data = self.note(Data::open(&path, options)?);
        Ok(self.tables.entry(key).or_insert(data).clone())
    }

    /// Makes a solid once, however many shapes have its type, steps and `numbers`.
    pub fn solid(
        &mut self,
        name: &'static str,
        steps: u32,
        numbers: &[f64],
        make: impl FnOnce(u32) -> crate::Result<Mesh>,
    ) -> crate::Result<Arc<Mesh>> {
        let key = (name, steps, numbers.iter().map(|number| number.to_bits()).collect());
        Ok(match self.solids.entry(key) {
            Entry::Occupied(made) => made.get().clone(),
            Entry::Vacant(place) => place.insert(make(steps)?.into()).clone(),
        })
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

/// The same for every spelling of a path.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

field!(Mesh => Arc<Mesh>, |node, files| files.mesh(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });

field!(Font => Font, |node, files| files.font(node.text()?).map_err(|error| node.failure(error)),
    { "type": "string" });
