//! Sorting and drawing meshes.

use rayon::prelude::*;

use super::bins::Banding;
use super::{Band, depth};
use crate::color::Color;
use crate::plan::matrix::MANTISSA_RANGE;
use crate::plan::space::{Draw, Space};
use crate::raster::Grid;
use crate::raster::reference::transform::{Clip, Projected, project, transform};
use crate::raster::reference::{clip, light, paint, triangle};

/// How many primitives one thread sorts at a time.
const BLOCK: usize = 1 << 14;

/// The three rounds of [`Space`], in order.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    Surfaces,
    Occluders,
    Wires,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    draw: &'a Draw,
    round: Round,
    /// Whether the Z-buffer starts afresh before it.
    clears: bool,
}

/// A projected vertex in 16 bytes. A depth of 0 means that it needs clipping.
#[derive(Clone, Copy)]
struct Vertex {
    position: [i32; 2],
    depth: u32,
    color: Color,
}

pub(super) struct Sorted<'a> {
    task: Task<'a>,
    vertices: Vec<Vertex>,
    blocks: Vec<Block>,
}

struct Block {
    /// For each band, the primitives that reach it.
    bins: Vec<Vec<u32>>,
    /// What is left of the clipped ones, by rising index.
    clipped: Vec<(u32, Vec<Projected>)>,
}

pub(super) fn tasks<'a>(space: &'a Space, grid: &Grid) -> impl Iterator<Item = Task<'a>> {
    let round = |round, draws: &'a [Draw], is_needed: bool| {
        let draws =
            draws.iter().filter(move |draw| is_needed && grid.samples_of(draw.bounds).is_some());
        draws.map(move |draw| Task { draw, round, clears: false })
    };
    let surfaces = round(Round::Surfaces, &space.surfaces, space.shows_surfaces());
    let wires = round(Round::Occluders, &space.surfaces, !space.wires.is_empty()).chain(round(
        Round::Wires,
        &space.wires,
        true,
    ));
    surfaces.chain(wires.enumerate().map(|(index, task)| Task { clears: index == 0, ..task }))
}

impl<'a> Task<'a> {
    pub fn primitives(&self) -> usize {
        self.draw.chunk.len()
    }

    pub fn sort(self, banding: &Banding) -> Sorted<'a> {
        let (draw, chunk) = (self.draw, &self.draw.chunk);
        let vertices = (0..chunk.vertices.len()).into_par_iter().with_min_len(BLOCK / 4);
        let vertices: Vec<Vertex> =
            vertices.map(|vertex| Vertex::new(transform(draw, vertex))).collect();
        // A Bresenham pixel's centre can be half a pixel past the end.
        let margin = if chunk.corners == 3 { 0 } else { (3 * i64::from(draw.radius)).max(129) };
        let sort_block = |(number, indices): (usize, &[u32])| {
            let mut block =
                Block { bins: banding.bins(indices.len() / chunk.corners), clipped: Vec::new() };
            for (index, corners) in (number * BLOCK..).zip(indices.chunks_exact(chunk.corners)) {
                if !light::shows(draw, index) {
                    continue;
                }
                let end = |at: usize| &vertices[corners[at] as usize];
                let ends = [end(0), end(1), end(corners.len() - 1)];
                let bands = if ends.iter().all(|vertex| vertex.depth > 0) {
                    banding.covered(ends.map(|vertex| vertex.position.map(i64::from)), margin)
                } else if ends.iter().fold(-1, |shared, vertex| shared & vertex.planes()) == 0 {
                    let whole: Vec<_> =
                        corners.iter().map(|&vertex| transform(draw, vertex as usize)).collect();
                    let left = clip::clip(&whole);
                    let bands = banding.covered(left.iter().map(|corner| corner.position), margin);
                    block.clipped.push((index as u32, left));
                    bands
                } else {
                    0..0
                };
                block.bins[bands].iter_mut().for_each(|bin| bin.push(index as u32));
            }
            block
        };
        let blocks =
            chunk.indices.par_chunks(BLOCK * chunk.corners).enumerate().map(sort_block).collect();
        Sorted { task: self, vertices, blocks }
    }
}

impl Vertex {
    #[inline]
    fn new((clip, color): (Clip, Color)) -> Self {
        let planes = clip::outside(clip);
        if planes != 0 {
            return Self { position: [planes as i32, 0], depth: 0, color };
        }
        // Floats err by under 2⁻²⁰ here. Only a ratio that close to a tie needs the exact division.
        let scale = MANTISSA_RANGE / clip[3] as f64;
        let ratios = [0, 1, 2].map(|axis| clip[axis] as f64 * scale + (MANTISSA_RANGE + 0.5));
        let whole = ratios.map(|ratio| ratio as i32);
        let is_clear = |axis: usize| {
            (1..i32::MAX).contains(&whole[axis])
                && (1e-5..1.0 - 1e-5).contains(&(ratios[axis] - f64::from(whole[axis])))
        };
        if is_clear(0) && is_clear(1) && is_clear(2) {
            let [x, y, depth] = whole.map(|value| value - (1 << 30));
            return Self { position: [x, y], depth: depth.max(1) as u32, color };
        }
        let Projected { position, depth, .. } = project(clip, color);
        Self { position: position.map(|value| value as i32), depth: depth as u32, color }
    }

    /// The planes that it is outside.
    fn planes(&self) -> i32 {
        if self.depth == 0 { self.position[0] } else { 0 }
    }
}

impl Sorted<'_> {
    /// Shows `visit` a primitive's corners, and whether they were clipped.
    #[inline]
    fn with_corners<T>(&self, index: u32, visit: impl FnOnce(&[Projected], bool) -> T) -> T {
        let chunk = &self.task.draw.chunk;
        let indices = &chunk.indices[index as usize * chunk.corners..][..chunk.corners];
        let corner = |at: usize| {
            let Vertex { position, depth, color } = self.vertices[indices[at] as usize];
            Projected { position: position.map(i64::from), depth: depth.into(), color }
        };
        // Written out, since `map` is left as a call here, and this runs for every pixel.
        let whole = [corner(0), corner(1), corner(chunk.corners - 1)];
        let clipped = whole.iter().any(|corner| corner.depth == 0);
        let corners = if clipped {
            let list = &self.blocks[index as usize / BLOCK].clipped;
            &list[list.partition_point(|&(earlier, _)| earlier < index)].1
        } else {
            &whole[..chunk.corners]
        };
        visit(corners, clipped)
    }

    fn draw(&self, space: &Space, ink: Option<Color>, grid: &Grid, band: &mut Band) {
        let Task { draw, round, .. } = self.task;
        for &index in self.blocks.iter().flat_map(|block| &block.bins[band.index]) {
            self.with_corners(index, |corners, _| match (round, corners, ink) {
                (Round::Wires, &[from, to], Some(ink)) => {
                    depth::flat_wire([from, to], draw.radius, grid, |at| band.colors[at] = ink);
                }
                (Round::Wires, &[from, to], None) => {
                    depth::wire(
                        [from, to],
                        draw.radius,
                        draw.first_id + index,
                        grid,
                        &mut band.nearest,
                    );
                }
                _ => paint::fan(corners).for_each(|part| {
                    let bias = || {
                        triangle::bias(
                            part.map(|corner| corner.position),
                            part.map(|corner| corner.depth),
                            space.reach,
                        )
                    };
                    let (bias, id) = if round == Round::Surfaces {
                        (0, draw.first_id + index)
                    } else {
                        (bias(), 0)
                    };
                    depth::triangle(part, bias, id, grid, &mut band.nearest);
                }),
            });
        }
    }
}

/// Draws a wave's meshes into one band.
pub(super) fn draw<'a>(
    space: &Space,
    meshes: impl Iterator<Item = &'a Sorted<'a>>,
    grid: &Grid,
    band: &mut Band,
) {
    let (meshes, ink): (Vec<&Sorted<'_>>, _) = (meshes.collect(), space.ink());
    for round in meshes.chunk_by(|one, next| one.task.round == next.task.round) {
        if round[0].task.clears {
            band.nearest.clear();
        }
        let is_reached =
            |mesh: &&Sorted<'_>| mesh.blocks.iter().any(|block| !block.bins[band.index].is_empty());
        let round: Vec<&Sorted<'_>> = round.iter().copied().filter(is_reached).collect();
        let Some(first) = round.first() else { continue };
        if ink.is_none() {
            band.nearest.resize(grid.len(), 0);
        }
        round.iter().for_each(|mesh| mesh.draw(space, ink, grid, band));
        if ink.is_none() && first.task.round != Round::Occluders {
            shade(&round, space.is_perspective(), grid, band);
        }
    }
}

/// Colours the samples that `meshes` won, once for each primitive in a pixel.
fn shade(meshes: &[&Sorted<'_>], perspective: bool, grid: &Grid, band: &mut Band) {
    let (first_id, width) = (meshes[0].task.draw.first_id, grid.width());
    let aa_bits = 8 - grid.bits;
    // For each pixel of the row, the last id that was shaded there and its colour.
    let mut shaded = vec![(0, Color::TRANSPARENT); width >> aa_bits];
    for (row, (nearest, colors)) in
        band.nearest.chunks(width).zip(band.colors.chunks_mut(width)).enumerate()
    {
        if row.trailing_zeros() >= aa_bits {
            shaded.fill((0, Color::TRANSPARENT));
        }
        for (column, (&nearest, color)) in nearest.iter().zip(colors).enumerate() {
            let id = nearest as u32;
            if id < first_id {
                continue;
            }
            let known = &mut shaded[column >> aa_bits];
            if known.0 != id {
                let mesh = meshes[meshes.partition_point(|mesh| mesh.task.draw.first_id <= id) - 1];
                let sample = [grid.low[0] + column as i32, grid.low[1] + row as i32];
                *known = mesh.with_corners(id - mesh.task.draw.first_id, |corners, clipped| {
                    (
                        if clipped { 0 } else { id },
                        paint::mesh_color(corners, clipped, perspective, sample, grid),
                    )
                });
            }
            *color = known.1;
        }
    }
}
