//! Finding what is drawn at one pixel.

use super::meshes::{nearest, visible_wires};
use super::shapes::draw_primitive;
use crate::plan::coverage::OF_MESHES;
use crate::plan::meshes::{Draw, Meshes};
use crate::plan::shapes::ShapeChunk;
use crate::plan::{Canvas, Pass, Plan};
use crate::raster::{Region, SampleGrid};

/// The last top-level 2D shape to touch a sample of `pixel`.
pub(crate) fn shape(plan: &Plan, pixel: Region) -> Option<usize> {
    if let Some(all) = &plan.coverage {
        return super::coverage::owner(all, pixel).filter(|&owner| owner != OF_MESHES as usize);
    }
    plan.passes.iter().rev().find_map(|pass| match pass {
        Pass::Meshes(_) => None,
        Pass::Primitives(chunks) => {
            chunks.iter().rev().find_map(|chunk| owner(chunk, &plan.canvas, pixel))
        }
        Pass::Image(image) => image.covers(pixel.x, pixel.y).then_some(image.owner),
    })
}

fn owner(chunk: &ShapeChunk, canvas: &Canvas, pixel: Region) -> Option<usize> {
    let grid = SampleGrid::of_shapes(canvas, pixel);
    let layer = chunk.runs.iter().rev().find_map(|run| {
        let index = run.range.clone().rev().find(|&index| {
            let mut touches = false;
            draw_primitive(chunk, run, index, canvas, &grid, &mut |sample| {
                touches |= grid.index(sample).is_some();
            });
            touches
        })?;
        Some(chunk.lists(run).layer(run.kind, index))
    })?;
    chunk.owners.iter().rfind(|&&(first, _)| first <= layer).map(|&(_, shape)| shape)
}

/// The nearest triangle, and the nearest wire that shows, at the centre of `pixel`.
pub(crate) fn mesh(meshes: &Meshes, size: [u32; 2], pixel: Region) -> [Option<u32>; 2] {
    let grid = SampleGrid::upright(&Canvas::plain(size), pixel);
    let of_triangles = |draws: &[Draw]| {
        let found = nearest(meshes, draws, &grid);
        let (draw, index) = (found.ids[0] > 0).then(|| Draw::owning(draws, found.ids[0]))?;
        Some((found.depths[0], draw.triangle(index)))
    };
    let triangle = of_triangles(&meshes.surfaces).max(of_triangles(meshes.translucent_bodies()));
    [triangle.map(|(_, number)| number), visible_wires(meshes, &grid).ids[0].checked_sub(1)]
}
