//! A PCD header: the fields of a point, how many points there are, and how they are stored.

use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::{Scanner, Words, quoted, without_comment};
use crate::limits::Limit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    Binary,
    Compressed,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// A field may have several values, of which only the first is read.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub kind: Kind,
    /// The bytes of one value.
    pub size: usize,
    pub count: usize,
    /// How many values, and how many bytes, come before it in a point.
    pub index: usize,
    pub offset: usize,
}

pub(super) struct Header {
    fields: Vec<(Vec<u8>, Field)>,
    pub encoding: Encoding,
    pub points: u64,
    /// Whether the points are the pixels of a depth image, and so some may be missing.
    pub is_organised: bool,
    /// How many values, and how many bytes, a point has.
    pub values: usize,
    pub length: usize,
}

/// The lines as they are written.
#[derive(Default)]
struct Lines {
    names: Vec<Vec<u8>>,
    sizes: Vec<u64>,
    kinds: Vec<Kind>,
    counts: Vec<u64>,
    width: Option<u64>,
    height: Option<u64>,
    points: Option<u64>,
}

impl Header {
    pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Self> {
        let mut lines = Lines::default();
        let encoding = loop {
            let Some(line) = scanner.line()? else {
                return Err(Error::input("the file ends before a PCD header's `DATA` line"));
            };
            let line = without_comment(line).to_ascii_lowercase();
            let encoding = (context.limits)
                .check(Limit::HeaderBytes, scanner.offset(), "the header goes on")
                .and_then(|()| lines.take(Words(&line)));
            if let Some(encoding) = encoding.map_err(|error| error.at(scanner.line_place()))? {
                break encoding;
            }
        };
        scanner.finish_line()?;
        lines.finish(encoding, context).map_err(|error| error.at(scanner.line_place()))
    }

    /// The field with this name, in lower case.
    pub(super) fn field(&self, name: &str) -> Option<Field> {
        let found = self.fields.iter().find(|(own, it)| own == name.as_bytes() && it.count > 0);
        found.map(|&(_, field)| field)
    }
}

impl Lines {
    /// Gives the encoding once the last line is reached.
    fn take(&mut self, mut words: Words) -> Result<Option<Encoding>> {
        let Some(key) = words.next() else { return Ok(None) };
        let one = |mut words: Words| whole(words.next().unwrap_or_default()).map(Some);
        match key {
            b"version" | b"viewpoint" => {}
            b"fields" | b"columns" => self.names = words.map(<[u8]>::to_vec).collect(),
            b"size" => self.sizes = words.map(whole).collect::<Result<_>>()?,
            b"type" => self.kinds = words.map(kind).collect::<Result<_>>()?,
            b"count" => self.counts = words.map(whole).collect::<Result<_>>()?,
            b"width" => self.width = one(words)?,
            b"height" => self.height = one(words)?,
            b"points" => self.points = one(words)?,
            b"data" => return encoding(words.next().unwrap_or_default()).map(Some),
            _ => return Err(Error::input(format!("{} is no part of a PCD header", quoted(key)))),
        }
        Ok(None)
    }

    fn finish(self, encoding: Encoding, context: &mut Context) -> Result<Header> {
        let count = self.names.len();
        let lists =
            [("SIZE", self.sizes.len()), ("TYPE", self.kinds.len()), ("COUNT", self.counts.len())];
        if let Some((key, found)) = lists.into_iter().find(|list| ![0, count].contains(&list.1)) {
            return Err(Error::input(format!("`{key}` has {found} entries for {count} fields")));
        }
        let (mut fields, mut values, mut length) = (Vec::new(), 0, 0);
        for (at, name) in self.names.into_iter().enumerate() {
            // Early versions left these lines out.
            let kind = self.kinds.get(at).copied().unwrap_or(Kind::Float);
            let size = self.sizes.get(at).copied().unwrap_or(4);
            let count = self.counts.get(at).copied().unwrap_or(1);
            if !matches!((kind, size), (_, 4 | 8) | (Kind::Signed | Kind::Unsigned, 1 | 2)) {
                let cause = format!("the field {} cannot have the size {size}", quoted(&name));
                return Err(Error::input(cause));
            }
            let end = size.saturating_mul(count).saturating_add(length as u64);
            let what = format_args!("a point has {end} bytes or more");
            context.limits.check(Limit::LineBytes, end, what)?;
            let (size, count) = (size as usize, count as usize);
            fields.push((name, Field { kind, size, count, index: values, offset: length }));
            (values, length) = (values.saturating_add(count), end as usize);
        }
        let height = self.height.unwrap_or(1);
        let points = self.points.or(self.width.map(|width| width.saturating_mul(height)));
        let points = points.ok_or_else(|| Error::input("the header needs `POINTS` or `WIDTH`"))?;
        context.check_claim(Limit::Vertices, points, "points")?;
        Ok(Header { fields, encoding, points, is_organised: height > 1, values, length })
    }
}

fn whole(word: &[u8]) -> Result<u64> {
    let parsed = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
    parsed.ok_or_else(|| Error::input(format!("{} is not a whole number", quoted(word))))
}

fn kind(word: &[u8]) -> Result<Kind> {
    match word {
        b"i" => Ok(Kind::Signed),
        b"u" => Ok(Kind::Unsigned),
        b"f" => Ok(Kind::Float),
        _ => Err(Error::input(format!("a type is `I`, `U` or `F`, not {}", quoted(word)))),
    }
}

fn encoding(word: &[u8]) -> Result<Encoding> {
    match word {
        b"ascii" => Ok(Encoding::Text),
        b"binary" => Ok(Encoding::Binary),
        b"binary_compressed" => Ok(Encoding::Compressed),
        _ => Err(Error::input(format!(
            "`DATA` is `ascii`, `binary` or `binary_compressed`, not {}",
            quoted(word)
        ))),
    }
}
