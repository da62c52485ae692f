//! Transforming a mesh chunk, and listing the primitives that reach each band.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x4};
use rayon::prelude::*;

use super::{MeshTask, PackedVertex, vertex};
use crate::raster::SampleGrid;
use crate::raster::cpu::Cpu;
use crate::raster::cpu::bins::{Band, Banding, Bins};
use crate::raster::rules::transform::Projected;
use crate::raster::rules::{clip, silhouette};

/// How many primitives one thread bins at a time, and how many vertices it transforms: the
/// least, for a small chunk, and the most.
const SHARE: [usize; 2] = [1 << 10, 1 << 14];

/// How many are bounded before any of them goes in a bin.
const PART: usize = 256;

pub(in crate::raster::cpu) struct BinnedMesh<'a> {
    pub(super) task: MeshTask<'a>,
    /// The ids of the chunk's primitives, copied here for the loops over pixels.
    pub(super) ids: Range<u32>,
    /// One of these two is empty.
    pub(super) triangles: &'a [[u32; 3]],
    wires: &'a [[u32; 2]],
    pub(super) vertices: Vec<PackedVertex>,
    share_size: usize,
    shares: Vec<Share>,
}

struct Share {
    /// For each band, the primitives that reach it.
    bins: Bins,
    /// What is left of the clipped ones, by rising index.
    clipped: Vec<(u32, Vec<Projected>)>,
}

impl<'a> MeshTask<'a> {
    pub fn bin(self, cpu: &Cpu, banding: &Banding) -> BinnedMesh<'a> {
        let (draw, chunk) = (self.draw, &self.draw.chunk);
        let mut vertices = cpu.vertices.take();
        vertices.resize(chunk.vertices.len(), PackedVertex::default());
        let parts = 2 * rayon::current_num_threads();
        let [vertex_share, share_size] =
            [vertices.len(), chunk.len()].map(|all| all.div_ceil(parts).clamp(SHARE[0], SHARE[1]));
        let kept =
            self.kept.as_ref().map(|it| (it.vertices(vertices.len()), it.triangles(chunk.len())));
        vertices.par_chunks_mut(vertex_share).enumerate().for_each(|(number, vertices)| {
            let first = number * vertex_share;
            let wanted = kept.as_ref().map(|(all, _)| within(all, first..first + vertex_share));
            let lighting = Some(self.lighting).filter(|_| self.is_lit);
            vertex::project(cpu.level, lighting, draw, first, wanted, vertices);
        });
        let bin_share = |first: usize| {
            let mut share = Share { bins: banding.bins(&cpu.bins), clipped: Vec::new() };
            let (range, vertices) = (first..chunk.len().min(first + share_size), &vertices[..]);
            dispatch!(cpu.level, simd => match (&kept, chunk.corners) {
                (None, 3) => share.bin::<_, 3>(simd, &self, vertices, parts_of(&chunk.indices, range), banding),
                (None, _) => share.bin::<_, 2>(simd, &self, vertices, parts_of(&chunk.indices, range), banding),
                (Some((_, all)), _) => {
                    let triangle = |&at: &u32| (at as usize, &chunk.indices.as_chunks().0[at as usize]);
                    let parts = within(all, range).chunks(PART).map(|part| part.iter().map(triangle));
                    share.bin::<_, 3>(simd, &self, vertices, parts, banding)
                }
            });
            share
        };
        let shares = (0..chunk.len()).into_par_iter().step_by(share_size).map(bin_share).collect();
        BinnedMesh {
            task: self,
            ids: draw.first_id..draw.first_id + chunk.len() as u32,
            triangles: if chunk.corners == 3 { chunk.indices.as_chunks().0 } else { &[] },
            wires: if chunk.corners == 2 { chunk.indices.as_chunks().0 } else { &[] },
            share_size,
            shares,
            vertices,
        }
    }
}

/// The part of a rising `list` that is in a range.
fn within(list: &[u32], Range { start, end }: Range<usize>) -> &[u32] {
    let [start, end] = [start, end].map(|bound| list.partition_point(|&at| (at as usize) < bound));
    &list[start..end]
}

/// A range of primitives with their numbers, a [`PART`] at a time.
#[inline(always)]
fn parts_of<const CORNERS: usize>(
    indices: &[u32],
    range: Range<usize>,
) -> impl Iterator<Item = impl Iterator<Item = (usize, &[u32; CORNERS])>> {
    let parts = (range.start..).step_by(PART).zip(indices.as_chunks().0[range].chunks(PART));
    parts.map(|(first, part)| (first..).zip(part))
}

impl Share {
    /// A vector holds one vertex, so that a few instructions bound all of a primitive.
    #[inline(always)]
    fn bin<'i, S: Simd, const CORNERS: usize>(
        &mut self,
        simd: S,
        task @ &MeshTask { draw, .. }: &MeshTask<'_>,
        vertices: &[PackedVertex],
        parts: impl Iterator<Item = impl Iterator<Item = (usize, &'i [u32; CORNERS])>>,
        banding: &Banding,
    ) {
        let (grid, bits) = (banding.grid, banding.bits);
        let pair = |[x, y]: [i32; 2]| i32x4::load_array(simd, [x, x, y, y]);
        let (tile_low, tile_high, half) = (pair(grid.low), pair(grid.high), 1 << (grid.bits - 1));
        // A Bresenham pixel's centre can be half a pixel past the end.
        let margin = if CORNERS == 2 { (3 * draw.radius as i32).max(129) } else { 0 };
        let rounding = i32x4::load_array(simd, [-margin, margin, -margin, margin]) + (half - 1);
        let words: &[[i32; 4]] = bytemuck::cast_slice(vertices);
        let [mut seen, mut tops, mut bottoms] = [[0; PART]; 3];
        for part in parts {
            // Which primitives miss every sample cannot be foreseen, so no branch asks.
            let mut count = 0;
            for (index, corners) in part {
                if CORNERS == 2 && !silhouette::shows(draw, index) {
                    continue;
                }
                let a = i32x4::load_array_ref(simd, &words[corners[0] as usize]);
                let b = i32x4::load_array_ref(simd, &words[corners[1] as usize]);
                let c = i32x4::load_array_ref(simd, &words[corners[CORNERS - 1] as usize]);
                let (low, high) = (a.min(b).min(c), a.max(b).max(c));
                let samples = (low.zip_low(high) + rounding) >> grid.bits;
                let [left, right, mut top, mut bottom] =
                    samples.max(tile_low).min(tile_high).to_array();
                let mut is_seen = (left < right) & (top < bottom);
                if low[2] == 0 {
                    [top, bottom] = self.clip(task, vertices, index, corners, &grid, margin);
                    is_seen = top < bottom;
                } else if CORNERS == 3 && draw.culls != 0 {
                    let whole = corners.map(|at| vertices[at as usize].wide());
                    is_seen &= !clip::is_culled(draw, &whole);
                }
                let slot = count % PART;
                (seen[slot], tops[slot], bottoms[slot]) = (index as i32, top, bottom);
                count += usize::from(is_seen);
            }
            debug_assert!(self.bins.len() <= 1 << 16, "a word holds a first and a last band");
            // Neighbours mostly reach the same bands, and go in together.
            let (band, mut bands) = (|y: i32| (y - grid.low[1]) as u32 >> bits, [0; PART]);
            for slot in 0..count.min(PART) {
                bands[slot] = band(tops[slot]) << 16 | band(bottoms[slot] - 1);
            }
            let mut rest = &seen[..count];
            for run in bands[..count].chunk_by(|one, next| one == next) {
                let own = rest.split_off(..run.len()).unwrap_or_default();
                for bin in &mut self.bins[run[0] as usize >> 16..=run[0] as usize & 0xffff] {
                    bin.extend_from_slice(own);
                }
            }
        }
    }

    /// Keeps what is left of a primitive, and gives its first row and one past its last.
    #[inline(never)]
    fn clip(
        &mut self,
        task: &MeshTask<'_>,
        vertices: &[PackedVertex],
        index: usize,
        corners: &[u32],
        &grid: &SampleGrid,
        margin: i32,
    ) -> [i32; 2] {
        if corners.iter().fold(-1, |shared, &at| shared & vertices[at as usize].planes()) != 0 {
            return [0; 2];
        }
        let left = clip::clip(task.lighting, task.draw, corners);
        if clip::is_culled(task.draw, &left) {
            return [0; 2];
        }
        let places = left.iter().map(|&corner| PackedVertex::from(corner).position);
        // Bands of one row each.
        let rows = Banding { grid, bits: 0 }.covered(places, margin.into());
        self.clipped.push((index as u32, left));
        rows.map(|row| grid.low[1] + row as i32)
    }
}

impl BinnedMesh<'_> {
    /// The lists of the primitives that reach a band, in order. None is empty.
    pub(super) fn reaching(&self, band: &Band) -> impl Iterator<Item = &[i32]> {
        let index = band.index;
        self.shares.iter().map(move |share| &share.bins[index][..]).filter(|bin| !bin.is_empty())
    }

    /// A primitive's corners, unless it was clipped. A wire has its last one twice.
    #[inline(always)]
    pub(super) fn whole(&self, index: u32) -> Option<[PackedVertex; 3]> {
        let [a, b, c] = match self.wires.get(index as usize) {
            Some(&[from, to]) => [from, to, to],
            None => self.triangles[index as usize],
        };
        let vertex = |number: u32| self.vertices[number as usize];
        let (a, b, c) = (vertex(a), vertex(b), vertex(c));
        (a.depth.min(b.depth).min(c.depth) > 0).then_some([a, b, c])
    }

    /// What is left of a primitive that is not [whole](Self::whole), and reaches some band.
    pub(super) fn clipped(&self, index: u32) -> &[Projected] {
        let list = &self.shares[index as usize / self.share_size].clipped;
        &list[list.partition_point(|&(earlier, _)| earlier < index)].1
    }

    pub fn recycle(self, cpu: &Cpu) {
        cpu.vertices.give(self.vertices);
        self.shares.into_iter().for_each(|share| cpu.bins.give(share.bins));
    }
}
