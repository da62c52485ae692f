//! Telling the bulk of a mesh from a few vertices that lie far from it.

use glam::DVec3;

use super::aabb::{Aabb, median};
use crate::scene::mesh::Mesh;

const SAMPLES: u64 = 1024;
/// A mesh has strays if a vertex is this many times as far out as four fifths of them are.
const STRAY_RATIO: f64 = 4.0;
/// In a mesh this many times the size of its bulk, even large faces are strays.
const DWARFING_RATIO: f64 = 64.0;

/// A mesh without its strays.
pub(super) struct Bulk {
    pub bounds: Aabb,
    /// How many vertices are left out.
    pub strays: usize,
    middle: DVec3,
    radius: f64,
}

impl Bulk {
    /// There is none if the mesh has no strays. `all` are the bounds of the `used` vertices.
    pub fn new(mesh: &Mesh, used: &[u32], all: Aabb) -> Option<Self> {
        let position = |&vertex: &u32| mesh.positions[vertex as usize];
        let sample: Vec<DVec3> = sample(used.len()).map(|at| position(&used[at])).collect();
        let middle = DVec3::from([0, 1, 2].map(|axis| median(sample.iter().map(|at| at[axis]))));
        let distance = |point: DVec3| (point - middle).abs().max_element();
        // Scanners put what they did not see on one spot, which says nothing of the size.
        let mut distances: Vec<f64> =
            sample.into_iter().map(distance).filter(|&away| away > 0.0).collect();
        distances.sort_unstable_by(f64::total_cmp);
        let reach = distances.get(distances.len() * 4 / 5)? * STRAY_RATIO;
        if distance(all.min).max(distance(all.max)) <= reach {
            return None;
        }
        // Where some strays lie far out, others lie near.
        let within = distances.partition_point(|&away| away <= reach);
        let radius = reach.min(distances[within * 49 / 50] * 1.5);

        let mut kept = 0;
        let points = used.iter().map(position).filter(|&point| distance(point) <= radius);
        let bounds = Aabb::of(points.inspect(|_| kept += 1));
        let bulk = Self { bounds, strays: used.len() - kept, middle, radius };
        let is_dwarfed = all.size() > bounds.size() * DWARFING_RATIO;
        (is_dwarfed || !bulk.is_a_detail(mesh, all.size())).then_some(bulk)
    }

    pub fn holds(&self, position: DVec3) -> bool {
        (position - self.middle).abs().max_element() <= self.radius
    }

    /// Whether the far vertices span faces or lines that show, as the corners of a plate do round
    /// some fine lettering. `size` is that of the whole mesh.
    fn is_a_detail(&self, mesh: &Mesh, size: f64) -> bool {
        let position = |vertex: u32| mesh.positions[vertex as usize];
        let is_far = |corners: &[DVec3]| corners.iter().any(|&corner| !self.holds(corner));
        let triangles = mesh.triangles.iter().map(|triangle| triangle.map(position));
        let areas =
            triangles.filter(|it| is_far(it)).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0);
        let lines = mesh.lines.iter().map(|line| line.map(position));
        let lengths = lines.filter(|it| is_far(it)).map(|[from, to]| from.distance(to));
        areas.sum::<f64>() > size * size / 256.0 || lengths.sum::<f64>() > size / 4.0
    }
}

/// The indices of all of a short list, or else of items spread over it by the golden ratio. Even steps could fall in
/// with the rows of a scan.
pub(super) fn sample(length: usize) -> impl Iterator<Item = usize> {
    let count = length as u64;
    (0..count.min(SAMPLES)).map(move |step| {
        let share = (step * 0x9e37_79b9) & 0xffff_ffff;
        (if count <= SAMPLES { step } else { (share * count) >> 32 }) as usize
    })
}
