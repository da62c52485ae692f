//! Meshes in three stages: assemble the primitives, rasterize them to ids, and shade the ids.

use super::{triangle, wire};
use crate::color::Color;
use crate::plan::meshes::{Draw, Lighting, Meshes};
use crate::raster::rules::interpolate::{depth_bias, wire_weights};
use crate::raster::rules::transform::{Projected, project, transform};
use crate::raster::rules::{clip, light, shade, silhouette};
use crate::raster::{SampleGrid, Visibility};

/// A draw whose vertices are transformed and lit.
struct Assembled<'a> {
    lighting: &'a Lighting,
    draw: &'a Draw,
    /// None for a vertex that is outside a clipping plane.
    vertices: Vec<Option<Projected>>,
}

pub(super) fn draw(meshes: &Meshes, grid: &SampleGrid, samples: &mut [Color]) {
    let [surfaces, wires] = [&meshes.surfaces, &meshes.wires].map(|draws| assemble(meshes, draws));
    if meshes.shows_surfaces() {
        let visible = rasterize(&surfaces, None, grid, vec![0; grid.len()]);
        shade_all(meshes, &surfaces, &visible.ids, grid, samples);
    }
    if !wires.is_empty() {
        let visible = rasterize_wires(meshes, &surfaces, &wires, grid);
        shade_all(meshes, &wires, &visible.ids, grid, samples);
    }
}

pub(super) fn visible_surfaces(meshes: &Meshes, grid: &SampleGrid) -> Visibility {
    rasterize(&assemble(meshes, &meshes.surfaces), None, grid, vec![0; grid.len()])
}

pub(super) fn visible_wires(meshes: &Meshes, grid: &SampleGrid) -> Visibility {
    let wires = assemble(meshes, &meshes.wires);
    let hiding = if wires.is_empty() { &[] } else { &meshes.surfaces[..] };
    rasterize_wires(meshes, &assemble(meshes, hiding), &wires, grid)
}

fn assemble<'a>(meshes: &'a Meshes, draws: &'a [Draw]) -> Vec<Assembled<'a>> {
    let lighting = &meshes.lighting;
    let assembled = |draw: &'a Draw| {
        let vertex = |index| {
            let vertex = transform(draw, index);
            let color = || light::vertex_color(lighting, draw, index);
            (clip::outside(vertex) == 0).then(|| project(vertex, color()))
        };
        Assembled { lighting, draw, vertices: (0..draw.chunk.vertices.len()).map(vertex).collect() }
    };
    draws.iter().map(assembled).collect()
}

impl Assembled<'_> {
    /// Replaces `corners` with those of a primitive, and says whether it was clipped.
    fn primitive(&self, index: usize, corners: &mut Vec<Projected>) -> bool {
        let chunk = &self.draw.chunk;
        let vertices = &chunk.indices[index * chunk.corners..][..chunk.corners];
        corners.clear();
        corners.extend(vertices.iter().filter_map(|&vertex| self.vertices[vertex as usize]));
        let is_clipped = corners.len() < vertices.len();
        if is_clipped {
            *corners = clip::clip(self.lighting, self.draw, vertices);
        }
        is_clipped
    }
}

/// Tests the wires against the surfaces, pushed back.
fn rasterize_wires(
    meshes: &Meshes,
    surfaces: &[Assembled<'_>],
    wires: &[Assembled<'_>],
    grid: &SampleGrid,
) -> Visibility {
    let hiding = rasterize(surfaces, Some(meshes.reach), grid, vec![0; grid.len()]);
    rasterize(wires, None, grid, hiding.depths)
}

/// The Z-buffer, starting from `depths`. It draws in order, so that at equal depth the later
/// primitive wins. With a `reach`, triangles are pushed back by their [`depth_bias`].
fn rasterize(
    draws: &[Assembled<'_>],
    reach: Option<u32>,
    grid: &SampleGrid,
    mut depths: Vec<u32>,
) -> Visibility {
    let (mut ids, mut corners) = (vec![0; grid.len()], Vec::new());
    for assembled @ Assembled { draw, .. } in draws {
        for index in (0..draw.chunk.len()).filter(|&index| silhouette::shows(draw, index)) {
            assembled.primitive(index, &mut corners);
            let mut test = |sample, depth: i64| {
                if let Some(at) = grid.index(sample).filter(|&at| depth >= depths[at].into()) {
                    (depths[at], ids[at]) = (depth as u32, draw.first_id + index as u32);
                }
            };
            if let (2, &[from, to]) = (draw.chunk.corners, &corners[..]) {
                let ends = [from.position, to.position];
                wire::draw(ends, draw.radius, grid, &mut |sample| {
                    let weights = wire_weights(ends, sample.map(|value| grid.center(value)));
                    test(sample, triangle::depth(weights, [from.depth, to.depth, 0]));
                });
            }
            for part in clip::fan(&corners) {
                let (positions, depths) =
                    (part.map(|corner| corner.position), part.map(|corner| corner.depth));
                let bias = reach.map_or(0, |reach| depth_bias(positions, depths, reach));
                triangle::draw(positions, grid, &mut |sample, weights| {
                    test(sample, triangle::depth(weights, depths) - bias);
                });
            }
        }
    }
    Visibility { depths, ids }
}

/// Colours each sample that has an id.
fn shade_all(
    meshes: &Meshes,
    draws: &[Assembled<'_>],
    ids: &[u32],
    grid: &SampleGrid,
    samples: &mut [Color],
) {
    // Neighbours mostly show the same primitive.
    let (mut last, mut corners, mut is_clipped) = (0, Vec::new(), false);
    for (at, &id) in ids.iter().enumerate().filter(|&(_, &id)| id != 0) {
        if std::mem::replace(&mut last, id) != id {
            let owner = &draws[draws.partition_point(|each| each.draw.first_id <= id) - 1];
            is_clipped = owner.primitive((id - owner.draw.first_id) as usize, &mut corners);
        }
        let sample = grid.sample_at(at);
        samples[at] = shade::shade(&corners, is_clipped, meshes.is_perspective(), sample, grid);
    }
}
