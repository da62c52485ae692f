//! CSV and TSV, as people save them.

mod block;
mod cell;
mod decimal;
mod layout;
mod pairs;
mod record;
mod sample;
mod stream;
mod time;

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::Loaded;
use super::source::{self, bounded, unreadable};
use super::text::utf8_reader;
use crate::error::{Error, ErrorKind, Result, plain_text};
use crate::limits::{Limit, Limits};
use crate::scene::data::{Data, DataKind, Extent, Rows, Visitor};
use block::Summary;
use cell::Notation;
use layout::Layout;

/// How much of a file's start its layout is worked out from, unless a header may be longer.
const SAMPLE_BYTES: u64 = 1 << 20;
/// Up to this many vertices (192 MiB) stay in memory. More are parsed again for each picture.
const MOST_KEPT_VERTICES: usize = 12 << 20;

/// How to read a CSV or TSV file. What is left unset is worked out from the file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CsvOptions {
    /// What the rows stand for. By default points, or segments if the columns are those of one.
    pub kind: Option<DataKind>,
    /// The column of x, by its name or its number from 1. For segments, one for each end.
    pub x: Vec<String>,
    /// The column of y, likewise.
    pub y: Vec<String>,
    /// What parts the cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// The decimal mark, `.` or `,`.
    pub decimal: Option<char>,
    /// Whether a row of names stands above the data.
    pub header: Option<bool>,
    /// How much the file may ask for.
    pub limits: Limits,
    /// Is told the bytes read and the bytes in all, during each pass over the file.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
}

impl fmt::Debug for CsvOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, x, y, delimiter, decimal, header, limits, progress: _ } = self;
        let mut fields = formatter.debug_struct("CsvOptions");
        fields.field("kind", kind).field("x", x).field("y", y).field("delimiter", delimiter);
        fields
            .field("decimal", decimal)
            .field("header", header)
            .field("limits", limits)
            .finish_non_exhaustive()
    }
}

impl Data {
    /// Reads a CSV or TSV file, and checks every row.
    ///
    /// Memory is bounded: a file of more than 12 million points stays open, and is read again
    /// whenever it is drawn.
    pub fn open(path: impl AsRef<Path>, options: &CsvOptions) -> Result<Loaded<Self>> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let opened = source::open(path, &options.limits, Limit::FileBytes);
        let (file, length) = opened.map_err(|error| error.in_file(&name))?;
        let loaded = if length.is_some() {
            load(file, &name, options, MOST_KEPT_VERTICES)
        } else {
            Self::read(file, &name, options)
        };
        Ok(Loaded { files: vec![path.to_owned()], ..loaded? })
    }

    /// Reads CSV or TSV that errors call `name`, by way of a temporary file.
    ///
    /// ```
    /// # use rastrum::{CsvOptions, Data};
    /// let text = "Lat;Lon\n48,85;2,35\n52,52;13,4\n";
    /// let data = Data::read(text.as_bytes(), "cities", &CsvOptions::default())?.value;
    /// assert_eq!(data.bounds(), Some([[2.35, 48.85], [13.4, 52.52]]));
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn read(source: impl Read, name: &str, options: &CsvOptions) -> Result<Loaded<Self>> {
        let failed = |error: io::Error| {
            let is_past_limit = error.get_ref().is_some_and(|inner| inner.is::<Error>());
            if is_past_limit || error.kind() == io::ErrorKind::IsADirectory {
                return unreadable(error).in_file(name);
            }
            let cause = format!("cannot copy it to a temporary file: {error}");
            Error::new(ErrorKind::Output, cause).in_file(name)
        };
        let mut source = bounded(source, &options.limits, Limit::FileBytes);
        let mut file = tempfile::tempfile().map_err(failed)?;
        io::copy(&mut source, &mut file).map_err(failed)?;
        load(file, name, options, MOST_KEPT_VERTICES)
    }

    /// The value of a number, an ISO date (seconds since 1970) or a time of day (seconds since
    /// midnight), as it is read from a file. Use it for ranges.
    pub fn parse_value(text: &str) -> Result<f64> {
        let notations = [Notation::Plain, Notation::Date, Notation::Clock];
        let value = notations.iter().find_map(|notation| notation.parse(text.trim().as_bytes()));
        value.ok_or_else(|| Error::input(format!("`{text}` is not a finite number or an ISO date")))
    }
}

fn load(file: File, name: &str, options: &CsvOptions, most_kept: usize) -> Result<Loaded<Data>> {
    let mut warnings = Vec::new();
    let layout =
        sample(&file, &options.limits).and_then(|text| Layout::new(&text, options, &mut warnings));
    let mut source = Source {
        layout: layout.map_err(|error| error.in_file(name))?,
        file: Mutex::new(file),
        name: name.to_owned(),
        options: options.clone(),
        extent: Extent::EMPTY,
    };
    let (mut kept, mut count) = (Vec::new(), 0);
    let summary = source.scan(|vertices| {
        count += vertices.capacity();
        if count <= most_kept {
            kept.push(vertices)
        } else {
            kept.clear()
        }
        Ok(())
    })?;
    let (kind, extent) = (source.layout.kind, summary.extent);
    if extent.rows == 0 {
        let titles: Vec<_> =
            source.layout.columns.iter().map(|it| source.layout.title(it.index)).collect();
        let cause = format!("no row has values in all of {}", titles.join(", "));
        return Err(Error::input(cause).in_file(name));
    }
    warnings.extend(oddities(&summary, kind));
    let warnings =
        warnings.iter().map(|warning| plain_text(&format!("{name}: {warning}"))).collect();
    let format = if source.layout.delimiter.byte() == b'\t' { "TSV" } else { "CSV" };
    source.extent = extent;
    let rows: Arc<dyn Rows> = if count <= most_kept { Arc::new(kept) } else { Arc::new(source) };
    Ok(Loaded { value: Data::new(kind, rows, extent), format, warnings, files: Vec::new() })
}

/// The whole lines at the start of a file.
fn sample(mut file: &File, limits: &Limits) -> Result<Vec<u8>> {
    let wanted = limits.get(Limit::HeaderBytes).saturating_add(1).max(SAMPLE_BYTES);
    let mut text = Vec::new();
    file.rewind()
        .and_then(|()| utf8_reader(file)?.take(wanted).read_to_end(&mut text))
        .map_err(Error::input)?;
    let cause = match text[..] {
        [0x1f, 0x8b, ..] => "this is a gzip file; unpack it, or pipe it in through `zcat`",
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is a spreadsheet or a ZIP archive; save it as CSV"
        }
        [b'P', b'A', b'R', b'1', ..] if text.contains(&0) => "this is Parquet; save it as CSV",
        _ if text.iter().take(1024).any(|&byte| byte == 0) => "this is not a text file",
        _ if text.trim_ascii().is_empty() => "the file is empty",
        _ => {
            let first = memchr::memchr2(b'\n', b'\r', &text).unwrap_or(text.len());
            limits.check(Limit::HeaderBytes, first as u64, "the first row goes on")?;
            let last =
                memchr::memrchr2(b'\n', b'\r', &text).filter(|_| text.len() as u64 == wanted);
            text.truncate(last.map_or(text.len(), |end| end + 1));
            return Ok(text);
        }
    };
    Err(Error::input(cause))
}

fn oddities(summary: &Summary, kind: DataKind) -> impl Iterator<Item = String> {
    // In a polyline, a gap is the way to lift the pen.
    let gaps =
        (kind != DataKind::Polyline).then_some((summary.gaps, "skipped", "with a missing value"));
    let others = [
        (summary.notes, "skipped", "of text or totals"),
        (summary.short, "drew", "with too few cells"),
    ];
    gaps.into_iter().chain(others).filter(|(tally, ..)| tally.count > 0).map(
        |(tally, did, which)| match (tally.count, tally.line + 1) {
            (1, line) => format!("{did} 1 row {which}, at line {line}"),
            (count, line) => format!("{did} {count} rows {which}, the first at line {line}"),
        },
    )
}

/// A file that is parsed each time that its rows are needed.
#[derive(Debug)]
struct Source {
    file: Mutex<File>,
    name: String,
    options: CsvOptions,
    layout: Layout,
    /// What the first pass found.
    extent: Extent,
}

impl Source {
    fn scan(&self, mut visitor: impl FnMut(Vec<[f64; 2]>) -> Result<()>) -> Result<Summary> {
        let guard = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut file = &*guard;
        let mut scan = || {
            let length = file.metadata().map_err(Error::input)?.len();
            let text = file.rewind().and_then(|()| utf8_reader(file)).map_err(Error::input)?;
            stream::scan(&self.layout, text, &self.options.limits, |vertices| {
                if let (Some(progress), Ok(read)) = (&self.options.progress, file.stream_position())
                {
                    progress(read, length);
                }
                visitor(vertices)
            })
        };
        scan().map_err(|error| error.in_file(&self.name))
    }
}

impl Rows for Source {
    fn visit(&self, visitor: &mut Visitor<'_>) -> Result<()> {
        if self.scan(|vertices| visitor(&[vertices]))?.extent == self.extent {
            return Ok(());
        }
        Err(Error::input("the file has changed since it was opened").in_file(&self.name))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_too_large_to_keep_is_read_again_and_must_not_change() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"title\nx,y\n1,2\n3,4\n").unwrap();
        let data = load(file.reopen().unwrap(), "big", &CsvOptions::default(), 1).unwrap().value;
        let mut seen = Vec::new();
        let mut collect = |blocks: &[Vec<[f64; 2]>]| {
            seen.extend(blocks.concat());
            Ok(())
        };
        data.rows.visit(&mut collect).unwrap();
        assert_eq!(seen, [[1.0, 2.0], [3.0, 4.0]]);

        file.write_all(b"2,3\n").unwrap();
        let error = data.rows.visit(&mut |_| Ok(())).unwrap_err();
        assert_eq!(error.to_string(), "big: the file has changed since it was opened");
    }
}
