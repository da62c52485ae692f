//! A mesh's lines and points.

use std::ops::Range;

use super::depth::{Slope, ZBuffer};
use super::{BinnedMesh, PackedVertex, ribbon};
use crate::color::Color;
use crate::raster::cpu::bins::Band;
use crate::raster::cpu::line;
use crate::raster::cpu::vector::Level;
use crate::raster::rules::interpolate::{major_axis, wire_weights};

/// Draws the wires that reach a band against its Z-buffer.
pub(super) fn deep(mesh: &BinnedMesh<'_>, band @ Band { grid, .. }: &Band, nearest: &mut ZBuffer) {
    let draw = mesh.task.draw;
    for index in mesh.reaching(band).flatten().map(|&index| index as u32) {
        let Some([from, to]) = ends(mesh, index) else { continue };
        let ends = [from.wide().position, to.wide().position];
        let total = wire_weights(ends, ends[0]).iter().sum();
        let slope = Slope::new([from.depth, to.depth, from.depth], total);
        let mut keep = |steep: bool, along: i32, across: Range<i32>| {
            // Depth goes by the major axis alone.
            let weights = wire_weights(ends, [grid.center(along); 2]);
            let depth = from.depth + slope.rise([weights[1], 0]).0;
            for [x, y] in across.map(|across| sample(steep, along, across)) {
                nearest.keep(nearest.place(grid, x, y), depth, draw.first_id + index);
            }
        };
        if draw.radius > 0 {
            ribbon::draw(ends, draw.radius.into(), grid, keep);
            continue;
        }
        let steep = major_axis(ends) == 1;
        let [from, to] = ends.map(|end| end.map(|value| (value >> grid.bits) as i32));
        line::for_each_sample(from, to, grid, |[x, y]| {
            let [along, across] = sample(steep, x, y);
            keep(steep, along, across..across + 1);
        });
    }
}

/// Draws them in one colour, when depth plays no part.
pub(super) fn flat(
    level: Level,
    mesh: &BinnedMesh<'_>,
    band @ Band { grid, .. }: &Band,
    ink: Color,
    colors: &mut [Color],
) {
    let (radius, mut lines) = (mesh.task.draw.radius, line::LineBatch::new(level, *grid));
    for index in mesh.reaching(band).flatten().map(|&index| index as u32) {
        let Some([from, to]) = ends(mesh, index) else { continue };
        if radius == 0 {
            let ([x0, y0], [x1, y1], bits) = (from.position, to.position, grid.bits);
            lines.add([x0 >> bits, y0 >> bits, x1 >> bits, y1 >> bits], ink, colors);
        } else {
            let ends = [from.wide().position, to.wide().position];
            ribbon::draw(ends, radius.into(), grid, |steep, along, across| {
                for [x, y] in across.map(|across| sample(steep, along, across)) {
                    colors[grid.stored_row(y) * grid.width() + (x - grid.low[0]) as usize] = ink;
                }
            });
        }
    }
    lines.flush(colors);
}

#[inline(always)]
fn sample(steep: bool, along: i32, across: i32) -> [i32; 2] {
    if steep { [across, along] } else { [along, across] }
}

#[inline(always)]
fn ends(mesh: &BinnedMesh<'_>, index: u32) -> Option<[PackedVertex; 2]> {
    match mesh.whole(index) {
        Some([from, to, _]) => Some([from, to]),
        None => {
            <[_; 2]>::try_from(mesh.clipped(index)).ok().map(|ends| ends.map(PackedVertex::from))
        }
    }
}
