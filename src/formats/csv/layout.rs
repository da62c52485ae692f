//! Which columns are drawn, and how their values are written.

use super::CsvOptions;
use super::cell::{Content, Notation, content, to_text};
use super::record::Delimiter;
use super::sample::{Heading, Sample};
use crate::error::{Error, Place, Result};
use crate::names;
use crate::scene::data::DataKind;

/// Names that need no choosing, in the order of a row's values.
const POINT_NAMES: [&[&str]; 6] = [
    &["x", "y"],
    &["lon", "lat"],
    &["lng", "lat"],
    &["long", "lat"],
    &["longitude", "latitude"],
    &["easting", "northing"],
];
const SEGMENT_NAMES: [&[&str]; 2] = [&["x0", "y0", "x1", "y1"], &["x1", "y1", "x2", "y2"]];

/// All that it takes to read any block of a file.
#[derive(Debug)]
pub(super) struct Layout {
    pub kind: DataKind,
    pub delimiter: Delimiter,
    /// The bytes above the data.
    pub start: usize,
    /// The number of cells in a row.
    pub width: usize,
    /// x and y, then x and y again for a segment.
    pub columns: Vec<Column>,
    pub names: Vec<String>,
    /// Whether the first column holds text, so that a row may start with `#`.
    pub starts_with_text: bool,
}

#[derive(Debug)]
pub(super) struct Column {
    pub index: usize,
    pub notation: Notation,
}

impl Layout {
    /// Works out the layout from the start of a file. What it had to guess goes into `warnings`.
    pub fn new(text: &[u8], options: &CsvOptions, warnings: &mut Vec<String>) -> Result<Self> {
        let sample = Sample::new(text, options)?;
        let heading = sample.heading(options.header, |names| {
            options.x.iter().chain(&options.y).any(|name| find(names, name).next().is_some())
                || usual_columns(names, &POINT_NAMES)
                    .or(usual_columns(names, &SEGMENT_NAMES))
                    .is_some()
        });
        let Heading { names, start, units } = heading;
        if let Some(row) = units {
            warnings
                .push(format!("line {}: skipped a row of text below the header", sample.line(row)));
        }
        let is_segments = match options.x.len().max(options.y.len()) {
            0 => usual_columns(&names, &SEGMENT_NAMES).is_some(),
            count => count > 1,
        };
        let usual_kind = if is_segments { DataKind::Segments } else { DataKind::Points };
        let mut layout = Self {
            kind: options.kind.unwrap_or(usual_kind),
            delimiter: sample.delimiter,
            start: sample.offset(start),
            width: if names.is_empty() { sample.numeric.len() } else { names.len() },
            columns: Vec::new(),
            names,
            starts_with_text: !sample.numeric[0],
        };
        let indices = layout.choose(&sample, options, warnings)?;
        for &index in &indices {
            let notation = layout.notation(&sample, start, (index, &indices), options, warnings)?;
            layout.columns.push(Column { index, notation });
        }
        layout.doubt_header(&sample, start, options, warnings);
        Ok(layout)
    }

    /// A column as messages call it.
    pub fn title(&self, index: usize) -> String {
        match self.names.get(index).filter(|name| !name.is_empty()) {
            Some(name) => format!("column `{name:.40}`"),
            None => format!("column {}", index + 1),
        }
    }

    fn choose(
        &self,
        sample: &Sample<'_>,
        options: &CsvOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<usize>> {
        let (kind, ends) = (self.kind, self.kind.vertices_per_row());
        let mut chosen = vec![None; 2 * ends];
        for (axis, (letter, given)) in
            [("x", &options.x), ("y", &options.y)].into_iter().enumerate()
        {
            if !given.is_empty() && given.len() != ends {
                let wanted = ["one column", "two columns"][ends - 1];
                return Err(Error::input(format!("`{letter}` must name {wanted} for {kind}")));
            }
            for (end, name) in given.iter().enumerate() {
                chosen[2 * end + axis] = Some(self.column_named(name)?);
            }
        }
        let usual =
            usual_columns(&self.names, if ends == 2 { &SEGMENT_NAMES } else { &POINT_NAMES });
        for (place, index) in usual.into_iter().flatten().enumerate() {
            if chosen[place].is_none() && !chosen.contains(&Some(index)) {
                chosen[place] = Some(self.column_named(&self.names[index])?);
            }
        }
        let is_guess = chosen.contains(&None);
        // Values come first, and last the nameless index that pandas and R put in front.
        let mut spare: Vec<_> = (0..self.width).filter(|&it| !chosen.contains(&Some(it))).collect();
        let is_index = |index| index == 0 && self.names.first().is_some_and(String::is_empty);
        spare.sort_by_key(|&index| (sample.numeric.get(index) != Some(&true), is_index(index)));
        let wanted = chosen.iter().filter(|index| index.is_none()).count();
        let mut taken: Vec<_> = spare.drain(..wanted.min(spare.len())).collect();
        taken.sort_by_key(|&index| std::cmp::Reverse(index));
        let chosen: Option<Vec<_>> =
            chosen.iter().map(|index| index.or_else(|| taken.pop())).collect();
        let chosen = chosen.ok_or_else(|| {
            let (wanted, found) = (2 * ends, self.width);
            Error::input(format!("it takes {wanted} columns to draw {kind}, and there are {found}"))
        })?;
        let is_filled = |&index: &usize| {
            sample.rows.iter().any(|row| row.cells.get(index).is_some_and(|cell| !cell.is_empty()))
        };
        if is_guess && spare.iter().any(is_filled) {
            let titles: Vec<_> = chosen.iter().map(|&index| self.title(index)).collect();
            let (titles, width) = (titles.join(", "), self.width);
            warnings
                .push(format!("of {width} columns, drew {titles}; choose others with `x` and `y`"));
        }
        Ok(chosen)
    }

    /// The column of that name, or else of that number.
    fn column_named(&self, name: &str) -> Result<usize> {
        let mut found: Vec<_> = find(&self.names, name).collect();
        if found.len() > 1 && self.names.iter().any(|known| known == name) {
            found.retain(|&index| self.names[index] == name);
        }
        let width = self.width;
        let cause = match (&found[..], name.trim().parse::<usize>()) {
            (&[index], _) => return Ok(index),
            ([], Ok(number)) if (1..=width).contains(&number) => return Ok(number - 1),
            ([], Ok(number)) => {
                format!("there is no column {number}; they count from 1 to {width}")
            }
            ([], _) if self.names.is_empty() => format!(
                "there is no header in which to find `{name}`; give a number from 1 to {width}"
            ),
            ([], _) => {
                let known: Vec<_> = self.names.iter().map(String::as_str).collect();
                return Err(names::unknown("column", name, &known));
            }
            ([first, second, ..], _) => format!(
                "columns {} and {} are both named `{name}`; choose one by its number",
                first + 1,
                second + 1
            ),
        };
        Err(Error::input(cause))
    }

    /// How the column `index` is written. Where its own cells leave that open, `all` may settle it.
    fn notation(
        &self,
        sample: &Sample<'_>,
        start: usize,
        (index, all): (usize, &[usize]),
        options: &CsvOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Notation> {
        use Notation::{Comma, Plain, Point};
        let cells = |index: usize| {
            let rows = sample.rows.iter().enumerate().skip(start);
            rows.filter_map(move |(row, it)| Some((row, *it.cells.get(index)?)))
        };
        let first = cells(index).find_map(|(_, cell)| {
            Notation::ALL.into_iter().find(|notation| notation.parse(cell).is_some())
        });
        if let Some(time) = first.filter(|notation| notation.is_time()) {
            return Ok(time);
        }
        let proof = |&index: &usize| {
            cells(index).find_map(|(_, cell)| match (Point.parse(cell), Comma.parse(cell)) {
                (Some(_), None) => Some(Point),
                (None, Some(_)) => Some(Comma),
                _ => None,
            })
        };
        match options.decimal {
            Some('.') => return Ok(Point),
            Some(',') => return Ok(Comma),
            Some(other) => return Err(Error::input(format!("{other:?} cannot be a decimal mark"))),
            None => {}
        }
        if let Some(notation) = proof(&index).or_else(|| all.iter().find_map(proof)) {
            return Ok(notation);
        }
        // Every number reads both ways, as 1,234 and 1.234 do.
        let is_open = |cell: &[u8]| Point.parse(cell) != Comma.parse(cell);
        let Some((row, cell)) = cells(index).find(|(_, cell)| is_open(cell)) else {
            return Ok(Plain);
        };
        let (line, has_comma) = (sample.line(row), cell.contains(&b','));
        let doubt =
            format!("`{}` in {} may have decimals or thousands", to_text(cell), self.title(index));
        if self.delimiter == Delimiter::Byte(b';') {
            warnings.push(format!("line {line}: {doubt}; took decimals, unless `decimal` is set"));
        } else if has_comma {
            let cause = format!("{doubt}; set `decimal` to `,` or `.`");
            return Err(Error::input(cause).at(Place::Line(line)));
        }
        Ok(if has_comma { Comma } else { Plain })
    }

    /// Warns of a header that may be data, and of data that may be a header.
    fn doubt_header(
        &self,
        sample: &Sample<'_>,
        start: usize,
        options: &CsvOptions,
        warnings: &mut Vec<String>,
    ) {
        if options.header.is_some() {
            return;
        }
        let is_value = |name: &String| content(name.as_bytes()) == Content::Value;
        if self.columns.iter().filter_map(|column| self.names.get(column.index)).any(is_value) {
            warnings.push("took a row with numbers for the header; set `header` to be sure".into());
        }
        // pandas calls nameless columns 0, 1 and so on.
        let [first, second, ..] = &sample.rows[start..] else { return };
        let labels = first.cells.iter().skip_while(|cell| cell.is_empty());
        let counts_up =
            labels.enumerate().all(|(index, cell)| *cell == index.to_string().as_bytes());
        if self.names.is_empty() && counts_up && second.cells.iter().any(|it| it.contains(&b'.')) {
            let line = sample.line(start);
            warnings
                .push(format!("line {line}: took 0, 1 for data; set `header` if they are names"));
        }
    }
}

/// The columns called `name`, whatever their case, padding and word breaks.
fn find<'a>(names: &'a [String], name: &str) -> impl Iterator<Item = usize> + 'a {
    let plain = |name: &str| {
        let words = name.split(|letter: char| letter.is_whitespace() || letter == '_');
        words.collect::<String>().to_lowercase()
    };
    let wanted = plain(name);
    (0..names.len()).filter(move |&index| plain(&names[index]) == wanted)
}

fn usual_columns(names: &[String], sets: &[&[&str]]) -> Option<Vec<usize>> {
    sets.iter().find_map(|set| set.iter().map(|name| find(names, name).next()).collect())
}
