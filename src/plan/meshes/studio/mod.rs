//! What the studio look adds to a plan: materials, textures, lights and depth maps.

mod cloud;
mod environment;
mod maps;
mod materials;
mod mipmaps;
mod srgb;
mod surface;

use std::sync::Arc;

pub(super) use cloud::{point_radius, spacing};
pub(crate) use environment::{LAMPS, LOBES, Lights, Lobes};
pub(crate) use maps::{DepthMap, MapKind, MapParams, Unit};
pub(super) use materials::Wardrobe;
pub(crate) use materials::{Map, MaterialRecord, Materials, Response, Sampler};
pub(super) use mipmaps::Textures;
pub(crate) use srgb::{ENCODED, LINEAR};
pub(crate) use surface::SurfaceLists;
pub(super) use surface::{Dress, Normals, chunks};

#[derive(Default)]
pub(crate) struct Studio {
    /// No camera changes them.
    pub materials: Arc<Materials>,
    pub lights: Lights,
    /// Each is drawn whole before any tile is shaded.
    pub maps: Vec<DepthMap>,
}

impl Studio {
    /// If there is no such map, these describe an empty one, which darkens nothing.
    pub fn map(&self, kind: MapKind) -> MapParams {
        self.maps.iter().find(|map| map.kind == kind).map(|map| map.params).unwrap_or_default()
    }

    /// The texels of all the maps, which lie end to end.
    pub fn map_texels(&self) -> usize {
        self.maps.last().map_or(0, |map| map.params.texels().end)
    }
}
