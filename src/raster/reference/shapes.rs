//! 2D primitives, each blended over the samples in painter's order.

use super::{ellipse, line, ring, triangle};
use crate::color::Color;
use crate::plan::shapes::{Kind, Run, ShapeChunk};
use crate::plan::{Canvas, Hit, Hits, Tally};
use crate::raster::rules::transform::{pixel, place};
use crate::raster::rules::{Sample, paint, polygon};
use crate::raster::{Region, SampleGrid};

pub(super) fn draw(chunks: &[ShapeChunk], canvas: &Canvas, tile: Region, samples: &mut [Color]) {
    let grid = SampleGrid::of_shapes(canvas, tile);
    for chunk in chunks {
        // The last layer to have touched each sample, so that none blends twice.
        let mut touched = vec![u32::MAX; samples.len()];
        for run in &chunk.runs {
            for index in run.range.clone() {
                let layer = chunk.lists(run).layer(run.kind, index);
                draw_primitive(chunk, run, index, canvas, &grid, &mut |sample| {
                    if let Some(at) = grid.index(sample).filter(|&at| touched[at] != layer) {
                        touched[at] = layer;
                        let color = paint::layer_color(chunk, layer, grid.pixel_center(sample));
                        samples[at] = color.over(samples[at]);
                    }
                });
            }
        }
    }
}

/// Adds a block of hits to the `tally` of a whole canvas.
pub(crate) fn count(hits: &Hits, Tally { size, fold, counts, totals }: &mut Tally) {
    let grid = SampleGrid::upright(&Canvas::plain(*size), Region::whole(*size));
    let mut hit = |sample, word| {
        grid.index(sample).into_iter().for_each(|pixel| fold.hit(counts, totals, pixel, word))
    };
    for Hit { ends: [from, to], word, skips_last } in hits.lines() {
        line::draw(from, to, &grid, &mut |sample| {
            if !skips_last || sample != to {
                hit(sample, word);
            }
        });
    }
    for &(corners, word) in &hits.triangles {
        triangle::draw(corners.map(|it| it.map(i64::from)), &grid, &mut |sample, _| {
            hit(sample, word)
        });
    }
}

/// Draws one primitive of a run.
pub(super) fn draw_primitive(
    chunk: &ShapeChunk,
    run: &Run,
    index: usize,
    canvas: &Canvas,
    grid: &SampleGrid,
    plot: &mut impl FnMut(Sample),
) {
    let list = &chunk.lists(run)[run.kind];
    let corner =
        |entry: usize, at: usize| place(chunk, list.vertex(entry * run.kind.vertices() + at));
    let end = |at| pixel(corner(index, at), canvas);
    match run.kind {
        Kind::Point => plot(end(0)),
        Kind::Line => line::draw(end(0), end(1), grid, plot),
        Kind::Ellipse => ellipse::outline(end(0), list.radii[index], grid, plot),
        Kind::FilledEllipse => ellipse::fill(end(0), list.radii[index], grid, plot),
        Kind::Ring => ring::draw(corner(index, 0), list.radii[index], grid, plot),
        Kind::Triangle => {
            triangle::draw([0, 1, 2].map(|at| corner(index, at)), grid, &mut |sample, _| {
                plot(sample)
            })
        }
        Kind::Polygon => {
            let polygon = &chunk.lists(run).polygons[index];
            let edges = polygon.edges.clone().map(|edge| [corner(edge, 0), corner(edge, 1)]);
            polygon::spans(edges, polygon.rule, grid, |y, columns| {
                columns.for_each(|x| plot([x, y]))
            });
        }
    }
}
