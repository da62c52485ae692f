//! The Z-buffer.

use super::transform::{Projected, project, transform};
use super::{Sample, clip, light, paint, triangle, wire};
use crate::color::Color;
use crate::plan::space::{Draw, Space};
use crate::raster::{Grid, Nearest};

/// A sample of a primitive that is the nearest so far.
pub(super) struct Fragment<'a> {
    sample: Sample,
    /// Where the sample is stored.
    at: usize,
    pub id: u32,
    corners: &'a [Projected],
    clipped: bool,
}

pub(super) fn draw(space: &Space, grid: &Grid, samples: &mut [Color]) {
    let mut shade = |Fragment { sample, at, corners, clipped, .. }: Fragment<'_>| {
        samples[at] = paint::mesh_color(corners, clipped, space.is_perspective(), sample, grid);
    };
    if space.shows_surfaces() {
        rasterize(&space.surfaces, None, grid, &mut vec![0; grid.len()], &mut shade);
    }
    wires(space, grid, &mut shade);
}

/// Tests the wires against the surfaces, pushed back.
pub(super) fn wires(space: &Space, grid: &Grid, accept: &mut impl FnMut(Fragment<'_>)) {
    if !space.wires.is_empty() {
        let mut depths = vec![0; grid.len()];
        rasterize(&space.surfaces, Some(space.reach), grid, &mut depths, &mut |_| {});
        rasterize(&space.wires, None, grid, &mut depths, accept);
    }
}

pub(super) fn nearest(space: &Space, grid: &Grid) -> Nearest {
    let (mut depths, mut ids) = (vec![0; grid.len()], vec![0; grid.len()]);
    rasterize(&space.surfaces, None, grid, &mut depths, &mut |fragment| {
        ids[fragment.at] = fragment.id
    });
    Nearest { depths, ids }
}

/// Draws in order, so that at equal depth the later primitive wins. With a `reach`, triangles
/// are pushed back by their [`bias`](triangle::bias).
fn rasterize(
    draws: &[Draw],
    reach: Option<u32>,
    grid: &Grid,
    depths: &mut [u32],
    accept: &mut impl FnMut(Fragment<'_>),
) {
    for draw in draws {
        for_each_primitive(draw, |id, corners, clipped| {
            let mut test = |sample, depth: i64| {
                if let Some(at) = grid.index(sample).filter(|&at| depth >= depths[at].into()) {
                    depths[at] = depth as u32;
                    accept(Fragment { sample, at, id, corners, clipped });
                }
            };
            if let (2, &[from, to]) = (draw.chunk.corners, corners) {
                let ends = [from.position, to.position];
                wire::draw(ends, draw.radius, grid, &mut |sample| {
                    let weights = wire::weights(ends, sample.map(|value| grid.center(value)));
                    test(sample, triangle::depth(weights, [from.depth, to.depth, 0]));
                });
            }
            for part in paint::fan(corners) {
                let (positions, depths) =
                    (part.map(|corner| corner.position), part.map(|corner| corner.depth));
                let bias = reach.map_or(0, |reach| triangle::bias(positions, depths, reach));
                triangle::draw(positions, grid, &mut |sample, weights| {
                    test(sample, triangle::depth(weights, depths) - bias);
                });
            }
        });
    }
}

/// Transforms, lights and clips. `visit` gets an id, the corners, and whether they were clipped.
fn for_each_primitive(draw: &Draw, mut visit: impl FnMut(u32, &[Projected], bool)) {
    let chunk = &draw.chunk;
    let projected: Vec<Option<Projected>> = (0..chunk.vertices.len())
        .map(|vertex| transform(draw, vertex))
        .map(|(vertex, color)| (clip::outside(vertex) == 0).then(|| project(vertex, color)))
        .collect();
    let mut corners = Vec::new();
    for (index, vertices) in chunk.indices.chunks(chunk.corners).enumerate() {
        if !light::shows(draw, index) {
            continue;
        }
        corners.clear();
        corners.extend(vertices.iter().filter_map(|&vertex| projected[vertex as usize]));
        let clipped = corners.len() < vertices.len();
        if clipped {
            corners = clip::clip(
                &vertices
                    .iter()
                    .map(|&vertex| transform(draw, vertex as usize))
                    .collect::<Vec<_>>(),
            );
        }
        visit(draw.first_id + index as u32, &corners, clipped);
    }
}
