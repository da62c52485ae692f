//! The Z-buffer, and exact depth across a primitive.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use crate::raster::SampleGrid;
use crate::raster::cpu::vector::LANES;

/// The most rows that a triangle may be drawn past the band's last.
pub(super) const SPARE_ROWS: usize = 4;

/// A band's nearest depths, and the ids that won. Each row is followed by room for a vector to
/// hang over its end, and the last by [`SPARE_ROWS`].
#[derive(Default)]
pub(in crate::raster::cpu) struct ZBuffer {
    depths: Vec<i32>,
    ids: Vec<i32>,
    stride: usize,
}

impl ZBuffer {
    pub fn clear(&mut self) {
        self.depths.clear();
        self.ids.clear();
    }

    /// Makes room for a band's samples, unless it has them.
    pub fn cover(&mut self, grid: &SampleGrid) {
        self.stride = grid.width() + LANES;
        self.depths.resize(self.stride * (grid.height() + SPARE_ROWS), 0);
        self.ids.resize(self.stride * (grid.height() + SPARE_ROWS), 0);
    }

    /// Each row's depths and ids.
    pub fn rows(&self) -> impl Iterator<Item = (&[i32], &[i32])> {
        let rows = self.depths.chunks(self.stride).zip(self.ids.chunks(self.stride));
        let width = self.stride - LANES;
        rows.take(self.ids.len() / self.stride - SPARE_ROWS)
            .map(move |(depths, ids)| (&depths[..width], &ids[..width]))
    }

    /// Copies its depths and ids to planes of zeros, unless nothing has reached it.
    pub fn copy_to(&self, [depths, ids]: &mut [&mut [u32]; 2]) {
        if self.ids.is_empty() {
            return;
        }
        let width = self.stride - LANES;
        for (own, (depths, ids)) in
            self.rows().zip(depths.chunks_mut(width).zip(ids.chunks_mut(width)))
        {
            depths.copy_from_slice(bytemuck::cast_slice(own.0));
            ids.copy_from_slice(bytemuck::cast_slice(own.1));
        }
    }

    /// One row's ids, and the room after it.
    pub(super) fn ids(&self, row: usize) -> &[i32] {
        &self.ids[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn place(&self, grid: &SampleGrid, x: i32, y: i32) -> usize {
        (y - grid.low[1]) as usize * self.stride + (x - grid.low[0]) as usize
    }

    #[inline(always)]
    pub(super) fn depth(&self, at: usize) -> i32 {
        self.depths[at]
    }

    /// Primitives come in order, so on a tie the latest wins.
    #[inline(always)]
    pub(super) fn keep(&mut self, at: usize, depth: i32, id: u32) {
        if depth >= self.depths[at] {
            (self.depths[at], self.ids[at]) = (depth, id as i32);
        }
    }

    #[inline(always)]
    pub(super) fn planes(&mut self) -> DepthPlanes<'_> {
        let depths = &mut self.depths[..];
        DepthPlanes { ids: &mut self.ids[..depths.len()], depths, stride: self.stride }
    }
}

/// The Z-buffer as bare slices, which an inner loop can keep in registers.
pub(super) struct DepthPlanes<'a> {
    depths: &'a mut [i32],
    ids: &'a mut [i32],
    pub stride: usize,
}

impl DepthPlanes<'_> {
    /// As [`ZBuffer::keep`], for those of the samples from `at` on that are not `outside`.
    #[inline(always)]
    pub fn keep<S: Simd>(
        &mut self,
        at: usize,
        depths: i32x8<S>,
        outside: mask32x8<S>,
        id: i32x8<S>,
    ) {
        let (nearest, ids) = (&mut self.depths[at..at + LANES], &mut self.ids[at..at + LANES]);
        let known = i32x8::from_slice(id.simd, nearest);
        let loses = outside | depths.simd_lt(known);
        loses.select(known, depths).store_slice(nearest);
        loses.select(i32x8::from_slice(id.simd, ids), id).store_slice(ids);
    }
}

/// Depth as a corner's, plus the weighted rises to the other two over the total weight.
pub(super) struct Slope {
    rises: [i64; 2],
    total: i64,
    inverse: f64,
}

impl Slope {
    #[inline(always)]
    pub fn new([first, second, third]: [i32; 3], total: i64) -> Self {
        let rises = [(second - first).into(), (third - first).into()];
        Self { rises, total, inverse: 1.0 / total as f64 }
    }

    /// The rise at `weights`, rounded down, and the remainder. A float estimates it. The exact
    /// remainder is small, so it survives wrapping, and corrects the estimate.
    #[inline(always)]
    pub fn rise(&self, [one, other]: [i64; 2]) -> (i32, i64) {
        let estimate = ((one as f64 * self.rises[0] as f64 + other as f64 * self.rises[1] as f64)
            * self.inverse) as i64;
        let sum = one.wrapping_mul(self.rises[0]).wrapping_add(other.wrapping_mul(self.rises[1]));
        let remainder = sum.wrapping_sub(estimate.wrapping_mul(self.total));
        // Casting rounds toward zero, so a negative rise is usually one too high.
        let (estimate, remainder) =
            (estimate.wrapping_add(remainder >> 63), remainder + (self.total & (remainder >> 63)));
        if (0..self.total).contains(&remainder) {
            return (estimate as i32, remainder);
        }
        let whole = estimate.wrapping_add(remainder.div_euclid(self.total));
        (whole as i32, remainder.rem_euclid(self.total))
    }

    /// The sum of two results of [`rise`](Self::rise).
    #[inline(always)]
    pub fn add(&self, one: (i32, i64), other: (i32, i64)) -> (i32, i64) {
        let excess = one.1 + (other.1 - self.total);
        let whole = one.0.wrapping_add(other.0).wrapping_add(1 + (excess >> 63) as i32);
        (whole, excess + (self.total & (excess >> 63)))
    }
}
