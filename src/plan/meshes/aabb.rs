//! Boxes along the axes, and medians to find their middles by.

use glam::{DMat4, DVec3};

#[derive(Clone, Copy)]
pub(super) struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb {
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        let empty = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
        points
            .into_iter()
            .fold(empty, |all, point| Self { min: all.min.min(point), max: all.max.max(point) })
    }

    pub fn center(self) -> DVec3 {
        self.min / 2.0 + self.max / 2.0
    }

    /// The longest side.
    pub fn size(self) -> f64 {
        (self.max - self.min).max_element()
    }

    pub fn corners(self, transform: DMat4) -> [DVec3; 8] {
        std::array::from_fn(|corner| {
            let far = glam::BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0);
            transform.transform_point3(DVec3::select(far, self.max, self.min))
        })
    }
}

/// The lower median, or 0 of nothing.
pub(super) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by(last / 2, f64::total_cmp).1
}
