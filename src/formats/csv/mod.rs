//! CSV and TSV, as people save them.

mod amount;
mod block;
mod cell;
pub(super) mod choice;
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
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::csv_options::CsvOptions;
use super::format::{Format, Likeness, ReadOptions, Reader};
use super::head::Head;
use super::source::{Source, unreadable};
use super::table::stored::{Stamp, path_or_copy};
use super::table::survey::MOST_KEPT;
use super::table::{for_each_y, packed};
use super::{Loaded, foreign};
use crate::error::{Error, Result, plain_text};
use crate::limits::{Limit, Limits};
use crate::scene::data::rows::Extent;
use crate::scene::data::{Data, Unit};
use block::{Oddity, Summary};
pub(super) use cell::CellValue;
use cell::Notation;
use choice::Columns;
use date::Dates;
use file::{Table, text_of};
use layout::Layout;
use record::PLAIN_QUOTES;

pub(super) const FORMAT: Format = Format {
    extensions: &["csv", "tsv"],
    has_signature: false,
    likeness,
    reader: Reader::Data(Data::load),
};

/// How much of a file's start its layout is worked out from, unless a header may be longer.
const SAMPLE_BYTES: u64 = 1 << 20;

impl Data {
    /// Reads a table of any format, and checks every row.
    ///
    /// Memory is bounded: once the tables that were read with these `options` hold 10 million
    /// points, a file is read again whenever it is drawn, and must not change.
    pub fn open(path: impl AsRef<Path>, options: &CsvOptions) -> Result<Loaded<Self>> {
        Source::file(path.as_ref())?
            .read(|source| Self::load(source, &ReadOptions::of_table(options)))
    }

    /// Reads a table that errors call `name`, by way of a temporary file.
    ///
    /// ```
    /// # use rastrum::{CsvOptions, Data};
    /// let text = "Lat;Lon\n48,85;2,35\n52,52;13,4\n";
    /// let data = Data::read(text.as_bytes(), "cities", &CsvOptions::default())?.value;
    /// assert_eq!(data.bounds(), Some([[2.35, 48.85], [13.4, 52.52]]));
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn read(source: impl Read, name: &str, options: &CsvOptions) -> Result<Loaded<Self>> {
        Source::stream(source, name)
            .read(|source| Self::load(source, &ReadOptions::of_table(options)))
    }

    /// The value of a number, a date (seconds since 1970) or a time of day (seconds since
    /// midnight), as it is read from a file. Use it for ranges.
    pub fn parse_value(text: &str) -> Result<f64> {
        let value = parse_text(text, &CsvOptions::default())
            .map(|(value, _)| value)
            .filter(|it| !it.is_nan());
        value.ok_or_else(|| Error::input(format!("`{text}` is not a finite number or an ISO date")))
    }
}

/// A number, a date or a time in a format whose columns have types. What is missing is NaN.
pub(super) fn parse_text(text: &str, options: &CsvOptions) -> Option<(f64, Unit)> {
    let cell = text.trim().as_bytes();
    let in_order = Dates { order: date::order(cell), ..Dates::UNKNOWN };
    let notations = [Notation::Plain, Notation::Date(in_order), Notation::Clock];
    let formatted =
        options.date_format.as_ref().and_then(|format| date::formatted(format, cell).ok());
    (formatted.map(|value| (value, Unit::Date)))
        .or_else(|| notations.iter().find_map(|it| Some((it.parse(cell)?, it.unit()))))
        .or(cell::is_missing(cell).then_some((f64::NAN, Unit::Number)))
}

/// Whether most lines start with a number or have a delimiter, in plain text that is nothing else.
pub(super) fn likeness(head: &Head) -> Likeness {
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
    let (head, options) = (source.head()?, &options.table);
    let head = packed::inside(&head).unwrap_or(head);
    // A text format with rows of numbers in it may be read as a table, if that works.
    if let Some(refusal) = foreign::by_content(&head).filter(|_| head.is_binary()) {
        return Err(refusal);
    }
    let file =
        path_or_copy(source, &options.limits, tempfile::tempfile)?.map_or_else(Ok, File::open);
    let file = Arc::new(Mutex::new(file.map_err(unreadable)?));
    let loaded = for_each_y(options, |options| load_file(&file, &source.name, options, MOST_KEPT));
    let files = source.path.iter().cloned().collect();
    Ok(Loaded { files, ..loaded.map_err(|error| foreign::explain(&head, error))? })
}

/// The rows stay in memory if they have at most `most_kept` vertices.
fn load_file(
    shared: &Arc<Mutex<File>>,
    name: &str,
    options: &CsvOptions,
    most_kept: usize,
) -> Result<Loaded<Data>> {
    let (mut warnings, in_file) = (Vec::new(), |error: Error| error.in_file(name));
    let file = shared.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let stamp = Stamp::of(&file).map_err(in_file)?;
    let layout =
        sample(&file, &options.limits).and_then(|text| Layout::new(&text, options, &mut warnings));
    let mut table = Table {
        layout: stamp.vouch(&file, layout).flatten().map_err(in_file)?,
        file: Arc::clone(shared),
        stamp,
        name: name.to_owned(),
        options: options.clone(),
        extent: Extent::EMPTY,
        labels: Default::default(),
    };
    drop(file);
    let (summary, survey) = table.check(most_kept, &mut warnings).map_err(in_file)?;
    let Layout { choice, names, width, columns, dialect, .. } = &table.layout;
    let all = Columns { kinds: &vec![CellValue::Value; *width], is_filled: &|_| true, names };
    if summary.extent.rows == 0 {
        return Err(all.no_rows(choice).in_file(name));
    }
    warnings.extend(oddities(&summary, choice.warns_of_gaps()));
    let warnings =
        warnings.iter().map(|warning| plain_text(&format!("{name}: {warning}"))).collect();
    let format = if dialect.delimiter.byte() == b'\t' { "TSV" } else { "CSV" };
    let unit = |place: usize| {
        columns[place].format.as_ref().map_or(columns[place].notation.unit(), |_| Unit::Date)
    };
    let (kind, headings, columns) = (choice.kind, all.headings(choice, unit).into(), all.all());
    let part = survey.finish(summary.extent, |labels| Arc::new(Table { labels, ..table }));
    let value = Data { columns, headings, ..Data::new(kind, [part]) };
    Ok(Loaded { value, format, warnings, files: Vec::new(), name: name.into() })
}

/// The whole lines at the start of a file.
fn sample(file: &File, limits: &Limits) -> Result<Vec<u8>> {
    let wanted = limits.get(Limit::HeaderBytes).saturating_add(1).max(SAMPLE_BYTES);
    let mut text = Vec::new();
    text_of(file, limits)?.take(wanted).read_to_end(&mut text).map_err(unreadable)?;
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

fn oddities(summary: &Summary, warns_of_gaps: bool) -> impl Iterator<Item = String> {
    Oddity::ALL.into_iter().zip(summary.tallies).filter_map(move |(oddity, tally)| {
        let (did, which, advice) = match oddity {
            Oddity::Gap if !warns_of_gaps => return None,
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
    use std::io::{Seek, Write};

    use super::*;
    use crate::scene::data::rows::{Batch, EVERYWHERE, Mark};

    #[test]
    fn a_file_too_large_to_keep_is_read_again_and_must_not_change() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"title\nx,y\n1,2\n3,4\n").unwrap();
        let shared = Arc::new(Mutex::new(file.reopen().unwrap()));
        let data = load_file(&shared, "big", &CsvOptions::default(), 1).unwrap().value;
        let mut seen = Vec::new();
        let mut collect = |batches: &[&dyn Batch]| {
            for batch in batches {
                seen.extend_from_slice(
                    batch
                        .slice(Mark::Point, 0..batch.len(Mark::Point), &mut Default::default())
                        .vertices,
                );
            }
            Ok(())
        };
        data.parts[0].rows.visit(EVERYWHERE, &mut collect).unwrap();
        assert_eq!(seen, [[1.0, 2.0], [3.0, 4.0]]);

        // Neither the length, the number of rows nor their bounds change.
        file.rewind().and_then(|()| file.write_all(b"title\nx,y\n1,4\n3,2\n")).unwrap();
        file.as_file().set_modified(std::time::UNIX_EPOCH).unwrap();
        let error = data.parts[0].rows.visit(EVERYWHERE, &mut |_| Ok(())).unwrap_err();
        assert_eq!(error.to_string(), "big: the file has changed since it was opened");
    }
}
