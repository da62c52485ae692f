//! Colouring the samples that meshes won, once for each primitive in a pixel.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8, u8x32};

use super::corners::{BATCH, Corners};
use super::depth::ZBuffer;
use super::mix::{UNSURE, mix};
use super::{Sorted, Vertex};
use crate::color::Color;
use crate::raster::Grid;
use crate::raster::cpu::vector::{LANE_NUMBERS, LANES, Level, pick};
use crate::raster::reference::paint::mesh_color;

/// The first bit of each byte.
const EACH_ROW: u64 = u64::MAX / 0xff;

/// Shades pixels of `AA` × `AA` samples. A fragment is the samples of one pixel that one primitive
/// won, and they wait here until there is a batch of them.
struct Shader<'a, const AA: usize> {
    level: Level,
    meshes: &'a [&'a Sorted<'a>],
    perspective: bool,
    grid: Grid,
    samples: &'a mut [Color],
    nearest: &'a ZBuffer,
    fragments: Fragments,
    /// Triangles that won enough of a vector's width of samples to have a vector to themselves.
    strips: Fragments,
    corners: Corners,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Fragments {
    count: usize,
    ids: [i32; BATCH],
    /// Of the pixel's first sample, in the band.
    columns: [i32; BATCH],
    rows: [i32; BATCH],
    /// A byte for each row of samples, and in it a bit for each.
    masks: [u64; BATCH],
}

pub(super) fn shade(
    level: Level,
    meshes: &[&Sorted<'_>],
    perspective: bool,
    &grid: &Grid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    let ([fragments, strips], corners) = ([bytemuck::Zeroable::zeroed(); 2], Corners::new());
    macro_rules! with {
        ($aa:literal) => {
            Shader::<$aa> {
                level,
                meshes,
                perspective,
                grid,
                samples,
                nearest,
                fragments,
                strips,
                corners,
            }
            .band()
        };
    }
    match 256 >> grid.bits {
        1 => with!(1),
        2 => with!(2),
        4 => with!(4),
        _ => with!(8),
    }
}

impl<'a, const AA: usize> Shader<'a, AA> {
    fn band(&mut self) {
        let nearest = self.nearest;
        dispatch!(self.level, simd => {
            for row in (0..self.grid.height()).step_by(AA) {
                self.find(simd, row as i32, std::array::from_fn(|below| nearest.ids(row + below)));
            }
        });
        self.flush_strips();
        self.flush();
    }

    /// Takes the fragments of one row of pixels.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, row: i32, ids: [&[i32]; AA]) {
        let (first_id, width) = (self.meshes[0].ids.start as i32, self.grid.width());
        let has_triangles = !self.meshes[0].triangles.is_empty();
        for start in (0..width).step_by(LANES) {
            let (mut vectors, mut won) = ([i32x8::splat(simd, 0); AA], 0);
            for below in 0..AA {
                vectors[below] = i32x8::from_slice(simd, &ids[below][start..start + LANES]);
                won |= vectors[below].simd_ge(first_id).to_bitmask() << (8 * below);
            }
            if won == 0 {
                continue;
            }
            let overhang = (start + LANES).saturating_sub(width);
            won &= EACH_ROW * (0xff >> overhang);
            while won != 0 {
                let first = won.trailing_zeros() as usize;
                let (id, mut same) = (ids[first / 8 % AA][start + first % 8], 0);
                for (below, vector) in vectors.iter().enumerate() {
                    same |= vector.simd_eq(id).to_bitmask() << (8 * below);
                }
                if same.count_ones() as usize > (AA * AA).max(2) && has_triangles && overhang == 0 {
                    let lane = self.strips.count % BATCH;
                    self.strips.set(lane, id, [start as i32, row], same);
                    self.strips.count = lane + 1;
                    if lane + 1 == BATCH {
                        self.flush_strips();
                    }
                } else if AA == 1 && won == 0xff && ids[0][start + 2] != ids[0][start + 5] {
                    // Small triangles: each sample is a fragment.
                    let (lanes, fragments) = (self.reserve(LANES), &mut self.fragments);
                    let columns = i32x8::load_array(simd, LANE_NUMBERS) + start as i32;
                    vectors[0].store_slice(&mut fragments.ids[lanes.clone()]);
                    columns.store_slice(&mut fragments.columns[lanes.clone()]);
                    fragments.rows[lanes].fill(row);
                    break;
                } else {
                    self.push(id, [start as i32, row], same & won);
                }
                won &= !same;
            }
        }
    }

    /// Adds a fragment for each pixel that has any of some `samples`, from a column and row on.
    #[inline(always)]
    fn push(&mut self, id: i32, [start, row]: [i32; 2], mut samples: u64) {
        while samples != 0 {
            let left = samples.trailing_zeros() as usize % 8 / AA * AA;
            let mask = (samples >> left) & (EACH_ROW * ((1 << AA) - 1));
            let lane = self.reserve(1).start;
            self.fragments.set(lane, id, [start + left as i32, row], mask);
            samples &= !(mask << left);
        }
    }

    /// Colours the strips that wait. What floats cannot settle of them becomes fragments.
    #[inline(never)]
    fn flush_strips(&mut self) {
        let count = std::mem::take(&mut self.strips.count).min(BATCH);
        gather(self.meshes, &self.strips.ids[..count], &mut self.corners);
        let (Fragments { ids, columns, rows, masks, .. }, width) =
            (&mut self.strips, self.grid.width());
        let [left, top] = self.grid.pixel_center(self.grid.low).map(|value| value as i32);
        let across = LANE_NUMBERS.map(|lane| left + lane / AA as i32 * 256);
        dispatch!(self.level, simd => for lane in 0..count {
            let x = i32x8::load_array(simd, across) + columns[lane] * (256 / AA as i32);
            let y = i32x8::splat(simd, top + rows[lane] * (256 / AA as i32));
            let mixed = mix(self.corners.splat(simd, lane), [x, y], self.perspective);
            let (column, row) = (columns[lane] as usize, rows[lane] as usize);
            for row in row..row + AA {
                let own = i32x8::from_slice(simd, &self.nearest.ids(row)[column..column + LANES]);
                let bytes = bytemuck::must_cast_slice_mut(&mut self.samples[row * width + column..][..LANES]);
                let below = u8x32::from_slice(simd, bytes).bitcast::<i32x8<_>>();
                own.simd_eq(ids[lane]).select(mixed, below).bitcast::<u8x32<_>>().store_slice(bytes);
            }
            masks[lane] &= EACH_ROW * mixed.simd_eq(UNSURE).to_bitmask();
        });
        for lane in 0..count {
            let Fragments { ids, columns, rows, masks, .. } = &self.strips;
            self.push(ids[lane], [columns[lane], rows[lane]], masks[lane]);
        }
    }

    #[inline(always)]
    fn reserve(&mut self, count: usize) -> Range<usize> {
        if self.fragments.count + count > BATCH {
            self.flush();
        }
        self.fragments.count += count;
        self.fragments.count - count..self.fragments.count
    }

    /// Colours the fragments that wait.
    #[inline(never)]
    fn flush(&mut self) {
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
            let corners = &corners.map(Vertex::wide)[..mesh.task.draw.chunk.corners];
            let color = match corners.len() == 2 && from.color == to.color {
                true => from.color,
                false => mesh_color(corners, false, self.perspective, [x, y], grid).packed(),
            };
            return paint::<AA>(at, mask, color, width, self.samples);
        }
        let corners = mesh.clipped(index);
        for bit in (0..8 * AA as i32).filter(|bit| mask >> bit & 1 == 1) {
            let color =
                mesh_color(corners, true, self.perspective, [x + bit % 8, y + bit / 8], grid);
            paint::<AA>(at, 1 << bit, color.packed(), width, self.samples);
        }
    }
}

impl Fragments {
    #[inline(always)]
    fn set(&mut self, lane: usize, id: i32, [column, row]: [i32; 2], mask: u64) {
        (self.ids[lane], self.masks[lane]) = (id, mask);
        (self.columns[lane], self.rows[lane]) = (column, row);
    }
}

fn mesh_of<'a>(meshes: &[&'a Sorted<'a>], id: u32) -> &'a Sorted<'a> {
    meshes[meshes.partition_point(|mesh| mesh.ids.end <= id)]
}

fn gather(meshes: &[&Sorted<'_>], ids: &[i32], corners: &mut Corners) {
    let mut lane = 0;
    while let Some(&id) = ids.get(lane) {
        let Sorted { ids: own, triangles, vertices, .. } = mesh_of(meshes, id as u32);
        lane = corners.gather(lane, ids, own.start, triangles, vertices);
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
