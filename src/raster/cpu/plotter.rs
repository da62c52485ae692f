//! Putting a layer's colour on a band's samples, which are known by where they are stored.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::resolve::fill;
use super::vector::{Divisors, LANE_NUMBERS, LANES, Level};
use crate::color::Color;
use crate::plan::shapes::ShapeChunk;
use crate::raster::SampleGrid;
use crate::raster::rules::paint::layer_color;

pub(super) trait Plotter {
    fn plot(&mut self, at: usize);

    fn span(&mut self, samples: Range<usize>) {
        samples.for_each(|at| self.plot(at));
    }

    /// The samples at some `offsets` from one, which may itself be outside the band.
    fn scatter(&mut self, middle: i32, offsets: &[i32]) {
        offsets.iter().for_each(|offset| self.plot((middle + offset) as usize));
    }

    /// Some of the band's `columns` in one of its rows.
    #[inline]
    fn row(&mut self, grid: &SampleGrid, y: i32, columns: Range<i32>) {
        let (left, right) = (columns.start.max(grid.low[0]), columns.end.min(grid.high[0]));
        if left < right {
            let start = grid.stored_row(y) * grid.width() + (left - grid.low[0]) as usize;
            self.span(start..start + (right - left) as usize);
        }
    }
}

/// For an opaque colour.
pub(super) struct Solid<'a> {
    pub colors: &'a mut [Color],
    pub color: Color,
}

impl Plotter for Solid<'_> {
    #[inline]
    fn plot(&mut self, at: usize) {
        self.colors[at] = self.color;
    }

    #[inline]
    fn span(&mut self, samples: Range<usize>) {
        fill(&mut self.colors[samples], self.color);
    }

    #[inline(always)]
    fn scatter(&mut self, middle: i32, offsets: &[i32]) {
        // Copies stay in registers, where the plotter's own would be read again after each write.
        let (colors, color) = (&mut *self.colors, self.color.packed());
        let mut plot =
            |&offset: &i32| colors[(middle + offset) as u32 as usize] = Color::unpacked(color);
        let (fours, rest) = offsets.as_chunks::<4>();
        fours.iter().for_each(|four| four.iter().for_each(&mut plot));
        rest.iter().for_each(plot);
    }
}

/// The layer that blended each sample last, so that none blends twice.
#[derive(Default)]
pub(super) struct Touched {
    layers: Vec<u32>,
    /// The address of the chunk that they are layers of.
    chunk: usize,
}

impl Touched {
    pub fn clear(&mut self) {
        self.chunk = 0;
    }

    #[inline]
    pub fn by(&mut self, chunk: &ShapeChunk, samples: usize) -> &mut [u32] {
        let address = std::ptr::from_ref(chunk).addr();
        if std::mem::replace(&mut self.chunk, address) != address {
            self.layers.clear();
            self.layers.resize(samples, u32::MAX);
        }
        &mut self.layers
    }
}

/// For a translucent colour or a gradient.
pub(super) struct Blending<'a> {
    pub colors: &'a mut [Color],
    pub touched: &'a mut [u32],
    pub chunk: &'a ShapeChunk,
    pub layer: u32,
    pub grid: &'a SampleGrid,
    pub level: Level,
    /// The last colour blended over, and what came of it. Neighbours are mostly alike.
    pub last: Option<[Color; 2]>,
}

impl Plotter for Blending<'_> {
    #[inline]
    fn plot(&mut self, at: usize) {
        if std::mem::replace(&mut self.touched[at], self.layer) == self.layer {
            return;
        }
        let below = self.colors[at];
        self.colors[at] = match self.last {
            Some([before, after]) if before == below => after,
            _ if self.chunk.varies(self.layer) => {
                let point = self.grid.pixel_center(self.grid.sample_at(at));
                layer_color(self.chunk, self.layer, point).over(below)
            }
            _ => self.last.insert([below, self.chunk.colors[self.layer as usize].over(below)])[1],
        };
    }

    #[inline]
    fn span(&mut self, mut samples: Range<usize>) {
        if samples.len() > 2 && !self.chunk.varies(self.layer) {
            samples.start =
                dispatch!(self.level, simd => self.blend_vectors(simd, samples.clone()));
        }
        samples.for_each(|at| self.plot(at));
    }
}

impl Blending<'_> {
    /// [`Color::over`] for a plain colour, as far as the band has whole vectors. It says how far that is.
    #[inline(always)]
    fn blend_vectors<S: Simd>(&mut self, simd: S, Range { mut start, end }: Range<usize>) -> usize {
        let color = self.chunk.colors[self.layer as usize];
        let (layer, alpha) = (i32x8::splat(simd, self.layer as i32), i32::from(color.a));
        let (colors, touched) = (&mut self.colors[start..], &mut self.touched[start..]);
        for (colors, touched) in
            colors.as_chunks_mut::<LANES>().0.iter_mut().zip(touched.as_chunks_mut::<LANES>().0)
        {
            if start >= end || alpha == 0 {
                return end;
            }
            let last = i32x8::load_array(simd, bytemuck::must_cast(*touched));
            let below = i32x8::load_array(simd, bytemuck::must_cast::<_, [i32; LANES]>(*colors));
            let is_new = i32x8::load_array(simd, LANE_NUMBERS).simd_lt((end - start) as i32)
                & last.simd_ne(layer);
            let bottom = (below >> 24 & 255) * (255 - alpha);
            let total = bottom + 255 * alpha;
            // This is (total + 127) / 255.
            let (divisors, mut blended) =
                (Divisors::new(total), (total + 128 + ((total + 128) >> 8)) >> 8);
            for (own, shift) in [(color.b, 16), (color.g, 8), (color.r, 0)] {
                let sum =
                    (below >> shift & 255) * bottom + (total >> 1) + i32::from(own) * 255 * alpha;
                blended = blended << 8 | divisors.quotients(sum);
            }
            *colors = bytemuck::must_cast(is_new.select(blended, below).to_array());
            *touched = bytemuck::must_cast(is_new.select(layer, last).to_array());
            start += LANES;
        }
        start
    }
}
