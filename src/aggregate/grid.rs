//! What has been counted.

use std::sync::Arc;

use rayon::prelude::*;

use super::Meaning;
use crate::picture::Array;
use crate::plan::Tally;
use crate::plot::figure::describe;
use crate::scene::data::rows::Mark;
use crate::scene::data::{Reduce, Unit};

/// How many categories a reading names.
const NAMED: usize = 3;

/// What each pixel holds of a table, from [`Renderer::aggregate`](crate::Renderer::aggregate). It can
/// be [shaded](Self::shade) again and again.
#[derive(Clone)]
pub struct Grid {
    pub(super) tally: Arc<Tally>,
    pub(super) meaning: Meaning,
    pub(super) gaps: u64,
}

impl Grid {
    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.tally.size
    }

    /// The values at the left and right edges, and those at the bottom and top.
    pub fn ranges(&self) -> [[f64; 2]; 2] {
        self.meaning.plane.ranges()
    }

    /// The names of the channels of [`counts`](Self::counts), in their order.
    pub fn categories(&self) -> &[String] {
        let all = &self.meaning.categories;
        if all.are_columns { &[] } else { &all.names }
    }

    /// How many rows hit each pixel, with a channel for each category if they have any.
    pub fn counts(&self) -> Array<u32> {
        match self.categories().len() as u32 {
            0 => Array { size: self.size(), channels: None, values: self.hits() },
            count => Array {
                size: self.size(),
                channels: Some(count),
                values: self.tally.counts.to_vec(),
            },
        }
    }

    /// What each pixel holds, or NaN where no row fell.
    pub fn values(&self) -> Array<f64> {
        let pixels = (0..self.tally.counts.len() / self.tally.fold.channels()).into_par_iter();
        Array {
            size: self.size(),
            channels: None,
            values: pixels.map(|pixel| self.value(pixel)).collect(),
        }
    }

    /// What its user should know, such as how many rows were left out. Each is safe to print.
    pub fn warnings(&self) -> Vec<String> {
        let rows = if self.gaps == 1 { "1 row".into() } else { format!("{} rows", self.gaps) };
        Vec::from_iter((self.gaps > 0).then(|| format!("skipped {rows} with a missing value")))
    }

    pub(crate) fn reduce(&self) -> Reduce {
        self.meaning.words.reduce
    }

    /// The counts of all categories together.
    pub(crate) fn hits(&self) -> Vec<u32> {
        match self.tally.fold.channels() {
            1 => self.tally.counts.to_vec(),
            channels => self.tally.counts.chunks(channels).map(sum).collect(),
        }
    }

    pub(super) fn counts_at(&self, pixel: usize) -> &[u32] {
        let channels = self.tally.fold.channels();
        &self.tally.counts[pixel * channels..][..channels]
    }

    #[inline]
    fn value(&self, pixel: usize) -> f64 {
        let total = self.tally.totals.get(pixel).copied().unwrap_or(0);
        self.meaning.words.value(sum(self.counts_at(pixel)), total)
    }

    /// A pixel's place and what it holds, as lines of text.
    pub(crate) fn reading(&self, [x, y]: [u32; 2]) -> Vec<String> {
        let (Meaning { plane, words, categories, headings, .. }, [width, height]) =
            (&self.meaning, self.size());
        let mut lines =
            Vec::from_iter([x, height - 1 - y].into_iter().enumerate().map(|(axis, bin)| {
                let [from, to] = [bin, bin + 1].map(|edge| plane.value_at(axis, edge.into()));
                let name = headings.axes[axis].as_deref().unwrap_or(["x", "y"][axis]);
                format!(
                    "{name:.40} = {}",
                    describe(from.midpoint(to), (to - from).abs(), headings.units[axis])
                )
            }));
        let pixel = y as usize * width as usize + x as usize;
        let (counts, value) = (self.counts_at(pixel), self.value(pixel));
        lines.push(format!("count = {}", sum(counts)));
        if words.reduce != Reduce::Count && !value.is_nan() {
            lines.push(format!(
                "{} = {}",
                self.meaning.quantity(),
                describe(value, value.abs() / 1e5, Unit::Number)
            ));
        }
        let mut named =
            Vec::from_iter(categories.names.iter().zip(counts).filter(|(_, count)| **count > 0));
        named.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        lines.extend(named.iter().take(NAMED).map(|(name, count)| format!("{name:.40}: {count}")));
        lines
    }
}

impl Meaning {
    /// Such as `mean of fare`.
    pub(super) fn quantity(&self) -> String {
        match (self.words.reduce, self.headings.value.as_deref()) {
            (reduce @ Reduce::Count, _) | (reduce, None | Some("")) => reduce.to_string(),
            // Polygons seldom overlap.
            (Reduce::Mean, Some(name)) if self.mark == Some(Mark::Triangle) => {
                format!("{name:.60}")
            }
            (reduce, Some(name)) => format!("{reduce} of {name:.60}"),
        }
    }
}

#[inline]
pub(super) fn sum(counts: &[u32]) -> u32 {
    counts.iter().fold(0, |sum, &count| sum.saturating_add(count))
}

impl std::fmt::Debug for Grid {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Grid");
        fields
            .field("size", &self.size())
            .field("reduce", &self.meaning.words.reduce)
            .finish_non_exhaustive()
    }
}
