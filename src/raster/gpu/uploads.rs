//! A plan's geometry on the device, where it stays from frame to frame.

use std::collections::HashMap;
use std::sync::Arc;

use super::brushes::Brushes;
use super::fault::failure;
use super::geometry::{MeshBuffers, ShapeBuffers, bind_image};
use super::{Gpu, materials, most_threads};
use crate::error::Result;
use crate::plan::meshes::studio::Materials;
use crate::plan::meshes::{Draw, MeshChunk, Meshes};
use crate::plan::{Pass, Plan};

#[derive(Default)]
pub(super) struct Uploads {
    /// By the chunk's address, which the `Arc` keeps from being reused.
    meshes: HashMap<usize, (Arc<MeshChunk>, MeshBuffers)>,
    /// With the materials that it was made from.
    materials: Option<(Arc<Materials>, wgpu::BindGroup)>,
    /// These two are by the index of their pass.
    pub shapes: HashMap<usize, Vec<ShapeBuffers>>,
    pub images: HashMap<usize, Vec<wgpu::BindGroup>>,
    pub brushes: Option<Brushes>,
}

impl Uploads {
    /// Uploads what is not there yet.
    pub fn add(&mut self, gpu: &Gpu, plan: &Plan) -> Result<()> {
        for (index, pass) in plan.passes.iter().enumerate() {
            match pass {
                Pass::Meshes(meshes) => self.add_meshes(gpu, meshes)?,
                Pass::Primitives(chunks) => {
                    let upload =
                        || chunks.iter().map(|chunk| ShapeBuffers::new(gpu, chunk)).collect();
                    self.shapes.entry(index).or_insert_with(upload);
                }
                Pass::Image(image) => {
                    self.images.entry(index).or_insert_with(|| bind_image(gpu, image));
                }
            }
        }
        if let (Some(coverage), None) = (&plan.coverage, &self.brushes) {
            self.brushes = Some(Brushes::new(gpu, coverage)?);
        }
        Ok(())
    }

    pub fn add_meshes(&mut self, gpu: &Gpu, meshes: &Meshes) -> Result<()> {
        let threads = most_threads(gpu.groups_in_row) as usize;
        if meshes.studio.map_texels() > gpu.folding.capacity.min(threads) {
            return Err(failure("its limits are too low for the studio look at this size"));
        }
        let wanted = &meshes.studio.materials;
        self.materials.take_if(|(known, _)| !Arc::ptr_eq(known, wanted));
        if self.materials.is_none() && !wanted.records.is_empty() {
            self.materials = Some((Arc::clone(wanted), materials::bind(gpu, wanted)?));
        }
        for Draw { chunk, .. } in meshes.draws() {
            let upload = || (Arc::clone(chunk), MeshBuffers::new(gpu, chunk));
            self.meshes.entry(Arc::as_ptr(chunk).addr()).or_insert_with(upload);
        }
        Ok(())
    }

    pub fn materials(&self) -> Option<&wgpu::BindGroup> {
        self.materials.as_ref().map(|(_, group)| group)
    }

    pub fn mesh(&self, draw: &Draw) -> &MeshBuffers {
        &self.meshes[&Arc::as_ptr(&draw.chunk).addr()].1
    }

    /// Makes way for a new plan. The mesh chunks that it still holds stay.
    pub fn forget_plan(&mut self) {
        (self.shapes, self.images, self.brushes) = Default::default();
        self.meshes.retain(|_, (chunk, _)| Arc::strong_count(chunk) > 1);
    }
}
