//! From a map's depths to how dark each texel is, by taps on a spiral round it.
//!
//! Each texel of a 3 × 3 block has a spiral of its own, and [`blurred`](super::maps::blurred) joins them.

use super::maps::{GROUND_DEPTH, unit_at};
use crate::plan::meshes::studio::{MapKind, MapParams};
use crate::raster::rules::arithmetic::{Arithmetic, highest_bit};

const TAPS: usize = 12;
/// Each spiral's first tap: x, y and their length, in 4096ths of the map's radius.
const STARTS: [[i32; 3]; 9] = [
    [4096, 0, 4096],
    [3526, 2958, 4603],
    [898, 5093, 5172],
    [-2235, 3872, 4470],
    [-4720, 1718, 5023],
    [-4080, -1485, 4342],
    [-2439, -4225, 4879],
    [732, -4153, 4217],
    [3630, -3046, 4739],
];
/// A step turns by the golden angle and grows by 1.3: its cosine, sine and growth, in 4096ths.
const STEP: [i32; 3] = [-3926, 3597, 5325];
/// The cosine, in 256ths, that a tap must pass. It keeps the facets of a curve from showing.
const BIAS: i32 = 26;
const DARKEST: i32 = 216;
/// What shows through a gap in a cloud would else be a black speck.
const DARKEST_POINT: i32 = 160;

/// The texels that give a surface's slope: right, left, below and above.
pub(crate) const NEIGHBOURS: [[i32; 2]; 4] = [[1, 0], [-1, 0], [0, 1], [0, -1]];

#[derive(Clone, Copy)]
pub(crate) struct Tap {
    /// In texels.
    pub offset: [i32; 2],
    /// In 16ths of a texel.
    length: i32,
}

impl Tap {
    /// A silhouette has a hard edge, so a shadow takes each tap four times, a quarter turn apart.
    pub fn turns(self) -> [[i32; 2]; 4] {
        let [right, down] = self.offset;
        [[right, down], [-down, right], [-right, -down], [down, -right]]
    }
}

/// The spiral of texel (x, y) is at `[y % 3][x % 3]`.
pub(crate) fn spirals(params: &MapParams) -> [[[Tap; TAPS]; 3]; 3] {
    let spiral = |start: [i32; 3]| {
        let [mut x, mut y, mut length] = start.map(|it| (it * params.radius) >> 12);
        std::array::from_fn(|_| {
            let tap =
                Tap { offset: [(x + 128) >> 8, (y + 128) >> 8], length: (length >> 4).max(16) };
            (x, y) = ((x * STEP[0] - y * STEP[1]) >> 12, (x * STEP[1] + y * STEP[0]) >> 12);
            length = (length * STEP[2]) >> 12;
            tap
        })
    };
    [0, 3, 6].map(|row| [0, 1, 2].map(|column| spiral(STARTS[row + column])))
}

/// A texel's own depth, and its surface. Depths are cut until a texel's width is 8 bits of them.
///
/// Each method for a tap gives what it adds to the darkness, in 256ths. None has a branch.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Spot {
    depth: u32,
    cut: u32,
    unit: i32,
    /// A 16th of the reach, in depth.
    margin: i32,
    slope: [i32; 2],
    /// The cosine between the surface's normal and the view, in 256ths.
    tilt: i32,
}

impl Spot {
    /// From the depths of a texel and of its [`NEIGHBOURS`].
    #[inline(always)]
    pub fn new<A: Arithmetic>(
        kind: MapKind,
        params: &MapParams,
        own: u32,
        beside: [u32; 4],
    ) -> Self {
        let depth = if kind == MapKind::Shadow { 1 << 30 } else { own };
        let unit = unit_at(params.unit, depth);
        let cut = highest_bit(unit).saturating_sub(7);
        let unit = (unit >> cut) as i32;
        let margin = (params.radius * unit * 3) >> 9;
        let level = Self { depth, cut, unit, margin, slope: [0; 2], tilt: 0 };
        let across = level.slope_between(beside[0], beside[1]);
        let along = level.slope_between(beside[2], beside[3]);
        let size = A::square_root(across * across + along * along + unit * unit);
        Self { slope: [across, along], tilt: A::quotient(unit << 8, size), ..level }
    }

    /// The gentler side is the surface's own, at an edge.
    #[inline(always)]
    fn slope_between(&self, after: u32, before: u32) -> i32 {
        let (after, before) = (self.rise(after), -self.rise(before));
        let gentler = if after.abs() < before.abs() { after } else { before };
        gentler.max(-16 * self.unit).min(16 * self.unit)
    }

    #[inline(always)]
    fn rise(&self, depth: u32) -> i32 {
        ((depth as i32 - self.depth as i32) >> self.cut).clamp(-1 << 18, 1 << 18)
    }

    /// A tap's distance on the map, in depth.
    #[inline(always)]
    fn run(&self, tap: Tap) -> i32 {
        (tap.length * self.unit) >> 4
    }

    #[inline(always)]
    pub fn occlusion<A: Arithmetic>(&self, tap: Tap, depth: u32) -> i32 {
        let (run, rise) = (self.run(tap), self.rise(depth));
        let height = rise - self.slope[0] * tap.offset[0] - self.slope[1] * tap.offset[1];
        let distance = length(run, rise);
        let cosine = A::quotient((height.max(0) * self.tilt).min(distance << 8), distance);
        // What is far in front is another thing, and would leave a halo.
        let limit = 4 * (run + self.margin);
        let nearness = A::quotient((limit - rise.max(0).min(limit)) << 9, limit).min(256);
        (((cosine - BIAS).max(0) * nearness) >> 8) * i32::from(depth != 0)
    }

    /// Eye-dome lighting, as if the light came from the upper left.
    #[inline(always)]
    pub fn obscurance<A: Arithmetic>(&self, tap: Tap, depth: u32) -> i32 {
        let rise = self.rise(depth).max(0);
        let weight = if tap.offset[0] + tap.offset[1] < 0 { 6 } else { 2 };
        (A::quotient(rise << 8, length(self.run(tap), rise)) * weight) >> 2
    }

    /// From the depths at a tap's [`turns`](Tap::turns). What is low shades the ground near it, and
    /// what is high shades it from afar.
    #[inline(always)]
    pub fn shadow<A: Arithmetic>(&self, tap: Tap, [a, b, c, d]: [u32; 4]) -> i32 {
        let limit = 5 * self.run(tap) + 8 * self.margin;
        let lowness = |depth: u32| (limit + self.rise(depth)).max(0) * i32::from(depth != 0);
        A::quotient((lowness(a) + lowness(b) + lowness(c) + lowness(d)) << 6, limit)
    }

    /// The texel before the blur, from the `sum` of its taps.
    #[inline(always)]
    pub fn texel(&self, kind: MapKind, params: &MapParams, sum: i32) -> u32 {
        let most = if kind == MapKind::EyeDome { DARKEST_POINT } else { DARKEST };
        let darkness = ((sum * params.strength) / (256 * TAPS as i32)).min(most) as u32;
        let depth = if kind == MapKind::Shadow { GROUND_DEPTH } else { self.depth } >> 6;
        if depth == 0 { 0 } else { depth << 8 | darkness }
    }
}

/// Within 7% of the hypotenuse.
#[inline(always)]
fn length(run: i32, rise: i32) -> i32 {
    run.max(rise.abs()) + ((3 * run.min(rise.abs())) >> 3)
}
