//! Handing each tile to the back end in use.

use super::Backend;
use crate::color::Color;
use crate::error::{Error, ErrorKind, Result};
use crate::plan::{Chunking, Hits, Plan};
use crate::raster::{Backdrop, Nearest, Region, Tiling, reference};

#[derive(Clone, Debug)]
pub(super) struct Engine(Backend);

pub(super) struct Work;

impl Engine {
    pub fn new(backend: Backend) -> Result<Self> {
        match backend {
            Backend::Gpu => Err(Error::new(ErrorKind::NoAdapter, "no GPU back end yet")),
            Backend::Auto => Ok(Self(Backend::Cpu)),
            _ => Ok(Self(backend)),
        }
    }

    pub fn backend(&self) -> Backend {
        self.0
    }

    pub fn chunking(&self) -> Chunking {
        Chunking::default()
    }

    pub fn tiling(&self) -> Tiling {
        Tiling::LARGEST
    }

    pub fn work(&self) -> Work {
        Work
    }
}

impl Work {
    pub fn render(
        &mut self,
        plan: &Plan,
        tile: Region,
        backdrop: Backdrop<'_>,
    ) -> Result<Vec<Color>> {
        Ok(reference::render(plan, tile, backdrop))
    }

    pub fn nearest(&mut self, plan: &Plan, tile: Region) -> Result<Nearest> {
        Ok(reference::nearest(plan, tile))
    }

    pub fn count(&mut self, hits: &Hits, tile: Region) -> Result<Vec<u32>> {
        Ok(reference::count(hits, tile))
    }
}
