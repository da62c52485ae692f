//! Drawing one band's bins, in order.

use fearless_simd::dispatch;

use super::{BinnedShapes, Storage, color_of, point_buffer, solid};
use crate::color::Color;
use crate::plan::shapes::Kind;
use crate::raster::SampleGrid;
use crate::raster::cpu::bins::Band;
use crate::raster::cpu::circle::Stamps;
use crate::raster::cpu::plotter::{Blending, Plotter, Solid, Touched};
use crate::raster::cpu::vector::Level;
use crate::raster::cpu::{ellipse, line, spans};

const SOLID_POINT: i32 = solid(Kind::Point);
const SOLID_LINE: i32 = solid(Kind::Line);
const SOLID_ELLIPSE: i32 = solid(Kind::Ellipse);

pub(in crate::raster::cpu) fn draw(
    level: Level,
    chunks: &[BinnedShapes<'_>],
    &Band { index, first_sample, ref grid }: &Band,
    touched: &mut Touched,
    stamps: &mut Stamps,
    colors: &mut [Color],
) {
    stamps.fit(grid);
    let mut crossings = spans::Crossings::default();
    let mut lines = line::LineBatch::new(level, *grid);
    for &BinnedShapes { chunk, ref storage } in chunks {
        let mut words = match storage {
            Storage::Bins(bins) => &bins[index][..],
            Storage::PointBuffer(drawn) => {
                dispatch!(level, _ => point_buffer::lay(&drawn.samples()[first_sample..], colors));
                continue;
            }
        };
        while let [header, rest @ ..] = words {
            words = match header >> 24 {
                SOLID_POINT => solid_points(words, colors),
                SOLID_ELLIPSE => solid_ellipses(words, grid, stamps, colors),
                SOLID_LINE => solid_lines(words, &mut lines, colors),
                kind @ ..0 => {
                    let plotter = &mut Solid { colors, color: color_of(*header) };
                    draw_one(Kind::ALL[!kind as usize], rest, grid, stamps, &mut crossings, plotter)
                }
                kind => {
                    let touched = touched.by(chunk, colors.len());
                    let layer = *header as u32 & 0xff_ffff;
                    let plotter =
                        &mut Blending { colors, touched, chunk, layer, grid, level, last: None };
                    draw_one(Kind::ALL[kind as usize], rest, grid, stamps, &mut crossings, plotter)
                }
            };
        }
    }
}

/// Each of these draws what it can from the start of `words`, and returns those after that.
#[inline(never)]
fn solid_points<'a>(mut words: &'a [i32], colors: &mut [Color]) -> &'a [i32] {
    while let &[header @ -0x100_0000..0, at, ref rest @ ..] = words {
        colors[at as u32 as usize] = Color::unpacked(header as u32);
        words = rest;
    }
    words
}

#[inline(never)]
fn solid_lines<'a>(
    mut words: &'a [i32],
    lines: &mut line::LineBatch,
    colors: &mut [Color],
) -> &'a [i32] {
    while let &[header, x0, y0, x1, y1, ref rest @ ..] = words
        && header >> 24 == SOLID_LINE
    {
        lines.add([x0, y0, x1, y1], color_of(header), colors);
        words = rest;
    }
    lines.flush(colors);
    words
}

#[inline(never)]
fn solid_ellipses<'a>(
    mut words: &'a [i32],
    &grid: &SampleGrid,
    stamps: &mut Stamps,
    colors: &mut [Color],
) -> &'a [i32] {
    while let &[header, x, y, a, b, ref rest @ ..] = words
        && header >> 24 == SOLID_ELLIPSE
    {
        let plotter = &mut Solid { colors, color: color_of(header) };
        stamps.outline([x, y], [a as u32, b as u32], &grid, plotter);
        words = rest;
    }
    words
}

/// `words` starts after the header.
#[inline]
fn draw_one<'a>(
    kind: Kind,
    words: &'a [i32],
    grid: &SampleGrid,
    stamps: &mut Stamps,
    crossings: &mut spans::Crossings,
    plotter: &mut impl Plotter,
) -> &'a [i32] {
    let pair = |at: usize| [words[2 * at], words[2 * at + 1]];
    let (point, radii) = (|at| pair(at).map(i64::from), || pair(1).map(|radius| radius as u32));
    match kind {
        Kind::Point => plotter.plot(words[0] as usize),
        Kind::Line => line::draw(pair(0), pair(1), grid, |at| plotter.plot(at)),
        Kind::Ellipse => stamps.outline(pair(0), radii(), grid, plotter),
        Kind::FilledEllipse => ellipse::draw(pair(0), radii(), true, grid, plotter),
        Kind::Ring => spans::ring(point(0), radii(), grid, plotter),
        Kind::Triangle => {
            spans::triangle([0, 1, 2].map(point), grid, |y, columns| plotter.row(grid, y, columns))
        }
        Kind::Polygon => {
            crossings.fill(
                &words[2..].as_chunks().0[..words[1] as usize],
                words[0] == 1,
                grid,
                plotter,
            );
        }
    }
    &words[match kind {
        Kind::Point => 1,
        Kind::Line | Kind::Ellipse | Kind::FilledEllipse | Kind::Ring => 4,
        Kind::Triangle => 6,
        Kind::Polygon => 2 + 4 * words[1] as usize,
    }..]
}
