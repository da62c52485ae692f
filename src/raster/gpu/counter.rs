//! Tallying hits in planes that stay on the device from one block to the next.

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
use crate::plan::{Canvas, Fold, Hits, Tally};
use crate::raster::{Region, SampleGrid, Tiling};

/// The most tiles that stay on the device, at up to 48 MB each. The rest of a larger canvas is read
/// back after each block.
const MOST_TILES: usize = 16;
const BLOCK: usize = 1 << 20;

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

    /// The most primitives in a block. Their words must fit one binding.
    pub fn block_length(&self, fold: Fold) -> usize {
        if fold == Fold::Count { BLOCK } else { BLOCK.min(self.session.gpu.chunking.primitives) }
    }

    /// Counts a block. The `tally` of the whole canvas has it by the next [`drain`](Self::drain).
    pub fn add(&mut self, hits: &Hits, tally: &mut Tally) -> Result<()> {
        // An empty program would not even clear its count of workgroups.
        if hits.len() == 0 {
            return Ok(());
        }
        // The device's counts would wrap, where the host's saturate.
        if self.primitives + hits.len() as u64 > u32::MAX.into() {
            self.drain(tally)?;
        }
        self.primitives += hits.len() as u64;
        let ((chunk, words), planes) = (hits.chunk(), planes(tally.fold));
        let buffers =
            self.session.in_turn(|session| Ok(ShapeBuffers::new(&session.gpu, &chunk)))?;
        // A binding has room for three planes of a whole tile, and more.
        let Tiling { side, area } = self.session.tiling();
        let area = (area * 3 / planes.max(3) as u32).max(1);
        let tiling = Tiling { side: if planes > 3 { side.min(area.isqrt()) } else { side }, area };
        for (index, tile) in tiling.cut(Region::whole(self.canvas.size), 1).enumerate() {
            let (kept, bytes) =
                (self.tiles.remove(&tile), (4 * planes * self.layout(tile).words()) as u64);
            let (grid, flight) = self.session.in_turn(|session| {
                let gpu = &session.gpu;
                let grid = kept.unwrap_or_else(|| buffer(&gpu.device, "counts", bytes, WORKING));
                let mut compiler = Compiler::new(gpu, self.canvas, tile);
                compiler.count(&chunk, &buffers, tally.fold, &words);
                let mut program = compiler.finish()?;
                program.workspace = program.workspace.with_planes(gpu, &grid);
                Ok((grid, session.launch_all(program.into(), Cargo::Nothing(None))?))
            })?;
            self.session.land_all(flight, |_| {})?;
            match index < MOST_TILES {
                true => drop(self.tiles.insert(tile, grid)),
                false => self.read(tile, &grid, tally)?,
            }
        }
        Ok(())
    }

    /// Adds what is on the device to the `tally` of the whole canvas.
    pub fn drain(&mut self, tally: &mut Tally) -> Result<()> {
        self.primitives = 0;
        let tiles = std::mem::take(&mut self.tiles);
        tiles.into_iter().try_for_each(|(tile, grid)| self.read(tile, &grid, tally))
    }

    fn layout(&self, tile: Region) -> SampleLayout {
        SampleLayout::of(&SampleGrid::upright(&self.canvas, tile))
    }

    fn read(&mut self, tile: Region, grid: &wgpu::Buffer, tally: &mut Tally) -> Result<()> {
        let layout = self.layout(tile);
        let added: Vec<u32> = self.session.in_turn(|Session { gpu, .. }| {
            let (staging, mut encoder) = (Staging::new(gpu, grid.size()), gpu.encoder());
            encoder.copy_buffer_to_buffer(grid, 0, &staging.0, 0, grid.size());
            staging
                .fill(gpu, encoder, grid)?
                .read(gpu, |bytes, _| bytemuck::pod_collect_to_vec(bytes))
        })?;
        let planes = Vec::from_iter(added.chunks(layout.words()).map(|plane| layout.unpack(plane)));
        let Tally { fold, counts, totals, .. } = tally;
        for (own, pixel) in tile.rows_in(Region::whole(self.canvas.size)).flatten().enumerate() {
            for (count, plane) in
                counts[pixel * fold.channels()..][..fold.channels()].iter_mut().zip(&planes)
            {
                *count = count.saturating_add(plane[own]);
            }
            if let (Some(total), [_, low, high]) = (totals.get_mut(pixel), &planes[..]) {
                *total = fold.total(*total, u64::from(high[own]) << 32 | u64::from(low[own]));
            }
        }
        Ok(())
    }
}

fn planes(fold: Fold) -> usize {
    fold.channels() + 2 * usize::from(fold.has_totals())
}
