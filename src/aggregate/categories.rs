//! Which channel of a grid each category has.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::scene::data::rows::Part;

/// The most channels in a grid.
pub(crate) const MOST_COUNTED: usize = 256;
const REST: &str = "other";

#[derive(Clone, Default)]
pub(super) struct Categories {
    /// In the order of their names. It is empty if rows have no category.
    pub names: Vec<String>,
    rows: Vec<u64>,
    /// Whether the last stands for all the rarest.
    pub has_rest: bool,
    /// Whether they are the columns that are drawn as y, in the order given.
    pub are_columns: bool,
}

impl Categories {
    /// At `most` so many, and for each part the channel of each of its own.
    pub fn of(parts: &[Part<'_>], most: usize) -> (Self, Vec<Vec<u32>>) {
        let are_columns = parts.iter().all(|part| part.categories.is_empty());
        let own = |part: &Part<'_>| match &part.column {
            Some((place, name)) if are_columns => vec![((*place, name.clone()), part.extent.rows)],
            _ => Vec::from_iter(
                part.categories.iter().map(|(name, rows)| ((0, name.clone()), *rows)),
            ),
        };
        let (each, mut rows) = (Vec::from_iter(parts.iter().map(own)), BTreeMap::new());
        each.iter().flatten().for_each(|(key, count)| *rows.entry(key).or_insert(0) += count);
        let mut all = Vec::from_iter(rows);
        let number = |name: &str| name.parse::<f64>().ok().filter(|it| it.is_finite());
        if !are_columns && all.iter().all(|((_, name), _)| number(name).is_some()) {
            all.sort_by(|one, other| {
                number(&one.0.1).unwrap_or(0.0).total_cmp(&number(&other.0.1).unwrap_or(0.0))
            });
        }
        let places = BTreeMap::from_iter(all.iter().map(|&(key, _)| key).zip(0..));
        let (names, rows) = all.iter().map(|((_, name), rows)| (name.clone(), *rows)).unzip();
        let (fewer, channels) = Self { names, rows, has_rest: false, are_columns }.fewer(most);
        let channels_of =
            |own: &Vec<_>| own.iter().map(|(key, _)| channels[places[key] as usize]).collect();
        (fewer, each.iter().map(channels_of).collect())
    }

    /// At `most` so many of them, and the one that each of these goes to.
    pub fn fewer(&self, most: usize) -> (Self, Vec<u32>) {
        let count = self.names.len();
        if count <= most {
            return (self.clone(), (0..count as u32).collect());
        }
        let mut kept = Vec::from_iter(0..count - usize::from(self.has_rest));
        kept.sort_by_key(|&index| Reverse(self.rows[index]));
        kept.truncate(most - 1);
        kept.sort_unstable();
        let channel = |index: usize| kept.binary_search(&index).unwrap_or(most - 1) as u32;
        let names =
            kept.iter().map(|&index| self.names[index].clone()).chain([REST.into()]).collect();
        let rows = kept.iter().map(|&index| self.rows[index]).chain([0]).collect();
        (Self { names, rows, has_rest: true, ..*self }, (0..count).map(channel).collect())
    }
}
