//! Sorting and drawing figures.
//!
//! A band's bin is a stream of words. Each primitive is a header, with its layer above its kind,
//! and then its coordinates on the canvas.

use std::ops::Range;

use super::bins::Banding;
use super::pen::{Blending, Pen, Solid};
use super::{Band, ellipse, line, spans};
use crate::plan::Canvas;
use crate::plan::figure::{Figure, Kind, Lists, Run};
use crate::raster::Grid;
use crate::raster::reference::polygon;
use crate::raster::reference::transform::{pixel, place};
use crate::scene::style::FillRule;

/// How many primitives one thread sorts at a time.
const BLOCK: usize = 1 << 15;
const KIND_BITS: u32 = 3;

pub(super) struct Task<'a> {
    figure: &'a Figure,
    /// Parts of runs, in order.
    parts: Vec<(&'a Run, Range<usize>)>,
    starts_figure: bool,
}

pub(super) struct Sorted<'a> {
    figure: &'a Figure,
    bins: Vec<Vec<i32>>,
    starts_figure: bool,
}

pub(super) fn tasks(figure: &Figure) -> Vec<Task<'_>> {
    let (mut tasks, mut room) = (Vec::<Task<'_>>::new(), 0);
    for run in &figure.runs {
        let mut first = run.range.start;
        while first < run.range.end {
            if room == 0 {
                tasks.push(Task { figure, parts: Vec::new(), starts_figure: tasks.is_empty() });
                room = BLOCK;
            }
            let end = run.range.end.min(first + room);
            tasks.last_mut().into_iter().for_each(|task| task.parts.push((run, first..end)));
            (room, first) = (room - (end - first), end);
        }
    }
    tasks
}

impl<'a> Task<'a> {
    pub fn primitives(&self) -> usize {
        self.parts.iter().map(|(_, range)| range.len()).sum()
    }

    pub fn sort(&self, canvas: &Canvas, banding: &Banding) -> Sorted<'a> {
        let words =
            self.parts.iter().map(|(run, range)| range.len() * (1 + coordinates(run.kind))).sum();
        let mut sorter = Sorter { figure: self.figure, canvas, banding, bins: banding.bins(words) };
        for (run, range) in &self.parts {
            sorter.sort(self.figure.lists(run), run.kind, range.clone());
        }
        Sorted { figure: self.figure, bins: sorter.bins, starts_figure: self.starts_figure }
    }
}

/// The words after a header. A polygon's are its rule and how many edges follow, in four words each.
fn coordinates(kind: Kind) -> usize {
    match kind {
        Kind::Point => 1,
        Kind::Polygon => 2,
        Kind::Line | Kind::Ellipse | Kind::FilledEllipse | Kind::Ring => 4,
        Kind::Triangle => 6,
    }
}

struct Sorter<'a> {
    figure: &'a Figure,
    canvas: &'a Canvas,
    banding: &'a Banding,
    bins: Vec<Vec<i32>>,
}

impl Sorter<'_> {
    fn sort(&mut self, lists: &Lists, kind: Kind, range: Range<usize>) {
        let (figure, canvas, banding, list) =
            (self.figure, self.canvas, self.banding, &lists[kind]);
        let corner = |vertex: usize| place(figure, list.vertex(vertex));
        let narrow = |point: [i64; 2]| point.map(|value| value as i32);
        let header = |index: usize| (lists.layer(kind, index) << KIND_BITS | kind as u32) as i32;
        match kind {
            Kind::Point => {
                let band_samples = banding.grid.width() << banding.bits;
                for index in range {
                    let sample = pixel(corner(index), canvas);
                    if let Some(at) = banding.grid.index(sample) {
                        let band = banding.grid.stored_row(sample[1]) >> banding.bits;
                        self.bins[band].extend([header(index), (at - band * band_samples) as i32]);
                    }
                }
            }
            Kind::Line => range.for_each(|index| {
                let [x0, y0] = pixel(corner(2 * index), canvas);
                let [x1, y1] = pixel(corner(2 * index + 1), canvas);
                let bands = banding.reached([x0.min(x1), y0.min(y1)], [x0.max(x1), y0.max(y1)]);
                self.push(bands, [header(index), x0, y0, x1, y1]);
            }),
            Kind::Ellipse | Kind::FilledEllipse => range.for_each(|index| {
                let ([x, y], [a, b]) =
                    (pixel(corner(index), canvas), list.radii[index].map(|radius| radius as i32));
                self.push(
                    banding.reached([x - a, y - b], [x + a, y + b]),
                    [header(index), x, y, a, b],
                );
            }),
            Kind::Ring => range.for_each(|index| {
                let (center, [inner, outer]) =
                    (corner(index), list.radii[index].map(|radius| radius as i32));
                let [x, y] = narrow(center);
                self.push(
                    banding.covered([center], outer.into()),
                    [header(index), x, y, inner, outer],
                );
            }),
            Kind::Triangle => range.for_each(|index| {
                let corners = [0, 1, 2].map(|at| corner(3 * index + at));
                let [[x0, y0], [x1, y1], [x2, y2]] = corners.map(narrow);
                self.push(banding.covered(corners, 0), [header(index), x0, y0, x1, y1, x2, y2]);
            }),
            Kind::Polygon => range.for_each(|index| {
                let polygon = &lists.polygons[index];
                let edges: Vec<_> = polygon
                    .edges
                    .clone()
                    .map(|edge| [corner(2 * edge), corner(2 * edge + 1)])
                    .collect();
                let bands = banding.covered(edges.iter().map(|edge| edge[0]), 0);
                if bands.is_empty() {
                    return;
                }
                self.push(
                    bands.clone(),
                    [header(index), i32::from(polygon.rule == FillRule::EvenOdd), 0],
                );
                let starts: Vec<usize> = self.bins[bands.clone()].iter().map(Vec::len).collect();
                for edge in edges {
                    // An edge to either side of the tile still winds round it.
                    let [[x0, y0], [x1, y1]] = edge.map(narrow);
                    let rows = banding.grid.within(1, y0.min(y1).into()..y0.max(y1).into());
                    self.push(
                        banding.reached([i32::MIN, rows.start], [i32::MAX, rows.end - 1]),
                        [x0, y0, x1, y1],
                    );
                }
                for (bin, start) in self.bins[bands].iter_mut().zip(starts) {
                    bin[start - 1] = ((bin.len() - start) / 4) as i32;
                }
            }),
        }
    }

    #[inline]
    fn push<const WORDS: usize>(&mut self, bands: Range<usize>, words: [i32; WORDS]) {
        self.bins[bands].iter_mut().for_each(|bin| bin.extend(words));
    }
}

impl Sorted<'_> {
    pub fn draw(&self, grid: &Grid, band: &mut Band) {
        if self.starts_figure {
            band.touched.clear();
        }
        let mut words = &self.bins[band.index][..];
        while let [header, rest @ ..] = words {
            let (layer, kind) =
                (*header as u32 >> KIND_BITS, Kind::ALL[*header as usize % (1 << KIND_BITS)]);
            // A gradient's entry among the colours is transparent.
            let color = self.figure.colors[layer as usize];
            words = if color.a == 255 {
                draw_one(kind, rest, grid, &mut Solid { colors: &mut band.colors, color })
            } else {
                band.touched.resize(band.colors.len(), u32::MAX);
                let Band { colors, touched, .. } = band;
                draw_one(
                    kind,
                    rest,
                    grid,
                    &mut Blending { colors, touched, figure: self.figure, layer, grid, last: None },
                )
            };
        }
    }
}

/// Draws the primitive at the start of `words`, and returns those after it.
#[inline]
fn draw_one<'a>(kind: Kind, words: &'a [i32], grid: &Grid, pen: &mut impl Pen) -> &'a [i32] {
    let (own, mut rest) = words.split_at(coordinates(kind));
    let pair = |at: usize| [own[2 * at], own[2 * at + 1]];
    let (point, radii) = (|at| pair(at).map(i64::from), || pair(1).map(|radius| radius as u32));
    match kind {
        Kind::Point => pen.plot(own[0] as usize),
        Kind::Line => line::draw(pair(0), pair(1), grid, |at| pen.plot(at)),
        Kind::Ellipse | Kind::FilledEllipse => {
            ellipse::draw(pair(0), radii(), kind == Kind::FilledEllipse, grid, pen)
        }
        Kind::Ring => spans::ring(point(0), radii(), grid, pen),
        Kind::Triangle => {
            spans::triangle([0, 1, 2].map(point), grid, |y, columns| pen.row(grid, y, columns))
        }
        Kind::Polygon => {
            let edges;
            (edges, rest) = rest.split_at(4 * own[1] as usize);
            let edges = edges
                .as_chunks()
                .0
                .iter()
                .map(|&[x0, y0, x1, y1]| [[x0, y0], [x1, y1]].map(|end| end.map(i64::from)));
            let rule = if own[0] == 1 { FillRule::EvenOdd } else { FillRule::NonZero };
            polygon::spans(edges, rule, grid, |y, columns| pen.row(grid, y, columns));
        }
    }
    rest
}
