//! Binning and drawing meshes.

mod binning;
mod corners;
mod cull;
mod depth;
mod large;
mod material;
mod mix;
mod pyramid;
mod ribbon;
mod shade;
mod sheer;
mod small;
mod vertex;
mod wire;

use super::Cpu;
use super::bins::Band;
use super::vector::Level;
use crate::color::Color;
use crate::plan::meshes::{Draw, Lighting, Meshes, Shader};
use crate::raster::SampleGrid;
use crate::raster::rules::studio::Stage;
pub(super) use binning::BinnedMesh;
use cull::Kept;
pub(super) use depth::ZBuffer;
pub(super) use sheer::Veils;
pub(super) use vertex::PackedVertex;

/// The rounds of [`Meshes`], in order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Round {
    Grid,
    Surfaces,
    Translucent,
    Occluders,
    Wires,
}

#[derive(Clone)]
pub(super) struct MeshTask<'a> {
    lighting: &'a Lighting,
    draw: &'a Draw,
    /// `None` for all of it.
    kept: Option<Kept<'a>>,
    /// Whether its vertices are to be lit.
    is_lit: bool,
    round: Round,
    /// Whether the Z-buffer starts afresh before it.
    clears: bool,
    /// Whether the translucent surfaces are all found after it.
    blends: bool,
}

impl MeshTask<'_> {
    pub fn primitives(&self) -> usize {
        let all = self.draw.chunk.len();
        // However few are kept, there is room for all their vertices.
        self.kept.as_ref().map_or(all, |kept| kept.len().max(all / 2))
    }
}

pub(super) fn tasks<'a>(
    cpu: &Cpu,
    meshes: &'a Meshes,
    grid: &SampleGrid,
) -> impl Iterator<Item = MeshTask<'a>> {
    let of = |round, draws| tasks_of(Some(round), meshes, draws, grid);
    let opaque = |round, is_wanted: bool| {
        cpu.culled(Some(round), meshes, if is_wanted { &meshes.surfaces } else { &[] }, grid)
    };
    let surfaces = opaque(Round::Surfaces, meshes.shows_surfaces()).into_iter();
    let mut translucent = Vec::from_iter(of(Round::Translucent, &meshes.translucent));
    translucent.last_mut().into_iter().for_each(|last| last.blends = true);
    let occluders = opaque(Round::Occluders, !meshes.wires.is_empty()).into_iter();
    let wires = occluders.chain(of(Round::Wires, &meshes.wires));
    of(Round::Grid, &meshes.grid).chain(afresh(surfaces.chain(translucent))).chain(afresh(wires))
}

/// Has the first of them clear the Z-buffer.
fn afresh<'a>(tasks: impl Iterator<Item = MeshTask<'a>>) -> impl Iterator<Item = MeshTask<'a>> {
    tasks.enumerate().map(|(index, task)| MeshTask { clears: index == 0, ..task })
}

/// For the `draws` that reach a tile. With no `round`, they are surfaces or wires by their corners.
fn tasks_of<'a>(
    round: Option<Round>,
    Meshes { lighting, .. }: &'a Meshes,
    draws: &'a [Draw],
    grid: &SampleGrid,
) -> impl Iterator<Item = MeshTask<'a>> {
    draws.iter().filter(|draw| grid.samples_of(draw.bounds).is_some()).map(move |draw| {
        let round =
            round.unwrap_or(if draw.chunk.corners == 3 { Round::Surfaces } else { Round::Wires });
        MeshTask {
            lighting,
            draw,
            kept: None,
            is_lit: draw.lit,
            round,
            clears: false,
            blends: false,
        }
    })
}

/// Draws a wave's meshes into one band. Each round is rasterized to ids, and then shaded.
pub(super) fn draw(
    level: Level,
    meshes: &Meshes,
    stage: &Stage<'_>,
    binned: &[BinnedMesh<'_>],
    band @ Band { grid, .. }: &Band,
    (nearest, veils): (&mut ZBuffer, &mut Veils),
    colors: &mut [Color],
) {
    if let Some(ink) = meshes.ink() {
        return binned.iter().for_each(|mesh| wire::flat(level, mesh, band, ink, colors));
    }
    let kind = |mesh: &BinnedMesh<'_>| (mesh.task.round, mesh.task.draw.shader);
    for run in binned.chunk_by(|one, next| kind(one) == kind(next)) {
        if run[0].task.clears {
            nearest.clear();
        }
        let seen = Vec::from_iter(run.iter().filter(|mesh| mesh.reaches(band)));
        if !seen.is_empty() {
            nearest.cover(grid);
            seen.iter().for_each(|mesh| mesh.rasterize(level, meshes, band, nearest));
            match kind(&run[0]) {
                (Round::Occluders, _) => {}
                (Round::Translucent, _) => {
                    seen.iter().for_each(|mesh| veils.add(meshes, stage, mesh, band, nearest))
                }
                (_, Shader::Gouraud) => {
                    shade::shade(level, &seen, meshes.is_perspective(), grid, nearest, colors)
                }
                (_, Shader::Material) => {
                    material::shade_surfaces(level, stage, &seen, grid, nearest, colors)
                }
                (_, Shader::Cloud) => material::shade_points(stage, &seen, grid, nearest, colors),
            }
        }
        if run[run.len() - 1].task.blends {
            veils.blend(meshes.peels(), colors);
        }
    }
}

fn mesh_of<'a>(meshes: &[&'a BinnedMesh<'a>], id: u32) -> &'a BinnedMesh<'a> {
    meshes[meshes.partition_point(|mesh| mesh.ids.end <= id)]
}

impl BinnedMesh<'_> {
    pub fn reaches(&self, band: &Band) -> bool {
        self.reaching(band).next().is_some()
    }

    /// Tests the primitives that reach one band against its Z-buffer.
    pub fn rasterize(&self, level: Level, meshes: &Meshes, band: &Band, nearest: &mut ZBuffer) {
        let reach = (self.task.round == Round::Occluders).then_some(meshes.reach);
        match self.task.round {
            // They hide nothing.
            Round::Translucent => {}
            Round::Grid | Round::Wires => wire::deep(self, band, nearest),
            _ if self.task.draw.is_masked => sheer::masked(meshes, self, reach, band, nearest),
            _ => small::draw(level, self, reach, band, nearest),
        }
    }
}
