//! Laying out as many chunks as can be assembled at once, as `meshes/assembled.wgsl` has them.

use std::collections::HashMap;
use std::ops::Range;

use crate::plan::matrix::MANTISSA_RANGE;
use crate::plan::meshes::{Cluster, Clusters, Draw, Shader};
use crate::raster::SampleGrid;
use crate::raster::culling::Culling;
use crate::raster::gpu::{Gpu, most_pieces, most_threads};

/// `MOST_CORNERS` in `meshes/assembled.wgsl`, and the record that follows them.
const CLIPPED_CORNERS: usize = 9;
/// Its record, its vertices with five slots each, and its clipped corners.
pub(in crate::raster::gpu) const MOST_TEXELS_OF_PRIMITIVE: usize = 1 + 3 * 7 + CLIPPED_CORNERS;
/// The scan takes no more within Mesa's limit on loops.
const MOST_QUEUED: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub members: Vec<Member<'a>>,
    pub first_id: u32,
    pub records: u32,
    pub texels: usize,
    pub instances: Vec<Instances<'a>>,
}

/// Members that have one chunk, and are drawn together by its clusters.
pub(super) struct Instances<'a> {
    /// The first. The others are clipped and culled as it is.
    pub draw: &'a Draw,
    pub clusters: &'a Clusters,
    pub members: Vec<usize>,
    /// The most that they may need in one dispatch.
    threads: u64,
}

pub(super) struct Member<'a> {
    pub draw: &'a Draw,
    pub records: Range<u32>,
    /// Where its vertices start, counted from the end of the batch's records.
    pub vertices_at: u32,
    /// Whether it is among the batch's `instances`.
    pub is_clustered: bool,
}

/// Neighbouring members that one dispatch draws.
pub(super) struct DrawRun {
    pub records: Range<u32>,
    pub radius: u32,
    pub culls: i32,
    pub is_masked: bool,
    /// About the least depth and the greatest.
    depths: [u32; 2],
}

/// The texels that each of a draw's vertices takes.
pub(super) fn stride(draw: &Draw) -> usize {
    match (draw.shader, draw.chunk.surface.slots) {
        (Shader::Material, 0) => 3,
        (Shader::Material, slots) => 4 + slots.div_ceil(2),
        _ => 1,
    }
}

/// `draws` in batches of up to `capacity` texels. If `to_shade`, each batch has one shader.
pub(super) fn batches<'a>(
    draws: impl Iterator<Item = &'a Draw>,
    capacity: usize,
    to_shade: bool,
) -> Vec<Batch<'a>> {
    let mut batches = Vec::<Batch<'a>>::new();
    for draw in draws {
        let count = draw.chunk.len();
        let clipped = if draw.bounds.is_none() { CLIPPED_CORNERS * count } else { 0 };
        let texels = count + stride(draw) * draw.chunk.vertices.len() + clipped;
        let has_room = |batch: &&mut Batch<'_>| {
            batch.texels + texels <= capacity
                && (!to_shade || batch.members[0].draw.shader == draw.shader)
        };
        let batch = match batches.last_mut().filter(has_room) {
            Some(batch) => batch,
            None => {
                let first_id = batches.last().map_or(1, |last| last.first_id + last.records);
                batches.push_mut(Batch { first_id, ..Batch::default() })
            }
        };
        let records = batch.records..batch.records + count as u32;
        let vertices_at = batch.texels as u32 - records.start;
        (batch.records, batch.texels) = (records.end, batch.texels + texels);
        batch.members.push(Member { draw, records, vertices_at, is_clustered: false });
    }
    batches
}

impl<'a> Batch<'a> {
    /// Gathers the members that are to be drawn by clusters.
    pub fn find_instances(&mut self, culling: &Culling<'a>, grid: &SampleGrid, gpu: &Gpu) {
        let mut latest = HashMap::new();
        for (index, Member { draw, is_clustered, .. }) in self.members.iter_mut().enumerate() {
            let (Some(clusters), Some([low, high])) =
                (culling.clusters(draw), grid.samples_of(draw.bounds))
            else {
                continue;
            };
            let [width, height] = [0, 1].map(|axis| (high[axis] - low[axis]) as u32);
            let pieces = draw.chunk.len() as u64 * most_pieces(width * height, width.max(height));
            let threads = pieces.max((clusters.all.len() * Cluster::TRIANGLES) as u64);
            let has_room = |&&at: &&usize| {
                let (others, count): (&Instances<'_>, _) =
                    (&self.instances[at], self.instances[at].members.len() + 1);
                others.threads + threads <= most_threads(gpu.groups_in_row)
                    && count <= gpu.chunking.matrices
                    && count * draw.chunk.len() <= MOST_QUEUED
            };
            let key = (std::ptr::from_ref(clusters), draw.culls, draw.bounds.is_none());
            let at = latest.get(&key).filter(has_room).copied().unwrap_or(self.instances.len());
            if at == self.instances.len() {
                self.instances.push(Instances { draw, clusters, members: Vec::new(), threads: 0 });
            }
            latest.insert(key, at);
            self.instances[at].members.push(index);
            self.instances[at].threads += threads;
            *is_clustered = true;
        }
    }

    /// The members that have no clusters, in runs of up to `most` primitives. The nearest is first, so
    /// that the others lose at a plain load.
    pub fn runs(&self, most: usize) -> Vec<DrawRun> {
        let mut runs = Vec::<DrawRun>::new();
        for Member { draw, records, .. } in self.members.iter().filter(|it| !it.is_clustered) {
            let (&Draw { radius, culls, is_masked, .. }, depths) = (*draw, depths(draw));
            let has_room = |run: &&mut DrawRun| {
                (run.radius, run.culls, run.is_masked) == (radius, culls, is_masked)
                    && run.records.end == records.start
                    && run.records.len() + records.len() <= most
            };
            match runs.last_mut().filter(has_room) {
                Some(run) => {
                    (run.records.end, run.depths) = (records.end, spanning(run.depths, depths))
                }
                None => runs.push(DrawRun {
                    records: records.clone(),
                    radius,
                    culls,
                    is_masked,
                    depths,
                }),
            }
        }
        runs.sort_by_key(|run| std::cmp::Reverse(run.depths[0] + run.depths[1]));
        runs
    }

    /// About the least depth and the greatest.
    pub fn depths(&self) -> [u32; 2] {
        self.members.iter().map(|member| depths(member.draw)).fold([u32::MAX, 0], spanning)
    }
}

fn spanning(one: [u32; 2], other: [u32; 2]) -> [u32; 2] {
    [one[0].min(other[0]), one[1].max(other[1])]
}

/// The least and the greatest depth at the corners of the chunk's box.
fn depths(Draw { chunk, matrices, .. }: &Draw) -> [u32; 2] {
    let depth = |corner: usize| {
        let position = [0, 1, 2].map(|axis| chunk.bounds[corner >> axis & 1][axis]);
        let [_, _, z, w] = matrices[0].apply(position);
        (if z < w { z as f64 / w as f64 } else { 1.0 }.clamp(0.0, 1.0) * MANTISSA_RANGE) as u32
    };
    (0..8).map(|corner| [depth(corner); 2]).fold([u32::MAX, 0], spanning)
}
