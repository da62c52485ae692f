//! Finding the pixels that rows hit.

use std::ops::Range;
use std::sync::atomic::Ordering;

use fearless_simd::{Level, dispatch};
use glam::{DAffine2, DVec2};

use super::axis::{Axis, northing};
use super::polylines::Polylines;
use super::{Aggregation, Meaning};
use crate::error::Result;
use crate::plan::Hits;
use crate::scene::data::Reduce;
use crate::scene::data::rows::{
    Batch, Block, CATEGORY, EVERYWHERE, Mark, Part, RowSlice, Visitor, is_whole,
};

/// The rows that are worked on together, which stay in a core's cache.
pub(crate) const BATCH: usize = 1024;

/// One part of an aggregation.
pub(crate) struct Source<'a> {
    aggregation: &'a Aggregation<'a>,
    pub part: &'a Part<'a>,
    channels: &'a [u32],
    /// What is still to be done to the vertices that are [loaded](Self::load).
    transform: DAffine2,
}

impl<'a> Aggregation<'a> {
    pub fn sources(&'a self) -> Vec<Source<'a>> {
        let transform =
            if self.meaning.plane.is_mercator { DAffine2::IDENTITY } else { self.transform };
        let source = |(part, channels): (&'a Part<'a>, &'a Vec<u32>)| Source {
            aggregation: self,
            part,
            channels,
            transform,
        };
        self.parts.iter().zip(&self.channels).map(source).collect()
    }

    /// Hands every row to `count`, in blocks of about the `length` that it last asked for.
    pub fn for_each_block(
        &'a self,
        mut length: usize,
        mut count: impl FnMut(&Hits) -> Result<usize>,
    ) -> Result<()> {
        let (mut hits, mut polylines) = (Hits::new(self.fold()), Polylines::default());
        let (mut scratch, mut words, mut pixels) = (Default::default(), [0; BATCH], Vec::new());
        let (step, level) = (length.min(BATCH), Level::new());
        let mut flush = |hits: &mut Hits| -> Result<()> {
            if hits.len() + step > length {
                length = count(hits)?;
                hits.clear();
            }
            Ok(())
        };
        for source in self.sources() {
            let mark = source.part.mark;
            polylines.begin(source.part);
            source.visit(&mut |batches| {
                for (&batch, start) in batches
                    .iter()
                    .flat_map(|it| std::iter::repeat(it).zip((0..it.len(mark)).step_by(step)))
                {
                    let rows =
                        source.load(batch, start..batch.len(mark).min(start + step), &mut scratch);
                    source.words(rows.values, rows.labels[CATEGORY], &mut words);
                    dispatch!(level, _ => source.place(rows.vertices, &mut pixels));
                    let each = rows
                        .vertices
                        .chunks_exact(mark.vertices())
                        .zip(pixels.chunks_exact(mark.vertices()));
                    let whole = each
                        .zip(words.iter().copied())
                        .filter(|((row, _), _)| is_whole(row))
                        .map(|((_, own), word)| (own, word));
                    match mark {
                        Mark::Point => {
                            whole.for_each(|(own, word)| hits.line([own[0]; 2], false, word))
                        }
                        Mark::Segment => {
                            whole.for_each(|(own, word)| hits.line([own[0], own[1]], false, word))
                        }
                        Mark::Joint => polylines.add(rows, &pixels, &words, &mut hits),
                        Mark::Triangle => whole
                            .for_each(|(own, word)| hits.triangle([own[0], own[1], own[2]], word)),
                    }
                    flush(&mut hits)?;
                }
                Ok(())
            })?;
        }
        for end in polylines.ends() {
            end(&mut hits);
            flush(&mut hits)?;
        }
        count(&hits).map(drop)
    }
}

impl Source<'_> {
    pub fn visit(&self, visitor: &mut Visitor<'_>) -> Result<()> {
        let Aggregation { transform, meaning, .. } = self.aggregation;
        let is_plain = self.part.mark == Mark::Point
            && *transform == DAffine2::IDENTITY
            && !meaning.plane.is_mercator;
        let window = meaning
            .plane
            .axes
            .map(|axis| axis.range())
            .map(|[from, to]| [from.min(to), from.max(to)]);
        let visitor: &mut Visitor<'_> =
            &mut |batches| crate::worker::go_on().and_then(|()| visitor(batches));
        self.part.rows.visit(if is_plain { window } else { EVERYWHERE }, visitor)
    }

    /// At most a [`BATCH`] of rows.
    #[inline]
    pub fn load<'s>(
        &self,
        batch: &'s dyn Batch,
        rows: Range<usize>,
        [own, projected]: &'s mut [Block; 2],
    ) -> RowSlice<'s> {
        let (Aggregation { transform, meaning, gaps, .. }, mark) =
            (self.aggregation, self.part.mark);
        let rows = batch.slice(mark, rows, own);
        // What is not finite leaves NaN, and a sum of zeros is quick to find.
        let sums =
            |sums: [f64; 8], more: &[f64; 8]| std::array::from_fn(|at| sums[at] + more[at] * 0.0);
        let (most, rest) = rows.vertices.as_flattened().as_chunks();
        if let Some(gaps) = gaps
            && !most.iter().fold([0.0; 8], sums).iter().chain(rest).all(|sum| sum.is_finite())
        {
            let missing = rows.vertices.chunks(mark.vertices()).filter(|row| !is_whole(row));
            gaps.fetch_add(missing.count() as u64, Ordering::Relaxed);
        }
        if !meaning.plane.is_mercator {
            return rows;
        }
        let project = |&vertex: &[f64; 2]| {
            let DVec2 { x, y } = transform.transform_point2(vertex.into());
            if is_whole(&[vertex]) { [x, northing(y)] } else { vertex }
        };
        projected.vertices.clear();
        projected.vertices.extend(rows.vertices.iter().map(project));
        RowSlice { vertices: &projected.vertices, ..rows }
    }

    /// Gives each row its word: its value, or its channel.
    #[inline(always)]
    pub fn words(&self, values: &[f64], categories: &[u64], words: &mut [u64; BATCH]) {
        let own = &self.aggregation.meaning.words;
        match (self.channels, categories) {
            _ if own.reduce != Reduce::Count => own.of(values, words),
            ([], _) => {}
            ([only, ..], []) => words.fill((*only).into()),
            (channels, labels) => {
                for (word, &label) in words.iter_mut().zip(labels) {
                    *word = channels.get(label as usize).map_or(0, |&channel| channel.into());
                }
            }
        }
    }

    /// Numbers the pixels that hold some points, row by row from the top, or gives −1 for none.
    #[inline(always)]
    pub fn number_points(&self, points: &[[f64; 2]], numbers: &mut [f64]) {
        let (transform, [across, up]) = (self.transform, self.aggregation.meaning.plane.axes);
        let (width, top) = (f64::from(across.bins), f64::from(up.bins - 1));
        if across.is_crowded || up.is_crowded {
            for (&point, number) in points.iter().zip(numbers) {
                let DVec2 { x, y } = self.pixel(point);
                let is_seen = (0.0..width).contains(&x) && (0.0..=top).contains(&y);
                *number = if is_seen && is_whole(&[point]) { y * width + x } else { -1.0 };
            }
            return;
        }
        let ([left, rightward], [bottom, upward]) = (across.numbering(), up.numbering());
        let (origin, stride) = ((top - bottom) * width + left, -upward * width);
        // This has no branch, so that it can become vector code. No range holds what is not finite.
        for (&point, number) in points.iter().zip(numbers) {
            let DVec2 { x, y } = transform.transform_point2(point.into());
            let found = origin + rightward * across.rank(x) + stride * up.rank(y);
            *number = if across.holds(x) & up.holds(y) { found } else { -1.0 };
        }
    }

    /// Whether its points can be [numbered](Self::number_columns) as they come.
    pub fn takes_columns(&self) -> bool {
        let Aggregation { transform, meaning: Meaning { plane, .. }, .. } = self.aggregation;
        *transform == DAffine2::IDENTITY
            && !plane.is_mercator
            && plane.axes.iter().all(|axis| axis.is_plain())
    }

    /// As [`number_points`](Self::number_points), in fewer steps.
    #[inline(always)]
    pub fn number_columns(&self, [x, y]: [&[f64]; 2], numbers: &mut [f64]) {
        let [across, up] = self.aggregation.meaning.plane.axes.map(Axis::as_plain);
        let (width, top) = (f64::from(across.bins), f64::from(up.bins - 1));
        for ((&x, &y), number) in x.iter().zip(y).zip(numbers) {
            let found = across.rank(x) + width * (top - up.rank(y));
            *number = if across.holds(x) & up.holds(y) { found } else { -1.0 };
        }
    }

    /// The pixels of vertices, or for a triangle their very places.
    #[inline(always)]
    fn place(&self, vertices: &[[f64; 2]], places: &mut Vec<DVec2>) {
        let [across, up] = &self.aggregation.meaning.plane.axes;
        let exact = |&vertex: &[f64; 2]| {
            let value = self.transform.transform_point2(vertex.into());
            DVec2::new(across.place(value.x), f64::from(up.bins) - up.place(value.y))
        };
        places.clear();
        match self.part.mark {
            Mark::Triangle => places.extend(vertices.iter().map(exact)),
            _ if !self.takes_columns() => {
                places.extend(vertices.iter().map(|&vertex| self.pixel(vertex)))
            }
            _ => {
                let (across, up, mut are_inside) = (across.as_plain(), up.as_plain(), true);
                places.resize(vertices.len(), DVec2::ZERO);
                // Most are in range, and for those this is vector code.
                for (place, &[x, y]) in places.iter_mut().zip(vertices) {
                    *place = DVec2::new(across.rank(x), f64::from(up.bins - 1) - up.rank(y));
                    are_inside &= across.holds(x) & up.holds(y);
                }
                let all = places.iter_mut().zip(vertices).take_while(|_| !are_inside);
                all.filter(|&(_, &[x, y])| !(across.holds(x) & up.holds(y)))
                    .for_each(|(place, &it)| *place = self.pixel(it));
            }
        }
    }

    /// The pixel, with the top row first, that holds a vertex. It may lie far off the canvas.
    #[inline(always)]
    fn pixel(&self, vertex: [f64; 2]) -> DVec2 {
        let value = self.transform.transform_point2(vertex.into());
        let [across, up] = &self.aggregation.meaning.plane.axes;
        DVec2::new(across.bin(value.x), f64::from(up.bins - 1) - up.bin(value.y))
    }
}
