//! Keeping mesh geometry, so that instances and later plans share it.

use std::collections::HashMap;
use std::sync::Arc;

use super::Placed;
use super::cast::Casts;
use super::chunk::{self, MeshChunk, Subset};
use super::drafting::Solids;
use super::quantizer::Quantizer;
use super::studio::{Textures, spacing};
use crate::error::Result;
use crate::plan::Chunking;
use crate::scene::mesh::Mesh;

/// The geometry of the meshes in use. A mesh is known by its address, which its grid keeps alive.
#[derive(Default)]
pub(crate) struct Models {
    models: HashMap<usize, Model>,
    pub(super) textures: Textures,
    pub(super) casts: Casts,
    pub(super) solids: Solids,
}

/// The latest value that was made, and what from.
pub(super) struct Memo<Key, Value>(Option<(Key, Value)>);

impl<Key, Value> Default for Memo<Key, Value> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq, Value> Memo<Key, Value> {
    pub fn get(&mut self, key: Key, make: impl FnOnce() -> Result<Value>) -> Result<&Value> {
        self.0.take_if(|known| known.0 != key);
        Ok(match &mut self.0 {
            Some(known) => &known.1,
            empty => &empty.insert((key, make()?)).1,
        })
    }
}

struct Model {
    quantizer: Arc<Quantizer>,
    subsets: HashMap<Subset, Arc<[Arc<MeshChunk>]>>,
    spacings: HashMap<Subset, f64>,
}

impl Models {
    pub(super) fn place(&mut self, mesh: &Arc<Mesh>, transform: glam::DMat4) -> Placed {
        Placed { quantizer: Arc::clone(&self.model(mesh).quantizer), transform }
    }

    pub(super) fn chunks(
        &mut self,
        mesh: &Arc<Mesh>,
        subset: &Subset,
        chunking: Chunking,
    ) -> Arc<[Arc<MeshChunk>]> {
        let Model { quantizer, subsets, .. } = self.model(mesh);
        let build = || chunk::build(quantizer, subset, chunking.primitives).into();
        Arc::clone(subsets.entry(subset.clone()).or_insert_with(build))
    }

    /// The [`spacing`] of a mesh's points, or of all its vertices.
    pub(super) fn spacing(&mut self, mesh: &Arc<Mesh>, subset: &Subset) -> f64 {
        let Model { quantizer, spacings, .. } = self.model(mesh);
        let points = if *subset == Subset::Points { &mesh.points } else { &quantizer.used };
        *spacings.entry(subset.clone()).or_insert_with(|| spacing(&mesh.positions, points))
    }

    /// Forgets what no plan holds.
    pub fn drop_unused(&mut self) {
        self.textures.drop_unused();
        self.models.retain(|_, model| {
            model.subsets.retain(|_, chunks| Arc::strong_count(chunks) > 1);
            Arc::strong_count(&model.quantizer) > 1
        });
    }

    fn model(&mut self, mesh: &Arc<Mesh>) -> &mut Model {
        let new = || Model {
            quantizer: Arc::new(Quantizer::new(mesh)),
            subsets: HashMap::new(),
            spacings: HashMap::new(),
        };
        self.models.entry(Arc::as_ptr(mesh).addr()).or_insert_with(new)
    }
}
