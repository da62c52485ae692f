//! CSV and TSV, as people save them.

mod amount;
mod block;
mod cell;
mod choice;
mod column;
mod date;
mod decimal;
mod file;
mod heading;
mod layout;
mod marks;
mod pairs;
mod record;
mod sample;
mod stream;
mod time;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::csv_options::CsvOptions;
use super::format::{Format, Likeness, ReadOptions, Reader};
use super::head::Head;
use super::source::{Source, unreadable};
use super::text::utf8_reader;
use super::{Loaded, foreign};
use crate::error::{Error, ErrorKind, Result, plain_text};
use crate::limits::{Limit, Limits};
use crate::scene::data::{Data, DataKind, Extent, Rows};
use block::{Oddity, Summary};
use cell::Notation;
use date::Dates;
use file::{Stamp, Table};
use layout::Layout;
use record::PLAIN_QUOTES;

pub(super) const FORMAT: Format = Format {
    extensions: &["csv", "tsv"],
    has_signature: false,
    likeness,
    reader: Reader::Data(read),
};

/// How much of a file's start its layout is worked out from, unless a header may be longer.
const SAMPLE_BYTES: u64 = 1 << 20;
/// Up to this many vertices (192 MiB) stay in memory. More are parsed again for each picture.
const MOST_KEPT_VERTICES: usize = 12 << 20;

impl Data {
    /// Reads a CSV or TSV file, and checks every row.
    ///
    /// Memory is bounded: a file of more than 12 million points stays open, and is read again
    /// whenever it is drawn. It is an error for the file to change while it is read.
    pub fn open(path: impl AsRef<Path>, options: &CsvOptions) -> Result<Loaded<Self>> {
        Source::file(path.as_ref())?.read(|source| load(source, options))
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
        Source::stream(source, name).read(|source| load(source, options))
    }

    /// The value of a number, a date (seconds since 1970) or a time of day (seconds since
    /// midnight), as it is read from a file. Use it for ranges.
    pub fn parse_value(text: &str) -> Result<f64> {
        let cell = text.trim().as_bytes();
        let in_order = Dates { order: date::order(cell), ..Dates::UNKNOWN };
        let notations = [Notation::Plain, Notation::Date(in_order), Notation::Clock];
        let value = notations.iter().find_map(|notation| notation.parse(cell));
        value.ok_or_else(|| Error::input(format!("`{text}` is not a finite number or an ISO date")))
    }
}

/// Whether most lines start with a number or have a delimiter, in plain text that is nothing else.
fn likeness(head: &Head) -> Likeness {
    let text = &head.ascii;
    let lines = text.split(['\n', '\r']).map(str::trim);
    let lines: Vec<_> = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let first = lines.first().and_then(|line| line.split_whitespace().next()).unwrap_or_default();
    let is_row = |line: &&&str| {
        line.starts_with(|letter: char| letter.is_ascii_digit() || "+-.".contains(letter))
            || line.contains([',', ';', '|'])
    };
    Likeness::Certain.only_if(
        ["", "txt", "dat", "tab"].contains(&&*head.extension)
            && !["ply", "off", "solid"].contains(&first)
            && !text.contains('\0')
            && lines.iter().filter(is_row).count() * 2 >= lines.len().max(1),
    )
}

pub(super) fn read(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Data>> {
    load(source, &options.table)
}

fn load(source: &mut Source<'_>, options: &CsvOptions) -> Result<Loaded<Data>> {
    let head = source.head()?;
    // A text format with rows of numbers in it may be read as a table, if that works.
    if let Some(refusal) = foreign::by_content(&head).filter(|_| head.is_binary()) {
        return Err(refusal);
    }
    let file = plain_file(source, &options.limits)?;
    let loaded = load_file(file, &source.name, options, MOST_KEPT_VERTICES);
    let files = source.path.iter().cloned().collect();
    Ok(Loaded { files, ..loaded.map_err(|error| foreign::explain(&head, error))? })
}

/// A file that can be read again and again: the source's own, or a temporary copy.
fn plain_file(source: &mut Source<'_>, limits: &Limits) -> Result<File> {
    let path = source.length.and(source.path.clone());
    let mut bytes = source.bytes(limits, Limit::FileBytes)?;
    if let Some(path) = path {
        return File::open(path).map_err(unreadable);
    }
    let failed = |error: io::Error| match error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
        true => unreadable(error),
        false => {
            Error::new(ErrorKind::Output, format!("cannot copy it to a temporary file: {error}"))
        }
    };
    let mut file = tempfile::tempfile().map_err(failed)?;
    io::copy(&mut bytes, &mut file).map_err(failed)?;
    Ok(file)
}

/// The rows stay in memory if they have at most `most_kept` vertices.
fn load_file(
    file: File,
    name: &str,
    options: &CsvOptions,
    most_kept: usize,
) -> Result<Loaded<Data>> {
    let (mut warnings, in_file) = (Vec::new(), |error: Error| error.in_file(name));
    let stamp = Stamp::of(&file).map_err(in_file)?;
    let layout =
        sample(&file, &options.limits).and_then(|text| Layout::new(&text, options, &mut warnings));
    let mut table = Table {
        layout: stamp.vouch(&file, layout).flatten().map_err(in_file)?,
        file: Mutex::new(file),
        stamp,
        name: name.to_owned(),
        options: options.clone(),
        extent: Extent::EMPTY,
    };
    let (summary, kept) = table.check(most_kept, &mut warnings).map_err(in_file)?;
    let (layout, extent) = (&table.layout, summary.extent);
    if extent.rows == 0 {
        let titles: Vec<_> = layout.columns.iter().map(|column| &*column.title).collect();
        let cause = format!("no row has values in all of {}", titles.join(", "));
        return Err(Error::input(cause).in_file(name));
    }
    let kind = layout.kind;
    warnings.extend(oddities(&summary, kind));
    let warnings =
        warnings.iter().map(|warning| plain_text(&format!("{name}: {warning}"))).collect();
    let format = if layout.dialect.delimiter.byte() == b'\t' { "TSV" } else { "CSV" };
    let columns = (0..layout.width).map(|index| {
        let name = layout.names.get(index).filter(|name| !name.is_empty());
        name.map_or_else(|| (index + 1).to_string(), String::clone)
    });
    let columns = columns.collect();
    let rows: Arc<dyn Rows> = match kept {
        Some(kept) => Arc::new(kept),
        None => Arc::new(table),
    };
    let value = Data { columns, ..Data::new(kind, rows, extent) };
    Ok(Loaded { value, format, warnings, files: Vec::new(), name: name.into() })
}

/// The whole lines at the start of a file.
fn sample(mut file: &File, limits: &Limits) -> Result<Vec<u8>> {
    let wanted = limits.get(Limit::HeaderBytes).saturating_add(1).max(SAMPLE_BYTES);
    let mut text = Vec::new();
    file.rewind()
        .and_then(|()| utf8_reader(file)?.take(wanted).read_to_end(&mut text))
        .map_err(Error::input)?;
    if text.iter().take(1024).any(|&byte| byte == 0) {
        return Err(Error::input("this is not a text file"));
    }
    if text.trim_ascii().is_empty() {
        return Err(Error::input("the file is empty"));
    }
    let first = memchr::memchr2(b'\n', b'\r', &text).unwrap_or(text.len());
    limits.check(Limit::HeaderBytes, first as u64, "the first row goes on")?;
    let last = memchr::memrchr2(b'\n', b'\r', &text).filter(|_| text.len() as u64 == wanted);
    text.truncate(last.map_or(text.len(), |end| end + 1));
    Ok(text)
}

fn oddities(summary: &Summary, kind: DataKind) -> impl Iterator<Item = String> {
    Oddity::ALL.into_iter().zip(summary.tallies).filter_map(move |(oddity, tally)| {
        let (did, which, advice) = match oddity {
            // In a polyline, a gap is the way to lift the pen.
            Oddity::Gap if kind == DataKind::Polyline => return None,
            Oddity::Gap => ("skipped", "with a missing value", None),
            Oddity::Note => ("skipped", "of text or totals", None),
            Oddity::Comment => ("skipped", "commented out with `#`", None),
            Oddity::Short => ("drew", "with too few cells", None),
            Oddity::Bare => ("drew", "with no `%` among percentages", None),
            Oddity::Quote => ("read", "with a quote that takes in other rows", Some(PLAIN_QUOTES)),
        };
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        match (tally.count, tally.line + 1) {
            (0, _) => None,
            (1, line) => Some(format!("{did} 1 row {which}, at line {line}{advice}")),
            (count, line) => {
                Some(format!("{did} {count} rows {which}, the first at line {line}{advice}"))
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_too_large_to_keep_is_read_again_and_must_not_change() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"title\nx,y\n1,2\n3,4\n").unwrap();
        let data =
            load_file(file.reopen().unwrap(), "big", &CsvOptions::default(), 1).unwrap().value;
        let mut seen = Vec::new();
        let mut collect = |blocks: &[Vec<[f64; 2]>]| {
            seen.extend(blocks.concat());
            Ok(())
        };
        data.rows.visit(&mut collect).unwrap();
        assert_eq!(seen, [[1.0, 2.0], [3.0, 4.0]]);

        // Neither the length, the number of rows nor their bounds change.
        file.rewind().and_then(|()| file.write_all(b"title\nx,y\n1,4\n3,2\n")).unwrap();
        file.as_file().set_modified(std::time::UNIX_EPOCH).unwrap();
        let error = data.rows.visit(&mut |_| Ok(())).unwrap_err();
        assert_eq!(error.to_string(), "big: the file has changed since it was opened");
    }
}
