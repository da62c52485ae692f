//! Shading a vector's width of samples that one triangle won, where they lie.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8, u8x32};

use super::{BATCH, EACH_ROW, Fragments, Shader, gather};
use crate::raster::cpu::meshes::mix::{UNSURE, mix};
use crate::raster::cpu::vector::{LANE_NUMBERS, LANES};

impl<const AA: usize> Shader<'_, AA> {
    /// `samples` are those that the triangle won, from a column and row on.
    #[inline(always)]
    pub(super) fn push_swath(&mut self, id: i32, place: [i32; 2], samples: u64) {
        let lane = self.swaths.count % BATCH;
        self.swaths.set(lane, id, place, samples);
        self.swaths.count = lane + 1;
        if lane + 1 == BATCH {
            self.flush_swaths();
        }
    }

    /// Colours the swaths that wait. What floats cannot settle of them becomes fragments.
    #[inline(never)]
    pub(super) fn flush_swaths(&mut self) {
        let count = std::mem::take(&mut self.swaths.count).min(BATCH);
        gather(self.meshes, &self.swaths.ids[..count], &mut self.corners);
        let (Fragments { ids, columns, rows, masks, .. }, width) =
            (&mut self.swaths, self.grid.width());
        let [left, top] = self.grid.pixel_center(self.grid.low).map(|value| value as i32);
        let across = LANE_NUMBERS.map(|lane| left + lane / AA as i32 * 256);
        dispatch!(self.level, simd => for lane in 0..count {
            let x = i32x8::load_array(simd, across) + columns[lane] * (256 / AA as i32);
            let y = i32x8::splat(simd, top + rows[lane] * (256 / AA as i32));
            let mixed = mix(self.corners.splat(simd, lane), [x, y], self.perspective);
            let (column, row) = (columns[lane] as usize, rows[lane] as usize);
            for row in row..row + AA {
                let own = i32x8::from_slice(simd, &self.nearest.ids(row)[column..column + LANES]);
                let samples = &mut self.samples[row * width + column..][..LANES];
                let bytes = bytemuck::must_cast_slice_mut(samples);
                let below = u8x32::from_slice(simd, bytes).bitcast::<i32x8<_>>();
                let painted = own.simd_eq(ids[lane]).select(mixed, below);
                painted.bitcast::<u8x32<_>>().store_slice(bytes);
            }
            masks[lane] &= EACH_ROW * mixed.simd_eq(UNSURE).to_bitmask();
        });
        for lane in 0..count {
            let Fragments { ids, columns, rows, masks, .. } = &self.swaths;
            self.push(ids[lane], [columns[lane], rows[lane]], masks[lane]);
        }
    }
}
