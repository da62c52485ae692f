//! Finding what is drawn at one pixel.

use super::{draw, space};
use crate::plan::{Canvas, Plan};
use crate::raster::{Grid, Region};

/// The last top-level 2D shape to touch a sample of `pixel`.
pub(crate) fn shape(plan: &Plan, pixel: Region) -> Option<usize> {
    let grid = Grid::of_figures(&plan.canvas, pixel);
    plan.figures.iter().rev().find_map(|figure| {
        let layer = figure.runs.iter().rev().find_map(|run| {
            let index = run.range.clone().rev().find(|&index| {
                let mut touches = false;
                draw(figure, run, index, &plan.canvas, &grid, &mut |sample| {
                    touches |= grid.index(sample).is_some();
                });
                touches
            })?;
            Some(figure.lists(run).layer(run.kind, index))
        })?;
        figure.owners.iter().rfind(|&&(first, _)| first <= layer).map(|&(_, shape)| shape)
    })
}

/// The nearest triangle, and the nearest wire that shows, at the centre of `pixel`.
pub(crate) fn mesh(plan: &Plan, pixel: Region) -> [Option<u32>; 2] {
    let (space, grid) = (&plan.space, Grid::upright(&Canvas::plain(plan.canvas.size), pixel));
    let mut wire = 0;
    space::wires(space, &grid, &mut |fragment| wire = fragment.id);
    [space::nearest(space, &grid).ids[0], wire].map(|id| id.checked_sub(1))
}
