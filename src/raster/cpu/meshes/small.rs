//! Small triangles against the Z-buffer, by edge functions in 32 bits.
//!
//! They are set up with a lane for each triangle. Each is then drawn with a lane for each sample.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, f64x4, i32x8};

use super::corners::{BATCH, CornerLanes, Corners};
use super::depth::{DepthPlanes, SPARE_ROWS, ZBuffer};
use super::{BinnedMesh, PackedVertex, large};
use crate::raster::SampleGrid;
use crate::raster::cpu::bins::Band;
use crate::raster::cpu::vector::{LANE_NUMBERS, LANES, Level, doubles, nearest_lanes};
use crate::raster::rules::clip::fan;
use crate::raster::rules::interpolate::depth_bias;

/// Over a box up to this many samples wide, testing them all beats finding each row's ends.
const NARROW: i32 = 48;
/// In a box of fewer subpixels a side, and a vector's width or some rows past it, edge functions fit 32 bits.
const SMALL: i32 = 32_000;

/// Something linear: at a box's first sample, and its change to the right and downward.
#[derive(Clone, Copy)]
struct Linear<T> {
    start: T,
    right: T,
    down: T,
}

/// A vector of triangles, ready to draw.
struct Setup<S: Simd> {
    /// Where the box starts in the Z-buffer, and its size. Only a small triangle has columns.
    at: i32x8<S>,
    columns: i32x8<S>,
    rows: i32x8<S>,
    /// The edge functions, which are negative outside, and twice the area.
    edges: [Linear<i32x8<S>>; 3],
    total: i32x8<S>,
    /// The depth, as a quotient and a remainder of the total. A step down overshoots by a whole
    /// one, which its negative remainder takes back.
    depth: Linear<i32x8<S>>,
    part: Linear<i32x8<S>>,
    /// The remainder's start, plus a half, and its step to the right, as shares of the total.
    shares: [f32x8<S>; 2],
}

/// Draws the triangles that reach a band. With a `reach`, they are pushed back and have no ids.
pub(super) fn draw(
    level: Level,
    mesh: &BinnedMesh<'_>,
    reach: Option<u32>,
    band: &Band,
    nearest: &mut ZBuffer,
) {
    let (mut corners, grid) = (Corners::new(), band.grid);
    for indices in mesh.reaching(band).flat_map(|bin| bin.chunks(BATCH)) {
        corners.gather(0, indices, 0, mesh.triangles, &mesh.vertices);
        dispatch!(level, simd => draw_batch(simd, mesh, &corners, indices, reach, grid, nearest));
    }
}

#[inline(always)]
fn draw_batch<S: Simd>(
    simd: S,
    mesh: &BinnedMesh<'_>,
    corners: &Corners,
    indices: &[i32],
    reach: Option<u32>,
    grid: SampleGrid,
    nearest: &mut ZBuffer,
) {
    for (number, indices) in indices.chunks(LANES).enumerate() {
        let setup = Setup::new(corners.vector(simd, number), grid, nearest.planes().stride as i32);
        // Most triangles of a dense mesh are one strip wide, and then their loop asks nothing.
        let is_narrow = setup.columns.simd_gt(0) & setup.columns.simd_le(LANES as i32);
        if is_narrow.all_true() && reach.is_none() {
            let mut planes = nearest.planes();
            for (lane, &index) in (0..LANES).zip(indices) {
                setup.strip(
                    lane,
                    0,
                    i32x8::splat(simd, mesh.ids.start as i32 + index),
                    0,
                    &mut planes,
                );
            }
            continue;
        }
        for (lane, &index) in (0..LANES).zip(indices) {
            if setup.columns[lane] == 0 {
                draw_large(simd, mesh, index as u32, reach, &grid, nearest);
                continue;
            }
            let (id, bias) = match reach {
                None => (mesh.ids.start as i32 + index, 0),
                Some(reach) => (0, bias(corners.get(number * LANES + lane), reach)),
            };
            for left in (0..setup.columns[lane]).step_by(LANES) {
                setup.strip(lane, left, i32x8::splat(simd, id), bias, &mut nearest.planes());
            }
        }
    }
}

#[inline(never)]
fn bias(corners: [PackedVertex; 3], reach: u32) -> i32 {
    let corners = corners.map(PackedVertex::wide);
    depth_bias(corners.map(|at| at.position), corners.map(|at| at.depth), reach) as i32
}

#[inline(never)]
fn draw_large<S: Simd>(
    simd: S,
    mesh: &BinnedMesh<'_>,
    index: u32,
    reach: Option<u32>,
    grid: &SampleGrid,
    nearest: &mut ZBuffer,
) {
    let mut draw = |corners| match reach {
        None => large::draw(simd, corners, 0, mesh.ids.start + index, grid, nearest),
        Some(reach) => large::draw(simd, corners, bias(corners, reach), 0, grid, nearest),
    };
    match mesh.whole(index) {
        Some(corners) => draw(corners),
        None => fan(mesh.clipped(index)).for_each(|part| draw(part.map(PackedVertex::from))),
    }
}

impl<S: Simd> Setup<S> {
    /// Products wrap only for a triangle that is not small.
    #[inline(always)]
    fn new([a, b, c]: [CornerLanes<S>; 3], grid: SampleGrid, stride: i32) -> Self {
        let (left, columns, width) = bound([a.x, b.x, c.x], 0, grid);
        let (top, rows, height) = bound([a.y, b.y, c.y], 1, grid);
        let half = 1 << (grid.bits - 1);
        let center = [(left << grid.bits) + half, (top << grid.bits) + half];
        let area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
        let (total, turn) = (area.abs(), area >> 31);
        let mut edges = [
            edge(b, c, center, turn, grid.bits),
            edge(c, a, center, turn, grid.bits),
            edge(a, b, center, turn, grid.bits),
        ];

        let slope = LaneSlope::new([b.depth - a.depth, c.depth - a.depth], total);
        let start = slope.rise(edges[1].start, edges[2].start);
        let right = slope.rise(edges[1].right, edges[2].right);
        let down = slope.rise(edges[1].down, edges[2].down);
        // A sample on a left or a top side is inside, and one on any other side is not.
        for edge in &mut edges {
            edge.start += (edge.right + edge.down.simd_le(0).to_vector()) >> 31;
        }

        let size = width.max(height);
        let reach = size.to_float::<f32x8<S>>() + 256.0;
        let steepest = (slope.rises[0].abs() | slope.rises[1].abs()).to_float::<f32x8<S>>();
        let inverse = f32x8::splat(total.simd, 1.0) / total.to_float::<f32x8<S>>();
        // Past this, floats may miss the rise at the box's corner by more than a half.
        let is_gentle = (reach * reach * steepest * inverse).simd_lt((1u64 << 46) as f32);
        let is_whole = a.depth.min(b.depth).min(c.depth).simd_gt(0);
        let is_small = columns.simd_le(NARROW) & size.simd_lt(SMALL) & is_whole & is_gentle;
        Self {
            at: (top - grid.low[1]) * stride + left - grid.low[0],
            columns: columns & is_small.to_vector(),
            // Low triangles all take the same rows, so that the end of their loop is foreseen.
            rows: rows.max(rows.reduce_max().min(SPARE_ROWS as i32 + 1)),
            edges,
            total,
            depth: Linear { start: a.depth + start[0], right: right[0], down: down[0] + 1 },
            part: Linear { start: start[1], right: right[1], down: down[1] - total },
            shares: [
                start[1].to_float::<f32x8<S>>() * inverse + 0.5,
                right[1].to_float::<f32x8<S>>() * inverse,
            ],
        }
    }

    /// Down a strip of columns, depth steps as Bresenham's line does. It wraps only outside.
    #[inline(always)]
    fn strip(&self, lane: usize, left: i32, id: i32x8<S>, bias: i32, planes: &mut DepthPlanes<'_>) {
        let (total, [first, second, third]) = (self.total[lane], &self.edges);
        let columns = i32x8::load_array(id.simd, LANE_NUMBERS) + left;
        // These are the true ones or one more, which leaves a negative remainder.
        let carries = columns.to_float::<f32x8<S>>() * self.shares[1][lane] + self.shares[0][lane];
        let carries = carries.to_int::<i32x8<S>>();
        let mut depths = self.depth.at(lane, columns) + carries - bias;
        let mut part = self.part.at(lane, columns) - carries * total;
        let (mut a, mut b) = (first.at(lane, columns), second.at(lane, columns));
        let mut c = third.at(lane, columns);
        let mut at = (self.at[lane] + left) as u32;
        for _ in 0..self.rows[lane] {
            let borrow = part >> 31;
            depths += borrow;
            planes.keep(at as usize, depths, (a | b | c).simd_lt(0), id);
            (a, b, c) = (a + first.down[lane], b + second.down[lane], c + third.down[lane]);
            depths += self.depth.down[lane];
            part += (borrow & total) + self.part.down[lane];
            at += planes.stride as u32;
        }
    }
}

impl<S: Simd> Linear<i32x8<S>> {
    /// One triangle's values at some columns of its first row.
    #[inline(always)]
    fn at(&self, lane: usize, columns: i32x8<S>) -> i32x8<S> {
        columns * self.right[lane] + self.start[lane]
    }
}

/// Along one axis: the first sample in the band, how many there are, and the size in subpixels.
#[inline(always)]
fn bound<S: Simd>(
    [a, b, c]: [i32x8<S>; 3],
    axis: usize,
    grid: SampleGrid,
) -> (i32x8<S>, i32x8<S>, i32x8<S>) {
    let (low, high, rounding) = (a.min(b).min(c), a.max(b).max(c), (1 << (grid.bits - 1)) - 1);
    let first = ((low + rounding) >> grid.bits).max(grid.low[axis]);
    (first, ((high + rounding) >> grid.bits).min(grid.high[axis]) - first, high - low)
}

/// The edge function from `center` on. `turn` is −1 where it is to be negated, and else 0.
#[inline(always)]
fn edge<S: Simd>(
    from: CornerLanes<S>,
    to: CornerLanes<S>,
    [x, y]: [i32x8<S>; 2],
    turn: i32x8<S>,
    bits: u32,
) -> Linear<i32x8<S>> {
    let (right, down) = (((from.y - to.y) ^ turn) - turn, ((to.x - from.x) ^ turn) - turn);
    Linear {
        start: right * (x - from.x) + down * (y - from.y),
        right: right << bits,
        down: down << bits,
    }
}

/// The rises from the first corner to the others, and as floats over the total weight.
struct LaneSlope<S: Simd> {
    rises: [i32x8<S>; 2],
    total: i32x8<S>,
    ratios: [[f64x4<S>; 2]; 2],
}

impl<S: Simd> LaneSlope<S> {
    #[inline(always)]
    fn new(rises: [i32x8<S>; 2], total: i32x8<S>) -> Self {
        let (one, [low, high]) = (f64x4::splat(total.simd, 1.0), doubles(total));
        let (low, high, first, second) =
            (one / low, one / high, doubles(rises[0]), doubles(rises[1]));
        let ratios = [[first[0] * low, second[0] * low], [first[1] * high, second[1] * high]];
        Self { rises, total, ratios }
    }

    /// The rise at two weights, rounded down, and the remainder. The nearest whole quotient is
    /// that or the next, and its remainder tells which.
    #[inline(always)]
    fn rise(&self, one: i32x8<S>, other: i32x8<S>) -> [i32x8<S>; 2] {
        let ([low, high], first, second) = (self.ratios, doubles(one), doubles(other));
        let whole = nearest_lanes(
            first[0] * low[0] + second[0] * low[1],
            first[1] * high[0] + second[1] * high[1],
        );
        let part = one * self.rises[0] + other * self.rises[1] - whole * self.total;
        [whole + (part >> 31), part + (self.total & (part >> 31))]
    }
}
