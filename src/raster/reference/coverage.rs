//! Exact coverage, a pixel at a time.

use crate::color::Color;
use crate::plan::coverage::{BAND_ROWS, Coverage, EDGE_BITS, Edge, Fill, Role};
use crate::raster::Region;
use crate::raster::rules::coverage::area::{area, coverage};
use crate::raster::rules::coverage::blend::blend;
use crate::raster::rules::coverage::brush;
use crate::raster::rules::coverage::composite::{
    Premultiplied, finish, kept_by, over, paint, premultiply, scaled, widened,
};
use crate::raster::rules::coverage::nesting::{LayerStep, Nesting};

/// Draws over the `pixels` of one tile.
pub(super) fn draw(all: &Coverage, tile: Region, pixels: &mut [Color]) {
    for (y, row) in (tile.y..).zip(pixels.chunks_mut(tile.width as usize)) {
        let mut layers = vec![Vec::from_iter(row.iter().map(|&pixel| premultiply(widened(pixel))))];
        let mut nesting = Nesting::default();
        for (chunk, fill, edges) in all.band(y as usize / BAND_ROWS) {
            if !nesting.enter(&all.groups, fill.group, |step| apply(step, &mut layers)) {
                continue;
            }
            let top = &mut layers[nesting.depth()];
            for (x, covered) in covered(fill, edges, tile, y) {
                let below = &mut top[(x - tile.x) as usize];
                *below = match chunk.brush(fill) {
                    Some(own) => {
                        over(scaled(brush::color(own, x as i32, y as i32), covered), *below)
                    }
                    None => paint(fill.color, covered, *below),
                };
            }
        }
        nesting.enter(&all.groups, 0, |step| apply(step, &mut layers));
        row.iter_mut().zip(&layers[0]).for_each(|(pixel, &color)| *pixel = finish(color, *pixel));
    }
}

/// The last top-level shape to cover any of `pixel`, where its masks keep any.
pub(super) fn owner(all: &Coverage, pixel: Region) -> Option<usize> {
    let (mut owners, mut nesting) = (vec![None], Nesting::default());
    let apply = |step, owners: &mut Vec<Option<usize>>| match step {
        LayerStep::Push => owners.push(None),
        LayerStep::Pop(role) => {
            let upper = owners.pop().flatten().filter(|_| matches!(role, Some(Role::Blend(..))));
            owners.last_mut().into_iter().for_each(|below| *below = upper.or(*below));
        }
    };
    for (_, fill, edges) in all.band(pixel.y as usize / BAND_ROWS) {
        if covered(fill, edges, pixel, pixel.y).next().is_some()
            && nesting.enter(&all.groups, fill.group, |step| apply(step, &mut owners))
        {
            owners[nesting.depth()] = Some(fill.owner as usize);
        }
    }
    nesting.enter(&all.groups, 0, |step| apply(step, &mut owners));
    owners[0]
}

/// The columns of the tile in which a fill covers some of row `y`, and how much.
fn covered(fill: &Fill, edges: &[Edge], tile: Region, y: u32) -> impl Iterator<Item = (u32, i32)> {
    let (left, right) = (tile.x as i32, (tile.x + tile.width) as i32);
    let first = edges.iter().map(|edge| edge.x[0] >> EDGE_BITS).fold(right, i32::min).max(left);
    // How much more area each pixel has than the one before. Past its end, an edge adds no more.
    let mut steps = vec![0i32; (right - first) as usize];
    for edge in edges {
        let [start, end] = edge.x.map(|x| (x >> EDGE_BITS).max(first));
        let mut before = 0;
        for column in start..right.min(end + 2) {
            let (own, step) = (
                area(edge, column, (y % BAND_ROWS as u32) as i32),
                &mut steps[(column - first) as usize],
            );
            *step = step.wrapping_add(own - std::mem::replace(&mut before, own));
        }
    }
    let sums = steps.into_iter().scan(0i32, |sum, step| {
        *sum = sum.wrapping_add(step);
        Some(*sum)
    });
    (first as u32..).zip(sums.map(|sum| coverage(sum, fill))).filter(|&(_, covered)| covered > 0)
}

fn apply(step: LayerStep, layers: &mut Vec<Vec<Premultiplied>>) {
    let LayerStep::Pop(role) = step else { return layers.push(vec![[0; 4]; layers[0].len()]) };
    let (Some(upper), Some(role), Some(lower)) = (layers.pop(), role, layers.last_mut()) else {
        return;
    };
    for (upper, below) in upper.into_iter().zip(lower) {
        *below = match role {
            Role::Blend(mode, opacity) => blend(mode, scaled(upper, opacity), *below),
            Role::Mask(kind) => scaled(*below, kept_by(upper, kind)),
        };
    }
}
