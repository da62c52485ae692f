//! From a pixel's value to its place in a palette.

use rayon::prelude::*;

use crate::scene::data::Scale;

/// Counts up to this are looked up in a table.
pub(super) const MOST_TABLED: u32 = 1 << 18;

pub(super) struct Scaling {
    pub scale: Scale,
    /// The values that take the first colour and the last.
    pub range: [f64; 2],
    /// If it is equalized: each value that occurs, and how many pixels have it or less.
    ranks: Vec<(f64, u64)>,
}

impl Scaling {
    /// From one hit to the most.
    pub fn of_counts(scale: Scale, counts: &[u32]) -> Self {
        let (most, mut ranks) = (counts.iter().fold(1, |most, &count| count.max(most)), Vec::new());
        if scale == Scale::Equalized {
            let (mut pixels, mut large) = (vec![0; most.min(MOST_TABLED) as usize + 1], Vec::new());
            for &count in counts.iter().filter(|&&count| count > 0) {
                match pixels.get_mut(count as usize) {
                    Some(pixels) => *pixels += 1,
                    None => large.push(f64::from(count)),
                }
            }
            let small = (0u32..).map(f64::from).zip(pixels).filter(|&(_, pixels)| pixels > 0);
            ranks = ranked(small.chain(occurrences(large)));
        }
        Self { scale, range: [1.0, most.into()], ranks }
    }

    /// From the least of them to the greatest. Pixels that have none are NaN.
    pub fn of_values(scale: Scale, values: &[f64]) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let range = [f64::min, f64::max].map(|pick| finite().reduce(pick).unwrap_or(0.0));
        let ranks = if scale == Scale::Equalized {
            ranked(occurrences(finite().collect()))
        } else {
            Vec::new()
        };
        Self { scale, range, ranks }
    }

    /// From 0 to 1.
    #[inline]
    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let above = |value: f64| value / 2.0 - low / 2.0;
        match (self.scale, &self.ranks[..]) {
            _ if value <= low || low == high => 0.0,
            // The pixels with the least value take the first colour, however many they are.
            (Scale::Equalized, [(_, first), .., (_, all)]) => {
                let next = self.ranks.partition_point(|&(own, _)| own <= value);
                (self.ranks[next.max(1) - 1].1 - first) as f64 / (all - first) as f64
            }
            (Scale::Equalized, _) => 0.0,
            (Scale::Linear, _) => above(value) / above(high),
            (Scale::Log, _) if low > 0.0 => {
                (libm::log(value) - libm::log(low)) / (libm::log(high) - libm::log(low))
            }
            (Scale::Log, _) => libm::log1p(value - low) / libm::log1p((high - low).min(f64::MAX)),
        }
        .min(1.0)
    }

    /// The least value with so much of a `share`.
    pub fn value_at(&self, share: f64) -> f64 {
        let halve = |[low, high]: [f64; 2], _| match low.midpoint(high) {
            middle if self.share(middle) < share => [middle, high],
            middle => [low, middle],
        };
        (0..100).fold(self.range, halve)[1]
    }
}

/// Each distinct value in order, and how often it occurs.
fn occurrences(mut values: Vec<f64>) -> Vec<(f64, u64)> {
    values.par_sort_unstable_by(f64::total_cmp);
    values.chunk_by(f64::eq).map(|run| (run[0], run.len() as u64)).collect()
}

fn ranked(occurrences: impl IntoIterator<Item = (f64, u64)>) -> Vec<(f64, u64)> {
    let mut rank = 0;
    let add = |(value, pixels)| {
        rank += pixels;
        (value, rank)
    };
    occurrences.into_iter().map(add).collect()
}
