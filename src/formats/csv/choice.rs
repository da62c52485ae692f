//! Which columns are drawn, and as what.

use std::sync::Arc;

use foldhash::HashMap;

use super::CsvOptions;
use super::cell::CellValue;
use crate::error::{Error, Result};
use crate::names;
use crate::scene::data::{DataKind, Headings, Unit};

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
const LONGITUDES: [&str; 4] = ["longitude", "long", "lon", "lng"];
const LATITUDES: [&str; 2] = ["latitude", "lat"];
/// A longer name is prose, and is not searched for `lon` and `lat`.
const LONGEST_NAME: usize = 100;

/// A table's columns.
pub(in crate::formats) struct Columns<'a> {
    /// What each mostly holds.
    pub kinds: &'a [CellValue],
    /// Whether the one with this index has anything in it.
    pub is_filled: &'a dyn Fn(usize) -> bool,
    /// Empty if there is no header.
    pub names: &'a [String],
}

#[derive(Clone, Debug)]
pub(in crate::formats) struct Choice {
    pub kind: DataKind,
    /// x and y, then x and y again for a segment.
    pub indices: Vec<usize>,
    pub value: Option<usize>,
    /// The category and the series.
    pub labels: [Option<usize>; 2],
    /// Whether the user may well have meant others.
    pub is_doubtful: bool,
}

impl Choice {
    /// The columns of numbers: the coordinates, and then any value.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.indices.iter().copied().chain(self.value)
    }

    /// Every column that is read, in ascending order.
    pub fn fields(&self) -> Vec<usize> {
        let all = self.numbers().chain(self.labels.into_iter().flatten());
        std::collections::BTreeSet::from_iter(all).into_iter().collect()
    }

    /// In a plain polyline, a gap is the way to lift the pen.
    pub fn warns_of_gaps(&self) -> bool {
        self.kind != DataKind::Polyline
            || self.value.or(self.labels[0]).or(self.labels[1]).is_some()
    }
}

impl Columns<'_> {
    pub fn width(&self) -> usize {
        if self.names.is_empty() { self.kinds.len() } else { self.names.len() }
    }

    /// A column as messages call it.
    pub fn title(&self, index: usize) -> String {
        match self.names.get(index).filter(|name| !name.is_empty()) {
            Some(name) => format!("column `{name:.40}`"),
            None => format!("column {}", index + 1),
        }
    }

    /// Each one's name, or its number from 1.
    pub fn all(&self) -> Arc<[String]> {
        (0..self.width())
            .map(|index| self.name(index).unwrap_or_else(|| (index + 1).to_string()))
            .collect()
    }

    fn name(&self, index: usize) -> Option<String> {
        self.names.get(index).filter(|name| !name.is_empty()).cloned()
    }

    /// `unit` takes a place among the choice's [numbers](Choice::numbers).
    pub fn headings(&self, choice: &Choice, unit: impl Fn(usize) -> Unit) -> Headings {
        let [value, by] = [choice.value, choice.labels[0]]
            .map(|it| it.map(|it| self.name(it).unwrap_or_default()));
        let axes = [0, 1].map(|axis| self.name(choice.indices[axis]).filter(|it| !is_index(it)));
        let value_unit = choice.value.map_or(Unit::Number, |_| unit(choice.indices.len()));
        Headings { axes, units: [0, 1].map(unit), value, value_unit, by }
    }

    fn titles(&self, indices: impl Iterator<Item = usize>) -> String {
        Vec::from_iter(indices.map(|index| self.title(index))).join(", ")
    }

    /// The warning for a doubtful choice. Each of several `y` gets the same, so it is given once.
    pub fn doubt(&self, choice: &Choice, options: &CsvOptions) -> Option<String> {
        let Choice { kind, indices, is_doubtful, .. } = choice;
        let drawn = if options.has_several_y() {
            format!("{} as x; choose another with `x`", self.title(indices[0]))
        } else {
            let titles = self.titles(indices.iter().copied());
            format!("{titles} as {kind}; choose others with `x` and `y`")
        };
        is_doubtful.then(|| format!("of {} columns, drew {drawn}", self.width()))
    }

    pub fn no_rows(&self, choice: &Choice) -> Error {
        let titles = self.titles(choice.numbers().chain(choice.labels.into_iter().flatten()));
        Error::input(format!("no row has values in all of {titles}"))
    }

    pub fn choose(&self, options: &CsvOptions) -> Result<Choice> {
        let is_segments = match options.x.len().max(options.y.len()) {
            0 => usual_columns(self.names, &SEGMENT_NAMES).is_some(),
            count => count > 1,
        };
        let usual_kind = if is_segments { DataKind::Segments } else { DataKind::Points };
        let mut kind = options.stated_kind().unwrap_or(usual_kind);
        let [value, by, series] =
            options.extras().map(|name| name.map(|name| self.named(name)).transpose());
        let (value, labels) = (value?, [by?, series?]);
        if labels[1].is_some() && kind != DataKind::Polyline {
            return Err(Error::input(format!(
                "`series` parts a polyline, and not {kind}; `by` gives colours"
            )));
        }
        let others =
            options.y.iter().filter(|_| options.has_several_y()).map(|name| self.named(name));
        let mut taken = others.collect::<Result<Vec<_>>>()?;
        taken.extend(value.into_iter().chain(labels.into_iter().flatten()));
        let mut chosen = self.given(kind, options)?;
        let is_free = chosen.iter().all(Option::is_none);
        let sets: &[_] = if kind == DataKind::Segments { &SEGMENT_NAMES } else { &POINT_NAMES };
        let is_named = !chosen.contains(&None);
        for (place, index) in usual_columns(self.names, sets).into_iter().flatten().enumerate() {
            if chosen[place].is_none() && !chosen.contains(&Some(index)) {
                chosen[place] = Some(self.named(&self.names[index])?);
            }
        }
        let mut is_guess = chosen.contains(&None);
        let mut indices = self.fill(kind, &chosen, &taken)?;

        // Taken by their places, a map's columns would come out turned, or as half of each line.
        let places = self.places();
        if is_free && is_guess {
            let touches = indices.iter().any(|index| places.as_flattened().contains(index));
            let turned = places.iter().find(|[_, latitude]| *latitude == indices[0]);
            if places.len() == 2
                && touches
                && options.kind.is_none_or(|it| it == DataKind::Segments)
            {
                (kind, indices, is_guess) = (DataKind::Segments, places.concat(), false);
            } else if let Some(place) = turned.filter(|_| kind != DataKind::Segments) {
                indices = place.to_vec();
            }
        }
        let is_rival = |index: usize| {
            if is_guess {
                return (self.is_filled)(index);
            }
            let name = plain(&self.names[index]);
            matches!(name.trim_end_matches(|it: char| it.is_ascii_digit()), "x" | "y")
        };
        let mut others =
            (0..self.width()).filter(|index| !indices.contains(index) && !taken.contains(index));
        let is_doubtful = !is_named
            && (others.any(is_rival)
                || places.as_flattened().iter().any(|it| !indices.contains(it)))
            || self.mixes_numbers(options);
        Ok(Choice { kind, indices, value, labels, is_doubtful })
    }

    /// Whether one number is taken for a column's name and another for a column's place.
    fn mixes_numbers(&self, options: &CsvOptions) -> bool {
        let numbers = options.x.iter().chain(&options.y).filter(|it| it.parse::<usize>().is_ok());
        let (names, places): (Vec<_>, Vec<_>) = numbers.partition(|it| self.names.contains(it));
        !names.is_empty() && !places.is_empty()
    }

    /// The columns that `options` name, in the order of a row's values.
    fn given(&self, kind: DataKind, options: &CsvOptions) -> Result<Vec<Option<usize>>> {
        let ends = kind.mark().vertices();
        let mut chosen = vec![None; 2 * ends];
        let y =
            if options.has_several_y() { &options.y[options.y_place..][..1] } else { &options.y };
        for (axis, (letter, given)) in [("x", &options.x[..]), ("y", y)].into_iter().enumerate() {
            if !given.is_empty() && given.len() != ends {
                let wanted = ["one column", "two columns"][ends - 1];
                return Err(Error::input(format!("`{letter}` must name {wanted} for {kind}")));
            }
            for (end, name) in given.iter().enumerate() {
                chosen[2 * end + axis] = Some(self.named(name)?);
            }
        }
        Ok(chosen)
    }

    /// Takes the first columns of values for those that are not chosen yet, and last those that are
    /// `taken` for something else.
    fn fill(
        &self,
        kind: DataKind,
        chosen: &[Option<usize>],
        taken: &[usize],
    ) -> Result<Vec<usize>> {
        let mut spare: Vec<_> =
            (0..self.width()).filter(|&it| !chosen.contains(&Some(it))).collect();
        // pandas and R put a nameless index in front.
        let is_first = |index| index == 0 && self.names.first().is_some_and(String::is_empty);
        spare.sort_by_key(|&index| match self.kinds.get(index) {
            _ if taken.contains(&index) => (2, true),
            Some(CellValue::Value) => (0, is_first(index)),
            Some(CellValue::Amount | CellValue::Date) => (1, is_first(index)),
            _ => (2, is_first(index)),
        });
        spare.truncate(chosen.iter().filter(|index| index.is_none()).count());
        spare.sort_by_key(|&index| std::cmp::Reverse(index));
        let indices: Option<_> = chosen.iter().map(|index| index.or_else(|| spare.pop())).collect();
        indices.ok_or_else(|| {
            let (wanted, found) = (chosen.len(), self.width());
            Error::input(format!("it takes {wanted} columns to draw {kind}, and there are {found}"))
        })
    }

    /// Each longitude and its latitude: columns whose names differ in those words alone, or
    /// else the two that start with them, as `lat (°N)` and `lon (°E)` do.
    fn places(&self) -> Vec<[usize; 2]> {
        let names: Vec<_> = self.names.iter().map(|name| plain(name)).collect();
        let indices: HashMap<_, _> = names.iter().map(String::as_str).zip(0..).collect();
        let latitude = |name: &String| {
            LONGITUDES.into_iter().flat_map(|word| name.match_indices(word)).find_map(
                |(at, word)| {
                    let renamed = |other| [&name[..at], other, &name[at + word.len()..]].concat();
                    LATITUDES.into_iter().find_map(|it| indices.get(&*renamed(it)).copied())
                },
            )
        };
        let short = names.iter().enumerate().filter(|(_, name)| name.len() <= LONGEST_NAME);
        let has_values = |&index: &usize| self.kinds.get(index) == Some(&CellValue::Value);
        let mut pairs: Vec<_> =
            short.filter_map(|(index, name)| Some([index, latitude(name)?])).collect();
        let starting = |words: &[&str]| {
            self.names.iter().position(|name| {
                let first = name.split(|letter: char| !letter.is_alphabetic()).next();
                words.contains(&&*first.unwrap_or_default().to_lowercase())
            })
        };
        if pairs.is_empty() {
            pairs.extend(starting(&LONGITUDES).zip(starting(&LATITUDES)).map(<[usize; 2]>::from));
        }
        pairs.retain(|pair| pair.iter().all(has_values));
        pairs
    }

    /// The column of that name, or else of that number.
    fn named(&self, name: &str) -> Result<usize> {
        let mut found: Vec<_> = find(self.names, name).collect();
        if found.len() > 1 && self.names.iter().any(|known| known == name) {
            found.retain(|&index| self.names[index] == name);
        }
        let width = self.width();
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
}

/// Whether `names` has a column that is asked for, or that needs no asking.
pub(super) fn is_wanted(names: &[String], options: &CsvOptions) -> bool {
    options
        .x
        .iter()
        .chain(&options.y)
        .chain(options.extras().into_iter().flatten())
        .any(|name| find(names, name).next().is_some())
        || usual_columns(names, &POINT_NAMES).or(usual_columns(names, &SEGMENT_NAMES)).is_some()
}

/// Whether it is the name that pandas stores for an index that has none.
pub(in crate::formats) fn is_index(name: &str) -> bool {
    name.starts_with("__index_level_")
}

/// A name without its case, padding and word breaks.
pub(in crate::formats) fn plain(name: &str) -> String {
    let words = name.split(|letter: char| letter.is_whitespace() || letter == '_');
    words.collect::<String>().to_lowercase()
}

fn find<'a>(names: &'a [String], name: &str) -> impl Iterator<Item = usize> + 'a {
    let wanted = plain(name);
    (0..names.len()).filter(move |&index| plain(&names[index]) == wanted)
}

fn usual_columns(names: &[String], sets: &[&[&str]]) -> Option<Vec<usize>> {
    sets.iter().find_map(|set| set.iter().map(|name| find(names, name).next()).collect())
}
