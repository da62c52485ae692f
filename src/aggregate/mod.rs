//! From rows of data to a [`Grid`], and from that to the colours of an image pass.
//!
//! An [`Aggregation`] says which pixels each row hits, and a back end tallies the hits. Values are
//! binned as in a histogram, not snapped as shapes are.

mod axis;
mod categories;
mod colors;
mod grid;
mod palette;
mod placing;
mod polylines;
mod scaling;
mod source;
mod spread;
mod words;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use glam::DAffine2;

use crate::error::{Error, Result};
use crate::plan::{Fold, Tally};
pub(crate) use crate::scene::data::MOST_COLORED;
use crate::scene::data::rows::{Extent, Mark, Part};
use crate::scene::data::{Headings, Reduce};
use axis::Plane;
use categories::Categories;
pub(crate) use categories::MOST_COUNTED;
pub(crate) use colors::Appearance;
pub use grid::Grid;
pub(crate) use placing::Placed;
pub(crate) use source::{BATCH, Source};
use words::Words;

/// A table, and the bins that it is to be counted in.
pub(crate) struct Aggregation<'a> {
    parts: Vec<Part<'a>>,
    /// For each part, the channel of each of its categories.
    channels: Vec<Vec<u32>>,
    transform: DAffine2,
    meaning: Meaning,
    /// How many rows have been left out, if that is not known from reading them.
    gaps: Option<AtomicU64>,
}

/// What a grid's numbers stand for.
#[derive(Clone)]
struct Meaning {
    plane: Plane,
    words: Words,
    categories: Categories,
    headings: Arc<Headings>,
    /// What all its rows draw, if they draw the same.
    mark: Option<Mark>,
}

impl<'a> Aggregation<'a> {
    /// It keeps at `most` so many categories apart.
    fn new(
        parts: Vec<Part<'a>>,
        headings: Arc<Headings>,
        reduce: Option<Reduce>,
        plane: Plane,
        most: usize,
    ) -> Result<Self> {
        let reduce = match (reduce, &headings.value, &headings.by) {
            (None | Some(Reduce::Count), None, _) | (Some(Reduce::Count), ..) => Reduce::Count,
            (Some(reduce), None, _) => {
                return Err(Error::input(format!(
                    "the {reduce} needs a column; name one as `value`"
                )));
            }
            (.., Some(_)) => {
                return Err(Error::input("a pixel holds either a `value` or counts `by` category"));
            }
            (reduce, ..) => reduce.unwrap_or(Reduce::Mean),
        };
        let extent = Extent::of_parts(&parts);
        let (categories, channels) = match reduce {
            Reduce::Count => Categories::of(&parts, most),
            _ => (Categories::default(), vec![Vec::new(); parts.len()]),
        };
        let mark =
            parts.first().map(|it| it.mark).filter(|&mark| parts.iter().all(|it| it.mark == mark));
        let words = Words::new(reduce, extent);
        let meaning = Meaning { plane, words, categories, headings, mark };
        Ok(Self { parts, channels, transform: DAffine2::IDENTITY, meaning, gaps: None })
    }

    pub fn is_scatter(&self) -> bool {
        self.meaning.mark == Some(Mark::Point)
    }

    fn fold(&self) -> Fold {
        match (self.meaning.words.reduce, self.meaning.categories.names.len()) {
            (Reduce::Count, 0) => Fold::Count,
            (Reduce::Count, count) => Fold::Sort(count as u32),
            (Reduce::Sum | Reduce::Mean, _) => Fold::Add,
            (Reduce::Min | Reduce::Max, _) => Fold::Raise,
        }
    }

    /// With no hits.
    pub fn tally(&self) -> Result<Tally> {
        Tally::new(self.meaning.plane.size(), self.fold())
    }

    /// Of a `tally` that has had all its hits.
    pub fn grid(&self, tally: Tally) -> Grid {
        let gaps =
            self.gaps.as_ref().map_or(0, |it| it.swap(0, std::sync::atomic::Ordering::Relaxed));
        Grid { tally: tally.into(), meaning: self.meaning.clone(), gaps }
    }
}
