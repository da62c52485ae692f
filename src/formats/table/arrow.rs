//! Arrow's arrays as numbers and labels, and its IPC files and streams.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufReader, Read, Seek};

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, RecordBatch, RecordBatchReader};
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_schema::{DataType, Schema, TimeUnit};

use super::npy::seconds;
use super::survey::Dictionary;
use super::typed::{self, BLOCK_ROWS, Cells, Emit, Field, Holds, Typed};
use crate::error::{Error, Result};
use crate::formats::Loaded;
use crate::formats::format::ReadOptions;
use crate::formats::source::{Source, unreadable};
use crate::scene::data::rows::UNLABELLED;
use crate::scene::data::{Data, Unit};
use crate::unwind;

pub(super) fn read(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Data>> {
    typed::load(source, &options.table, "Arrow", |file, _| {
        Ok(Ipc(fields(&batches(file, None)?.schema())))
    })
}

#[derive(Debug)]
struct Ipc(Vec<Field>);

impl Typed for Ipc {
    fn fields(&self) -> &[Field] {
        &self.0
    }

    fn stretches(&self) -> Vec<Option<u64>> {
        vec![None]
    }

    fn read(&self, file: &File, _: usize, fields: &[usize], emit: &mut Emit<'_>) -> Result<()> {
        emit_all(batches(file, Some(fields.into()))?, emit)
    }
}

fn batches(mut file: &File, fields: Option<Vec<usize>>) -> Result<Box<dyn RecordBatchReader + '_>> {
    let mut start = [0; super::ARROW_FILE.len()];
    file.read_exact(&mut start).and_then(|()| file.rewind()).map_err(unreadable)?;
    let file = BufReader::new(file);
    guarded(|| match start == super::ARROW_FILE {
        true => FileReader::try_new(file, fields).map(|it| Box::new(it) as _),
        false => StreamReader::try_new(file, fields).map(|it| Box::new(it) as _),
    })
}

/// The readers assert some of what they expect of a file.
pub(super) fn guarded<T, E: std::fmt::Display>(read: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let outcome =
        unwind::catch(|_| true, read).ok_or_else(|| Error::input("the file is damaged"))?;
    outcome.map_err(|error| {
        Error::input(format!("the file is damaged, or cannot be read: {:.200}", error.to_string()))
    })
}

pub(super) fn emit_all(mut batches: impl RecordBatchReader, emit: &mut Emit<'_>) -> Result<()> {
    while let Some(batch) = guarded(|| batches.next().transpose())? {
        for start in (0..batch.num_rows()).step_by(BLOCK_ROWS) {
            emit(&batch.slice(start, BLOCK_ROWS.min(batch.num_rows() - start)))?;
        }
    }
    Ok(())
}

pub(super) fn fields(schema: &Schema) -> Vec<Field> {
    let holds = |field: &arrow_schema::Field| match field.extension_type_name() {
        // They are stored as counts of months, weeks or the like.
        Some("pandas.period") => Holds::Other("pandas periods and not timestamps".into()),
        _ => holds(field.data_type()),
    };
    schema.fields().iter().map(|it| Field { name: it.name().clone(), holds: holds(it) }).collect()
}

fn holds(kind: &DataType) -> Holds {
    match kind {
        DataType::Dictionary(_, values) => holds(values),
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => Holds::Text,
        DataType::Date32 | DataType::Date64 | DataType::Timestamp(..) => Holds::Numbers(Unit::Date),
        DataType::Time32(_) | DataType::Time64(_) => Holds::Numbers(Unit::Clock),
        DataType::Boolean => Holds::Booleans,
        DataType::Duration(_) | DataType::Null => Holds::Numbers(Unit::Number),
        _ if kind.is_numeric() => Holds::Numbers(Unit::Number),
        _ => Holds::Other(kind.to_string()),
    }
}

impl Cells for RecordBatch {
    fn numbers(&self, place: usize) -> Cow<'_, [f64]> {
        numbers(self.column(place))
    }

    fn labels(&self, place: usize, names: &mut Dictionary) -> Option<Vec<u64>> {
        labels(self.column(place), names)
    }

    fn digits(&self, place: usize) -> Option<Vec<String>> {
        fn of<T: ArrowPrimitiveType<Native: ToString>>(array: &dyn Array) -> Option<Vec<String>> {
            let all = array.as_primitive_opt::<T>()?.iter();
            Some(all.map(|it| it.map(|it| it.to_string()).unwrap_or_default()).collect())
        }
        of::<Int64Type>(self.column(place)).or_else(|| of::<UInt64Type>(self.column(place)))
    }
}

/// Times are in seconds.
pub(super) fn numbers(array: &dyn Array) -> Cow<'_, [f64]> {
    macro_rules! each {
        ($type:ty, $convert:expr) => {
            array.as_primitive::<$type>().values().iter().copied().map($convert).collect()
        };
    }
    let ticks = |unit: &TimeUnit| match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    // A quotient is rounded once, as a decimal in text is.
    let scaled = |whole: f64, scale: i8| match scale {
        0.. => whole / 10f64.powi(scale.into()),
        _ => whole * 10f64.powi(-i32::from(scale)),
    };
    let mut all: Cow<'_, [f64]> = match array.data_type() {
        DataType::Float64 => array.as_primitive::<Float64Type>().values()[..].into(),
        DataType::Float32 => each!(Float32Type, f64::from),
        DataType::Float16 => each!(Float16Type, f64::from),
        DataType::Int8 => each!(Int8Type, f64::from),
        DataType::Int16 => each!(Int16Type, f64::from),
        DataType::Int32 => each!(Int32Type, f64::from),
        DataType::Int64 => each!(Int64Type, |it| it as f64),
        DataType::UInt8 => each!(UInt8Type, f64::from),
        DataType::UInt16 => each!(UInt16Type, f64::from),
        DataType::UInt32 => each!(UInt32Type, f64::from),
        DataType::UInt64 => each!(UInt64Type, |it| it as f64),
        DataType::Boolean => array.as_boolean().values().iter().map(f64::from).collect(),
        &DataType::Decimal32(_, scale) => each!(Decimal32Type, |it| scaled(it.into(), scale)),
        &DataType::Decimal64(_, scale) => each!(Decimal64Type, |it| scaled(it as f64, scale)),
        &DataType::Decimal128(_, scale) => each!(Decimal128Type, |it| scaled(it as f64, scale)),
        &DataType::Decimal256(_, scale) => each!(Decimal256Type, |it| {
            let (low, high) = it.to_parts();
            scaled(
                it.to_i128().map_or(high as f64 * 2f64.powi(128) + low as f64, |it| it as f64),
                scale,
            )
        }),
        DataType::Date32 => each!(Date32Type, |days| f64::from(days) * 86_400.0),
        DataType::Date64 => each!(Date64Type, |it| seconds(it, 1000)),
        DataType::Time32(unit) => array.to_data().buffer::<i32>(0)[..array.len()]
            .iter()
            .map(|&it| seconds(it.into(), ticks(unit)))
            .collect(),
        DataType::Timestamp(unit, _) | DataType::Time64(unit) | DataType::Duration(unit) => {
            array.to_data().buffer::<i64>(0)[..array.len()]
                .iter()
                .map(|&it| seconds(it, ticks(unit)))
                .collect()
        }
        DataType::Dictionary(..) => {
            looked_up(array, &numbers(array.as_any_dictionary().values()), f64::NAN).into()
        }
        _ => vec![f64::NAN; array.len()].into(),
    };
    if array.null_count() > 0 {
        blank_nulls(array, all.to_mut(), f64::NAN);
    }
    all
}

pub(super) fn labels(array: &dyn Array, names: &mut Dictionary) -> Option<Vec<u64>> {
    let label = |text: Option<&str>| names.number(text.unwrap_or_default().as_bytes());
    Some(match array.data_type() {
        DataType::Utf8 => array.as_string::<i32>().iter().map(label).collect(),
        DataType::LargeUtf8 => array.as_string::<i64>().iter().map(label).collect(),
        DataType::Utf8View => array.as_string_view().iter().map(label).collect(),
        DataType::Dictionary(..) => {
            // Only the names that rows have are wanted, so each is numbered when it is first met.
            let mut all = Dictionary::default();
            let own = labels(array.as_any_dictionary().values(), &mut all)?;
            let (mut labels, texts) =
                (looked_up(array, &own, UNLABELLED), all.names(super::survey::utf8));
            blank_nulls(array, &mut labels, UNLABELLED);
            let mut numbers = vec![None; texts.len()];
            for label in labels.iter_mut().filter(|label| **label != UNLABELLED) {
                *label = *numbers[*label as usize]
                    .get_or_insert_with(|| names.number(texts[*label as usize].as_bytes()));
            }
            labels
        }
        _ => return None,
    })
}

/// The `values` of a dictionary's keys. A null's key may be anything.
fn looked_up<T: Copy>(array: &dyn Array, values: &[T], missing: T) -> Vec<T> {
    match values {
        [] => vec![missing; array.len()],
        _ => {
            array.as_any_dictionary().normalized_keys().into_iter().map(|key| values[key]).collect()
        }
    }
}

fn blank_nulls<T: Copy>(array: &dyn Array, all: &mut [T], missing: T) {
    let validity = array.nulls().into_iter().flatten();
    all.iter_mut()
        .zip(validity)
        .filter(|(_, is_valid)| !is_valid)
        .for_each(|(own, _)| *own = missing);
}
