//! Counting the primitives that a few numbers can turn into.

use std::cell::Cell;

/// Up to this many are built as they are counted. They take about 100 MB.
const BUILT_ON_TRUST: f64 = 3e6;

/// An estimate of the primitives that dashes, finely cut curves and plots have become.
///
/// A scene that comes to many is only counted from there on, so that refusing it is cheap.
pub(crate) struct Budget {
    spent: Cell<f64>,
    built: f64,
    most: f64,
}

impl Budget {
    pub fn new(most: u64) -> Self {
        Self { spent: Cell::new(0.0), built: BUILT_ON_TRUST.min(most as f64), most: most as f64 }
    }

    /// For a scene that has been counted already.
    pub fn unlimited() -> Self {
        Self { spent: Cell::new(0.0), built: f64::INFINITY, most: f64::INFINITY }
    }

    pub fn spend(&self, primitives: f64) {
        self.spent.set(self.spent.get() + primitives.max(0.0));
    }

    /// Whether work may be left out, as long as it is counted.
    pub fn is_only_counting(&self) -> bool {
        self.spent.get() > self.built
    }

    pub fn is_exceeded(&self) -> bool {
        self.spent.get() > self.most
    }
}
