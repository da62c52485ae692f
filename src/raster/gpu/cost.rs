//! The most time that each kind of work can take, so that no submission runs for long.
//!
//! Systems reset a GPU that spends two seconds on one. Costs are in nanoseconds on lavapipe with two
//! slow cores, which any real GPU beats. `scripts/check-submissions` times the worst cases.

use super::kernels::{Kernel, Sink, Stage};

/// What a submission may spend on work that the host can bound, and as much again on pieces.
const BUDGET: u64 = 300_000_000;
/// The slowest graphics card is well over this many times as fast.
const DISCRETE_SPEED: u64 = 8;

/// A dispatch or a clear, however little it does.
pub(super) const STEP: u64 = 100_000;
/// Clearing or copying a word.
pub(super) const WORD: u64 = 1;
/// Summing the winding number at a sample of a polygon's box, and lighting it.
pub(super) const POLYGON_SAMPLE: u64 = 16;

pub(super) fn budget(info: &wgpu::AdapterInfo) -> u64 {
    BUDGET * if info.device_type == wgpu::DeviceType::DiscreteGpu { DISCRETE_SPEED } else { 1 }
}

impl Kernel {
    /// The most that one thread costs. For shading and blending it is the most for one sample.
    pub fn cost(&self) -> u64 {
        match self.entry {
            "draw_small" | "draw_pieces" => 60 + self.most_samples() * self.sample_cost(),
            "transform" => 150,
            "assemble" if self.clipping => 3000,
            "assemble" => 60,
            "blend" => 30 + self.shading_cost(),
            "store" | "resolve" => 8 + self.shading_cost(),
            "scan" => 20,
            _ => 4,
        }
    }

    /// How many samples a thread may visit, by the constants of its shader.
    fn most_samples(&self) -> u64 {
        match (self.stage, self.entry == "draw_small") {
            (Stage::Line, _) | (Stage::Ellipse, false) => 256,
            (Stage::Triangle | Stage::Fill | Stage::Ring, true) => 256,
            (Stage::Triangle, false) | (Stage::Ellipse, true) | (Stage::Wire, _) => 512,
            (Stage::Fill | Stage::Ring, false) => 2048,
            (Stage::Polygon, _) if !self.summing => 64,
            _ => 0,
        }
    }

    fn sample_cost(&self) -> u64 {
        match self.sink {
            // Where depths tie, the holder's is worked out again.
            Sink::Contest if self.entry == "draw_pieces" => 50 + 50 * u64::from(self.clipping),
            Sink::Latest if self.stage != Stage::Polygon => 12,
            _ => 24,
        }
    }

    fn shading_cost(&self) -> u64 {
        if self.gradients { 150 } else { 0 }
    }
}
