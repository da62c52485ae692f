//! Keeping mesh geometry, so that instances and later plans share it.

use std::collections::HashMap;
use std::sync::Arc;

use super::Placed;
use super::chunk::{self, MeshChunk, Part};
use super::instance::Instance;
use super::quantizer::Quantizer;
use crate::plan::Chunking;
use crate::scene::mesh::Mesh;

/// The geometry of the meshes in use. A mesh is known by its address, which its grid keeps alive.
#[derive(Default)]
pub(crate) struct Models(HashMap<usize, Model>);

struct Model {
    quantizer: Arc<Quantizer>,
    parts: HashMap<Part, Arc<[Arc<MeshChunk>]>>,
}

impl Models {
    pub(super) fn place(&mut self, instance: &Instance) -> Placed {
        Placed {
            quantizer: Arc::clone(&self.model(&instance.mesh).quantizer),
            transform: instance.transform,
        }
    }

    pub(super) fn chunks(
        &mut self,
        mesh: &Arc<Mesh>,
        part: Part,
        chunking: Chunking,
    ) -> Arc<[Arc<MeshChunk>]> {
        let Model { quantizer, parts } = self.model(mesh);
        let build = || chunk::build(quantizer, part, chunking.primitives).into();
        Arc::clone(parts.entry(part).or_insert_with(build))
    }

    /// Forgets what no plan holds.
    pub fn drop_unused(&mut self) {
        self.0.retain(|_, model| {
            model.parts.retain(|_, chunks| Arc::strong_count(chunks) > 1);
            Arc::strong_count(&model.quantizer) > 1
        });
    }

    fn model(&mut self, mesh: &Arc<Mesh>) -> &mut Model {
        let new = || Model { quantizer: Arc::new(Quantizer::new(mesh)), parts: HashMap::new() };
        self.0.entry(Arc::as_ptr(mesh).addr()).or_insert_with(new)
    }
}
