//! Sorting and drawing meshes.

mod corners;
mod depth;
mod large;
mod mix;
mod ribbon;
mod shade;
mod small;
mod sort;
mod vertex;
mod wire;

use super::bins::Band;
use super::vector::Level;
use crate::color::Color;
use crate::plan::space::{Draw, Space};
use crate::raster::Grid;
pub(super) use depth::ZBuffer;
pub(super) use sort::Sorted;
pub(super) use vertex::Vertex;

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

impl Task<'_> {
    pub fn primitives(&self) -> usize {
        self.draw.chunk.len()
    }
}

pub(super) fn tasks<'a>(space: &'a Space, grid: &Grid) -> impl Iterator<Item = Task<'a>> {
    let shows_surfaces = space.shows_surfaces();
    let surfaces = surface_tasks(space, grid).filter(move |_| shows_surfaces);
    let occluders = tasks_of(Round::Occluders, &space.surfaces, grid);
    let wires = occluders.filter(|_| !space.wires.is_empty()).chain(tasks_of(
        Round::Wires,
        &space.wires,
        grid,
    ));
    surfaces.chain(wires.enumerate().map(|(index, task)| Task { clears: index == 0, ..task }))
}

pub(super) fn surface_tasks<'a>(space: &'a Space, grid: &Grid) -> impl Iterator<Item = Task<'a>> {
    tasks_of(Round::Surfaces, &space.surfaces, grid)
}

fn tasks_of<'a>(round: Round, draws: &'a [Draw], grid: &Grid) -> impl Iterator<Item = Task<'a>> {
    let seen = draws.iter().filter(|draw| grid.samples_of(draw.bounds).is_some());
    seen.map(move |draw| Task { draw, round, clears: false })
}

/// Draws a wave's meshes into one band.
pub(super) fn draw(
    level: Level,
    space: &Space,
    meshes: &[Sorted<'_>],
    band: &Band,
    nearest: &mut ZBuffer,
    colors: &mut [Color],
) {
    if let Some(ink) = space.ink() {
        return meshes.iter().for_each(|mesh| wire::flat(level, mesh, band, ink, colors));
    }
    for round in meshes.chunk_by(|one, next| one.task.round == next.task.round) {
        if round[0].task.clears {
            nearest.clear();
        }
        let round: Vec<&Sorted<'_>> =
            round.iter().filter(|mesh| mesh.reaching(band).next().is_some()).collect();
        let Some(first) = round.first() else { continue };
        nearest.cover(&band.grid);
        round.iter().for_each(|mesh| mesh.draw(level, space, band, nearest));
        if first.task.round != Round::Occluders {
            shade::shade(level, &round, space.is_perspective(), &band.grid, nearest, colors);
        }
    }
}

impl Sorted<'_> {
    /// Tests the primitives that reach one band against its Z-buffer.
    pub fn draw(&self, level: Level, space: &Space, band: &Band, nearest: &mut ZBuffer) {
        match self.task.round {
            Round::Surfaces => small::draw(level, self, None, band, nearest),
            Round::Occluders => small::draw(level, self, Some(space.reach), band, nearest),
            Round::Wires => wire::deep(self, band, nearest),
        }
    }
}
