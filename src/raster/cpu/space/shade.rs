//! Colouring the samples that meshes won, once for each primitive in a pixel.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::corners::{BATCH, Corners};
use super::depth::ZBuffer;
use super::mix::{UNSURE, mix};
use super::{Sorted, Vertex};
use crate::color::Color;
use crate::raster::Grid;
use crate::raster::cpu::vector::{LANES, Level, pick};
use crate::raster::reference::paint::mesh_color;

/// The samples of one pixel that one primitive won.
#[derive(Clone, Copy, Default)]
struct Fragment {
    id: u32,
    /// The column of the pixel's first sample.
    column: u32,
    /// A bit for each sample, row by row.
    mask: u64,
}

/// Shades pixels of `AA` × `AA` samples, a row at a time.
struct Shader<'a, const AA: usize> {
    level: Level,
    meshes: &'a [&'a Sorted<'a>],
    perspective: bool,
    grid: Grid,
    corners: Corners,
    centers: [i32; BATCH],
    colors: [i32; BATCH],
}

pub(super) fn shade(
    level: Level,
    meshes: &[&Sorted<'_>],
    perspective: bool,
    &grid: &Grid,
    nearest: &ZBuffer,
    samples: &mut [Color],
) {
    let (corners, centers, colors) = (Corners::new(), [0; BATCH], [0; BATCH]);
    macro_rules! with {
        ($aa:literal) => {
            Shader::<$aa> { level, meshes, perspective, grid, corners, centers, colors }
                .band(nearest, samples)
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
    fn band(&mut self, nearest: &ZBuffer, samples: &mut [Color]) {
        let (width, mut fragments) = (self.grid.width(), Vec::new());
        for (row, samples) in (0..).step_by(AA).zip(samples.chunks_mut(AA * width)) {
            self.find(std::array::from_fn(|below| nearest.ids(row + below)), &mut fragments);
            let y = self.grid.low[1] + row as i32;
            fragments.chunks(BATCH).for_each(|batch| self.batch(batch, y, samples));
        }
    }

    /// Lists the fragments of one row of pixels.
    #[inline(never)]
    fn find(&self, rows: [&[i32]; AA], fragments: &mut Vec<Fragment>) {
        let (first_id, width) = (self.meshes[0].ids.start as i32, self.grid.width());
        fragments.clear();
        for start in (0..width).step_by(LANES) {
            let ids: [&[i32]; AA] = std::array::from_fn(|row| &rows[row][start..start + LANES]);
            if ids.iter().copied().flatten().fold(0, |any, id| any | id) == 0 {
                continue;
            }
            for left in (0..LANES.min(width - start)).step_by(AA) {
                let id_of = |number: usize| ids[number / AA % AA][left + number % AA];
                let bit = |at: usize, is_set: bool| u64::from(is_set) << at;
                let mut waiting =
                    (0..AA * AA).fold(0, |all, at| all | bit(at, id_of(at) >= first_id));
                while waiting != 0 {
                    let id = id_of(waiting.trailing_zeros() as usize);
                    let mask = (0..AA * AA).fold(0, |all, at| all | bit(at, id_of(at) == id));
                    fragments.push(Fragment { id: id as u32, column: (start + left) as u32, mask });
                    waiting &= !mask;
                }
            }
        }
    }

    /// `samples` are those of the row of pixels that starts at `y`.
    #[inline(never)]
    fn batch(&mut self, fragments: &[Fragment], y: i32, samples: &mut [Color]) {
        let (grid, mut mesh) = (self.grid, self.meshes[0]);
        let [left, center] = grid.pixel_center([grid.low[0], y]).map(|value| value as i32);
        for (lane, &Fragment { id, column, .. }) in (0..BATCH).zip(fragments) {
            if !mesh.ids.contains(&id) {
                mesh = self.mesh_of(id);
            }
            self.corners.set(lane, mesh.corners(id - mesh.ids.start));
            self.centers[lane] = left + (column * (256 / AA as u32)) as i32;
        }
        dispatch!(self.level, simd => {
            let vectors = self.centers.as_chunks().0.iter().zip(self.colors.as_chunks_mut().0);
            for (number, (centers, colors)) in (0..fragments.len().div_ceil(LANES)).zip(vectors) {
                let point = [i32x8::load_array_ref(simd, centers), i32x8::splat(simd, center)];
                mix(self.corners.vector(simd, number), point, self.perspective).store_array(colors);
            }
        });
        for (fragment, &color) in fragments.iter().zip(&self.colors) {
            match color {
                UNSURE => self.exactly(*fragment, y, samples),
                _ => paint::<AA>(*fragment, color as u32, grid.width(), samples),
            }
        }
    }

    fn mesh_of(&self, id: u32) -> &'a Sorted<'a> {
        self.meshes[self.meshes.partition_point(|mesh| mesh.ids.end <= id)]
    }

    /// As the reference does, which shades a clipped triangle at each sample.
    #[inline(never)]
    fn exactly(&self, fragment: Fragment, y: i32, samples: &mut [Color]) {
        let (mesh, grid) = (self.mesh_of(fragment.id), &self.grid);
        let (index, x) = (fragment.id - mesh.ids.start, grid.low[0] + fragment.column as i32);
        if let Some(corners @ [from, to, _]) = mesh.whole(index) {
            let corners = &corners.map(Vertex::wide)[..2 + usize::from(mesh.has_triangles)];
            let color = match !mesh.has_triangles && from.color == to.color {
                true => from.color,
                false => mesh_color(corners, false, self.perspective, [x, y], grid).packed(),
            };
            return paint::<AA>(fragment, color, grid.width(), samples);
        }
        let corners = mesh.clipped(index);
        for number in (0..AA * AA).filter(|number| fragment.mask >> number & 1 == 1) {
            let sample = [x + (number % AA) as i32, y + (number / AA) as i32];
            let color = mesh_color(corners, true, self.perspective, sample, grid).packed();
            paint::<AA>(Fragment { mask: 1 << number, ..fragment }, color, grid.width(), samples);
        }
    }
}

#[inline(always)]
fn paint<const AA: usize>(fragment: Fragment, color: u32, width: usize, samples: &mut [Color]) {
    for row in 0..AA {
        let samples = &mut samples[row * width + fragment.column as usize..][..AA];
        for (column, sample) in samples.iter_mut().enumerate() {
            let is_covered = AA == 1 || fragment.mask >> (row * AA + column) & 1 == 1;
            *sample = Color::unpacked(pick(is_covered, color, sample.packed()));
        }
    }
}
