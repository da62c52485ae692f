//! How large a scene claims to be, by its JSON alone.

use super::document::{Document, Primitive, item};
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::scene::mesh::check_count;

/// How a primitive's vertices are joined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

impl Mode {
    pub fn of(primitive: &Primitive) -> Result<Self> {
        use Mode::*;
        let code = primitive.mode.map_or(Triangles as usize, |mode| mode.0);
        let all = [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan];
        let unknown = || Error::input(format!("the mode is {code}, but modes run from 0 to 6"));
        all.get(code).copied().ok_or_else(unknown)
    }

    pub fn has_faces(self) -> bool {
        matches!(self, Self::Triangles | Self::TriangleStrip | Self::TriangleFan)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub vertices: u64,
    pub triangles: u64,
    /// Lines and points, which the limit on vertices bounds too.
    pub others: u64,
    /// The vertices of morph targets and of sets of joints, which take time and no room.
    pub blended: u64,
}

impl Size {
    /// Nothing, if the primitive has no positions. `weights` are those of its morph targets.
    pub fn claimed(document: &Document, primitive: &Primitive, weights: &[f64]) -> Result<Self> {
        let mode = Mode::of(primitive)?;
        let Some(&positions) = primitive.attributes.get("POSITION") else {
            return Ok(Self::default());
        };
        let count = |index| -> Result<u64> {
            let accessor = item(&document.accessors, index, "accessor")?;
            // One with no data is all zeros, which draw nothing, however many it counts.
            let has_data = accessor.buffer_view.is_some()
                || accessor.sparse.is_some()
                || primitive.extensions.draco.is_some();
            Ok(if has_data { accessor.count.0 as u64 } else { 0 })
        };
        let stored = count(positions)?;
        let corners = primitive.indices.map_or(Ok(stored), count)?;
        let (triangles, others) = match mode {
            Mode::Points | Mode::LineLoop => (0, corners),
            Mode::Lines => (0, corners / 2),
            Mode::LineStrip => (0, corners.saturating_sub(1)),
            Mode::Triangles => (corners / 3, 0),
            Mode::TriangleStrip | Mode::TriangleFan => (corners.saturating_sub(2), 0),
        };
        // Primitives may share one long list of vertices, and each keeps only those that it uses.
        let vertices = stored.min(corners);
        let targets = weights.iter().zip(&primitive.targets).filter(|(it, _)| **it != 0.0).count();
        let sets = primitive.attributes.keys().filter(|name| name.starts_with("JOINTS_")).count();
        let blended = vertices.saturating_mul((targets + sets) as u64);
        Ok(Self { vertices, triangles, others, blended })
    }

    /// Adds so many copies of `other`.
    pub fn add(&mut self, other: Self, copies: u64) {
        let Self { vertices, triangles, others, blended } = self;
        let amounts = [other.vertices, other.triangles, other.others, other.blended];
        for (sum, amount) in [vertices, triangles, others, blended].into_iter().zip(amounts) {
            *sum = sum.saturating_add(amount.saturating_mul(copies));
        }
    }

    pub fn check(&self, limits: &Limits) -> Result<()> {
        for (limit, count, plural) in [
            (Limit::Triangles, self.triangles, "triangles"),
            (Limit::Vertices, self.vertices, "vertices"),
            (Limit::Vertices, self.others, "lines and points"),
            (Limit::Vertices, self.blended, "vertices in morph targets and skins"),
        ] {
            limits.check(limit, count, format_args!("the scene has {count} {plural}"))?;
        }
        check_count(self.triangles.max(self.vertices).max(self.others) as usize)
    }
}
