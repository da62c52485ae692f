//! Counting hits in a grid that stays on the device from one block to the next.

use std::collections::HashMap;
use std::sync::Arc;

use super::compile::Compiler;
use super::geometry::ShapeBuffers;
use super::readback::Cargo;
use super::sample_layout::SampleLayout;
use super::staging::Staging;
use super::submit::Pace;
use super::workspace::WORKING;
use super::{Gpu, Session, buffer};
use crate::error::Result;
use crate::plan::{Canvas, Hits};
use crate::raster::{Region, SampleGrid};

/// The most tiles that stay on the device, at up to 16 MB each. The rest of a larger canvas is read
/// back after each block.
const MOST_TILES: usize = 16;

pub(crate) struct Counter {
    session: Session,
    canvas: Canvas,
    tiles: HashMap<Region, wgpu::Buffer>,
    /// The primitives counted in them. None hits a pixel twice, so no count is greater.
    primitives: u64,
}

impl Counter {
    pub(super) fn new(gpu: Arc<Gpu>, size: [u32; 2]) -> Self {
        // A program that was cut short could not run again, as its hits would count twice.
        let session = Session::at(gpu, Pace::Sliced);
        Self { session, canvas: Canvas::plain(size), tiles: HashMap::new(), primitives: 0 }
    }

    /// Counts a block. The `counts` of the whole canvas have it by the next [`drain`](Self::drain).
    pub fn add(&mut self, hits: &Hits, counts: &mut [u32]) -> Result<()> {
        // The device's counts would wrap, where the host's saturate.
        if self.primitives + hits.len() as u64 > u32::MAX.into() {
            self.drain(counts)?;
        }
        self.primitives += hits.len() as u64;
        let buffers =
            self.session.in_turn(|session| Ok(ShapeBuffers::new(&session.gpu, &hits.chunk)))?;
        for (index, tile) in self.session.tiles(&self.canvas).enumerate() {
            let (kept, bytes) = (self.tiles.remove(&tile), 4 * self.layout(tile).words() as u64);
            let (grid, flight) = self.session.in_turn(|session| {
                let gpu = &session.gpu;
                let grid = kept.unwrap_or_else(|| buffer(&gpu.device, "counts", bytes, WORKING));
                let mut compiler = Compiler::new(gpu, self.canvas, tile);
                compiler.count(&hits.chunk, &buffers);
                let mut program = compiler.finish()?;
                program.workspace = program.workspace.with_planes(gpu, &grid);
                Ok((grid, session.launch_all(program.into(), Cargo::Nothing(None))?))
            })?;
            self.session.land_all(flight, |_| {})?;
            match index < MOST_TILES {
                true => drop(self.tiles.insert(tile, grid)),
                false => self.read(tile, &grid, counts)?,
            }
        }
        Ok(())
    }

    /// Adds what is on the device to the `counts` of the whole canvas.
    pub fn drain(&mut self, counts: &mut [u32]) -> Result<()> {
        self.primitives = 0;
        let tiles = std::mem::take(&mut self.tiles);
        tiles.into_iter().try_for_each(|(tile, grid)| self.read(tile, &grid, counts))
    }

    fn layout(&self, tile: Region) -> SampleLayout {
        SampleLayout::of(&SampleGrid::upright(&self.canvas, tile))
    }

    fn read(&mut self, tile: Region, grid: &wgpu::Buffer, counts: &mut [u32]) -> Result<()> {
        let layout = self.layout(tile);
        let added = self.session.in_turn(|Session { gpu, .. }| {
            let (staging, mut encoder) = (Staging::new(gpu, grid.size()), gpu.encoder());
            encoder.copy_buffer_to_buffer(grid, 0, &staging.0, 0, grid.size());
            let unpack = |bytes: &[u8], _| layout.unpack(&bytemuck::pod_collect_to_vec(bytes));
            staging.fill(gpu, encoder, grid)?.read(gpu, unpack)
        })?;
        let rows = tile.rows_in(Region::whole(self.canvas.size));
        for (row, added) in rows.zip(added.chunks(tile.width as usize)) {
            for (count, added) in counts[row].iter_mut().zip(added) {
                *count = count.saturating_add(*added);
            }
        }
        Ok(())
    }
}
