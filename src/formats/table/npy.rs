//! NumPy's `.npy`: an array of rows and columns, or one of records.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use serde_json::Value;

use super::survey::Dictionary;
use super::typed::{self, BLOCK_ROWS, Cells, Emit, Field, Holds, Typed};
use crate::error::{Error, Result};
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::source::unreadable;
use crate::limits::{Limit, Limits};
use crate::picture::Array;
use crate::scene::data::Unit;

const MAGIC: &[u8] = b"\x93NUMPY";
/// An array with more columns is surely a grid, or has a column for each point.
const MOST_COLUMNS: u64 = 4096;
const BLOCK_BYTES: u64 = 1 << 21;

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &["npy"],
    has_signature: true,
    likeness: |head| Likeness::Certain.only_if(head.bytes.starts_with(MAGIC)),
    reader: Reader::Data(|source, options| {
        typed::load(source, &options.table, "NumPy array", |file, length| {
            Npy::open(file, length, &options.table.limits, false)
        })
    }),
};

#[derive(Debug, Default)]
struct Npy {
    fields: Vec<Field>,
    /// Each field's type, and where its first item is from `start`.
    items: Vec<(Item, u64)>,
    start: u64,
    rows: u64,
    /// From one row's item to the next's.
    stride: u64,
    is_by_column: bool,
}

/// A dtype, such as `<f8`.
#[derive(Clone, Copy, Debug)]
struct Item {
    kind: u8,
    bytes: usize,
    is_big_endian: bool,
    /// For times: so many of its ticks are so many seconds.
    ticks: [i64; 2],
    /// For dates whose ticks are whole months or years: the months in one. Else 0.
    months: i64,
}

impl Item {
    fn parse(code: &str) -> Option<(Self, Holds)> {
        let (code, time) =
            code.strip_suffix(']').and_then(|it| it.split_once('[')).unwrap_or((code, ""));
        let (kind, size) = (*code.as_bytes().get(1)?, code.get(2..)?.parse::<u32>().ok()? as usize);
        let units = [
            ("W", [1, 604_800]),
            ("D", [1, 86_400]),
            ("h", [1, 3600]),
            ("m", [1, 60]),
            ("s", [1, 1]),
            ("ms", [1000, 1]),
            ("us", [1_000_000, 1]),
            ("ns", [1_000_000_000, 1]),
        ];
        let ticks = units.into_iter().find(|(name, _)| *name == time).map(|(_, ticks)| ticks);
        let months = [("M", 1), ("Y", 12)].into_iter().find(|it| it.0 == time).map_or(0, |it| it.1);
        let holds = match (kind, size, ticks) {
            (b'f', 2 | 4 | 8, _) | (b'i' | b'u', 1 | 2 | 4 | 8, _) | (b'm', 8, Some(_)) => {
                Holds::Numbers(Unit::Number)
            }
            (b'b', 1, _) => Holds::Booleans,
            (b'M', 8, _) if ticks.is_some() || months > 0 => Holds::Numbers(Unit::Date),
            (b'U' | b'S', ..) => Holds::Text,
            _ => Holds::Other(format!("the dtype {code} {time}").trim_end().into()),
        };
        let bytes = if kind == b'U' { 4 * size } else { size };
        Some((
            Self {
                kind,
                bytes,
                is_big_endian: code.starts_with('>'),
                ticks: ticks.unwrap_or([1; 2]),
                months,
            },
            holds,
        ))
    }

    #[inline(always)]
    fn word<const BYTES: usize>(self, item: &[u8]) -> u64 {
        let mut word = [0; 8];
        word[..BYTES].copy_from_slice(&item[..BYTES]);
        if self.is_big_endian {
            u64::from_be_bytes(word) >> (64 - 8 * BYTES)
        } else {
            u64::from_le_bytes(word)
        }
    }

    fn numbers<'a, const BYTES: usize>(self, items: impl Iterator<Item = &'a [u8]>) -> Vec<f64> {
        let (words, spare) = (items.map(|item| self.word::<BYTES>(item)), 64 - 8 * BYTES);
        match self.kind {
            b'f' if BYTES == 8 => words.map(f64::from_bits).collect(),
            b'f' if BYTES == 2 => {
                words.map(|word| half::f16::from_bits(word as u16).into()).collect()
            }
            b'M' if self.months > 0 => words
                .map(|word| {
                    start_of_month((word as i64).saturating_mul(self.months)).unwrap_or(f64::NAN)
                })
                .collect(),
            b'f' => words.map(|word| f32::from_bits(word as u32).into()).collect(),
            b'i' => words.map(|word| ((word << spare) as i64 >> spare) as f64).collect(),
            b'M' | b'm' => words
                .map(|word| seconds(word as i64, self.ticks[0]) * self.ticks[1] as f64)
                .collect(),
            _ => words.map(|word| word as f64).collect(),
        }
    }
}

/// The seconds since 1970 of so many months since then.
fn start_of_month(months: i64) -> Option<f64> {
    let year = i16::try_from(1970 + months.div_euclid(12)).ok()?;
    let date = jiff::civil::Date::new(year, 1 + months.rem_euclid(12) as i8, 1).ok()?;
    Some(crate::plot::dates::seconds(date.into()))
}

/// As a date in text gives them. The least integer is NumPy's and pandas's NaT.
#[inline]
pub(super) fn seconds(ticks: i64, in_second: i64) -> f64 {
    let fraction = ticks.rem_euclid(in_second) as f64 / in_second as f64;
    if ticks == i64::MIN { f64::NAN } else { ticks.div_euclid(in_second) as f64 + fraction }
}

impl Array<f32> {
    /// Reads a `.npy` file of numbers. An array of one dimension is a column.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let read = || {
            let file = File::open(&path).map_err(unreadable)?;
            let length = file.metadata().map_err(unreadable)?.len();
            let all = Npy::open(&file, length, &Limits::default(), true)?;
            let fields = Vec::from_iter(0..all.fields.len());
            let is_number = |it: &Field| matches!(it.holds, Holds::Numbers(_) | Holds::Booleans);
            let rows = u32::try_from(all.rows).ok().filter(|_| all.fields.iter().all(is_number));
            let rows =
                rows.ok_or_else(|| Error::input("the array must hold up to 2³² rows of numbers"))?;
            let mut values = Vec::new();
            for stretch in 0..all.stretches().len() {
                all.read(&file, stretch, &fields, &mut |cells| {
                    let columns = Vec::from_iter(fields.iter().map(|&field| cells.numbers(field)));
                    let rows = 0..columns.first().map_or(0, |first| first.len());
                    values
                        .extend(rows.flat_map(|row| columns.iter().map(move |it| it[row] as f32)));
                    Ok(())
                })?;
            }
            Ok(Self { size: [fields.len() as u32, rows], channels: None, values })
        };
        read().map_err(|error: Error| error.in_file(path.as_ref().display()))
    }
}

impl Npy {
    fn open(mut file: &File, length: u64, limits: &Limits, may_be_column: bool) -> Result<Self> {
        let malformed = || Error::input("the array's header is malformed");
        let mut start = [0; 12];
        file.read_exact(&mut start)
            .ok()
            .filter(|()| start.starts_with(MAGIC))
            .ok_or_else(malformed)?;
        let [.., version, _, a, b, c, d] = start;
        let (before, size) = if version == 1 { (10, [a, b, 0, 0]) } else { (12, [a, b, c, d]) };
        let (size, mut text) = (u64::from(u32::from_le_bytes(size)), Vec::new());
        limits.check(Limit::HeaderBytes, size, "the header goes on")?;
        file.seek(SeekFrom::Start(before))
            .and_then(|_| file.take(size).read_to_end(&mut text))
            .map_err(unreadable)?;
        let header = literal(&crate::formats::text::decode(text)).ok_or_else(malformed)?;
        let shape = header["shape"]
            .as_array()
            .and_then(|all| all.iter().map(Value::as_u64).collect::<Option<Vec<_>>>());
        let shape = shape.ok_or_else(malformed)?;
        let columns: Vec<(&str, &Value, &Value)> = match (&header["descr"], &shape[..]) {
            (Value::Array(all), [_] | [_, 1]) => {
                all.iter().map(|it| (it[0].as_str().unwrap_or_default(), &it[1], &it[2])).collect()
            }
            (code, [_]) if may_be_column => vec![("", code, &Value::Null)],
            (code, &[_, count @ ..=MOST_COLUMNS]) => vec![("", code, &Value::Null); count as usize],
            _ => {
                return Err(Error::input(format!(
                    "the array has the shape {shape:?}, but a table is (rows, columns) or has records"
                )));
            }
        };
        let is_by_column = header["fortran_order"] == true && header["descr"].is_string();
        let (mut all, mut row_bytes) =
            (Self { start: before + size, rows: shape[0], is_by_column, ..Self::default() }, 0u64);
        for (name, code, sides) in columns {
            let unknown = || {
                Error::input(format!(
                    "the dtype {:.80} cannot be read; a table has plain numbers, dates or text",
                    code.to_string()
                ))
            };
            let (item, mut holds) = code.as_str().and_then(Item::parse).ok_or_else(unknown)?;
            let mut bytes = item.bytes as u64;
            for side in sides.as_array().into_iter().flatten() {
                holds = Holds::Other("an array in each row".into());
                bytes = bytes.saturating_mul(side.as_u64().ok_or_else(malformed)?);
            }
            // A field with no name pads a record.
            if item.kind != b'V' || !name.is_empty() {
                all.items.push((
                    item,
                    row_bytes.saturating_mul(if is_by_column { all.rows } else { 1 }),
                ));
                all.fields.push(Field { name: name.into(), holds });
            }
            row_bytes = row_bytes.saturating_add(bytes);
            all.stride = if is_by_column { item.bytes as u64 } else { row_bytes }.max(1);
        }
        let (stated, held) =
            (row_bytes.max(1).saturating_mul(all.rows), length.saturating_sub(all.start));
        if stated > held {
            return Err(Error::input(format!(
                "the header counts {} rows in {stated} bytes, but {held} follow it",
                all.rows
            )));
        }
        Ok(all)
    }

    fn stretch_rows(&self) -> u64 {
        (BLOCK_BYTES / self.stride.max(1)).clamp(1, BLOCK_ROWS as u64)
    }
}

/// A Python literal of dicts, lists, tuples, strings, integers and booleans.
fn literal(text: &str) -> Option<Value> {
    let (mut json, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '\'' | '"' => {
                json +=
                    &Value::from(String::from_iter(letters.by_ref().take_while(|&it| it != letter)))
                        .to_string()
            }
            '(' => json.push('['),
            ')' | ']' | '}' => {
                json.truncate(json.trim_end_matches([',', ' ']).len());
                json.push(if letter == '}' { '}' } else { ']' });
            }
            'L' => {}
            _ => json.push(letter.to_ascii_lowercase()),
        }
    }
    serde_json::from_str(&json).ok()
}

impl Typed for Npy {
    fn fields(&self) -> &[Field] {
        &self.fields
    }

    fn stretches(&self) -> Vec<Option<u64>> {
        let starts = (0..self.rows).step_by(self.stretch_rows() as usize);
        starts.map(|start| Some(self.stretch_rows().min(self.rows - start))).collect()
    }

    fn read(
        &self,
        mut file: &File,
        stretch: usize,
        fields: &[usize],
        emit: &mut Emit<'_>,
    ) -> Result<()> {
        let first = stretch as u64 * self.stretch_rows();
        let length = (self.stretch_rows().min(self.rows - first) * self.stride) as usize;
        let mut block =
            Slab { bytes: Vec::new(), items: Vec::new(), stride: self.stride as usize, length };
        for &(item, offset) in fields.iter().map(|&field| &self.items[field]) {
            let (before, within) =
                if self.is_by_column { (offset, block.bytes.len()) } else { (0, offset as usize) };
            block.items.push((item, within));
            if self.is_by_column || block.bytes.is_empty() {
                block.bytes.reserve_exact(length);
                file.seek(SeekFrom::Start(self.start + before + first * self.stride))
                    .map_err(unreadable)?;
                let read =
                    file.take(length as u64).read_to_end(&mut block.bytes).map_err(unreadable)?;
                (read == length).then_some(()).ok_or_else(super::stored::changed)?;
            }
        }
        emit(&block)
    }
}

/// Some rows' bytes.
struct Slab {
    bytes: Vec<u8>,
    /// Each with where its first is.
    items: Vec<(Item, usize)>,
    stride: usize,
    /// That of all the rows of one field.
    length: usize,
}

impl Slab {
    fn each(&self, place: usize) -> impl Iterator<Item = &[u8]> {
        self.bytes[self.items[place].1..].chunks(self.stride).take(self.length / self.stride)
    }
}

impl Cells for Slab {
    fn numbers(&self, place: usize) -> Cow<'_, [f64]> {
        let (item, each) = (self.items[place].0, self.each(place));
        Cow::Owned(match item.bytes {
            1 => item.numbers::<1>(each),
            2 => item.numbers::<2>(each),
            4 => item.numbers::<4>(each),
            _ => item.numbers::<8>(each),
        })
    }

    fn labels(&self, place: usize, names: &mut Dictionary) -> Option<Vec<u64>> {
        let (item, mut text) = (self.items[place].0, String::new());
        let label = |bytes: &[u8]| {
            if item.kind == b'S' {
                return names.number(
                    bytes[..item.bytes].split(|&byte| byte == 0).next().unwrap_or_default(),
                );
            }
            let codes = bytes[..item.bytes]
                .chunks(4)
                .map(|code| item.word::<4>(code) as u32)
                .take_while(|&code| code != 0);
            text.clear();
            text.extend(
                codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)),
            );
            names.number(text.as_bytes())
        };
        let rows = self.length / self.stride;
        match item.kind {
            b'S' | b'U' if item.bytes == 0 => {
                Some(vec![crate::scene::data::rows::UNLABELLED; rows])
            }
            b'S' | b'U' => Some(self.each(place).map(label).collect()),
            _ => None,
        }
    }

    fn digits(&self, place: usize) -> Option<Vec<String>> {
        let item = self.items[place].0;
        let words = self.each(place).map(|bytes| item.word::<8>(bytes));
        match (item.kind, item.bytes) {
            (b'i', 8) => Some(words.map(|word| (word as i64).to_string()).collect()),
            (b'u', 8) => Some(words.map(|word| word.to_string()).collect()),
            _ => None,
        }
    }
}
