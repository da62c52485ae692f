//! A table in the caller's memory.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use rayon::prelude::*;

use super::rows::{
    Batch, Block, CATEGORY, ColumnScratch, ColumnSlice, Extent, Mark, Part, RowSlice, Rows,
    UNLABELLED, Visitor, Window, is_whole,
};
use super::{Aspect, Binning, Reduce};
use crate::error::{Error, Result};

/// So many rows are surveyed at a time, which stay in a core's cache.
const SURVEYED_ROWS: usize = 4096;

/// A slice of `f32`, `f64` or any integers up to 64 bits, which converts to this.
#[derive(Clone, Copy, Debug)]
pub struct Column<'a>(Numbers<'a>);

macro_rules! numbers {
    ($($variant:ident $type:ty, $label:expr;)+) => {
        #[derive(Clone, Copy, Debug)]
        enum Numbers<'a> {
            $($variant(&'a [$type]),)+
        }

        $(impl<'a> From<&'a [$type]> for Column<'a> {
            fn from(numbers: &'a [$type]) -> Self {
                Self(Numbers::$variant(numbers))
            }
        }

        impl<'a> From<&'a Vec<$type>> for Column<'a> {
            fn from(numbers: &'a Vec<$type>) -> Self {
                numbers.as_slice().into()
            }
        })+

        impl Column<'_> {
            fn len(self) -> usize {
                match self.0 {
                    $(Numbers::$variant(all) => all.len(),)+
                }
            }

            #[inline(always)]
            fn copy<'p>(self, rows: Range<usize>, places: impl Iterator<Item = &'p mut f64>) {
                match self.0 {
                    $(Numbers::$variant(all) => {
                        places.zip(&all[rows]).for_each(|(place, &number)| *place = number as f64)
                    })+
                }
            }

            /// Only those of another type are copied.
            #[inline(always)]
            fn floats<'s>(&'s self, rows: Range<usize>, scratch: &'s mut Vec<f64>) -> &'s [f64] {
                if let Numbers::F64(all) = self.0 {
                    return &all[rows];
                }
                scratch.resize(rows.len(), 0.0);
                self.copy(rows, scratch.iter_mut());
                scratch
            }

            #[cfg(feature = "tables")]
            pub(crate) fn has_label(self, label: u64) -> bool {
                match self.0 {
                    $(Numbers::$variant(all) => all.iter().copied().map($label).fold(false, |any, own| any | (own == label)),)+
                }
            }

            #[inline(always)]
            fn label(self, rows: Range<usize>, labels: &mut Vec<u64>) {
                labels.resize(rows.len(), 0);
                match self.0 {
                    $(Numbers::$variant(all) => labels.iter_mut().zip(all[rows].iter().copied().map($label)).for_each(|(own, label)| *own = label),)+
                }
            }
        }
    };
}

numbers! {
    F32 f32, |number| float_label(number.into());
    F64 f64, float_label;
    I8 i8, |number| number as u64;
    I16 i16, |number| number as u64;
    I32 i32, |number| number as u64;
    I64 i64, |number| number as u64;
    U8 u8, u64::from;
    U16 u16, u64::from;
    U32 u32, u64::from;
    U64 u64, |number| number;
}

fn float_label(number: f64) -> u64 {
    match number as i64 {
        whole if whole as f64 == number => whole as u64,
        _ if number.is_finite() => number.to_bits(),
        _ => UNLABELLED,
    }
}

/// Borrowed columns, for [`Renderer::aggregate`](crate::Renderer::aggregate). They are not copied.
///
/// A row with a number that is not finite is left out, and breaks a polyline.
#[derive(Clone, Debug)]
#[must_use]
pub struct Columns<'a> {
    mark: Mark,
    /// x and y, then x and y again for a segment.
    coordinates: Vec<Column<'a>>,
    value: Option<Column<'a>>,
    labels: [Option<Column<'a>>; 2],
    names: Vec<String>,
    /// How many there are, even if their names are held elsewhere.
    categories: usize,
    /// Whether a survey has found nothing missing.
    is_whole: bool,
    pub(crate) binning: Binning,
}

impl<'a> Columns<'a> {
    fn new(mark: Mark, coordinates: Vec<Column<'a>>) -> Self {
        let (value, labels, names, categories, is_whole, binning) = Default::default();
        Self { mark, coordinates, value, labels, names, categories, is_whole, binning }
    }

    /// The `numbers` are the coordinates, and then any value.
    #[cfg(feature = "tables")]
    pub(crate) fn of_parts(
        mark: Mark,
        mut numbers: Vec<Column<'a>>,
        labels: [Option<Column<'a>>; 2],
        categories: usize,
        is_whole: bool,
    ) -> Self {
        let value = numbers.split_off(2 * mark.vertices()).pop();
        Self { value, labels, categories, is_whole, ..Self::new(mark, numbers) }
    }

    /// A point for each row.
    pub fn points(x: impl Into<Column<'a>>, y: impl Into<Column<'a>>) -> Self {
        Self::new(Mark::Point, vec![x.into(), y.into()])
    }

    /// A line for each row, from the columns x0, y0, x1 and y1.
    pub fn segments(ends: [impl Into<Column<'a>>; 4]) -> Self {
        Self::new(Mark::Segment, ends.map(Into::into).into())
    }

    /// Each row is joined to the next.
    pub fn polyline(x: impl Into<Column<'a>>, y: impl Into<Column<'a>>) -> Self {
        Self::new(Mark::Joint, vec![x.into(), y.into()])
    }

    /// Has each pixel hold a reduction of this column.
    pub fn value(mut self, column: impl Into<Column<'a>>, reduce: Reduce) -> Self {
        (self.value, self.binning.reduce) = (Some(column.into()), Some(reduce));
        self
    }

    /// Counts each category apart. A row's code is the place of its category among the `names`, and
    /// one with any other code is left out.
    pub fn by(
        mut self,
        codes: impl Into<Column<'a>>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.labels[CATEGORY] = Some(codes.into());
        self.names = names.into_iter().map(Into::into).collect();
        self.categories = self.names.len();
        self
    }

    /// Joins each row of a polyline to the next that has the same number here. −1 is missing.
    pub fn series(mut self, numbers: impl Into<Column<'a>>) -> Self {
        self.labels[super::rows::SERIES] = Some(numbers.into());
        self
    }

    /// As [`Data::x_range`](crate::Data::x_range).
    pub fn x_range(mut self, range: [f64; 2]) -> Self {
        self.binning.ranges[0] = Some(range);
        self
    }

    /// As [`Data::y_range`](crate::Data::y_range).
    pub fn y_range(mut self, range: [f64; 2]) -> Self {
        self.binning.ranges[1] = Some(range);
        self
    }

    /// As [`Data::aspect`](crate::Data::aspect).
    pub fn aspect(mut self, aspect: Aspect) -> Self {
        self.binning.aspect = Some(aspect);
        self
    }

    pub(crate) fn has_value(&self) -> bool {
        self.value.is_some()
    }

    /// It goes through the rows beforehand only for what is not given: a range, the scale of a sum,
    /// or which of more than `most` categories are rare.
    pub(crate) fn part(&self, most: usize) -> Result<Part<'a>> {
        let (mark, rows) = (self.mark, self.coordinates[0].len());
        let all = self.coordinates.iter().chain(&self.value).chain(self.labels.iter().flatten());
        if let Some(other) = all.map(|column| column.len()).find(|&length| length != rows) {
            return Err(Error::input(format!("one column has {rows} rows, and another {other}")));
        }
        let Binning { ranges, reduce, .. } = self.binning;
        let ranked = if self.names.len() > most { self.names.len() } else { 0 };
        let is_needed = ranges.contains(&None) || ranked > 0 || reduce.is_some_and(Reduce::adds);
        let (extent, counts) =
            if is_needed { self.survey(ranked) } else { (Extent::EMPTY, Vec::new()) };
        let counts = counts.into_iter().chain(std::iter::repeat(0));
        let categories = self.names.iter().cloned().zip(counts).collect();
        let own = Self { is_whole: extent.rows == rows as u64, ..self.clone() };
        Ok(Part { categories, ..Part::new(mark, Arc::new(own), extent) })
    }

    /// Its extent, and how many rows each of the first `ranked` categories has.
    pub(crate) fn survey(&self, ranked: usize) -> (Extent, Vec<u64>) {
        let (mark, rows) = (self.mark, self.coordinates[0].len());
        let starts = (0..rows).into_par_iter().step_by(SURVEYED_ROWS);
        let nothing = || (Extent::EMPTY, vec![0; ranked], <(Block, ColumnScratch)>::default());
        let level = Level::new();
        let (extent, counts, _) =
            (starts.fold(nothing, |(extent, mut counts, mut scratch), start| {
                let own = start..rows.min(start + SURVEYED_ROWS);
                if let Some(own) =
                    dispatch!(level, simd => self.extent(simd, own.clone(), &mut scratch.1))
                        .filter(|_| ranked == 0)
                {
                    return (extent.union(own), counts, scratch);
                }
                let own = self.slice(mark, own, &mut scratch.0);
                let labelled = own.vertices.chunks(mark.vertices()).zip(own.labels[CATEGORY]);
                for (_, &label) in
                    labelled.take_while(|_| ranked > 0).filter(|(row, _)| is_whole(row))
                {
                    counts[label as usize] += 1;
                }
                (extent.union(Extent::of(mark, own)), counts, scratch)
            }))
            .reduce(nothing, |(one, mut counts, scratch), (other, more, _)| {
                counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
                (one.union(other), counts, scratch)
            });
        (extent, counts)
    }

    /// Of some rows, unless any of them lacks anything.
    #[inline(always)]
    fn extent<S: Simd>(
        &self,
        simd: S,
        rows: Range<usize>,
        ([floats, ..], labels): &mut ColumnScratch,
    ) -> Option<Extent> {
        let mut extent = Extent { rows: rows.len() as u64, ..Extent::EMPTY };
        for (place, column) in self.coordinates.iter().enumerate() {
            let ([low, high], axis) =
                (bounds(simd, column.floats(rows.clone(), floats))?, place % 2);
            (extent.min[axis], extent.max[axis]) =
                (extent.min[axis].min(low), extent.max[axis].max(high));
        }
        if let Some(column) = &self.value {
            extent.values = bounds(simd, column.floats(rows.clone(), floats))?;
        }
        for (column, end) in self.labels.iter().zip([self.categories as u64, UNLABELLED]) {
            let Some(column) = column else { continue };
            column.label(rows.clone(), labels);
            labels.iter().fold(true, |all, &label| all & (label < end)).then_some(())?;
        }
        Some(extent)
    }
}

impl Batch for Columns<'_> {
    fn len(&self, _: Mark) -> usize {
        self.coordinates[0].len()
    }

    fn slice<'a>(&'a self, mark: Mark, rows: Range<usize>, scratch: &'a mut Block) -> RowSlice<'a> {
        let Block { vertices, values, labels } = scratch;
        vertices.resize(rows.len() * mark.vertices(), [0.0; 2]);
        match self.coordinates[..] {
            // The usual cases are spelt out, so that they are compiled to vector code.
            [Column(Numbers::F64(x)), Column(Numbers::F64(y))] => {
                pair(x, y, rows.clone(), vertices)
            }
            [Column(Numbers::F32(x)), Column(Numbers::F32(y))] => {
                pair(x, y, rows.clone(), vertices)
            }
            ref all => all.iter().enumerate().for_each(|(place, column)| {
                let places = vertices.as_flattened_mut().chunks_exact_mut(all.len());
                column.copy(rows.clone(), places.map(|row| &mut row[place]));
            }),
        }
        values.resize(if self.value.is_some() { rows.len() } else { 0 }, 0.0);
        self.value.iter().for_each(|column| column.copy(rows.clone(), values.iter_mut()));
        for (labels, column) in labels.iter_mut().zip(self.labels) {
            match column {
                Some(column) => column.label(rows.clone(), labels),
                None => labels.clear(),
            }
        }
        let count = self.categories as u64;
        labels[CATEGORY]
            .iter_mut()
            .filter(|label| **label >= count)
            .for_each(|it| *it = UNLABELLED);
        scratch.blank_gaps(mark);
        scratch.all()
    }

    fn columns<'a>(
        &'a self,
        rows: Range<usize>,
        scratch: &'a mut ColumnScratch,
    ) -> Option<ColumnSlice<'a>> {
        dispatch!(Level::new(), simd => {
            if !self.is_whole {
                self.extent(simd, rows.clone(), scratch)?;
            }
            let ([x, y, values], categories) = scratch;
            let coordinates = [self.coordinates[0].floats(rows.clone(), x), self.coordinates[1].floats(rows.clone(), y)];
            let values = match &self.value {
                Some(column) => column.floats(rows.clone(), values),
                None => &[],
            };
            match self.labels[CATEGORY] {
                Some(column) => column.label(rows, categories),
                None => categories.clear(),
            }
            Some(ColumnSlice { coordinates, values, categories })
        })
    }
}

/// The least and the greatest, if all are finite.
#[inline(always)]
fn bounds<S: Simd>(simd: S, numbers: &[f64]) -> Option<[f64; 2]> {
    let (most, rest) = numbers.as_chunks();
    let mut last = [*numbers.first()?; 8];
    last[..rest.len()].copy_from_slice(rest);
    let last = f64x8::load_array(simd, last);
    // What is not finite leaves NaN among the zeros.
    let (mut low, mut high, mut zeros) = (last, last, last * 0.0);
    for own in most {
        let own = f64x8::load_array_ref(simd, own);
        (low, high, zeros) = (low.min(own), high.max(own), zeros + own * 0.0);
    }
    let [low, high] = [low.to_array(), high.to_array()];
    let ends = [low.into_iter().fold(low[0], f64::min), high.into_iter().fold(high[0], f64::max)];
    zeros.simd_eq(0.0).all_true().then_some(ends)
}

fn pair<T: Copy + Into<f64>>(x: &[T], y: &[T], rows: Range<usize>, vertices: &mut [[f64; 2]]) {
    for ((vertex, &x), &y) in vertices.iter_mut().zip(&x[rows.clone()]).zip(&y[rows]) {
        *vertex = [x.into(), y.into()];
    }
}

impl Rows for Columns<'_> {
    fn visit(&self, _: Window, visitor: &mut Visitor<'_>) -> Result<()> {
        visitor(&[self])
    }
}
