//! From a map's depths to how dark each texel is, by taps on a spiral round it.
//!
//! Each texel of a 3 × 3 block has a spiral of its own, and [`blurred`](MapTexels::blurred) joins them.

use super::light::square_root;
use super::maps::{GROUND_DEPTH, MapTexels, unit_at};
use crate::plan::meshes::studio::MapKind;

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

/// A map's depths, and what darkens them.
pub(crate) struct Darkener<'a> {
    kind: MapKind,
    depths: MapTexels<'a>,
    /// For each spiral, its taps' offsets in texels and their lengths in 16ths.
    spirals: [[[i32; 3]; TAPS]; 9],
}

impl<'a> Darkener<'a> {
    pub fn new(kind: MapKind, depths: MapTexels<'a>) -> Self {
        let spirals = STARTS.map(|start| {
            let [mut x, mut y, mut length] = start.map(|it| (it * depths.params.radius) >> 12);
            std::array::from_fn(|_| {
                let tap = [(x + 128) >> 8, (y + 128) >> 8, (length >> 4).max(16)];
                (x, y) = ((x * STEP[0] - y * STEP[1]) >> 12, (x * STEP[1] + y * STEP[0]) >> 12);
                length = (length * STEP[2]) >> 12;
                tap
            })
        });
        Self { kind, depths, spirals }
    }

    /// A texel with its darkness, before the blur.
    #[inline(always)]
    pub fn texel(&self, x: i32, y: i32) -> u32 {
        let (depths, params) = (&self.depths, &self.depths.params);
        let is_ground = self.kind == MapKind::Shadow;
        let own = if is_ground { 1 << 30 } else { depths.get(x, y) };
        if own >> 6 == 0 {
            return 0;
        }
        // Depths are cut until a texel's width is 8 bits of them.
        let unit = unit_at(params.unit, own);
        let cut = unit.ilog2().saturating_sub(7);
        let unit = (unit >> cut) as i32;
        let rise_of = |depth: u32| ((depth as i32 - own as i32) >> cut).clamp(-1 << 18, 1 << 18);
        let taps =
            self.spirals[(y % 3 * 3 + x % 3) as usize].iter().map(|&[right, down, length]| {
                (right, down, (length * unit) >> 4, depths.get(x + right, y + down))
            });
        // A 16th of the reach, in depth.
        let margin = (params.radius * unit * 3) >> 9;
        let sum: i32 = match self.kind {
            MapKind::Occlusion => {
                // The gentler side is the surface's own, at an edge.
                let slope = |right: i32, down: i32| {
                    let after = rise_of(depths.get(x + right, y + down));
                    let before = -rise_of(depths.get(x - right, y - down));
                    (if after.abs() < before.abs() { after } else { before })
                        .clamp(-16 * unit, 16 * unit)
                };
                let (across, along) = (slope(1, 0), slope(0, 1));
                let tilt = (unit << 8) / square_root(across * across + along * along + unit * unit);
                let occlusion = |(right, down, run, depth): (i32, i32, i32, u32)| {
                    let rise = rise_of(depth);
                    // What is far in front is another thing, and would leave a halo.
                    let (height, limit) =
                        (rise - across * right - along * down, 4 * (run + margin));
                    if height <= 0 || depth == 0 || rise >= limit {
                        return 0;
                    }
                    let cosine = (height * tilt / length(run, rise)).min(256);
                    ((cosine - BIAS).max(0) * (((limit - rise.max(0)) << 9) / limit).min(256)) >> 8
                };
                taps.map(occlusion).sum()
            }
            MapKind::EyeDome => {
                let obscurance = |(right, down, run, depth): (i32, i32, i32, u32)| {
                    let rise = rise_of(depth).max(0);
                    // As if the light came from the upper left.
                    let weight = if right + down < 0 { 6 } else { 2 };
                    ((rise << 8) / length(run, rise) * weight) >> 2
                };
                taps.map(obscurance).sum()
            }
            MapKind::Shadow => {
                // What is low shades the ground near it, and what is high shades it from afar.
                let shadow = |(right, down, run, _): (i32, i32, i32, u32)| {
                    let limit = 5 * run + 8 * margin;
                    // A silhouette has a hard edge, which takes four times the taps to blur.
                    let turns = [[right, down], [-down, right], [-right, -down], [down, -right]];
                    let depths = turns.map(|[right, down]| depths.get(x + right, y + down));
                    let heights = depths.iter().filter(|&&depth| depth != 0);
                    (heights.map(|&depth| (limit + rise_of(depth)).max(0)).sum::<i32>() << 6)
                        / limit
                };
                taps.map(shadow).sum()
            }
        };
        let most = if self.kind == MapKind::EyeDome { DARKEST_POINT } else { DARKEST };
        let darkness = ((sum * params.strength) / (256 * TAPS as i32)).min(most) as u32;
        (if is_ground { GROUND_DEPTH } else { own }) >> 6 << 8 | darkness
    }
}

/// Within 7% of the hypotenuse.
#[inline(always)]
fn length(run: i32, rise: i32) -> i32 {
    run.max(rise.abs()) + ((3 * run.min(rise.abs())) >> 3)
}
