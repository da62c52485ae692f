//! Laying out as many chunks as can be assembled at once, as `meshes/assembled.wgsl` has them.

use std::ops::Range;

use crate::plan::matrix::MANTISSA_RANGE;
use crate::plan::meshes::{Draw, Shader};

/// `MOST_CORNERS` in `meshes/assembled.wgsl`, and the record that follows them.
const CLIPPED_CORNERS: usize = 9;
/// Its record, its vertices with five slots each, and its clipped corners.
pub(in crate::raster::gpu) const MOST_TEXELS_OF_PRIMITIVE: usize = 1 + 3 * 7 + CLIPPED_CORNERS;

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
    pub culls: i32,
    pub is_masked: bool,
    /// About the least depth and the greatest.
    pub depths: [u32; 2],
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
            let (culls, is_masked) = (draw.culls, draw.is_masked);
            let has_room = |run: &&mut DrawRun| {
                (run.radius, run.culls, run.is_masked) == (radius, culls, is_masked)
                    && run.records.len() + records.len() <= most
            };
            match runs.last_mut().filter(has_room) {
                Some(run) => {
                    run.records.end = records.end;
                    run.clipping |= clipping;
                    run.depths = [run.depths[0].min(depths[0]), run.depths[1].max(depths[1])];
                }
                None => runs.push(DrawRun {
                    records: records.clone(),
                    radius,
                    clipping,
                    culls,
                    is_masked,
                    depths,
                }),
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
