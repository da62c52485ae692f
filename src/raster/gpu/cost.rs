//! The most time that each kind of work can take, so that no submission runs for long.
//!
//! Systems reset a GPU that spends two seconds on one. Costs are in nanoseconds on lavapipe with two
//! slow cores, which any real GPU beats. `scripts/check-submissions` times the worst cases.

use super::compile::CELL_ROOM;
use super::kernels::{Entry, Kernel, Rasterizer, Sink};
use crate::plan::meshes::Shader;

/// What a submission may spend on work that the host can bound, and as much again on pieces.
const BUDGET: u64 = 300_000_000;
/// The slowest graphics card is well over this many times as fast.
const DISCRETE_SPEED: u64 = 8;

/// A dispatch or a clear, however little it does.
pub(super) const COMMAND: u64 = 100_000;
/// Clearing or copying a word.
pub(super) const WORD: u64 = 1;
/// Summing the winding number at a sample of a polygon's box, and lighting it.
pub(super) const POLYGON_SAMPLE: u64 = 16;
/// A turn of the loops for a cell of exact coverage: an edge or a command.
pub(super) const CELL_TURN: u64 = 150;
pub(super) const RICH_CELL_TURN: u64 = 1000;

pub(super) fn budget(info: &wgpu::AdapterInfo) -> u64 {
    BUDGET * if info.device_type == wgpu::DeviceType::DiscreteGpu { DISCRETE_SPEED } else { 1 }
}

impl Kernel {
    /// The most that one thread costs. For shading and blending it is the most for one sample.
    pub fn cost(&self) -> u64 {
        match self.entry {
            Entry::DrawSmall(kind) => 60 + self.most_samples(kind, true) * self.sample_cost(kind),
            Entry::DrawPieces(kind) => 60 + self.most_samples(kind, false) * self.sample_cost(kind),
            Entry::DrawClusters => {
                Self { entry: Entry::DrawSmall(Rasterizer::Triangle), ..*self }.cost()
            }
            // Eight primitives.
            Entry::AssembleClusters | Entry::AssembleInstances => {
                let of = |entry| Self { entry, ..*self }.cost();
                8 * (3 * of(Entry::Transform) + of(Entry::Assemble))
            }
            Entry::Survey | Entry::Vote | Entry::Choose => 400,
            Entry::ReduceSamples | Entry::ReduceCells => 60,
            Entry::Bin => 4000,
            Entry::Fill => CELL_ROOM as u64 * self.cell_entry_cost() / 64,
            Entry::LaunchClusters | Entry::LaunchBin | Entry::LaunchFill => 50,
            Entry::Transform if self.shader == Shader::Material => 400,
            Entry::Transform => 150,
            Entry::Assemble if self.clipping => 3000,
            Entry::Assemble => 60,
            Entry::Blend | Entry::Image => 30 + self.shading_cost(),
            Entry::ShadeBlocks | Entry::Resolve => 8 + self.shading_cost(),
            Entry::Scan => 20,
            Entry::Margin => 4,
            Entry::CoverRows | Entry::CoverPixels => 100,
            Entry::CopyDepths => 10,
            Entry::Darken(_) => 160,
            Entry::Blur | Entry::Stack => 60,
        }
    }

    /// What an entry of a cell's list costs all the cell's threads.
    pub fn cell_entry_cost(&self) -> u64 {
        if self.corners == 2 { 8000 } else { 4000 }
    }

    /// How many samples a thread may visit, by the constants of its shader.
    fn most_samples(&self, kind: Rasterizer, is_small: bool) -> u64 {
        use Rasterizer::*;
        match (kind, is_small) {
            // Half of a box of 16 × 16, with its diagonal.
            (Triangle, true) => 136,
            (Line, _) | (Ellipse, false) | (Fill | Ring, true) => 256,
            (Triangle, false) | (Ellipse, true) | (Wire, _) => 512,
            (Fill | Ring, false) => 2048,
            (Polygon, _) if !self.summing => 64,
            (Polygon | Point, _) => 0,
        }
    }

    fn sample_cost(&self, kind: Rasterizer) -> u64 {
        match (self.sink, self.entry) {
            _ if self.masked => 250,
            // Where depths tie, the holder's is worked out again.
            (Sink::OnePass, Entry::DrawPieces(_)) => 50 + 50 * u64::from(self.clipping),
            (Sink::Latest, _) if kind != Rasterizer::Polygon => 12,
            (Sink::Add | Sink::RaiseHigh, _) => 72,
            _ => 24,
        }
    }

    fn shading_cost(&self) -> u64 {
        match self.shader {
            // With all five maps.
            Shader::Material if self.textured => 1500,
            Shader::Material => 300,
            _ => 150 * u64::from(self.varying),
        }
    }
}
