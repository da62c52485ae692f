//! Triangles that can be seen through, a sample at a time: those with holes, and translucent ones.

use super::depth::{Slope, ZBuffer};
use super::{BinnedMesh, PackedVertex};
use crate::color::Color;
use crate::plan::meshes::Meshes;
use crate::raster::SampleGrid;
use crate::raster::cpu::bins::Band;
use crate::raster::cpu::spans;
use crate::raster::rules::clip::fan;
use crate::raster::rules::interpolate::{depth_bias, triangle_weights};
use crate::raster::rules::studio::{Stage, Triangle, is_hole};
use crate::raster::rules::{Point, Sample};

/// For each sample of a band, its nearest translucent surfaces from the front. This finds in one
/// pass what depth peeling finds in many.
#[derive(Default)]
pub(in crate::raster::cpu) struct Veils {
    /// Each sample's first link. Links count from 1, and 0 ends a list.
    heads: Vec<u32>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    depth: i32,
    color: Color,
    next: u32,
}

/// Draws the triangles that have holes. With a `reach`, they are pushed back and have no ids.
pub(super) fn masked(
    meshes: &Meshes,
    mesh: &BinnedMesh<'_>,
    reach: Option<u32>,
    band @ Band { grid, .. }: &Band,
    nearest: &mut ZBuffer,
) {
    for index in mesh.reaching(band).flatten().map(|&index| index as u32) {
        let triangle = Triangle::new(mesh.task.draw, index as usize);
        let id = if reach.is_some() { 0 } else { mesh.ids.start + index };
        for_each_sample(mesh, index, reach, grid, |sample @ [x, y], depth| {
            let at = nearest.place(grid, x, y);
            if depth >= nearest.depth(at)
                && !is_hole(&meshes.studio, &triangle, center(grid, sample))
            {
                nearest.keep(at, depth, id);
            }
        });
    }
}

impl Veils {
    /// Adds the triangles that lie before the `opaque` surfaces.
    pub(super) fn add(
        &mut self,
        meshes: &Meshes,
        stage: &Stage<'_>,
        mesh: &BinnedMesh<'_>,
        band @ Band { grid, .. }: &Band,
        opaque: &ZBuffer,
    ) {
        let (draw, most) = (mesh.task.draw, meshes.peels());
        self.heads.resize(grid.len(), 0);
        // For each column of pixels, the triangle and the row that were shaded last, and their colour.
        let mut shaded = vec![(u32::MAX, 0, Color::TRANSPARENT); grid.width()];
        for index in mesh.reaching(band).flatten().map(|&index| index as u32) {
            let triangle = Triangle::new(draw, index as usize);
            for_each_sample(mesh, index, None, grid, |sample @ [x, y], depth| {
                if depth < opaque.depth(opaque.place(grid, x, y))
                    || (draw.is_masked && is_hole(&meshes.studio, &triangle, center(grid, sample)))
                {
                    return;
                }
                let (point, column) = (grid.pixel_center(sample), (x - grid.low[0]) as usize);
                self.insert(grid.stored_row(y) * grid.width() + column, depth, most, || {
                    let last = &mut shaded[column >> (8 - grid.bits)];
                    if (last.0, last.1) != (index, point[1]) {
                        *last = (index, point[1], stage.shade(&triangle, point));
                    }
                    last.2
                });
            });
        }
    }

    /// Keeps a surface if it is among the `most` nearest. At equal depth the later one wins.
    fn insert(&mut self, sample: usize, depth: i32, most: usize, color: impl FnOnce() -> Color) {
        let links =
            || std::iter::successors(Some(self.heads[sample]), |&link| Some(self.node(link)?.next));
        let list = || links().take_while(|&link| link > 0);
        let nearer = list().take_while(|&link| self.nodes[link as usize - 1].depth > depth);
        let (count, before) = nearer.fold((0, 0), |(count, _), link| (count + 1, link));
        if count == most {
            return;
        }
        let next = self.node(before).map_or(self.heads[sample], |node| node.next);
        if self.node(next).is_some_and(|node| node.depth == depth) {
            self.nodes[next as usize - 1].color = color();
            return;
        }
        // A node that has fallen off the list's end is used again, so memory stays bounded.
        let (last, spare) = (list().nth(most - 1), list().nth(most));
        let node = Node { depth, color: color(), next };
        let link = match last.zip(spare) {
            Some((last, spare)) => {
                (self.nodes[last as usize - 1].next, self.nodes[spare as usize - 1]) = (0, node);
                spare
            }
            None => {
                self.nodes.push(node);
                self.nodes.len() as u32
            }
        };
        match before {
            0 => self.heads[sample] = link,
            _ => self.nodes[before as usize - 1].next = link,
        }
    }

    fn node(&self, link: u32) -> Option<&Node> {
        self.nodes.get((link as usize).checked_sub(1)?)
    }

    /// Blends the `most` nearest over the samples, and forgets them all.
    pub(super) fn blend(&mut self, most: usize, samples: &mut [Color]) {
        for (&head, sample) in self.heads.iter().zip(samples).filter(|&(&head, _)| head > 0) {
            let nodes = std::iter::successors(self.node(head), |node| self.node(node.next));
            let veil =
                nodes.take(most).fold(Color::TRANSPARENT, |veil, node| veil.over(node.color));
            *sample = veil.over(*sample);
        }
        self.heads.clear();
        self.nodes.clear();
    }
}

fn center(grid: &SampleGrid, sample: Sample) -> Point {
    sample.map(|value| grid.center(value))
}

/// Calls `visit` with each of a triangle's samples in the band, and its depth there.
#[inline(always)]
fn for_each_sample(
    mesh: &BinnedMesh<'_>,
    index: u32,
    reach: Option<u32>,
    grid: &SampleGrid,
    mut visit: impl FnMut(Sample, i32),
) {
    let whole = mesh.whole(index).map(|corners| corners.map(PackedVertex::wide));
    for part in fan(whole.as_ref().map_or_else(|| mesh.clipped(index), |corners| &corners[..])) {
        let (positions, depths) =
            (part.map(|corner| corner.position), part.map(|corner| corner.depth));
        let base =
            (depths[0] - reach.map_or(0, |reach| depth_bias(positions, depths, reach))) as i32;
        let total = triangle_weights(positions, positions[0])[0];
        let slope = Slope::new(depths.map(|depth| depth as i32), total);
        spans::triangle(positions, grid, |y, columns| {
            for x in columns {
                let [_, one, other] = triangle_weights(positions, center(grid, [x, y]));
                visit([x, y], base + slope.rise([one, other]).0);
            }
        });
    }
}
