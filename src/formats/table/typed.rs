//! Tables whose columns have types: choosing the columns, and reading stretches of rows on all threads.

use std::borrow::Cow;
use std::fmt::Debug;
use std::fs::File;
use std::sync::Arc;

use rayon::prelude::*;

use super::labels;
use super::stored::Stored;
use super::survey::{Dictionary, Fresh, MOST_KEPT, Survey, utf8};
use crate::error::{Error, Result, plain_text};
use crate::formats::Loaded;
use crate::formats::csv::CellValue;
use crate::formats::csv::choice::{Choice, Columns, is_index, plain};
use crate::formats::csv_options::CsvOptions;
use crate::formats::source::Source;
use crate::scene::data::rows::{Batch, Block, Extent, Mark, Part, Rows, Visitor, Window};
use crate::scene::data::{Data, Unit};

/// The rows that a reader gives at a time.
pub(super) const BLOCK_ROWS: usize = 1 << 16;
/// Stretches are read side by side up to so many rows for each thread.
const THREAD_ROWS: u64 = 5 << 18;

#[derive(Debug)]
pub(super) struct Field {
    pub name: String,
    pub holds: Holds,
}

#[derive(Debug, PartialEq)]
pub(super) enum Holds {
    Numbers(Unit),
    Booleans,
    Text,
    /// What cannot be drawn, by the format's name for it.
    Other(String),
}

pub(super) type Emit<'a> = dyn FnMut(&dyn Cells) -> Result<()> + 'a;

/// An open file of some format.
pub(super) trait Typed: Debug + Send + Sync + 'static {
    fn fields(&self) -> &[Field];

    /// How many rows there are in each stretch that can be read by itself, where that is known.
    fn stretches(&self) -> Vec<Option<u64>>;

    /// The least and the greatest of a field in a stretch, if the file says.
    fn bounds(&self, _stretch: usize, _field: usize) -> Option<[f64; 2]> {
        None
    }

    /// Reads the `fields`, which are in ascending order, a block at a time.
    fn read(
        &self,
        file: &File,
        stretch: usize,
        fields: &[usize],
        emit: &mut Emit<'_>,
    ) -> Result<()>;
}

/// A block's columns, by their places among the fields that were read.
pub(super) trait Cells {
    /// What is missing is NaN.
    fn numbers(&self, place: usize) -> Cow<'_, [f64]>;

    /// Unless the field holds numbers.
    fn labels(&self, place: usize, names: &mut Dictionary) -> Option<Vec<u64>>;

    /// If the field holds integers of 64 bits, which f64 may round. What is missing is empty.
    fn digits(&self, place: usize) -> Option<Vec<String>>;
}

#[derive(Debug)]
struct Table {
    stored: Arc<Stored>,
    typed: Arc<dyn Typed>,
    name: String,
    options: CsvOptions,
    choice: Choice,
    /// The fields that are read, in ascending order.
    fields: Vec<usize>,
    /// Of each stretch, once it is known.
    extents: Vec<Extent>,
    labels: [Dictionary; 2],
}

/// `open` reads what the file says of itself.
pub(super) fn load<T: Typed>(
    source: &mut Source<'_>,
    options: &CsvOptions,
    format: &'static str,
    open: impl FnOnce(&File, u64) -> Result<T>,
) -> Result<Loaded<Data>> {
    let stored = Arc::new(Stored::new(source, &options.limits)?);
    let typed: Arc<dyn Typed> = Arc::new(stored.read(|file| open(file, stored.length()))?);
    for_each_choice(source, typed.fields(), options, format, |options, choice| {
        let (stored, typed, name) = (stored.clone(), typed.clone(), source.name.clone());
        let (extents, labels, options) = (Vec::new(), Default::default(), options.clone());
        let (choice, fields) = (choice.clone(), choice.fields());
        Table { stored, typed, name, options, choice, fields, extents, labels }.survey()
    })
}

/// What a first pass over the chosen columns found.
pub(super) struct Surveyed {
    pub part: Part<'static>,
    /// How many rows lack something.
    pub gaps: u64,
    /// What the text of each column of numbers stood for, if any row is whole.
    pub units: Option<Vec<Unit>>,
}

/// Chooses among the `fields`, once for each column that is drawn as y, and has them surveyed.
pub(super) fn for_each_choice(
    source: &Source<'_>,
    fields: &[Field],
    options: &CsvOptions,
    format: &'static str,
    survey: impl Fn(&CsvOptions, &Choice) -> Result<Surveyed>,
) -> Result<Loaded<Data>> {
    let mut names = Vec::from_iter(fields.iter().map(|field| field.name.clone()));
    if names.iter().all(String::is_empty) {
        names.clear();
    }
    let kinds = Vec::from_iter(fields.iter().map(|field| match field.holds {
        Holds::Numbers(Unit::Date) if is_index(&field.name) => CellValue::Date,
        Holds::Numbers(_) | Holds::Booleans if !is_index(&field.name) => CellValue::Value,
        _ => CellValue::Text,
    }));
    let columns =
        Columns { kinds: &kinds, is_filled: &|index| kinds[index].is_value(), names: &names };
    super::for_each_y(options, |options| {
        let mut choice = columns.choose(options)?;
        // pandas stores its index last, and dates there are meant for x.
        if let ([_, y], [.., last]) = (&choice.indices[..], fields)
            && y + 1 == kinds.len()
            && last.holds == Holds::Numbers(Unit::Date)
            && options.x.len() + options.y.len() == 0
            && plain(&last.name) != "y"
        {
            choice.indices.reverse();
        }
        for index in choice.fields() {
            if let Holds::Other(kind) = &fields[index].holds {
                return Err(Error::input(format!(
                    "{} holds {kind:.80}, which cannot be drawn",
                    columns.title(index)
                )));
            }
        }
        let mut warnings = Vec::from_iter(columns.doubt(&choice, options));
        let Surveyed { part, gaps, units } = survey(options, &choice)?;
        // It may be one of many files, of which some are empty.
        if part.extent.rows == 0 {
            warnings.push(columns.no_rows(&choice).to_string());
        } else if gaps > 0 && choice.warns_of_gaps() {
            let noun = if gaps == 1 { "row" } else { "rows" };
            warnings.push(format!("skipped {gaps} {noun} with a missing value"));
        }
        let numbers = Vec::from_iter(choice.numbers());
        let unit = |place: usize| match fields[numbers[place]].holds {
            Holds::Numbers(unit) => unit,
            _ => units.as_ref().map_or(Unit::Number, |units| units[place]),
        };
        let headings = columns.headings(&choice, unit).into();
        let data = Data { columns: columns.all(), headings, ..Data::new(choice.kind, [part]) };
        let warnings =
            warnings.iter().map(|words| plain_text(&format!("{}: {words}", source.name)));
        Ok(source.loaded(data, format, warnings.collect()))
    })
}

impl Table {
    fn survey(mut self) -> Result<Surveyed> {
        let (mark, stretches) = (self.choice.kind.mark(), self.typed.stretches());
        let unread = Vec::from_iter(
            stretches.iter().enumerate().map(|(stretch, &rows)| self.out_of_view(stretch, rows?)),
        );
        let mut survey = Survey::new(mark, &self.options, MOST_KEPT);
        let stated = stretches.iter().flatten().fold(0u64, |sum, &rows| sum.saturating_add(rows));
        survey.expect(if unread.iter().any(Option::is_some) {
            usize::MAX
        } else {
            (stated as usize).saturating_mul(mark.vertices())
        });
        let mut extents = Vec::from_iter(unread.iter().map(|it| it.unwrap_or(Extent::EMPTY)));
        let (mut gaps, mut units) = (0, None);
        self.pass(
            |stretch| unread[stretch].is_none(),
            |blocks| {
                for (stretch, fresh, extent, own_units) in blocks {
                    gaps += fresh.block.len(mark) as u64 - extent.rows;
                    extents[stretch] = extents[stretch].union(extent);
                    units = units.take().or((extent.rows > 0).then_some(own_units));
                    survey.add(fresh);
                }
                Ok(())
            },
        )?;
        let extent = extents.iter().copied().fold(Extent::EMPTY, Extent::union);
        self.extents = extents;
        let part = survey.finish(extent, |labels| Arc::new(Self { labels, ..self }));
        Ok(Surveyed { part, gaps, units })
    }

    /// The extent that the file states for a stretch, if that is outside the ranges to be drawn. Where
    /// there are values or labels, their scale or their list needs every row.
    fn out_of_view(&self, stretch: usize, rows: u64) -> Option<Extent> {
        let Choice { kind, ref indices, value, labels, .. } = self.choice;
        let window = self
            .options
            .window
            .filter(|_| kind.mark() == Mark::Point && value.or(labels[0]).is_none())?;
        let [x, y] =
            [self.typed.bounds(stretch, indices[0])?, self.typed.bounds(stretch, indices[1])?];
        let extent = Extent { rows, ..Extent::of_points(&[[x[0], y[0]], [x[1], y[1]]]) };
        (x.iter().chain(&y).all(|end| end.is_finite()) && !extent.meets(window)).then_some(extent)
    }

    /// Gives the blocks of the stretches that are wanted to `take`, in order.
    fn pass(
        &self,
        is_wanted: impl Fn(usize) -> bool,
        mut take: impl FnMut(Vec<Taken>) -> Result<()>,
    ) -> Result<()> {
        let stretches = self.typed.stretches();
        let wanted = Vec::from_iter((0..stretches.len()).filter(|&stretch| is_wanted(stretch)));
        let (mut rest, most) =
            (&wanted[..], THREAD_ROWS * rayon::current_num_threads().min(8) as u64);
        let add = |sum: &mut u64, rows: &Option<u64>| {
            Some(std::mem::replace(sum, sum.saturating_add(rows.unwrap_or(0))))
        };
        let firsts = Vec::from_iter(stretches.iter().scan(0, add));
        let read = |stretch: usize, emit: &mut dyn FnMut(Taken) -> Result<()>| {
            crate::worker::go_on()?;
            let mut first = firsts[stretch];
            self.stored.read(|file| {
                self.typed.read(file, stretch, &self.fields, &mut |cells| {
                    let taken = self.block(stretch, first, cells)?;
                    first += taken.1.block.len(self.choice.kind.mark()) as u64;
                    emit(taken)
                })
            })
        };
        while let Some(&first) = rest.first() {
            let mut rows = 0u64;
            let fits = |&&stretch: &&usize| {
                rows = rows.saturating_add(stretches[stretch].unwrap_or(u64::MAX));
                rows <= most
            };
            let wave =
                rest.split_off(..rest.iter().take_while(fits).count().max(1)).unwrap_or_default();
            if wave.len() == 1 {
                read(first, &mut |taken| take(vec![taken]))?;
            } else {
                let whole = |&stretch: &usize| {
                    let mut blocks = Vec::new();
                    read(stretch, &mut |taken| {
                        blocks.push(taken);
                        Ok(())
                    })?;
                    Ok(blocks)
                };
                let blocks: Vec<Result<_>> = wave.par_iter().with_max_len(1).map(whole).collect();
                take(
                    blocks.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect(),
                )?;
            }
            if let Some(progress) = &self.options.progress {
                let (length, left) = (self.stored.length(), rest.len() as u64);
                progress(length - length / wanted.len() as u64 * left, length);
            }
        }
        Ok(())
    }

    /// Its `first` row is so far into the table.
    fn block(&self, stretch: usize, first: u64, cells: &dyn Cells) -> Result<Taken> {
        let place = |field: usize| self.fields.partition_point(|&other| other < field);
        let (mut fresh, mark) = (Fresh::default(), self.choice.kind.mark());
        let own =
            |field| numbers(cells, place(field), &self.typed.fields()[field], first, &self.options);
        let (all, units): (Vec<_>, Vec<_>) =
            self.choice.numbers().map(own).collect::<Result<_>>()?;
        let Block { vertices, values, labels } = &mut fresh.block;
        let pairs = |at: usize| all[at].iter().zip(&*all[at + 1]).map(|(&x, &y)| [x, y]);
        match mark {
            Mark::Segment => vertices.extend(pairs(0).zip(pairs(2)).flat_map(<[_; 2]>::from)),
            _ => vertices.extend(pairs(0)),
        }
        values.extend_from_slice(all.get(2 * mark.vertices()).map_or(&[], |it| it));
        for ((field, labels), names) in
            self.choice.labels.into_iter().zip(labels).zip(&mut fresh.names)
        {
            let Some(field) = field else { continue };
            (*labels, *names) = labels::of(cells, place(field), &self.typed.fields()[field].holds);
        }
        fresh.block.blank_gaps(mark);
        let extent = Extent::of(mark, fresh.block.all());
        Ok((stretch, fresh, extent, units))
    }
}

/// The column at a `place` as numbers, and what they stood for if they were text. Its `first` row is so far into the table.
pub(super) fn numbers<'a>(
    cells: &'a dyn Cells,
    place: usize,
    Field { name, .. }: &Field,
    first: u64,
    options: &CsvOptions,
) -> Result<(Cow<'a, [f64]>, Unit)> {
    let mut names = Dictionary::default();
    let Some(labels) = cells.labels(place, &mut names) else {
        return Ok((cells.numbers(place), Unit::Number));
    };
    let parse = |text: String| crate::formats::csv::parse_text(&text, options).ok_or(text);
    let parsed = Vec::from_iter(names.names(utf8).into_iter().map(parse));
    let unit =
        parsed.iter().flatten().find(|(value, _)| !value.is_nan()).map_or(Unit::Number, |it| it.1);
    let number = |(row, label): (u64, u64)| match parsed.get(label as usize) {
        Some(Err(text)) => Err(Error::input(format!(
            "row {row}: `{text:.40}` in column `{name:.40}` is not a number or a date"
        ))),
        own => Ok(own.and_then(|it| it.as_ref().ok()).map_or(f64::NAN, |it| it.0)),
    };
    Ok((Cow::Owned((first + 1..).zip(labels).map(number).collect::<Result<_>>()?), unit))
}

/// A block, with its stretch, its extent, and what the text of each column of numbers stood for.
type Taken = (usize, Fresh, Extent, Vec<Unit>);

impl Rows for Table {
    fn visit(&self, window: Window, visitor: &mut Visitor<'_>) -> Result<()> {
        let mut labels = self.labels.clone();
        let is_whole = self.choice.kind.mark() != Mark::Point;
        let outcome = self.pass(
            |stretch| is_whole || self.extents[stretch].meets(window),
            |taken| {
                let blocks = Vec::from_iter(
                    taken.into_iter().map(|(_, fresh, ..)| fresh.numbered(&mut labels)),
                );
                blocks.visit(window, visitor)
            },
        );
        outcome.map_err(|error| error.in_file(&self.name))
    }
}
