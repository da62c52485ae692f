//! Meshes in three stages: assemble the primitives, rasterize them to ids, and shade the ids.

use super::{maps, triangle, wire};
use crate::color::Color;
use crate::plan::meshes::{Draw, Meshes, Shader};
use crate::raster::rules::interpolate::{depth_bias, wire_weights};
use crate::raster::rules::studio::{Stage, Triangle, is_hole};
use crate::raster::rules::transform::{Projected, project, transform};
use crate::raster::rules::{Sample, clip, light, shade, silhouette};
use crate::raster::{SampleGrid, Visibility};

/// A draw whose vertices are transformed and lit.
struct Assembled<'a> {
    meshes: &'a Meshes,
    draw: &'a Draw,
    /// None for a vertex that is outside a clipping plane.
    vertices: Vec<Option<Projected>>,
}

pub(super) fn draw(meshes: &Meshes, grid: &SampleGrid, samples: &mut [Color]) {
    let maps = maps::draw(meshes);
    let stage = Stage::new(&meshes.studio, &maps);
    let [surfaces, translucent, wires] =
        [&meshes.surfaces, &meshes.translucent, &meshes.wires].map(|draws| assemble(meshes, draws));
    if !meshes.grid.is_empty() {
        let ids = nearest(meshes, &meshes.grid, grid).ids;
        shade_all(&stage, &assemble(meshes, &meshes.grid), &ids, grid, samples);
    }
    if meshes.shows_surfaces() {
        let visible = rasterize(&surfaces, None, grid, vec![0; grid.len()], None);
        shade_all(&stage, &surfaces, &visible.ids, grid, samples);
        peel(meshes, &stage, &translucent, &visible.depths, grid, samples);
    }
    if !wires.is_empty() {
        let visible = rasterize_wires(meshes, &surfaces, &wires, grid);
        shade_all(&stage, &wires, &visible.ids, grid, samples);
    }
}

/// The nearest of some `draws` at each sample.
pub(super) fn nearest(meshes: &Meshes, draws: &[Draw], grid: &SampleGrid) -> Visibility {
    rasterize(&assemble(meshes, draws), None, grid, vec![0; grid.len()], None)
}

pub(super) fn visible_wires(meshes: &Meshes, grid: &SampleGrid) -> Visibility {
    let wires = assemble(meshes, &meshes.wires);
    let hiding = if wires.is_empty() { &[] } else { &meshes.surfaces[..] };
    rasterize_wires(meshes, &assemble(meshes, hiding), &wires, grid)
}

/// Depth peeling: the translucent surfaces before the `opaque` ones, a peel at a time from the front.
fn peel(
    meshes: &Meshes,
    stage: &Stage<'_>,
    draws: &[Assembled<'_>],
    opaque: &[u32],
    grid: &SampleGrid,
    samples: &mut [Color],
) {
    let (mut veil, mut ceiling) =
        (vec![Color::TRANSPARENT; grid.len()], vec![u32::MAX; grid.len()]);
    for _ in 0..meshes.peels() {
        let Visibility { depths, ids } =
            rasterize(draws, None, grid, opaque.to_vec(), Some(&ceiling));
        if ids.iter().all(|&id| id == 0) {
            break;
        }
        let mut colors = vec![Color::TRANSPARENT; grid.len()];
        shade_all(stage, draws, &ids, grid, &mut colors);
        veil.iter_mut().zip(colors).for_each(|(veil, color)| *veil = veil.over(color));
        ceiling = depths;
    }
    samples.iter_mut().zip(veil).for_each(|(sample, veil)| *sample = veil.over(*sample));
}

fn assemble<'a>(meshes: &'a Meshes, draws: &'a [Draw]) -> Vec<Assembled<'a>> {
    let lighting = &meshes.lighting;
    let assembled = |draw: &'a Draw| {
        let vertex = |index| {
            let vertex = transform(draw, index);
            let color = || light::vertex_color(lighting, draw, index);
            (clip::outside(vertex) == 0).then(|| project(vertex, color()))
        };
        Assembled { meshes, draw, vertices: (0..draw.chunk.vertices.len()).map(vertex).collect() }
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
            *corners = clip::clip(&self.meshes.lighting, self.draw, vertices);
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
    let hiding = rasterize(surfaces, Some(meshes.reach), grid, vec![0; grid.len()], None);
    rasterize(wires, None, grid, hiding.depths, None)
}

/// The Z-buffer, starting from `depths`. It draws in order, so that at equal depth the later
/// primitive wins. With a `reach`, triangles are pushed back by their [`depth_bias`]. With a
/// `ceiling`, only what is behind it counts.
fn rasterize(
    draws: &[Assembled<'_>],
    reach: Option<u32>,
    grid: &SampleGrid,
    mut depths: Vec<u32>,
    ceiling: Option<&[u32]>,
) -> Visibility {
    let (mut ids, mut corners) = (vec![0; grid.len()], Vec::new());
    for assembled @ Assembled { meshes, draw, .. } in draws {
        for index in (0..draw.chunk.len()).filter(|&index| silhouette::shows(draw, index)) {
            assembled.primitive(index, &mut corners);
            if clip::is_culled(draw, &corners) {
                continue;
            }
            let masked = draw.is_masked.then(|| Triangle::new(draw, index));
            let mut test = |sample: Sample, depth: i64| {
                let point = sample.map(|value| grid.center(value));
                if let Some(at) = grid.index(sample)
                    && depth >= depths[at].into()
                    && ceiling.is_none_or(|ceiling| depth < ceiling[at].into())
                    && masked.is_none_or(|masked| !is_hole(&meshes.studio, &masked, point))
                {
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
    stage: &Stage<'_>,
    draws: &[Assembled<'_>],
    ids: &[u32],
    grid: &SampleGrid,
    samples: &mut [Color],
) {
    // Neighbours mostly show the same primitive.
    let (mut last, mut corners, mut is_clipped) = (0, Vec::new(), false);
    for (at, &id) in ids.iter().enumerate().filter(|&(_, &id)| id != 0) {
        let owner = &draws[draws.partition_point(|each| each.draw.first_id <= id) - 1];
        let (index, sample) = ((id - owner.draw.first_id) as usize, grid.sample_at(at));
        if std::mem::replace(&mut last, id) != id {
            is_clipped = owner.primitive(index, &mut corners);
        }
        let (point, perspective) = (grid.pixel_center(sample), owner.meshes.is_perspective());
        samples[at] = match owner.draw.shader {
            Shader::Gouraud => shade::shade(&corners, is_clipped, perspective, sample, grid),
            Shader::Material => stage.shade(&Triangle::new(owner.draw, index), point),
            Shader::Cloud => stage.shade_point(corners[0].color, corners[0].depth as u32, point),
        };
    }
}
