//! Laying out as many chunks as can be assembled at once, as `meshes/assembled.wgsl` has them.

use std::ops::Range;

use crate::plan::matrix::MANTISSA_RANGE;
use crate::plan::meshes::Draw;

/// As `MOST_CORNERS` in `meshes/assembled.wgsl`.
const CLIPPED_CORNERS: usize = 8;
/// Its record, its vertices and its clipped corners.
pub(in crate::raster::gpu) const MOST_TEXELS_OF_PRIMITIVE: usize = 1 + 3 + CLIPPED_CORNERS;

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub members: Vec<Member<'a>>,
    pub records: u32,
    pub texels: usize,
}

pub(super) struct Member<'a> {
    pub draw: &'a Draw,
    pub records: Range<u32>,
    /// Where its vertices start, counted from the end of the batch's records.
    pub vertices_at: u32,
}

/// Neighbouring members that one dispatch draws.
pub(super) struct DrawRun {
    pub records: Range<u32>,
    pub radius: u32,
    pub clipping: bool,
    /// About the least depth and the greatest.
    pub depths: [u32; 2],
}

/// `draws` in batches of up to `capacity` texels.
pub(super) fn batches<'a>(
    draws: impl Iterator<Item = &'a Draw>,
    capacity: usize,
) -> Vec<Batch<'a>> {
    let mut batches = Vec::<Batch<'a>>::new();
    for draw in draws {
        let count = draw.chunk.len();
        let clipped = if draw.bounds.is_none() { CLIPPED_CORNERS * count } else { 0 };
        let texels = count + draw.chunk.vertices.len() + clipped;
        let batch = match batches.last_mut().filter(|batch| batch.texels + texels <= capacity) {
            Some(batch) => batch,
            None => batches.push_mut(Batch::default()),
        };
        let records = batch.records..batch.records + count as u32;
        let vertices_at = batch.texels as u32 - records.start;
        (batch.records, batch.texels) = (records.end, batch.texels + texels);
        batch.members.push(Member { draw, records, vertices_at });
    }
    batches
}

impl Batch<'_> {
    /// Runs of up to `most` primitives. The nearest is first, so that the others lose at a plain load.
    pub fn runs(&self, most: usize) -> Vec<DrawRun> {
        let mut runs = Vec::<DrawRun>::new();
        for Member { draw, records, .. } in &self.members {
            let (radius, clipping, depths) = (draw.radius, draw.bounds.is_none(), depths(draw));
            let has_room = |run: &&mut DrawRun| {
                run.radius == radius && run.records.len() + records.len() <= most
            };
            match runs.last_mut().filter(has_room) {
                Some(run) => {
                    run.records.end = records.end;
                    run.clipping |= clipping;
                    run.depths = [run.depths[0].min(depths[0]), run.depths[1].max(depths[1])];
                }
                None => runs.push(DrawRun { records: records.clone(), radius, clipping, depths }),
            }
        }
        runs.sort_by_key(|run| std::cmp::Reverse(run.depths[0] + run.depths[1]));
        runs
    }
}

/// The least and the greatest depth at the corners of the chunk's box.
fn depths(Draw { chunk, matrices, .. }: &Draw) -> [u32; 2] {
    let depth = |corner: usize| {
        let position = [0, 1, 2].map(|axis| chunk.bounds[corner >> axis & 1][axis]);
        let [_, _, z, w] = matrices[0].apply(position);
        (if z < w { z as f64 / w as f64 } else { 1.0 }.clamp(0.0, 1.0) * MANTISSA_RANGE) as u32
    };
    (0..8)
        .map(depth)
        .fold([u32::MAX, 0], |[least, most], depth| [least.min(depth), most.max(depth)])
}
