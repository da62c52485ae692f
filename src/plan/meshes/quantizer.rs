//! The integer grids that a mesh's vertices are held on.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::aabb::{Aabb, median};
use super::bulk::Bulk;
use crate::plan::matrix::{MANTISSA_RANGE, power_of_two_above};
use crate::scene::camera::Fit;
use crate::scene::mesh::Mesh;

/// Vertices this many times as far out as the median one are outliers.
const OUTLIER_RATIO: f64 = 1024.0;

/// Nested grids round one origin. Most meshes need one tier. Outliers take coarser tiers, each
/// with a matrix of its own, so they cost the other vertices no precision.
pub(super) struct Quantizer {
    pub mesh: Arc<Mesh>,
    /// The vertices in use.
    pub used: Vec<u32>,
    pub bounds: Aabb,
    /// The bounds of the first tier's vertices.
    pub core: Aabb,
    /// What is left without the strays, if there are any.
    pub bulk: Option<Bulk>,
    origin: DVec3,
    /// How far each tier reaches from the origin, in rising order.
    radii: Vec<f64>,
}

impl Quantizer {
    /// `mesh` must have something to draw.
    pub fn new(mesh: &Arc<Mesh>) -> Self {
        let mut in_use = vec![false; mesh.positions.len()];
        for list in [mesh.triangles.as_flattened(), mesh.lines.as_flattened(), &mesh.points] {
            list.iter().for_each(|&vertex| in_use[vertex as usize] = true);
        }
        let used: Vec<u32> =
            (0..).zip(in_use).filter_map(|(index, used)| used.then_some(index)).collect();
        let position = |&vertex: &u32| mesh.positions[vertex as usize];
        let points = || used.iter().map(position);
        let bounds = Aabb::of(points());

        let sample = Vec::from_iter(used.iter().step_by(used.len().div_ceil(1024)).map(position));
        let middle =
            DVec3::from(std::array::from_fn(|axis| median(sample.iter().map(|point| point[axis]))));
        let distance = |point: DVec3| (point - middle).abs().max_element();
        let spread = median(sample.iter().map(|&point| distance(point)).filter(|&away| away > 0.0));
        let core_radius = spread * OUTLIER_RATIO;
        let (mut origin, mut core) = (bounds.center(), bounds);
        let mut radii =
            std::collections::BTreeSet::from([power_of_two_above(bounds.size() / 2.0).to_bits()]);
        if core_radius > 0.0 && bounds.size() > core_radius {
            origin = middle;
            core = Aabb::of(points().filter(|&point| distance(point) <= core_radius));
            let least = distance(core.min).max(distance(core.max));
            // The bits of positive floats sort as the floats do.
            radii = points()
                .map(|point| power_of_two_above(distance(point).max(least)).to_bits())
                .collect();
        }
        let radii = radii.into_iter().map(f64::from_bits).collect();
        let bulk = Bulk::new(mesh, &used, bounds);
        Self { mesh: Arc::clone(mesh), used, bounds, core, bulk, origin, radii }
    }

    /// The bulk, if that is what `fit` asks for and it is not the whole mesh.
    pub fn bulk_for(&self, fit: Fit) -> Option<&Bulk> {
        self.bulk.as_ref().filter(|_| fit == Fit::Bulk)
    }

    pub fn bounds_for(&self, fit: Fit) -> Aabb {
        self.bulk_for(fit).map_or(self.bounds, |bulk| bulk.bounds)
    }

    pub fn tiers(&self) -> usize {
        self.radii.len()
    }

    /// A vertex's integer coordinates and its tier.
    #[inline]
    pub fn quantize(&self, position: DVec3) -> ([i32; 3], u32) {
        let offset = position - self.origin;
        let distance = offset.abs().max_element();
        let tier = self.radii.partition_point(|&radius| radius < distance).min(self.tiers() - 1);
        let steps = (offset / self.radii[tier]).clamp(DVec3::NEG_ONE, DVec3::ONE) * MANTISSA_RANGE;
        (steps.to_array().map(|value| (value + 0.5f64.copysign(value)) as i32), tier as u32)
    }

    /// From a tier's integers to the mesh's coordinates.
    pub fn matrix(&self, tier: usize) -> DMat4 {
        let step = DVec3::splat(self.radii[tier] / MANTISSA_RANGE);
        DMat4::from_translation(self.origin) * DMat4::from_scale(step)
    }
}
