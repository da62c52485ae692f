//! A range cut into bins, exactly as `numpy.histogram2d` cuts it.
//!
//! Bin i starts at the float i · step + low, and a value belongs to the last bin that starts at or
//! before it. Scaling the value instead would round differently: 29 / 100 · 100 is under 29.

/// Keeps the ends of lines finite.
const FARTHEST: f64 = 1e300;
/// Adding this and taking it away again rounds to a whole number, with any instruction set.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Mercator's projection never reaches the poles.
const NEAR_POLE: f64 = 89.999;

/// The bins of x and of y.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    pub axes: [Axis; 2],
    /// Whether y is a latitude, which is binned by its [`northing`].
    pub is_mercator: bool,
}

impl Plane {
    pub fn size(&self) -> [u32; 2] {
        self.axes.map(|axis| axis.bins)
    }

    /// The values at the ends of each axis.
    pub fn ranges(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|axis| self.axes[axis].range().map(|end| self.unprojected(axis, end)))
    }

    pub fn bin(&self, axis: usize, value: f64) -> f64 {
        self.axes[axis].bin(if self.is_mercator && axis == 1 { northing(value) } else { value })
    }

    /// The value so many `bins` along an axis.
    pub fn value_at(&self, axis: usize, bins: f64) -> f64 {
        let ([from, to], share) = (self.axes[axis].range(), bins / f64::from(self.axes[axis].bins));
        self.unprojected(axis, from * (1.0 - share) + to * share)
    }

    fn unprojected(&self, axis: usize, value: f64) -> f64 {
        if self.is_mercator && axis == 1 {
            libm::atan(libm::sinh(value.to_radians())).to_degrees()
        } else {
            value
        }
    }
}

/// Where Mercator's projection puts a latitude, in degrees of longitude.
pub(super) fn northing(latitude: f64) -> f64 {
    libm::asinh(libm::tan(latitude.clamp(-NEAR_POLE, NEAR_POLE).to_radians())).to_degrees()
}

#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub bins: u32,
    low: f64,
    high: f64,
    step: f64,
    /// 1 / step
    density: f64,
    /// 1, or ¼ where the range's width would overflow.
    unit: f64,
    is_reversed: bool,
    /// Whether bins are about as narrow as the gaps between floats, so that rounding may move an
    /// edge by half a bin or more.
    pub is_crowded: bool,
}

impl Axis {
    /// The part of a range that shows once it is magnified and then moved by `pan` pixels.
    /// It runs backward if its first end is the greater.
    pub fn new([mut from, mut to]: [f64; 2], bins: u32, zoom: f64, pan: f64) -> Self {
        let is_moved = (zoom, pan) != (1.0, 0.0);
        let is_huge = is_moved && from.abs().max(to.abs()) > f64::MAX / 4.0;
        let unit = if is_huge || (to - from).is_infinite() { 0.25 } else { 1.0 };
        (from, to) = (from * unit, to * unit);
        if from == to {
            (from, to) = (from - 0.5, to + 0.5);
        }
        if is_moved {
            let width = (to - from) / zoom;
            let middle = from.midpoint(to) - pan / f64::from(bins) * width;
            (from, to) = (middle - width / 2.0, middle + width / 2.0);
        }
        let (low, high) = (from.min(to), from.max(to));
        let step = (high - low) / f64::from(bins);
        let largest = low.abs().max(high.abs());
        let is_crowded = !step.is_normal() || step < 2.0 * (largest - largest.next_down());
        Self {
            bins,
            low,
            high,
            step,
            density: 1.0 / step,
            unit,
            is_reversed: from > to,
            is_crowded,
        }
    }

    /// Whether it runs forward, with nothing unusual about its range.
    pub fn is_plain(&self) -> bool {
        self.unit == 1.0 && !self.is_reversed && !self.is_crowded
    }

    /// The same if it is plain, so that the compiler knows.
    #[inline(always)]
    pub fn as_plain(self) -> Self {
        Self { unit: 1.0, ..self }
    }

    /// The values at its start and at its end.
    pub fn range(&self) -> [f64; 2] {
        let ends = if self.is_reversed { [self.high, self.low] } else { [self.low, self.high] };
        ends.map(|end| (end / self.unit).clamp(f64::MIN, f64::MAX))
    }

    /// How many bins along a value is, with their fraction.
    pub fn place(&self, value: f64) -> f64 {
        let along = ((value * self.unit).midpoint(-self.low) * self.density * 2.0)
            .clamp(-FARTHEST, FARTHEST);
        let along = if along.is_nan() { 0.0 } else { along };
        if self.is_reversed { f64::from(self.bins) - along } else { along }
    }

    /// The bin of any value. Beyond the range, the bins go on at the same step.
    #[inline(always)]
    pub fn bin(&self, value: f64) -> f64 {
        let [first, direction] = self.numbering();
        let rank = match (self.holds(value), self.is_crowded) {
            (true, false) => self.rank(value),
            (true, true) if self.step.is_normal() => self.crowded_rank(value),
            (true, true) => self.search(value),
            (false, _) => self.outer_rank(value),
        };
        first + direction * rank
    }

    /// The bin of the lowest values, and what each step upward adds to it.
    #[inline(always)]
    pub fn numbering(&self) -> [f64; 2] {
        if self.is_reversed { [f64::from(self.bins - 1), -1.0] } else { [0.0, 1.0] }
    }

    /// Both ends of the range are inside.
    #[inline(always)]
    pub fn holds(&self, value: f64) -> bool {
        let value = value * self.unit;
        (value >= self.low) & (value <= self.high)
    }

    /// How many bins lie below that of a value in the range, unless the axis is crowded.
    #[inline(always)]
    pub fn rank(&self, value: f64) -> f64 {
        let value = value * self.unit;
        self.rank_near(value - self.low, value)
    }

    /// Edges up to half way to the next float are rounded down to the value.
    fn crowded_rank(&self, value: f64) -> f64 {
        let value = value * self.unit;
        self.rank_near(value - self.low + (value.next_up() - value) / 2.0, value)
    }

    /// Estimates the nearest edge from `distance` past the low end, and then compares `value` with
    /// it, so that rounding cannot pick the wrong bin.
    #[inline(always)]
    fn rank_near(&self, distance: f64, value: f64) -> f64 {
        let nearest = (distance * self.density + ROUNDER) - ROUNDER;
        let (rank, last) = (self.beside(nearest, value), f64::from(self.bins - 1));
        if rank < last { rank } else { last }
    }

    /// Of the two bins that meet at an edge, the one on the side of `value`.
    #[inline(always)]
    fn beside(&self, edge: f64, value: f64) -> f64 {
        edge - if value < edge * self.step + self.low { 1.0 } else { 0.0 }
    }

    /// As [`rank`](Self::rank), by bisection, for a step too small to have a reciprocal.
    fn search(&self, value: f64) -> f64 {
        if self.low == self.high {
            return f64::from(self.bins - 1);
        }
        let start = |bin: u32| match self.step {
            0.0 => f64::from(bin) / f64::from(self.bins) * (self.high - self.low) + self.low,
            step => f64::from(bin) * step + self.low,
        };
        let bits = (0..=self.bins.ilog2()).rev();
        let rank = bits.fold(0, |rank, bit| {
            let next = rank | 1 << bit;
            if (next < self.bins) & (start(next) <= value * self.unit) { next } else { rank }
        });
        rank.into()
    }

    /// Rounding must not bring in a value from just outside.
    #[expect(clippy::manual_clamp, reason = "`clamp` would pass on the NaN of an empty range")]
    fn outer_rank(&self, value: f64) -> f64 {
        let (value, bins) = (value * self.unit, f64::from(self.bins));
        // Half the distance cannot overflow.
        let position = value.midpoint(-self.low) / (self.high - self.low) * (2.0 * bins);
        let rank = self.beside(position.round(), value);
        if value < self.low { rank.min(-1.0).max(-FARTHEST) } else { rank.max(bins).min(FARTHEST) }
    }
}
