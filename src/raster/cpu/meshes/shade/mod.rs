//! Colouring the samples that meshes won, once for each primitive in a pixel.

mod fragments;
mod swaths;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::corners::{BATCH, Corners};
use super::depth::ZBuffer;
use super::{BinnedMesh, mesh_of};
use crate::color::Color;
use crate::raster::SampleGrid;
use crate::raster::cpu::vector::{LANE_NUMBERS, LANES, Level};

/// The first bit of each byte.
const EACH_ROW: u64 = u64::MAX / 0xff;

/// Shades pixels of `AA` × `AA` samples. A fragment is the samples of one pixel that one primitive
/// won, and they wait here until there is a batch of them.
struct Shader<'a, const AA: usize> {
    level: Level,
    meshes: &'a [&'a BinnedMesh<'a>],
    perspective: bool,
    grid: SampleGrid,
    samples: &'a mut [Color],
    nearest: &'a ZBuffer,
    fragments: Fragments,
    /// Triangles that won enough of a vector's width of samples to have a vector to themselves.
    swaths: Fragments,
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
    meshes: &[&BinnedMesh<'_>],
    perspective: bool,
    &grid: &SampleGrid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    let ([fragments, swaths], corners) = ([bytemuck::Zeroable::zeroed(); 2], Corners::new());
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
                swaths,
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

impl<const AA: usize> Shader<'_, AA> {
    fn band(&mut self) {
        let nearest = self.nearest;
        dispatch!(self.level, simd => {
            for row in (0..self.grid.height()).step_by(AA) {
                self.find(simd, row as i32, std::array::from_fn(|below| nearest.ids(row + below)));
            }
        });
        self.flush_swaths();
        self.flush();
    }

    /// Takes the swaths and fragments of one row of pixels.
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
                    self.push_swath(id, [start as i32, row], same);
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
}

impl Fragments {
    #[inline(always)]
    fn set(&mut self, lane: usize, id: i32, [column, row]: [i32; 2], mask: u64) {
        (self.ids[lane], self.masks[lane]) = (id, mask);
        (self.columns[lane], self.rows[lane]) = (column, row);
    }
}

fn gather(meshes: &[&BinnedMesh<'_>], ids: &[i32], corners: &mut Corners) {
    let mut lane = 0;
    while let Some(&id) = ids.get(lane) {
        let BinnedMesh { ids: own, triangles, vertices, .. } = mesh_of(meshes, id as u32);
        lane = corners.gather(lane, ids, own.start, triangles, vertices);
    }
}
