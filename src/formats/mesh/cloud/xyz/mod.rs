//! XYZ: a point on each line of text. It has no standard, and no signature.

mod columns;
mod line;

use glam::DVec3;

use super::Cloud;
use crate::error::{Error, Result};
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::mesh::scanner::{Scanner, number};
use crate::formats::mesh::{Context, Start, scan};
use crate::limits::Limits;
use crate::scene::mesh::Mesh;
use columns::{Columns, Names};

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &["xyz"],
    has_signature: false,
    likeness: |head| Likeness::Likely.only_if(head.extension == "xyz"),
    reader: Reader::Mesh(|source, options| scan(source, options, Start::Text, read)),
};

/// A file with more lines of text before its first point has none.
const MOST_TITLE_LINES: usize = 100;

#[derive(Default)]
struct XyzReader {
    cloud: Cloud,
    /// From the header, if there is one.
    names: Option<Names>,
    /// Whether spaces part the header's names, so that a name of two words counts as two.
    is_spaced: bool,
    /// Whether it was set aside for that.
    is_ambiguous: bool,
    /// Known from the first point on.
    columns: Option<Columns>,
    /// A count of the points, which some files have on a line of its own.
    claimed: Option<f64>,
    /// The lines before the first point that were not understood, and why the last was no point.
    titles: usize,
    fault: Option<Error>,
}

fn read(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let mut reader = XyzReader::default();
    while let Some(text) = scanner.line()? {
        let titles = reader.titles;
        reader.line(text, &context.limits).map_err(|error| error.at(scanner.line_place()))?;
        if reader.titles > titles {
            reader.fault = reader.fault.map(|error| error.at(scanner.line_place()));
        }
        if reader.titles > MOST_TITLE_LINES {
            break;
        }
    }
    let XyzReader { mut cloud, columns, claimed, fault, is_ambiguous, .. } = reader;
    let Some(columns) = columns else {
        return Err(fault.unwrap_or_else(|| Error::input("the file has no points")));
    };
    if let Some(place) = fault.as_ref().and_then(Error::place) {
        context.warn(format_args!("{place}: this is no point, and is taken for a title"));
    }
    if is_ambiguous {
        context
            .warn("the header has more words than a point has values, so only x, y and z go by it");
    }
    let found = cloud.positions.len() as u64 + cloud.holes;
    if let Some(claimed) = claimed.filter(|&claimed| claimed != found as f64) {
        context.warn(format_args!("the header counts {claimed} points, but there are {found}"));
    }
    columns.finish(&mut cloud, context);
    Ok((cloud.finish(context)?, "XYZ"))
}

impl XyzReader {
    fn line(&mut self, text: &[u8], limits: &Limits) -> Result<()> {
        let (cells, is_comment) = line::cells(text);
        if self.columns.is_none() {
            if let Some(names) = Names::of(&cells) {
                (self.names, self.is_spaced) = (Some(names), line::delimiter(text).is_none());
                return Ok(());
            }
            if is_comment || cells.is_empty() || !self.is_first_point(&cells)? {
                return Ok(());
            }
            self.check_header(cells.len())?;
        } else if is_comment || cells.is_empty() {
            return Ok(());
        }
        let columns = self.columns.get_or_insert_with(|| Columns::new(self.names, cells.len()));
        let position = match position(&cells, self.names) {
            // Files that were joined repeat their header.
            Err(_) if self.names.is_some() && Names::of(&cells) == self.names => return Ok(()),
            position => position?,
        };
        if self.cloud.add(position, limits)? {
            columns.add(&cells)?;
        }
        Ok(())
    }

    /// Sets aside a header that has more words than the first point has values.
    fn check_header(&mut self, values: usize) -> Result<()> {
        let Some(names) = self.names.take_if(|names| self.is_spaced && names.width > values) else {
            return Ok(());
        };
        if names.position != [0, 1, 2] {
            return Err(Error::input(format!(
                "the header has {} words, but this point has {values} values; \
                 make each name one word",
                names.width
            )));
        }
        self.is_ambiguous = true;
        Ok(())
    }

    fn is_first_point(&mut self, cells: &[&[u8]]) -> Result<bool> {
        let Err(fault) = position(cells, self.names) else { return Ok(true) };
        let is_number = |cell: &&[u8]| number(cell).is_ok();
        match cells {
            [count] if self.claimed.is_none() && count.iter().all(u8::is_ascii_digit) => {
                self.claimed = number(count).ok();
            }
            // Chemists' files have the same extension: a count, a title, and a line for each atom.
            [[b'A'..=b'Z'] | [b'A'..=b'Z', b'A'..=b'z'], rest @ ..]
                if self.claimed.is_some() && rest.len() >= 3 && rest.iter().all(is_number) =>
            {
                return Err(Error::input("this is a molecule's XYZ file, not a point cloud"));
            }
            // After a header, a line with numbers in it is meant as a point.
            _ if self.names.is_some() && cells.iter().any(is_number) => return Err(fault),
            _ => (self.titles, self.fault) = (self.titles + 1, Some(fault)),
        }
        Ok(false)
    }
}

fn position(cells: &[&[u8]], names: Option<Names>) -> Result<DVec3> {
    let axes = names.map_or([0, 1, 2], |names| names.position);
    let [x, y, z] = axes.map(|axis| match cells.get(axis) {
        Some([]) => Err(Error::input(format!("column {} is empty", axis + 1))),
        Some(cell) => number(cell),
        None => Err(Error::input(
            "a point needs x, y and z; to draw two columns as a table, name them as `x` and `y`",
        )),
    });
    Ok(DVec3::new(x?, y?, z?))
}
