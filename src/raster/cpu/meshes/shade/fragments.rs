//! Shading fragments of any primitives, a lane for each.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::{BATCH, EACH_ROW, Fragments, Shader, gather, mesh_of};
use crate::color::Color;
use crate::raster::cpu::meshes::PackedVertex;
use crate::raster::cpu::meshes::mix::{UNSURE, mix};
use crate::raster::cpu::vector::{LANES, pick};
use crate::raster::rules::shade::shade;

impl<const AA: usize> Shader<'_, AA> {
    /// Adds a fragment for each pixel that has any of some `samples`, from a column and row on.
    #[inline(always)]
    pub(super) fn push(&mut self, id: i32, [start, row]: [i32; 2], mut samples: u64) {
        while samples != 0 {
            let left = samples.trailing_zeros() as usize % 8 / AA * AA;
            let mask = (samples >> left) & (EACH_ROW * ((1 << AA) - 1));
            let lane = self.reserve(1).start;
            self.fragments.set(lane, id, [start + left as i32, row], mask);
            samples &= !(mask << left);
        }
    }

    #[inline(always)]
    pub(super) fn reserve(&mut self, count: usize) -> Range<usize> {
        if self.fragments.count + count > BATCH {
            self.flush();
        }
        self.fragments.count += count;
        self.fragments.count - count..self.fragments.count
    }

    /// Colours the fragments that wait.
    #[inline(never)]
    pub(super) fn flush(&mut self) {
        let count = std::mem::take(&mut self.fragments.count).min(BATCH);
        let mut colors = [UNSURE; BATCH];
        if !self.meshes[0].triangles.is_empty() {
            self.estimate(count, &mut colors);
        }
        let (Fragments { columns, rows, masks, .. }, width) = (&self.fragments, self.grid.width());
        let mut is_sure = true;
        for lane in 0..count {
            let at = rows[lane] as usize * width + columns[lane] as usize;
            paint::<AA>(at, masks[lane], colors[lane] as u32, width, self.samples);
            is_sure &= colors[lane] != UNSURE;
        }
        if !is_sure {
            (0..count).filter(|&lane| colors[lane] == UNSURE).for_each(|lane| self.exactly(lane));
        }
    }

    fn estimate(&mut self, count: usize, colors: &mut [i32; BATCH]) {
        let Fragments { ids, columns, rows, .. } = &self.fragments;
        gather(self.meshes, &ids[..count], &mut self.corners);
        let [left, top] = self.grid.pixel_center(self.grid.low).map(|value| value as i32);
        dispatch!(self.level, simd => {
            for number in 0..count.div_ceil(LANES) {
                let [columns, rows] = [&columns.as_chunks().0[number], &rows.as_chunks().0[number]];
                let x = i32x8::load_array_ref(simd, columns) * (256 / AA as i32) + left;
                let y = i32x8::load_array_ref(simd, rows) * (256 / AA as i32) + top;
                let mixed = mix(self.corners.vector(simd, number), [x, y], self.perspective);
                mixed.store_array(&mut colors.as_chunks_mut().0[number]);
            }
        });
    }

    /// As the reference does, which shades a clipped triangle at each sample.
    #[inline(never)]
    fn exactly(&mut self, lane: usize) {
        let (Fragments { ids, columns, rows, masks, .. }, grid) = (&self.fragments, &self.grid);
        let (mesh, width) = (mesh_of(self.meshes, ids[lane] as u32), grid.width());
        let (index, mask) =
            (ids[lane] as u32 - mesh.ids.start, if AA == 1 { 1 } else { masks[lane] });
        let at = rows[lane] as usize * width + columns[lane] as usize;
        let [x, y] = [grid.low[0] + columns[lane], grid.low[1] + rows[lane]];
        if let Some(corners @ [from, to, _]) = mesh.whole(index) {
            let corners = &corners.map(PackedVertex::wide)[..mesh.task.draw.chunk.corners];
            let color = match corners.len() == 2 && from.color == to.color {
                true => from.color,
                false => shade(corners, false, self.perspective, [x, y], grid).packed(),
            };
            return paint::<AA>(at, mask, color, width, self.samples);
        }
        let corners = mesh.clipped(index);
        for bit in (0..8 * AA as i32).filter(|bit| mask >> bit & 1 == 1) {
            let color = shade(corners, true, self.perspective, [x + bit % 8, y + bit / 8], grid);
            paint::<AA>(at, 1 << bit, color.packed(), width, self.samples);
        }
    }
}

/// Colours some samples of the pixel whose first is `at`. Without anti-aliasing, no mask is kept.
#[inline(always)]
fn paint<const AA: usize>(at: usize, mask: u64, color: u32, width: usize, samples: &mut [Color]) {
    for row in 0..AA {
        for (column, sample) in samples[at + row * width..][..AA].iter_mut().enumerate() {
            let is_covered = AA == 1 || mask >> (8 * row + column) & 1 == 1;
            *sample = Color::unpacked(pick(is_covered, color, sample.packed()));
        }
    }
}
