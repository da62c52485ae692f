//! The flags for tables.

use std::sync::{Arc, Mutex};

use clap::Args;
use rastrum::{Aspect, CsvOptions, Data, DataKind, Palette, Reduce, Scale};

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
    /// How the scales of x and y relate [default: fill]
    #[arg(long, ignore_case = true, value_parser = one_of(Aspect::ALL, Aspect::name))]
    pub aspect: Option<Aspect>,
    /// What each pixel holds [default: mean with --value, else count]
    #[arg(long, ignore_case = true, value_parser = one_of(Reduce::ALL, Reduce::name))]
    pub reduce: Option<Reduce>,
    /// How a pixel's value picks its colour [default: equalized for counts, else linear]
    #[arg(long, ignore_case = true, value_parser = one_of(Scale::ALL, Scale::name))]
    pub scale: Option<Scale>,
    /// viridis, inferno, magma, plasma, cividis, turbo, blues, greens, reds or grays; reversed, as viridis_r; or colours, as white,navy [default: viridis]
    #[arg(long = "colormap", value_name = "COLORS")]
    pub palette: Option<Palette>,
    /// Text over the figure. It and the labels imply --axes
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub title: Option<String>,
    /// Text under the x axis [default: the column's name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub x_label: Option<String>,
    /// Text along the y axis [default: the column's name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub y_label: Option<String>,
}

#[derive(Args, Clone, Default)]
pub struct TableOptions {
    /// What the rows stand for [default: segments for x0,y0,x1,y1, polyline with --series or several --y, else points]
    #[arg(long = "as", value_name = "KIND", ignore_case = true, value_parser = one_of(DataKind::ALL, DataKind::name))]
    kind: Option<DataKind>,
    /// The column of x, by name or by number from 1. For segments, two: A,B
    #[arg(long, value_name = "COLUMN")]
    x: Option<String>,
    /// The column of y, likewise. Give it again for a polyline of each
    #[arg(long, value_name = "COLUMN")]
    y: Vec<String>,
    /// The column that each pixel holds a reduction of
    #[arg(long, value_name = "COLUMN")]
    value: Option<String>,
    /// The column of categories, whose colours mix by their counts
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// The column that says which polyline each row is of
    #[arg(long, value_name = "COLUMN")]
    series: Option<String>,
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
        let kind =
            self.kind.or((self.y.len() > 1 || self.series.is_some()).then_some(DataKind::Polyline));
        let is_one = kind.is_some_and(|kind| kind != DataKind::Segments);
        [options.x, options.y] = [self.x.as_slice(), &self.y].map(|given| {
            let names = given.iter().flat_map(|text| text.split(|letter| letter == ',' && !is_one));
            names.map(String::from).collect()
        });
        (options.kind, options.header) = (kind, self.header);
        [options.value, options.by, options.series] =
            [&self.value, &self.by, &self.series].map(Clone::clone);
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
