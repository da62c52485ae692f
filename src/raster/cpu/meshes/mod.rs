//! Binning and drawing meshes.

mod binning;
mod corners;
mod depth;
mod large;
mod mix;
mod ribbon;
mod shade;
mod small;
mod vertex;
mod wire;

use super::bins::Band;
use super::vector::Level;
use crate::color::Color;
use crate::plan::meshes::{Draw, Lighting, Meshes};
use crate::raster::SampleGrid;
pub(super) use binning::BinnedMesh;
pub(super) use depth::ZBuffer;
pub(super) use vertex::PackedVertex;

/// The three rounds of [`Meshes`], in order.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    Surfaces,
    Occluders,
    Wires,
}

#[derive(Clone, Copy)]
pub(super) struct MeshTask<'a> {
    lighting: &'a Lighting,
    draw: &'a Draw,
    round: Round,
    /// Whether the Z-buffer starts afresh before it.
    clears: bool,
}

impl MeshTask<'_> {
    pub fn primitives(&self) -> usize {
        self.draw.chunk.len()
    }
}

pub(super) fn tasks<'a>(
    meshes: &'a Meshes,
    grid: &SampleGrid,
) -> impl Iterator<Item = MeshTask<'a>> {
    let shows_surfaces = meshes.shows_surfaces();
    let surfaces = surface_tasks(meshes, grid).filter(move |_| shows_surfaces);
    let occluders = tasks_of(Round::Occluders, meshes, grid);
    let wires =
        occluders.filter(|_| !meshes.wires.is_empty()).chain(tasks_of(Round::Wires, meshes, grid));
    surfaces.chain(wires.enumerate().map(|(index, task)| MeshTask { clears: index == 0, ..task }))
}

pub(super) fn surface_tasks<'a>(
    meshes: &'a Meshes,
    grid: &SampleGrid,
) -> impl Iterator<Item = MeshTask<'a>> {
    tasks_of(Round::Surfaces, meshes, grid)
}

fn tasks_of<'a>(
    round: Round,
    meshes: &'a Meshes,
    grid: &SampleGrid,
) -> impl Iterator<Item = MeshTask<'a>> {
    let draws = if round == Round::Wires { &meshes.wires } else { &meshes.surfaces };
    let seen = draws.iter().filter(|draw| grid.samples_of(draw.bounds).is_some());
    seen.map(move |draw| MeshTask { lighting: &meshes.lighting, draw, round, clears: false })
}

/// Draws a wave's meshes into one band. Each round is rasterized to ids, and then shaded.
pub(super) fn draw(
    level: Level,
    meshes: &Meshes,
    binned: &[BinnedMesh<'_>],
    band: &Band,
    nearest: &mut ZBuffer,
    colors: &mut [Color],
) {
    if let Some(ink) = meshes.ink() {
        return binned.iter().for_each(|mesh| wire::flat(level, mesh, band, ink, colors));
    }
    for round in binned.chunk_by(|one, next| one.task.round == next.task.round) {
        if round[0].task.clears {
            nearest.clear();
        }
        let round: Vec<&BinnedMesh<'_>> =
            round.iter().filter(|mesh| mesh.reaching(band).next().is_some()).collect();
        let Some(first) = round.first() else { continue };
        nearest.cover(&band.grid);
        round.iter().for_each(|mesh| mesh.rasterize(level, meshes, band, nearest));
        if first.task.round != Round::Occluders {
            shade::shade(level, &round, meshes.is_perspective(), &band.grid, nearest, colors);
        }
    }
}

impl BinnedMesh<'_> {
    /// Tests the primitives that reach one band against its Z-buffer.
    pub fn rasterize(&self, level: Level, meshes: &Meshes, band: &Band, nearest: &mut ZBuffer) {
        match self.task.round {
            Round::Surfaces => small::draw(level, self, None, band, nearest),
            Round::Occluders => small::draw(level, self, Some(meshes.reach), band, nearest),
            Round::Wires => wire::deep(self, band, nearest),
        }
    }
}
