//! Blending an image pass over a band.

use super::resolve::fill;
use crate::color::Color;
use crate::plan::{ImagePass, STRIP_PIXELS};
use crate::raster::SampleGrid;

pub(super) fn draw(image: &ImagePass, aa: u32, grid: &SampleGrid, samples: &mut [Color]) {
    let [[left, top], [right, bottom]] =
        [grid.low, grid.high].map(|at| at.map(|it| it as u32 / aa));
    let (side, width) = (aa as usize, grid.width());
    for strip in &image.strips[image.in_rows(top..bottom)] {
        let rows = &mut samples[(strip.y - top) as usize * side * width..][..side * width];
        for x in strip.x.max(left)..right.min(strip.x + STRIP_PIXELS) {
            let (color, first) = (strip.colors[(x - strip.x) as usize], (x - left) as usize * side);
            for row in (0..side).filter(|_| color.a > 0) {
                let own = &mut rows[row * width + first..][..side];
                match color.a {
                    255 => fill(own, color),
                    _ => own.iter_mut().for_each(|sample| *sample = color.over(*sample)),
                }
            }
        }
    }
}
