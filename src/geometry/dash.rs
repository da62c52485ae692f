//! Dash patterns.

/// Where a stroke has ink, by distance along it.
pub(crate) struct Dashes {
    /// The start and the end of each dash within a period.
    dashes: Vec<[f64; 2]>,
    pub period: f64,
}

impl Dashes {
    /// The pattern with dashes and gaps of these lengths by turns, or `None` if it has no gap.
    /// An odd number of lengths repeats with dashes and gaps swapped.
    pub fn new(lengths: &[f64]) -> Option<Self> {
        let even = lengths.repeat(1 + lengths.len() % 2);
        let pairs = even.as_chunks().0;
        let mut period = 0.0;
        let place = |&[dash, gap]: &[f64; 2]| {
            let start = period;
            period = start + dash + gap;
            [start, start + dash]
        };
        let dashes = pairs.iter().map(place).collect();
        pairs.iter().any(|&[_, gap]| gap > 0.0).then_some(Self { dashes, period })
    }

    /// The dashes that touch the distances from `low` to `high`.
    ///
    /// Each is placed by its number, so it does not matter where the search starts.
    pub fn touching(&self, low: f64, high: f64) -> impl Iterator<Item = [f64; 2]> {
        let [first, last] = [low, high].map(|distance| (distance / self.period).floor() as i64);
        (first.saturating_sub(1)..=last).flat_map(move |turn| {
            let base = turn as f64 * self.period;
            let passed = self.dashes.partition_point(|dash| base + dash[1] < low);
            let placed = self.dashes[passed..].iter().map(move |dash| dash.map(|end| base + end));
            placed.take_while(move |dash| dash[0] <= high)
        })
    }

    /// About how many dashes [`Self::touching`] gives.
    pub fn count(&self, low: f64, high: f64) -> f64 {
        let before = |distance: f64, end: usize| {
            let turns = (distance / self.period).floor();
            let rest = distance - turns * self.period;
            let within = self.dashes.partition_point(|dash| dash[end] < rest);
            turns * self.dashes.len() as f64 + within as f64
        };
        before(high, 0) - before(low, 1)
    }

    /// Whether there is ink on both sides of `distance`.
    pub fn covers(&self, distance: f64) -> bool {
        self.touching(distance, distance).any(|[start, end]| start < distance && distance < end)
    }
}
