//! Transforming a mesh chunk, and listing the primitives that reach each band.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x4};
use rayon::prelude::*;

use super::{Task, Vertex, vertex};
use crate::plan::space::Draw;
use crate::raster::cpu::Cpu;
use crate::raster::cpu::bins::{Band, Banding, Bins, push};
use crate::raster::reference::transform::{Projected, transform};
use crate::raster::reference::{clip, light};

/// How many primitives one thread sorts at a time, and how many vertices it transforms.
const BLOCK: usize = 1 << 14;

pub(in crate::raster::cpu) struct Sorted<'a> {
    pub(super) task: Task<'a>,
    /// The chunk's, at hand for the loops over pixels.
    pub(super) ids: Range<u32>,
    pub(super) has_triangles: bool,
    indices: &'a [u32],
    vertices: Vec<Vertex>,
    blocks: Vec<Block>,
}

struct Block {
    /// For each band, the primitives that reach it.
    bins: Bins,
    /// What is left of the clipped ones, by rising index.
    clipped: Vec<(u32, Vec<Projected>)>,
}

impl<'a> Task<'a> {
    pub fn sort(self, cpu: &Cpu, banding: &Banding) -> Sorted<'a> {
        let (draw, chunk) = (self.draw, &self.draw.chunk);
        let mut vertices = cpu.vertices.take();
        vertices.resize(chunk.vertices.len(), Vertex::default());
        vertices.par_chunks_mut(BLOCK).enumerate().for_each(|(number, vertices)| {
            vertex::project(cpu.level, draw, number * BLOCK, vertices);
        });
        let sort_block = |(number, indices): (usize, &[u32])| {
            let mut block = Block { bins: banding.bins(&cpu.bins), clipped: Vec::new() };
            let (first, vertices) = (number * BLOCK, &vertices[..]);
            match chunk.corners {
                3 => dispatch!(cpu.level, simd => {
                    block.sort_triangles(simd, draw, vertices, first, indices, banding);
                }),
                _ => block.sort_wires(draw, vertices, first, indices, banding),
            }
            block
        };
        let blocks = chunk.indices.par_chunks(BLOCK * chunk.corners).enumerate().map(sort_block);
        Sorted {
            task: self,
            ids: draw.first_id..draw.first_id + chunk.len() as u32,
            has_triangles: chunk.corners == 3,
            indices: &chunk.indices,
            blocks: blocks.collect(),
            vertices,
        }
    }
}

impl Block {
    /// A vector holds one vertex, so that a few instructions bound all of a triangle.
    #[inline(always)]
    fn sort_triangles<S: Simd>(
        &mut self,
        simd: S,
        draw: &Draw,
        vertices: &[Vertex],
        first: usize,
        indices: &[u32],
        banding: &Banding,
    ) {
        let (grid, bits) = (banding.grid, banding.bits);
        let pair = |[x, y]: [i32; 2]| i32x4::load_array(simd, [x, x, y, y]);
        let (tile_low, tile_high, half) = (pair(grid.low), pair(grid.high), 1 << (grid.bits - 1));
        let words: &[[i32; 4]] = bytemuck::cast_slice(vertices);
        for (index, corners) in (first..).zip(indices.as_chunks::<3>().0) {
            let a = i32x4::load_array_ref(simd, &words[corners[0] as usize]);
            let b = i32x4::load_array_ref(simd, &words[corners[1] as usize]);
            let c = i32x4::load_array_ref(simd, &words[corners[2] as usize]);
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            if low[2] == 0 {
                self.clip(draw, vertices, index, corners, banding, 0);
                continue;
            }
            let samples = (low.zip_low(high) + (half - 1)) >> grid.bits;
            let [left, right, top, bottom] = samples.max(tile_low).min(tile_high).to_array();
            if (left < right) & (top < bottom) {
                let band = |y: i32| (y - grid.low[1]) as u32 >> bits;
                push(&mut self.bins, [band(top), band(bottom - 1) + 1], [index as i32]);
            }
        }
    }

    fn sort_wires(
        &mut self,
        draw: &Draw,
        vertices: &[Vertex],
        first: usize,
        indices: &[u32],
        &banding: &Banding,
    ) {
        // A Bresenham pixel's centre can be half a pixel past the end.
        let margin = (3 * i64::from(draw.radius)).max(129);
        for (index, ends) in (first..).zip(indices.as_chunks::<2>().0) {
            let (from, to) = (&vertices[ends[0] as usize], &vertices[ends[1] as usize]);
            if !light::shows(draw, index) {
                continue;
            }
            if from.depth.min(to.depth) == 0 {
                self.clip(draw, vertices, index, ends, &banding, margin);
            } else {
                let bands = banding.covered([from.position, to.position], margin);
                push(&mut self.bins, bands, [index as i32]);
            }
        }
    }

    #[inline(never)]
    fn clip(
        &mut self,
        draw: &Draw,
        vertices: &[Vertex],
        index: usize,
        corners: &[u32],
        banding: &Banding,
        margin: i64,
    ) {
        let corners = corners.iter().map(|&vertex| vertex as usize);
        if corners.clone().fold(-1, |shared, vertex| shared & vertices[vertex].planes()) == 0 {
            let left = clip::clip(&Vec::from_iter(corners.map(|vertex| transform(draw, vertex))));
            let places = left.iter().map(|&corner| Vertex::from(corner).position);
            push(&mut self.bins, banding.covered(places, margin), [index as i32]);
            self.clipped.push((index as u32, left));
        }
    }
}

impl Sorted<'_> {
    /// The lists of the primitives that reach a band, in order. None is empty.
    pub(super) fn reaching(&self, band: &Band) -> impl Iterator<Item = &[i32]> {
        let index = band.index;
        self.blocks.iter().map(move |block| &block.bins[index][..]).filter(|bin| !bin.is_empty())
    }

    /// A primitive's corners before any clipping. A wire has its last one twice.
    #[inline(always)]
    pub(super) fn corners(&self, index: u32) -> [&Vertex; 3] {
        let [a, b, c] = match self.has_triangles {
            true => self.indices.as_chunks().0[index as usize],
            false => {
                let [from, to] = self.indices.as_chunks().0[index as usize];
                [from, to, to]
            }
        };
        [&self.vertices[a as usize], &self.vertices[b as usize], &self.vertices[c as usize]]
    }

    /// Its corners, unless it was clipped.
    #[inline(always)]
    pub(super) fn whole(&self, index: u32) -> Option<[Vertex; 3]> {
        let [a, b, c] = self.corners(index);
        (a.depth.min(b.depth).min(c.depth) > 0).then_some([*a, *b, *c])
    }

    /// What is left of a primitive that is not [whole](Self::whole), and reaches some band.
    pub(super) fn clipped(&self, index: u32) -> &[Projected] {
        let list = &self.blocks[index as usize / BLOCK].clipped;
        &list[list.partition_point(|&(earlier, _)| earlier < index)].1
    }

    pub fn recycle(self, cpu: &Cpu) {
        cpu.vertices.give(self.vertices);
        self.blocks.into_iter().for_each(|block| cpu.bins.give(block.bins));
    }
}
