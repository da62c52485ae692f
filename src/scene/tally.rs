//! Holding a scene's meshes to its limits.

use crate::error::Result;
use crate::limits::{Limit, Limits};

/// The instances of meshes so far, and their triangles.
#[derive(Default)]
pub(crate) struct Tally {
    instances: u64,
    triangles: u64,
}

impl Tally {
    /// Counts one more instance.
    pub fn add(&mut self, triangles: u64, limits: &Limits) -> Result<()> {
        self.instances += 1;
        self.triangles = self.triangles.saturating_add(triangles);
        limits.check(Limit::Instances, self.instances, "the scene has too many meshes")?;
        limits.check(Limit::Triangles, self.triangles, "the scene has too many triangles")
    }
}
