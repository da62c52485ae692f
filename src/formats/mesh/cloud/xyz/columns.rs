//! Which columns of an XYZ file are colours and which are normals: by a header's names, or else by
//! their values.

use glam::Vec3;

use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::cloud::{Cloud, normal};
use crate::formats::mesh::colors::{Range, RawColors};
use crate::formats::mesh::scanner::number;

/// With no header, colours and normals are looked for up to this column.
const MOST_COLUMNS: usize = 12;

/// Whole numbers that all stay below this are classes or counts of returns, and no colours.
const LEAST_LEVEL: f32 = 32.0;

/// The columns that a header names.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Names {
    pub position: [usize; 3],
    /// How many names there are.
    pub width: usize,
    color: Option<[usize; 3]>,
    normal: Option<[usize; 3]>,
}

impl Names {
    /// If the cells name x, y and z.
    pub(super) fn of(cells: &[&[u8]]) -> Option<Self> {
        // A unit may follow, as in `X [m]`.
        let name = |cell: &[u8]| {
            let name = cell.split(|byte| b"[(".contains(byte)).next().unwrap_or_default();
            name.trim_ascii().to_ascii_lowercase()
        };
        let names = Vec::from_iter(
            cells
                .iter()
                .filter(|it| !it.starts_with(b"[") && !it.starts_with(b"("))
                .map(|it| name(it)),
        );
        let place = |wanted: &str| names.iter().position(|name| name == wanted.as_bytes());
        let find = |choices: &[[&str; 3]]| {
            choices.iter().find_map(|[a, b, c]| Some([place(a)?, place(b)?, place(c)?]))
        };
        Some(Self {
            position: find(&[
                ["x", "y", "z"],
                ["easting", "northing", "elevation"],
                ["easting", "northing", "height"],
            ])?,
            width: names.len(),
            color: find(&[["r", "g", "b"], ["red", "green", "blue"], ["rf", "gf", "bf"]]),
            normal: find(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]),
        })
    }
}

/// The values that follow the positions, held until all of them show what they are.
pub(super) struct Columns {
    names: Option<Names>,
    /// How many cells the first point has.
    width: usize,
    /// The columns that are held, and each point's values in them.
    kept: Vec<usize>,
    values: Vec<f32>,
}

impl Columns {
    pub(super) fn new(names: Option<Names>, width: usize) -> Self {
        let kept = match names {
            Some(names) => [names.color, names.normal].into_iter().flatten().flatten().collect(),
            None if width >= 6 => (3..width.min(MOST_COLUMNS)).collect(),
            None => Vec::new(),
        };
        Self { names, width, kept, values: Vec::new() }
    }

    pub(super) fn add(&mut self, cells: &[&[u8]]) -> Result<()> {
        if self.names.is_none() && cells.len() != self.width {
            let (width, found) = (self.width, cells.len());
            let cause = format!("the first point has {width} values, but this one has {found}");
            return Err(Error::input(cause));
        }
        for &column in &self.kept {
            let value = match cells.get(column).copied().filter(|it| !it.is_empty()).map(number) {
                Some(Err(error)) if self.names.is_some() => return Err(error),
                Some(Ok(value)) => value as f32,
                // A column with no name may hold a label.
                _ => f32::NAN,
            };
            self.values.push(value);
        }
        Ok(())
    }

    /// Gives the cloud its colours and normals.
    pub(super) fn finish(self, cloud: &mut Cloud, context: &mut Context) {
        let (color, normals) = match self.names {
            Some(names) => (names.color.map(|_| 0), names.normal.map(|_| self.kept.len() - 3)),
            None => self.guess(context),
        };
        if let Some(start) = color {
            let mut colors = RawColors::default();
            for (index, color) in self.triples(start).enumerate() {
                colors.set(index, color.as_dvec3().into());
            }
            cloud.colors = colors.finish(cloud.positions.len(), Range::Unknown, context);
        }
        if let Some(start) = normals {
            cloud.normals = self.triples(start).map(|it| normal(it.as_dvec3().into())).collect();
        }
    }

    /// Each point's three values from `start` on.
    fn triples(&self, start: usize) -> impl Iterator<Item = Vec3> {
        self.values.chunks(self.kept.len()).map(move |row| Vec3::from_slice(&row[start..]))
    }

    /// Where colours and normals start, if the values have any.
    fn guess(&self, context: &mut Context) -> (Option<usize>, Option<usize>) {
        let starts = 0..self.kept.len().saturating_sub(2);
        let all = |start, holds: fn(Vec3) -> bool| {
            let mut given =
                self.triples(start).filter(|it| it.is_finite() && *it != Vec3::ZERO).peekable();
            given.peek().is_some() && given.all(holds)
        };
        let is_unit = |triple: Vec3| (triple.length() - 1.0).abs() < 0.02;
        let is_fraction = |triple: Vec3| triple.min_element() >= 0.0 && triple.max_element() <= 1.0;
        let is_level =
            |triple: Vec3| triple == triple.round().clamp(Vec3::ZERO, Vec3::splat(65535.0));
        let normals = starts.clone().find(|&start| all(start, is_unit));
        let free = starts.filter(|&start| normals.is_none_or(|it| it.abs_diff(start) >= 3));
        let is_bright = |start| self.triples(start).any(|it| it.max_element() >= LEAST_LEVEL);
        let colors = Vec::from_iter(
            free.filter(|&it| all(it, is_fraction) || (all(it, is_level) && is_bright(it))),
        );
        // A real colour's channels are nearer to each other than to an intensity or an alpha.
        let spread = |start| -> f64 {
            let spreads = self.triples(start).filter(|it| it.is_finite());
            spreads.map(|it| f64::from(it.max_element() - it.min_element())).sum()
        };
        let color = colors.iter().copied().min_by(|&a, &b| spread(a).total_cmp(&spread(b)));
        if let Some(start) = color.filter(|_| colors.len() > 1) {
            let (first, last) = (start + 4, start + 6);
            context.warn(format_args!(
                "columns {first} to {last} are taken for the colour; a header such as \
                 `x y z i r g b` would name them"
            ));
        }
        (color, normals)
    }
}
