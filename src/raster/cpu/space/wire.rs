//! A mesh's lines and points.

use super::depth::{Slope, ZBuffer};
use super::{Sorted, Vertex};
use crate::color::Color;
use crate::raster::cpu::bins::Band;
use crate::raster::cpu::line;
use crate::raster::cpu::vector::Level;
use crate::raster::reference::wire;

/// Draws the wires that reach a band against its Z-buffer.
pub(super) fn deep(mesh: &Sorted<'_>, band @ Band { grid, .. }: &Band, nearest: &mut ZBuffer) {
    let draw = mesh.task.draw;
    for index in mesh.reaching(band).flatten().map(|&index| index as u32) {
        let Some([from, to]) = ends(mesh, index) else { continue };
        let ends = [from.wide().position, to.wide().position];
        let total = wire::weights(ends, ends[0]).iter().sum();
        let slope = Slope::new([from.depth, to.depth, from.depth], total);
        wire::draw(ends, draw.radius, grid, &mut |[x, y]| {
            if grid.index([x, y]).is_some() {
                let weights = wire::weights(ends, [grid.center(x), grid.center(y)]);
                let depth = from.depth + slope.rise([weights[1], 0]).0;
                nearest.keep(nearest.place(grid, x, y), depth, draw.first_id + index);
            }
        });
    }
}

/// Draws them in one colour, when depth plays no part.
pub(super) fn flat(
    level: Level,
    mesh: &Sorted<'_>,
    band @ Band { grid, .. }: &Band,
    ink: Color,
    colors: &mut [Color],
) {
    let (radius, mut lines) = (mesh.task.draw.radius, line::Batch::new(level, *grid));
    for index in mesh.reaching(band).flatten().map(|&index| index as u32) {
        let Some([from, to]) = ends(mesh, index) else { continue };
        if radius == 0 {
            let ([x0, y0], [x1, y1], bits) = (from.position, to.position, grid.bits);
            lines.add([x0 >> bits, y0 >> bits, x1 >> bits, y1 >> bits], ink, colors);
        } else {
            wire::draw([from.wide().position, to.wide().position], radius, grid, &mut |sample| {
                grid.index(sample).into_iter().for_each(|at| colors[at] = ink);
            });
        }
    }
    lines.flush(colors);
}

#[inline(always)]
fn ends(mesh: &Sorted<'_>, index: u32) -> Option<[Vertex; 2]> {
    match mesh.whole(index) {
        Some([from, to, _]) => Some([from, to]),
        None => <[_; 2]>::try_from(mesh.clipped(index)).ok().map(|ends| ends.map(Vertex::from)),
    }
}
