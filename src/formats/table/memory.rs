//! Arrow's batches in memory as a table. What is plain numbers already is counted where it lies.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, Float64Array, RecordBatch, UInt64Array};
use arrow_schema::{DataType, Schema};
use rayon::prelude::*;

use super::survey::{Dictionary, Fresh, utf8};
use super::typed::{self, BLOCK_ROWS, Field, Surveyed};
use super::{arrow, labels};
use crate::error::Result;
use crate::formats::Loaded;
use crate::formats::csv::choice::Choice;
use crate::formats::csv_options::CsvOptions;
use crate::formats::source::Source;
use crate::scene::data::rows::{
    Batch, Block, CATEGORY, Extent, Mark, Part, Rows, SERIES, UNLABELLED, Visitor, Window,
};
use crate::scene::data::{Column, Columns, Data, MOST_COLORED, Unit};

pub(crate) fn load(
    source: &Source<'_>,
    schema: &Schema,
    batches: &[RecordBatch],
    is_alone: bool,
    options: &CsvOptions,
) -> Result<Loaded<Data>> {
    let fields = arrow::fields(schema);
    typed::for_each_choice(source, &fields, options, "table", |options, choice| {
        // Tables match their series by name.
        let series = is_alone.then(|| kept_series(batches, choice)).flatten();
        survey(batches, &fields, choice, [kept_categories(batches, choice), series], options)
    })
}

/// The columns that are drawn of some rows, each with no nulls and of a type that a [`Column`] takes.
#[derive(Debug)]
struct Chunk {
    /// The coordinates, and then any value.
    numbers: Vec<ArrayRef>,
    labels: [Option<ArrayRef>; 2],
    is_whole: bool,
}

#[derive(Debug)]
struct Chunks {
    mark: Mark,
    all: Vec<Chunk>,
    categories: usize,
}

/// A column of labels is `kept` as it is, with those names, or else numbered anew.
fn survey(
    batches: &[RecordBatch],
    fields: &[Field],
    choice: &Choice,
    mut kept: [Option<Vec<String>>; 2],
    options: &CsvOptions,
) -> Result<Surveyed> {
    let is_kept = kept.each_ref().map(Option::is_some);
    let is_copied = |batch: &RecordBatch| {
        choice.numbers().any(|field| column(batch.column(field)).is_none())
            || (0..2).any(|label| choice.labels[label].is_some() && !is_kept[label])
    };
    // What is copied is shared among the threads.
    let (mut slices, mut first) = (Vec::new(), 0);
    for batch in batches {
        let step = if is_copied(batch) { BLOCK_ROWS } else { usize::MAX };
        for start in (0..batch.num_rows()).step_by(step) {
            slices.push((
                first + start as u64,
                batch.slice(start, step.min(batch.num_rows() - start)),
            ));
        }
        first += batch.num_rows() as u64;
    }
    let take = |(first, batch): &(u64, RecordBatch)| {
        let number = |field: usize| match batch.column(field) {
            own if column(own).is_some() => Ok((own.clone(), Unit::Number)),
            _ => typed::numbers(batch, field, &fields[field], *first, options).map(
                |(numbers, unit)| (Arc::new(Float64Array::from(numbers.into_owned())) as _, unit),
            ),
        };
        let (numbers, units): (Vec<_>, Vec<_>) =
            choice.numbers().map(number).collect::<Result<_>>()?;
        let (mut fresh, mut own) = (Fresh::default(), [None, None]);
        for (label, field) in choice.labels.into_iter().enumerate() {
            match field {
                Some(field) if is_kept[label] => own[label] = Some(codes(batch.column(field))),
                Some(field) => {
                    (fresh.block.labels[label], fresh.names[label]) =
                        labels::of(batch, field, &fields[field].holds)
                }
                None => {}
            }
        }
        Ok((Chunk { numbers, labels: own, is_whole: false }, fresh, units))
    };
    let taken: Vec<Result<_>> = slices.par_iter().map(take).collect();
    let (mut names, mut all, mut units) = (<[Dictionary; 2]>::default(), Vec::new(), Vec::new());
    for taken in taken {
        let (mut chunk, fresh, own_units) = taken?;
        let Block { labels, .. } = fresh.numbered(&mut names);
        for (own, labels) in chunk.labels.iter_mut().zip(labels).filter(|(_, it)| !it.is_empty()) {
            *own = Some(Arc::new(UInt64Array::from(labels)));
        }
        all.push(chunk);
        units.push(own_units);
    }
    let [categories, series] =
        [0, 1].map(|label| kept[label].take().unwrap_or_else(|| names[label].names(utf8)));
    let mut chunks = Chunks { mark: choice.kind.mark(), all, categories: categories.len() };
    let ranked = if categories.len() > MOST_COLORED { categories.len() } else { 0 };
    let (mut extent, mut rows, mut first_units) = (Extent::EMPTY, vec![0; categories.len()], None);
    let found: Vec<_> =
        chunks.all.par_iter().map(|chunk| chunks.columns(chunk).survey(ranked)).collect();
    for ((chunk, (own, counts)), units) in chunks.all.iter_mut().zip(found).zip(units) {
        (chunk.is_whole, extent) = (own.rows == chunk.numbers[0].len() as u64, extent.union(own));
        rows.iter_mut().zip(counts).for_each(|(rows, more)| *rows += more);
        first_units = first_units.or((own.rows > 0).then_some(units));
    }
    let (categories, series) = (categories.into_iter().zip(rows).collect(), series.into());
    let part = Part { categories, series, ..Part::new(chunks.mark, Arc::new(chunks), extent) };
    Ok(Surveyed { part, gaps: first - extent.rows, units: first_units })
}

/// The names of a dictionary's codes, if those can serve as they are: each is in use, and has a name of its own.
fn kept_categories(batches: &[RecordBatch], choice: &Choice) -> Option<Vec<String>> {
    let (field, mut known, mut unseen) = (choice.labels[CATEGORY]?, None, Vec::new());
    for batch in batches {
        let (array, mut names) =
            (batch.column(field).as_any_dictionary_opt()?, Dictionary::default());
        let own = arrow::labels(array.values(), &mut names)?;
        (array.null_count() == 0 && own.into_iter().eq(0..array.values().len() as u64))
            .then_some(())?;
        let names = names.names(utf8);
        if known.is_none() {
            unseen = vec![true; names.len()];
        }
        (*known.get_or_insert_with(|| names.clone()) == names).then_some(())?;
        for start in (0..array.len()).step_by(BLOCK_ROWS) {
            if unseen.contains(&true) {
                let some = array.keys().slice(start, BLOCK_ROWS.min(array.len() - start));
                arrow::numbers(&some)
                    .iter()
                    .try_for_each(|&code| unseen.get_mut(code as usize).map(|it| *it = false))?;
            }
        }
    }
    known.filter(|_| !unseen.contains(&true))
}

/// Integers stand for themselves, and need no names, unless one of them is that which means none.
fn kept_series(batches: &[RecordBatch], choice: &Choice) -> Option<Vec<String>> {
    let field = choice.labels[SERIES]?;
    let serves = |batch: &RecordBatch| {
        let array = batch.column(field);
        array.data_type().is_integer() && column(array).is_some_and(|it| !it.has_label(UNLABELLED))
    };
    batches.iter().all(serves).then(Vec::new)
}

fn codes(array: &ArrayRef) -> ArrayRef {
    array.as_any_dictionary_opt().map_or(array.clone(), |it| it.keys().slice(0, it.len()))
}

/// If it is plain numbers, with none missing.
fn column(array: &ArrayRef) -> Option<Column<'_>> {
    macro_rules! plain {
        ($($name:ident $type:ty),+) => {
            match array.data_type() {
                _ if array.null_count() > 0 => None,
                $(DataType::$name => Some(array.as_primitive::<$type>().values()[..].into()),)+
                _ => None,
            }
        };
    }
    plain!(
        Float32 Float32Type, Float64 Float64Type, Int8 Int8Type, Int16 Int16Type, Int32 Int32Type,
        Int64 Int64Type, UInt8 UInt8Type, UInt16 UInt16Type, UInt32 UInt32Type, UInt64 UInt64Type
    )
}

impl Chunks {
    fn columns<'a>(&self, chunk: &'a Chunk) -> Columns<'a> {
        let numbers = chunk.numbers.iter().filter_map(column).collect();
        let labels = chunk.labels.each_ref().map(|it| column(it.as_ref()?));
        Columns::of_parts(self.mark, numbers, labels, self.categories, chunk.is_whole)
    }
}

impl Rows for Chunks {
    fn visit(&self, _: Window, visitor: &mut Visitor<'_>) -> Result<()> {
        let all = Vec::from_iter(self.all.iter().map(|chunk| self.columns(chunk)));
        visitor(&Vec::from_iter(all.iter().map(|columns| columns as &dyn Batch)))
    }
}
