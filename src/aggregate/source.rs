//! Finding the pixels that rows hit.

use std::ops::Range;
use std::sync::atomic::Ordering;

use foldhash::HashMap;
use glam::{DAffine2, DVec2};

use super::Aggregation;
use super::axis::northing;
use crate::error::Result;
use crate::plan::Hits;
use crate::scene::data::Reduce;
use crate::scene::data::rows::{
    Batch, Block, CATEGORY, EVERYWHERE, Mark, Part, RowSlice, SERIES, UNLABELLED, Visitor, is_whole,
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
        let (mut hits, mut polylines) = (Hits::NONE, Polylines::default());
        let (mut scratch, mut words, mut pixels) = (Default::default(), [0; BATCH], Vec::new());
        let mut flush = |hits: &mut Hits| -> Result<()> {
            if hits.len() >= length {
                length = count(hits)?;
                hits.clear();
            }
            Ok(())
        };
        for source in self.sources() {
            let (mark, series) = (source.part.mark, polylines.numbers(source.part));
            let column = source.part.column.as_ref().map_or(0, |column| column.0);
            source.visit(&mut |batches| {
                for &batch in batches {
                    for start in (0..batch.len(mark)).step_by(BATCH) {
                        let rows = source.load(
                            batch,
                            start..batch.len(mark).min(start + BATCH),
                            &mut scratch,
                        );
                        source.words(rows, &mut words);
                        source.place(rows.vertices, &mut pixels);
                        for (index, row) in rows.vertices.chunks_exact(mark.vertices()).enumerate()
                        {
                            let (own, word) = (&pixels[index * row.len()..], words[index]);
                            match mark {
                                Mark::Joint => {
                                    let label =
                                        rows.labels[SERIES].get(index).copied().unwrap_or(0);
                                    let label =
                                        series.get(label as usize).copied().unwrap_or(label);
                                    let joint = is_whole(row).then_some((row[0], own[0], word));
                                    if label != UNLABELLED {
                                        polylines.add((column, label), joint, &mut hits);
                                    }
                                }
                                _ if !is_whole(row) => {}
                                Mark::Point => hits.line([own[0]; 2], false, word),
                                Mark::Segment => hits.line([own[0], own[1]], false, word),
                                Mark::Triangle => hits.triangle([own[0], own[1], own[2]], word),
                            }
                            flush(&mut hits)?;
                        }
                    }
                }
                Ok(())
            })?;
        }
        for polyline in polylines.others.into_values().chain(polylines.current.1) {
            polyline.end(&mut hits);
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
    pub fn words(&self, rows: RowSlice<'_>, words: &mut [u64; BATCH]) {
        let own = &self.aggregation.meaning.words;
        match (self.channels, rows.labels[CATEGORY]) {
            _ if own.reduce != Reduce::Count => own.of(rows.values, words),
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

    /// The pixels of vertices, or for a triangle their very places.
    fn place(&self, vertices: &[[f64; 2]], places: &mut Vec<DVec2>) {
        let [across, up] = &self.aggregation.meaning.plane.axes;
        let exact = |&vertex: &[f64; 2]| {
            let value = self.transform.transform_point2(vertex.into());
            DVec2::new(across.place(value.x), f64::from(up.bins) - up.place(value.y))
        };
        places.clear();
        match self.part.mark {
            Mark::Triangle => places.extend(vertices.iter().map(exact)),
            _ => places.extend(vertices.iter().map(|&vertex| self.pixel(vertex))),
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

/// The place of a column of y, and the number of a series.
type Series = (usize, u64);

/// The polylines that have begun. Each goes on from part to part.
#[derive(Default)]
struct Polylines<'a> {
    /// That of the last row, since the next is most often of the same series.
    current: (Series, Option<Polyline>),
    others: HashMap<Series, Polyline>,
    numbers: HashMap<&'a str, u64>,
}

impl<'a> Polylines<'a> {
    /// For each of a part's series, a number that it has in all parts.
    fn numbers(&mut self, part: &'a Part<'a>) -> Vec<u64> {
        let number = |name: &'a String| {
            let next = self.numbers.len() as u64;
            *self.numbers.entry(name).or_insert(next)
        };
        part.series.iter().map(number).collect()
    }

    /// Takes a row's vertex, pixel and word, or else a gap.
    #[inline(always)]
    fn add(&mut self, series: Series, joint: Option<([f64; 2], DVec2, u64)>, hits: &mut Hits) {
        if series != self.current.0 {
            let next = (series, self.others.remove(&series));
            let (last, polyline) = std::mem::replace(&mut self.current, next);
            self.others.extend(polyline.map(|polyline| (last, polyline)));
        }
        let Some((vertex, pixel, word)) = joint else {
            return self.current.1.take().into_iter().for_each(|polyline| polyline.end(hits));
        };
        let own = self.current.1.get_or_insert(Polyline {
            ends: [vertex; 2],
            pixel,
            word,
            has_moved: false,
        });
        if pixel != own.pixel {
            hits.line([own.pixel, pixel], true, own.word);
            own.has_moved = true;
        }
        (own.ends[1], own.pixel, own.word) = (vertex, pixel, word);
    }
}

/// Each line leaves out its last pixel, which the next one starts on.
struct Polyline {
    /// The first and the latest vertex since the last gap.
    ends: [[f64; 2]; 2],
    pixel: DVec2,
    word: u64,
    has_moved: bool,
}

impl Polyline {
    fn end(self, hits: &mut Hits) {
        let is_closed = self.has_moved && self.ends[0] == self.ends[1];
        if !is_closed {
            hits.line([self.pixel; 2], false, self.word);
        }
    }
}
