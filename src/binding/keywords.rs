//! The flags of `rastrum render`, as keywords.

use std::path::Path;

use super::Given;
use crate::color::Color;
use crate::error::Result;
use crate::formats::csv_options::CsvOptions;
use crate::formats::resolver::Resolver;
use crate::formats::scene::data::{Bound, Column, Columns, Quote, Sources};
use crate::formats::scene::fields::{Count, Direction, Point, Positive, Vector, number};
use crate::formats::scene::files::Files;
use crate::formats::scene::form::{Form, Key, field, form, only_keys};
use crate::formats::scene::inspection::INSPECTION;
use crate::formats::scene::top::Samples;
use crate::formats::scene::tree::{Fault, Value};
use crate::geometry::fonts::Fonts;
use crate::limits::Limits;
use crate::open::OpenOptions;
use crate::scene::camera::{Fit, View};
use crate::scene::data::{Aspect, DataKind, Palette, Reduce, Scale};
use crate::scene::style::{DepthOf, Edges, Look, Mode};

/// From a table of [`keywords`].
pub fn options(given: Given) -> Result<OpenOptions> {
    given.read(|root| {
        only_keys(root, keys())?;
        (OPTIONS.read)(root, &mut Files::default())
    })
}

/// Every one that there is.
pub fn keywords() -> Vec<&'static str> {
    keys().map(|key| key.name).collect()
}

fn keys() -> impl Iterator<Item = &'static Key> + Clone {
    OPTIONS.keys.iter().chain(INSPECTION.keys)
}

/// Each is optional, and the flag that has its name.
macro_rules! options {
    (|$table:ident| { $($same:ident: $same_kind:ty,)+ } { $($other:ident: $kind:ty,)+ } => $rest:expr) => {
        form!(|$table| {
            $(#[doc = ""] $same: Option<$same_kind>,)+
            $(#[doc = ""] $other: Option<$kind>,)+
        } => Ok(OpenOptions { $($same,)+ ..$rest }))
    };
}

const OPTIONS: Form<OpenOptions> = options!(|table| {
    size: Size, background: Color, pixel_ratio: Positive, seed: Seed,
    look: Look, depth_of: DepthOf, mode: Mode, color: Color, edges: Edges, stroke: Color,
    width: Positive, point_size: Positive, crease: f64,
    view: View, up: Direction, azimuth: f64, elevation: f64, fit: Fit, zoom: Positive, pan: Point,
    eye: Vector, target: Vector, fov: Positive, view_height: Positive, near: Positive,
    x_range: [Bound; 2], y_range: [Bound; 2], scale: Scale, reduce: Reduce, aspect: Aspect,
    title: String, x_label: String, y_label: String,
} {
    measure: Vec<[Vector; 2]>, aa: Samples, shadow: bool, grid: bool, axes: bool, orthographic: bool, colormap: Palette,
    kind: DataKind, x: Columns, y: Columns, value: Column, by: Column, series: Column,
    delimiter: char, decimal: char, header: bool, quote: Quote, date_format: String,
    font_dir: Sources, font: Generics, system_fonts: bool, limits: Limits, confine: String,
} => {
    let mut fonts = Fonts::default();
    for folder in font_dir.iter().flatten() {
        fonts.add_folder(folder).map_err(|error| table.failure(error))?;
    }
    if system_fonts == Some(true) {
        fonts.add_system();
    }
    for (generic, family) in font.iter().flatten() {
        fonts.set_generic(generic, family).map_err(|error| table.fault_at("font", error))?;
    }
    if confine.as_ref().is_some_and(|folder| !Path::new(folder).is_dir()) {
        return Err(table.fault_at("confine", "this is not a folder"));
    }
    let (x, y) = (x.unwrap_or_default(), y.unwrap_or_default());
    let kind = kind.or((y.len() > 1 && x.len() < 2).then_some(DataKind::Polyline));
    let [shadow, grid, axes, orthographic, literal_quotes] = [shadow, grid, axes, orthographic, quote].map(Option::unwrap_or_default);
    OpenOptions {
        aa: aa.flatten(),
        exact: aa == Some(None),
        palette: colormap,
        inspection: (INSPECTION.read)(table, &mut Files::default())?,
        measure: measure.unwrap_or_default(),
        table: CsvOptions {
            kind, x, y, value, by, series, delimiter, decimal, header, literal_quotes, date_format,
            ..CsvOptions::default()
        },
        limits: limits.unwrap_or_default(),
        resolver: confine.map(Resolver::confined).unwrap_or_default(),
        fonts, shadow, grid, axes, orthographic,
        ..OpenOptions::default()
    }
});

/// One number stands for a square.
struct Size;
field!(Size => [u32; 2], |node, files| match node.value {
    Value::Number(_) => Count::read(node, files).map(|side| [side; 2]),
    _ => <[Count; 2]>::read(node, files),
}, {});

struct Seed;
field!(Seed => u64, |node, _| {
    let is_whole = |seed: f64| seed.fract() == 0.0 && (0.0..2f64.powi(53)).contains(&seed);
    Ok(number(node, "a whole number from 0 to 2⁵³", is_whole)? as u64)
}, {});

struct Generics;
field!(Generics => Vec<(String, String)>, |node, files| {
    node.entries()?.iter().map(|it| Ok((it.key.clone(), String::read(&it.node, files)?))).collect()
}, {});

field!(Limits => Limits, |node, _| node.entries()?.iter().try_fold(Limits::default(), |limits, entry| {
    let limit = entry.key.replace('_', "-").parse().map_err(|error| Fault::failure(entry.offset, error))?;
    let most = match entry.node.value {
        Value::Null => u64::MAX,
        _ => number(&entry.node, "a whole number, or none", |most| most >= 0.0 && most.fract() == 0.0)? as u64,
    };
    Ok(limits.with(limit, most))
}), {});
