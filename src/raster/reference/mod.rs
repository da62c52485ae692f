//! The reference back end: serial and plain, to be read beside a textbook.
//!
//! Each stage has a shader of the same name in `shaders/`, which reaches the same integers by other
//! means. A shape here calls `plot` with each of its samples in the tile, and perhaps a few outside.

pub(super) mod clip;
pub(super) mod ellipse;
pub(super) mod light;
mod line;
pub(super) mod paint;
pub(crate) mod pick;
pub(super) mod polygon;
pub(super) mod resolve;
mod ring;
mod space;
pub(super) mod transform;
pub(super) mod triangle;
pub(super) mod wire;

use super::{Backdrop, Grid, Nearest, Region};
use crate::color::Color;
use crate::plan::figure::{Figure, Kind, Run};
use crate::plan::{Canvas, Hits, Plan};
use transform::{pixel, place};

/// A position in subpixels.
type Point = [i64; 2];
/// A sample's column and row. Without anti-aliasing it is a pixel.
type Sample = [i32; 2];

/// The pixels of one tile.
pub(crate) fn render(plan: &Plan, tile: Region, backdrop: Backdrop<'_>) -> Vec<Color> {
    let canvas = &plan.canvas;
    let mut samples = resolve::clear(canvas, tile, backdrop);
    space::draw(&plan.space, &Grid::upright(canvas, tile), &mut samples);
    let grid = Grid::of_figures(canvas, tile);
    for figure in &plan.figures {
        // The last layer to have touched each sample, so that none blends twice.
        let mut touched = vec![u32::MAX; samples.len()];
        for run in &figure.runs {
            for index in run.range.clone() {
                let layer = figure.lists(run).layer(run.kind, index);
                draw(figure, run, index, canvas, &grid, &mut |sample| {
                    if let Some(at) = grid.index(sample).filter(|&at| touched[at] != layer) {
                        touched[at] = layer;
                        let color = paint::layer_color(figure, layer, grid.pixel_center(sample));
                        samples[at] = color.over(samples[at]);
                    }
                });
            }
        }
    }
    resolve::average(samples, tile, canvas.aa)
}

/// The nearest triangle at each pixel of one tile.
pub(crate) fn nearest(plan: &Plan, tile: Region) -> Nearest {
    space::nearest(&plan.space, &Grid::upright(&plan.canvas, tile))
}

/// How often each pixel of one tile is hit.
pub(crate) fn count(hits: &Hits, tile: Region) -> Vec<u32> {
    let (figure, canvas) = (&hits.figure, Canvas::plain(hits.size));
    let grid = Grid::upright(&canvas, tile);
    let mut counts = vec![0; grid.len()];
    let mut hit = |sample| grid.index(sample).into_iter().for_each(|at| counts[at] += 1);
    let pixel_of = |kind, index| pixel(place(figure, figure.opaque[kind].vertex(index)), &canvas);
    for index in 0..figure.opaque[Kind::Point].tags.len() {
        hit(pixel_of(Kind::Point, index));
    }
    for (index, &skips_last) in figure.opaque[Kind::Line].tags.iter().enumerate() {
        let [from, to] = [0, 1].map(|end| pixel_of(Kind::Line, 2 * index + end));
        line::draw(from, to, &grid, &mut |sample| {
            if skips_last == 0 || sample != to {
                hit(sample);
            }
        });
    }
    counts
}

/// Draws one primitive of a run.
fn draw(
    figure: &Figure,
    run: &Run,
    index: usize,
    canvas: &Canvas,
    grid: &Grid,
    plot: &mut impl FnMut(Sample),
) {
    let list = &figure.lists(run)[run.kind];
    let corner =
        |entry: usize, at: usize| place(figure, list.vertex(entry * run.kind.vertices() + at));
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
            let polygon = &figure.lists(run).polygons[index];
            let edges = polygon.edges.clone().map(|edge| [corner(edge, 0), corner(edge, 1)]);
            polygon::spans(edges, polygon.rule, grid, |y, columns| {
                columns.for_each(|x| plot([x, y]))
            });
        }
    }
}
