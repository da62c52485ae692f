//! The other files that a scene names.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::form::field;
use crate::scene::mesh::Mesh;

/// What a scene has read so far.
#[derive(Default)]
pub(super) struct Files {
    /// What paths are relative to.
    pub folder: PathBuf,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
    meshes: HashMap<PathBuf, Arc<Mesh>>,
}

impl Files {
    pub fn in_folder(folder: PathBuf) -> Self {
        Self { folder, ..Self::default() }
    }

    /// Loads a mesh once, however often and by whatever path it is named.
    fn mesh(&mut self, source: &str) -> crate::Result<Arc<Mesh>> {
        let path =
            if source.starts_with("builtin:") { source.into() } else { self.folder.join(source) };
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(mesh) = self.meshes.get(&identity) {
            return Ok(mesh.clone());
        }
        let loaded: crate::Loaded<Mesh> = Err(crate::Error::input("meshes cannot be read yet"))?;
        self.paths.extend(loaded.files);
        self.warnings.extend(loaded.warnings);
        Ok(self.meshes.entry(identity).or_insert(loaded.value.into()).clone())
    }
}

field!(Mesh => Arc<Mesh>, |node, files| files.mesh(node.text()?).map_err(|error| node.fault(error)),
    { "type": "string" });
