//! Exact coverage, a band at a time.
//!
//! A band is held column by column, with a vector lane for each of its rows. So an edge adds to all
//! the rows of a column at once, and the running sum along the rows is one addition for each column.

mod areas;
mod brushed;
mod layer;
mod pixels;
mod solid;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::Cpu;
use crate::color::Color;
use crate::plan::coverage::{BAND_ROWS, Coverage};
use crate::raster::Region;
use crate::raster::rules::coverage::nesting::{LayerStep, Nesting};
use areas::Areas;
use brushed::Brushed;
use layer::Layer;
use pixels::Rows;
use solid::Solid;

/// What a thread draws a band in.
#[derive(Default)]
pub(super) struct CoverageBuffers {
    areas: Areas,
    /// The picture, and then those of the groups. Any past the current depth are spare.
    layers: Vec<Layer>,
    nesting: Nesting,
}

impl Cpu {
    /// Draws over the `pixels` of one tile, or over a `background` in their place.
    pub(super) fn cover(
        &self,
        all: &Coverage,
        tile: Region,
        background: Option<Color>,
        mut pixels: &mut [Color],
    ) {
        let (mut bands, mut y) = (Vec::new(), tile.y as usize);
        while !pixels.is_empty() {
            let length = pixels.len().min((BAND_ROWS - y % BAND_ROWS) * tile.width as usize);
            let own = pixels.split_off_mut(..length).unwrap_or_default();
            bands.push((
                y / BAND_ROWS,
                Rows::new(own, tile.width as usize, y % BAND_ROWS, background),
            ));
            y += length / tile.width as usize;
        }
        bands.into_par_iter().with_max_len(2).for_each(|(band, mut rows)| {
            let mut buffers = self.coverage.take();
            dispatch!(self.level, simd => buffers.draw(simd, all, band, tile, &mut rows));
            self.coverage.give(buffers);
        });
    }
}

impl CoverageBuffers {
    #[inline(always)]
    fn draw<S: Simd>(
        &mut self,
        simd: S,
        all: &Coverage,
        band: usize,
        tile: Region,
        rows: &mut Rows<'_>,
    ) {
        let Self { areas, layers, nesting } = self;
        let width = tile.width as usize;
        areas.cover(tile.x as i32, width);
        let mut stack = Stack { layers, depth: 0, width, rows };
        stack.begin();
        for chunk in &all.chunks {
            for (fill, edges) in chunk.fills_in(band) {
                if !nesting.enter(&all.groups, fill.group, |step| stack.apply(simd, step)) {
                    continue;
                }
                let Some(columns) = areas.add(simd, edges) else { continue };
                let layer = stack.reach(stack.depth, columns.clone());
                match chunk.brush(fill) {
                    Some(brush) => {
                        let corner = [tile.x as i32, (band * BAND_ROWS) as i32];
                        areas.sweep(simd, columns, fill, layer, &Brushed { brush, corner });
                    }
                    None => areas.sweep(simd, columns, fill, layer, &Solid::new(simd, fill.color)),
                }
            }
        }
        nesting.enter(&all.groups, 0, |step| stack.apply(simd, step));
        rows.store(simd, &layers[0]);
    }
}

struct Stack<'a, 'b> {
    layers: &'a mut Vec<Layer>,
    depth: usize,
    width: usize,
    /// What the lowest layer starts from.
    rows: &'a Rows<'b>,
}

impl Stack<'_, '_> {
    /// Empties the top layer.
    fn begin(&mut self) {
        if self.layers.len() == self.depth {
            self.layers.push(Layer::default());
        }
        self.layers[self.depth].clear(self.width);
    }

    /// The layer at a `depth`, with these of its `columns` ready.
    #[inline(always)]
    fn reach(&mut self, depth: usize, columns: std::ops::Range<usize>) -> &mut [layer::Column] {
        let (layer, rows) = (&mut self.layers[depth], self.rows);
        for fresh in layer.widen(columns) {
            match depth {
                0 => rows.load(fresh.start, &mut layer.columns[fresh]),
                _ => layer.columns[fresh].fill(layer::Column::CLEAR),
            }
        }
        &mut layer.columns
    }

    fn apply<S: Simd>(&mut self, simd: S, step: LayerStep) {
        let LayerStep::Pop(role) = step else {
            self.depth += 1;
            return self.begin();
        };
        self.depth -= 1;
        let Some(role) = role else { return };
        simd.vectorize(
            #[inline(always)]
            || {
                if let crate::plan::coverage::Role::Blend(..) = role {
                    self.reach(self.depth, self.layers[self.depth + 1].ready.clone());
                }
                if let [lower, upper, ..] = &mut self.layers[self.depth..] {
                    upper.apply(role, lower);
                }
            },
        );
    }
}
