//! Cutting a list of primitives into chunks that each hold their own vertices.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::chunk::{MeshChunk, MeshVertex};
use super::quantizer::Quantizer;
use crate::color::Color;
use crate::pool::Pool;

/// A primitive's corner. Equal corners become one vertex.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct VertexKey<More = ()> {
    pub vertex: u32,
    pub normal: u32,
    pub color: Color,
    pub more: More,
}

pub(super) struct Cutter<'a> {
    quantizer: &'a Quantizer,
    positions: &'a [DVec3],
    capacity: usize,
    /// Lists with a zero for each of the mesh's vertices. A new one for each chunk would take
    /// quadratic time.
    spare: Pool<Vec<u32>>,
}

impl<'a> Cutter<'a> {
    /// For chunks of up to `capacity` primitives.
    pub fn new(quantizer: &'a Quantizer, positions: &'a [DVec3], capacity: usize) -> Self {
        Self { quantizer, positions, capacity, spare: Pool::default() }
    }

    pub fn cut<const CORNERS: usize>(
        &self,
        count: usize,
        primitive: impl Fn(usize) -> [VertexKey; CORNERS] + Sync,
    ) -> Vec<Arc<MeshChunk>> {
        self.cut_with(count, primitive, |_, _, _| {})
    }

    /// `complete` is given each chunk, the numbers of its primitives, and its vertices' keys.
    pub fn cut_with<More: Copy + PartialEq, const CORNERS: usize>(
        &self,
        count: usize,
        primitive: impl Fn(usize) -> [VertexKey<More>; CORNERS] + Sync,
        complete: impl Fn(&mut MeshChunk, Range<usize>, &[VertexKey<More>]) + Sync,
    ) -> Vec<Arc<MeshChunk>> {
        let chunk = |number: usize| {
            let range = number * self.capacity..count.min((number + 1) * self.capacity);
            let (corners, indices) = self.merge(range.clone().map(&primitive));
            let mut chunk = MeshChunk { corners: CORNERS, indices, ..self.vertices(&corners) };
            complete(&mut chunk, range, &corners);
            Arc::new(chunk)
        };
        (0..count.div_ceil(self.capacity)).into_par_iter().map(chunk).collect()
    }

    /// The distinct corners, and each corner's index among them.
    fn merge<More: Copy + PartialEq, const CORNERS: usize>(
        &self,
        primitives: impl ExactSizeIterator<Item = [VertexKey<More>; CORNERS]>,
    ) -> (Vec<VertexKey<More>>, Vec<u32>) {
        // Chains of the corners on each mesh vertex, counted from 1. Looking only a few links back
        // keeps the tip of a cone from taking quadratic time.
        let mut latest = self.spare.take();
        latest.resize(self.positions.len(), 0);
        let (mut distinct, mut earlier) = (Vec::<VertexKey<More>>::new(), Vec::new());
        let mut indices = vec![[0; CORNERS]; primitives.len()];
        for (indices, corners) in indices.iter_mut().zip(primitives) {
            for (index, &corner) in indices.iter_mut().zip(&corners) {
                let head = &mut latest[corner.vertex as usize];
                let (mut link, mut tries) = (*head, 4);
                while link > 0 && distinct[link as usize - 1] != corner {
                    tries -= 1;
                    link = if tries > 0 { earlier[link as usize - 1] } else { 0 };
                }
                if link == 0 {
                    distinct.push(corner);
                    link = distinct.len() as u32;
                    earlier.push(std::mem::replace(head, link));
                }
                *index = link - 1;
            }
        }
        distinct.iter().for_each(|corner| latest[corner.vertex as usize] = 0);
        self.spare.give(latest);
        (distinct, indices.into_flattened())
    }

    fn vertices<More>(&self, corners: &[VertexKey<More>]) -> MeshChunk {
        let mut chunk =
            MeshChunk { bounds: [[i32::MAX; 3], [i32::MIN; 3]], ..MeshChunk::default() };
        chunk.vertices.reserve_exact(corners.len());
        for corner in corners {
            let (position, tier) = self.quantizer.quantize(self.positions[corner.vertex as usize]);
            chunk.vertices.push(MeshVertex { position, normal: corner.normal });
            if self.quantizer.tiers() > 1 {
                chunk.tiers.push(tier);
            }
            let [low, high] = chunk.bounds;
            chunk.bounds[0] = std::array::from_fn(|axis| low[axis].min(position[axis]));
            chunk.bounds[1] = std::array::from_fn(|axis| high[axis].max(position[axis]));
        }
        if corners.iter().any(|corner| corner.color.a > 0) {
            chunk.colors = corners.iter().map(|corner| corner.color).collect();
        }
        chunk
    }
}
