//! The reference back end: serial and plain, to be read beside a textbook.
//!
//! A primitive here calls `plot` with each of its samples in the tile, and perhaps a few outside.
//! The shaders reach the same integers by other means.

mod coverage;
mod ellipse;
mod line;
mod maps;
mod meshes;
pub(crate) mod pick;
mod resolve;
mod ring;
mod shapes;
mod triangle;
mod wire;

use super::rules::resolve::samples_of;
use super::{Backdrop, Region, SampleGrid, Visibility};
use crate::color::Color;
use crate::plan::meshes::Meshes;
use crate::plan::{Canvas, ImagePass, Pass, Plan};
pub(crate) use shapes::count;

/// Draws the `pixels` of one tile.
pub(crate) fn render(plan: &Plan, tile: Region, backdrop: Backdrop, pixels: &mut [Color]) {
    let (canvas, grid) = (&plan.canvas, SampleGrid::upright(&plan.canvas, tile));
    let mut samples = match backdrop {
        Backdrop::Background => vec![canvas.background; grid.len()],
        Backdrop::Pixels => samples_of(pixels, tile.width, canvas.aa).collect(),
    };
    for pass in &plan.passes {
        match pass {
            Pass::Meshes(meshes) => meshes::draw(meshes, &grid, &mut samples),
            Pass::Primitives(chunks) => shapes::draw(chunks, canvas, tile, &mut samples),
            Pass::Image(image) => draw_image(image, canvas.aa, &grid, &mut samples),
        }
    }
    pixels.copy_from_slice(&resolve::average(samples, tile, canvas.aa));
    plan.coverage.iter().for_each(|all| coverage::draw(all, tile, pixels));
}

/// The nearest triangle at each sample of one tile.
pub(crate) fn visibility(meshes: &Meshes, canvas: &Canvas, tile: Region) -> Visibility {
    meshes::nearest(meshes, &meshes.surfaces, &SampleGrid::upright(canvas, tile))
}

fn draw_image(image: &ImagePass, aa: u32, grid: &SampleGrid, samples: &mut [Color]) {
    for strip in &image.strips {
        for (x, color) in (strip.x..).zip(strip.colors) {
            for number in 0..aa * aa {
                let sample = [x * aa + number % aa, strip.y * aa + number / aa];
                if let Some(at) = grid.index(sample.map(|value| value as i32)) {
                    samples[at] = color.over(samples[at]);
                }
            }
        }
    }
}
