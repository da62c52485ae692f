//! Counting the primitives that a few numbers can turn into.

use std::cell::Cell;

use crate::error::{Error, Result};

/// Up to this many are built as they are counted. They take about 240 MB at most.
const BUILT_ON_TRUST: f64 = 3e6;
/// What a primitive takes until it is drawn, with its lists' room to grow.
const BYTES_EACH: f64 = 80.0;

/// An estimate of the primitives that dashes, finely cut curves and plots have become.
///
/// A scene that comes to many is only counted from there on, so that refusing it is cheap.
pub(crate) struct Budget {
    spent: Cell<f64>,
    /// The same, with each counted once however large it is.
    held: Cell<f64>,
    built: f64,
    most: f64,
}

impl Budget {
    pub fn new(most: u64) -> Self {
        Self { built: BUILT_ON_TRUST.min(most as f64), most: most as f64, ..Self::unlimited() }
    }

    /// One that builds all that it counts.
    pub fn exact(most: u64) -> Self {
        Self { most: most as f64, ..Self::unlimited() }
    }

    pub fn unlimited() -> Self {
        let [spent, held] = [0.0; 2].map(Cell::new);
        Self { spent, held, built: f64::INFINITY, most: f64::INFINITY }
    }

    /// The budget for building what this one has counted, if there is memory for that.
    /// A list that finds none as it grows would abort.
    pub fn for_building(&self) -> Result<Self> {
        let (bytes, mut trial) = (self.held.get() * BYTES_EACH, Vec::<u8>::new());
        let found = trial.try_reserve_exact(bytes as usize);
        std::hint::black_box(trial);
        found.map(|()| Self::unlimited()).map_err(|_| {
            Error::input(format!(
                "the dashes, curves and plots need about {:.0} MB, which do not fit in memory, \
                 though they are within the limit `primitives`",
                bytes / 1e6
            ))
        })
    }

    pub fn spend(&self, primitives: f64) {
        self.spend_each(primitives, 1.0);
    }

    /// Counts primitives that each take as long as `weight` small ones.
    pub fn spend_each(&self, primitives: f64, weight: f64) {
        self.held.set(self.held.get() + primitives.max(0.0));
        self.spent.set(self.spent.get() + primitives.max(0.0) * weight);
    }

    /// Whether work may be left out, as long as it is counted.
    pub fn is_only_counting(&self) -> bool {
        self.spent.get() > self.built
    }

    pub fn is_exceeded(&self) -> bool {
        self.spent.get() > self.most
    }
}
