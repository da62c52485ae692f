//! The flags for CSV and TSV inputs.

use std::sync::{Arc, Mutex};

use clap::Args;
use rastrum::{Colormap, CsvOptions, Data, DataKind, Scale};

use crate::flags::values::one_of;
use crate::terminal;

/// A file with more bytes gets a progress bar.
const LARGE_BYTES: u64 = 1 << 26;

#[derive(Args, Clone, Default)]
pub struct DataOptions {
    #[command(flatten)]
    pub table: TableOptions,
    /// The numbers or ISO dates at the left and right edges [default: so that the data fits]
    #[arg(long, value_name = "A,B", value_parser = range, allow_hyphen_values = true)]
    pub x_range: Option<[f64; 2]>,
    /// Those at the bottom and top edges
    #[arg(long, value_name = "A,B", value_parser = range, allow_hyphen_values = true)]
    pub y_range: Option<[f64; 2]>,
    /// How a pixel's count picks its colour [default: equalized]
    #[arg(long, ignore_case = true, value_parser = one_of(Scale::ALL, Scale::name))]
    pub scale: Option<Scale>,
    /// The colours from the fewest hits to the most; --color draws in one instead [default: viridis]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(Colormap::ALL, Colormap::name))]
    pub colormap: Option<Colormap>,
}

#[derive(Args, Clone, Default)]
pub struct TableOptions {
    /// What the rows stand for [default: segments for x0,y0,x1,y1, else points]
    #[arg(long = "as", value_name = "KIND", ignore_case = true, value_parser = one_of(DataKind::ALL, DataKind::name))]
    kind: Option<DataKind>,
    /// The column of x, by name or by number from 1. For segments, two: A,B
    #[arg(long, value_name = "COLUMN")]
    x: Option<String>,
    /// The column of y, likewise
    #[arg(long, value_name = "COLUMN")]
    y: Option<String>,
    /// What parts the cells: a character, `tab` or `space` [default: from the file]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<char>,
    /// The decimal mark: `.` or `,` [default: from the file]
    #[arg(long, value_name = "CHARACTER")]
    decimal: Option<char>,
    /// Whether a row of names stands above the data [default: from the file]
    #[arg(long, value_name = "BOOL")]
    header: Option<bool>,
    /// What may enclose a cell [default: double]
    #[arg(long, value_enum, ignore_case = true)]
    quote: Option<Quote>,
    /// How dates are written, in strftime's terms, such as %d/%m/%Y [default: from the file]
    #[arg(long, value_name = "FORMAT")]
    date_format: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Quote {
    /// Double quotes
    Double,
    /// Nothing: quotes are plain text
    None,
}

impl TableOptions {
    pub fn get(&self) -> CsvOptions {
        let mut options = CsvOptions::default();
        // A name may have a comma in it, except where two are wanted.
        let is_one = self.kind.is_some_and(|kind| kind != DataKind::Segments);
        [options.x, options.y] = [&self.x, &self.y].map(|given| {
            let names = given.iter().flat_map(|text| text.split(|letter| letter == ',' && !is_one));
            names.map(String::from).collect()
        });
        (options.kind, options.header) = (self.kind, self.header);
        (options.delimiter, options.decimal) = (self.delimiter, self.decimal);
        options.literal_quotes = self.quote == Some(Quote::None);
        options.date_format.clone_from(&self.date_format);
        // Each pass over the file has a bar of its own.
        let bar = Mutex::new(None);
        options.progress = Some(Arc::new(move |read, total| match bar.lock() {
            Ok(mut bar) if read < total && total > LARGE_BYTES => {
                let new = || terminal::progress(total / 1_000_000, "MB");
                bar.get_or_insert_with(new).set_position(read / 1_000_000);
            }
            Ok(mut bar) => *bar = None,
            Err(_) => {}
        }));
        options
    }
}

fn range(text: &str) -> Result<[f64; 2], String> {
    let (low, high) = text.split_once(',').ok_or("expected two values, such as -1,1")?;
    let value = |text| Data::parse_value(text).map_err(|error| error.to_string());
    Ok([value(low)?, value(high)?])
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, `tab` or `space`"),
    }
}
