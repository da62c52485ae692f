//! CSV as people save it: every form gives the clean file's rows, or an error that says why not.

mod layouts;
mod values;

use std::fmt::Write;

use proptest::prelude::*;
use rastrum::{CsvOptions, Data, DataKind, Loaded, Place, Result};

const ROWS: [[f64; 2]; 3] = [[1.5, -2.25], [1234.5, 4.0], [0.125, 60.0]];

fn read(text: impl AsRef<[u8]>, options: &CsvOptions) -> Result<Loaded<Data>> {
    Data::read(text.as_ref(), "table", options)
}

fn columns(x: &[&str], y: &[&str]) -> CsvOptions {
    let mut options = CsvOptions::default();
    [options.x, options.y] = [x, y].map(|names| names.iter().map(|&name| name.into()).collect());
    options
}

/// Checks every value that `text` gives, and returns its warnings.
#[track_caller]
fn assert_reads(text: impl AsRef<[u8]>, options: &CsvOptions, expected: Data) -> String {
    let shown = String::from_utf8_lossy(text.as_ref()).into_owned();
    let loaded = read(text, options).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    // Where the blocks of rows begin and end is no part of the data, nor are the columns' names.
    let values = |data: &Data| {
        let text = format!("{data:?}");
        let lists =
            text.split("vertices: [").skip(1).filter_map(|rest| rest.split_once("], values"));
        let vertices = String::from_iter(lists.map(|(list, _)| list.replace(',', "") + " "));
        assert!(!vertices.trim().is_empty());
        (
            data.kind(),
            data.row_count(),
            data.bounds(),
            Vec::from_iter(vertices.split_whitespace().map(String::from)),
        )
    };
    assert_eq!(values(&loaded.value), values(&expected), "{shown}");
    loaded.warnings.join("\n")
}

/// Checks the points that `text` gives with no options, and returns its warnings.
#[track_caller]
fn assert_points(text: &str, expected: &[[f64; 2]]) -> String {
    assert_reads(text, &CsvOptions::default(), Data::points(expected))
}

#[track_caller]
fn assert_refused(text: &str, options: &CsvOptions, line: Option<u64>, cause: &str) {
    let error = read(text, options).unwrap_err();
    assert_eq!(
        (error.file(), error.place()),
        (Some("table"), line.map(Place::Line).as_ref()),
        "{error}"
    );
    assert!(error.cause().contains(cause), "{error}");
}

#[test]
fn every_form_gives_the_clean_rows_without_a_word() {
    for text in [
        "x,y\n1.5,-2.25\n1234.5,4\n0.125,60\n",
        "1.5,-2.25\n1234.5,4\n0.125,60",
        "x\ty\n1.5\t-2.25\n1234.5\t4\n0.125\t60\n",
        "x|y\n1.5|-2.25\n1234.5|4\n0.125|60\n",
        "sep=;\nx;y\n1.5;-2.25\n1234.5;4\n0.125;60\n",
        "     x \t   y\n   1.5  -2.25\n1234.5\t\t4 \n 0.125     60\n",
        "# made by NumPy\n# x y\n1.5e+00 -2.25e+00\n# half way\n1.2345D+03 +4.\n.125 6E1\n",
        "x;y\n1,5;-2,25\n1.234,5;4\n0,125;60\n",
        "1,5;−2,25\n1\u{202f}234,5;4\n0,125;60\n",
        "1,5 -2,25\n1234,5 4\n0,125 60\n",
        "Length, m;Width, m\n1,5;-2,25\n1234,5;4\n0,125;60\n",
        "x,y\n\"1,5\",\"-2,25\"\n\"1234,5\",4\n\"0,125\",60\n",
        "\"x\", \"y\"\n\"1.5\", \"-2.25\"\n\"1,234.5\", \"4\"\n\" 0.125 \", 60\n",
        "Survey, spring 2024\nRows,3\n,\n\n X , Y \n1.5,-2.25\n\n1234.5,4\n  \n0.125,60\n\n",
        "A title alone\n1.5,-2.25\n1234.5,4\n0.125,60\n\x1a",
        "x,y,\n1.5,-2.25,\n1234.5,4,\n0.125,60,\n",
        "x,y\n1.5,-2.25\n\u{feff}x,y\n1234.5,4,,\n0.125,60\n",
        "id,Latitude,Longitude\n1,-2.25,1.5\n2,4,1234.5\n3,60,0.125\n",
        "c,x,y\n#f00,1.5,-2.25\n#0f0,1234.5,4\n# note\n#00f,0.125,60\n",
        "n,x,y\n\"a, \"\"b\"\"\n7,8,9\",1.5,-2.25\n5\" pipe,1234.5,4\n,0.125,60\n",
    ] {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for bytes in [
            text.into(),
            text.replace('\n', "\r").into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.into(),
        ] {
            assert_eq!(
                assert_reads(bytes, &CsvOptions::default(), Data::points(ROWS)),
                "",
                "{text}"
            );
        }
    }
}

/// The fast paths look at 32 and at 128 bytes at a time.
#[test]
fn rows_of_every_length_are_read() {
    for (decimals, end) in (3..70).flat_map(|decimals| [(decimals, "\n"), (decimals, "\r\n")]) {
        let rows = [[1.5, 2.25], [-3.125, 4.0], [5.0, 6.5]].repeat(8);
        let lines = rows.iter().map(|[x, y]| format!("{x:.decimals$},{y:.decimals$}{end}"));
        assert_reads(String::from_iter(lines), &CsvOptions::default(), Data::points(rows));
    }
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let text = b"id,H\xf6he, Trip Length \n1,-2.25,1.5\n2,4,1234.5\n3,60,0.125\n";
    for (x, y) in [("trip_length", "HÖHE"), ("3", "2")] {
        assert_eq!(assert_reads(text, &columns(&[x], &[y]), Data::points(ROWS)), "");
    }
    let segment = || Data::segments(&[[1.0, 2.0, 3.0, 4.0]]);
    assert_reads("x1,x2,y1,y2\n1,3,2,4\n", &CsvOptions::default(), segment());
    assert_reads("a,b,c,d\n4,3,2,1\n", &columns(&["d", "b"], &["c", "a"]), segment());

    let text = "lon,lat,v,v\n1,2,3,4\n";
    assert_refused(text, &columns(&["lonn"], &[]), None, "did you mean `lon`?");
    assert_refused(text, &columns(&["0"], &[]), None, "they count from 1 to 4");
    assert_refused(text, &columns(&["v"], &[]), None, "columns 3 and 4 are both named");
    assert_refused("1,2\n", &columns(&["lon"], &[]), None, "no header");
}

#[test]
fn dates_and_times_are_seconds() {
    let expected = || Data::points([[86_400.0, 1.0], [90_000.5, 2.0]]);
    for text in [
        "when,v\n1970-01-02,1\n1970-01-02T02:00:00.5+01:00,2\n",
        "when v\n1970-01-02 00:00 1\n1970-01-02 01:00:00.5 2\n",
    ] {
        assert_reads(text, &CsvOptions::default(), expected());
    }
    assert_reads("t,v\n01:00:30,1\n", &CsvOptions::default(), Data::points([[3630.0, 1.0]]));
}

#[test]
fn what_is_skipped_or_guessed_earns_a_warning() {
    let warnings =
        |text, rows: &[[f64; 2]]| assert_reads(text, &CsvOptions::default(), Data::points(rows));
    let (nan, row) = (f64::NAN, [1.0, 2.0]);
    assert_eq!(
        warnings("x,y\n,5\n1,2\nNaN,NA\n6,inf\n", &[[nan, 5.0], row, [nan, nan], [6.0, nan]]),
        "table: skipped 3 rows with a missing value, the first at line 2"
    );
    assert!(warnings("x,y\n1,2\n(1 row)\n", &[row]).contains("1 row of text or totals, at line 3"));
    assert!(warnings("n,x,y\na,1,2\nTotal,1,2\n", &[row]).contains("totals, at line 3"));
    assert!(warnings("x,y\n1,2\n#DIV/0!,5\n", &[row, [nan, 5.0]]).contains("missing value"));
    assert!(warnings("x,y\nm,s\n1,2\n", &[row]).contains("line 2: skipped a row of text"));
    assert!(warnings("x,y,z\n1,2,3\n1,2\n", &[row, row]).contains("too few cells, at line 3"));
    assert!(warnings(",a,b\n0,1,2\n", &[row]).contains("drew column `a`, column `b`"));
    assert!(warnings("x;y\n1,000;2,000\n", &[row]).contains("took decimals"));
    assert!(warnings("t,450\n1,2\n", &[row]).contains("for the header"));
    assert!(warnings("0,1\n1.0,2\n", &[[0.0, 1.0], row]).contains("set `header`"));

    let mut options = CsvOptions::default();
    options.kind = Some(DataKind::Polyline);
    let broken = Data::polyline([row, [nan, nan], row]);
    assert_eq!(assert_reads("1,2\n,\n1,2\n", &options, broken), "");
}

#[test]
fn options_settle_what_is_ambiguous() {
    let text = "2023\t2024\n1,234\t5,678\n";
    let mut options = CsvOptions::default();
    assert_refused(text, &options, Some(2), "`1,234` in column 1 may have decimals or thousands");
    (options.header, options.decimal) = (Some(true), Some(','));
    assert_reads(text, &options, Data::points([[1.234, 5.678]]));
    options.decimal = Some('.');
    assert_reads(text, &options, Data::points([[1234.0, 5678.0]]));
    let mut options = CsvOptions::default();
    options.delimiter = Some(':');
    assert_reads("1:2\n", &options, Data::points([[1.0, 2.0]]));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let refused = |text, line, cause| assert_refused(text, &CsvOptions::default(), line, cause);
    refused(" \n", None, "empty");
    refused("x,y\n", None, "no rows");
    refused("x\n1\n2\n", None, "it takes 2 columns");
    refused("x,y\n1,\n2,\n", None, "no row has values");
    refused("PK\x03\x04", None, "a ZIP archive");
    refused("x,y\n1,2\n3,4o\n5,6\n", Some(3), "`4o` in column `y` is not a number");
    refused("x,y\r\noops,2\r\n3,4\r\n", Some(2), "`oops`");
    refused("x,y\n1,5,2,5\n", Some(2), "4 cells where the header has 2");
    refused("1 2 3\n4 5 6\n7 8\n", Some(3), "2 cells where the others have 3");
    refused("x;y\n1,5;2\n1.5;2\n", Some(3), "another decimal mark");
    refused("x;y\n1.5;2\n1,5;2\n", Some(3), "another decimal mark");
    refused("day,v\n01/02/2024,1\n", Some(2), "ISO date");
    refused("day,v\n2024-02-01,1\n5,1\n", Some(3), "not an ISO date");
    refused("x,y,n\n1,2,a\n3,4,\"b\n5,6,c\n", Some(3), "quote");
    refused("x,y,n\n1,2,a\n3,4,\"b\n5,6,\"c\"\n", Some(3), "quote");
}

/// Away from a file's end, plain pairs take a faster way, which must hand the others back.
#[test]
fn plain_and_unusual_rows_mix_in_a_long_file() {
    let cells =
        ["-0.5", "12", "1234567.1234567", "0.30000000000000004", "-1e-3", "+7.", "\"2.5\"", " 8"];
    for ending in ["\n", "\r\n", "\r"] {
        let (mut text, mut rows) = (format!("x,y{ending}"), Vec::new());
        for pair in (0..64).map(|index| [cells[index % 8], cells[index / 8]]) {
            write!(text, "{}{ending}", pair.join(",")).unwrap();
            rows.push(pair.map(|cell| cell.trim_matches(['"', ' ']).parse().unwrap()));
        }
        assert_eq!(assert_reads(text, &CsvOptions::default(), Data::points(rows)), "");
    }
}

#[test]
fn rows_and_line_numbers_survive_being_cut_into_blocks() {
    let rows: Vec<_> = (0..60_000).map(|row| [f64::from(row), f64::from(row % 7) / 4.0]).collect();
    let mut text = String::from("x,note,y\r\n");
    for [x, y] in &rows {
        let note = if *y == 0.0 { "2\" pipe" } else { "\"one,\r\n1,\"\"two\"\",2\r\n\"" };
        write!(text, "{x},{note},{y}\r\n").unwrap();
    }
    assert!(text.len() > 3 << 19, "the text must span several blocks");
    assert_reads(&text, &CsvOptions::default(), Data::points(rows));
    let line = text.lines().count() as u64 + 1;
    assert_refused(&(text + "1,a,b\r\n"), &CsvOptions::default(), Some(line), "`b`");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_text_panics(text in "([0-9]{1,4}|[,;\t \n\r\"#.:xy−%$/\\\\T(-]|2024-01-31|1/2/|Mar|pm|lat|lon|NaN|\n1,2\n){0,24}", header: Option<bool>) {
        let mut options = CsvOptions::default();
        options.header = header;
        if let Ok(loaded) = read(&text, &options) {
            prop_assert!(loaded.value.row_count() <= text.split(['\n', '\r']).count() as u64);
        }
    }
}
