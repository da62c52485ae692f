//! What the back ends share of culling clusters: when it pays, and where a cluster may show.
//!
//! Floats decide what is culled, with margins that cover all their rounding. So back ends may
//! cull different clusters, and still none drops a sample that shows.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec4, IVec2, Vec3, Vec4, Vec4Swizzles};

use super::SampleGrid;
use crate::plan::matrix::{MANTISSA_RANGE, SUBPIXEL_BITS};
use crate::plan::meshes::{Cluster, Clusters, Draw};

/// The cells of a depth pyramid's finest level have 2² samples a side.
pub(super) const BLOCK_BITS: u32 = 2;
/// How often the clusters that are likeliest to show are elected and drawn, before all that are not
/// hidden are. A gap that one election leaves would otherwise let through all that lies behind it.
pub(super) const ELECTIONS: usize = 2;
/// Looking for hidden clusters pays where the draws' boxes lie this many deep.
const DEEP: u64 = 6;

/// How one tile culls a list of opaque draws.
#[derive(Default)]
pub(super) struct Culling<'a> {
    /// By the chunk's address.
    clusters: HashMap<usize, &'a Clusters>,
    /// Whether clusters are tested against nearer ones, and not only against the tile's sides.
    pub is_deep: bool,
    /// The pyramid's level whose cells are about half as wide as a cluster.
    pub vote_level: u32,
}

/// The draws of one chunk that reach a tile.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand {
    pub draws: usize,
    pub triangles: usize,
    /// Whether the tile is [deep](Culling::is_deep), or most of some draw is outside it.
    pub may_cull: bool,
}

impl<'a> Culling<'a> {
    /// Chunks get clusters where those would `pay`. Without `may_hide`, no tile is deep.
    pub fn new(
        draws: &'a [Draw],
        grid: &SampleGrid,
        may_hide: bool,
        pays: impl Fn(Demand) -> bool,
    ) -> Self {
        let area = |[low, high]: [[i32; 2]; 2]| {
            (IVec2::from(high) - IVec2::from(low)).as_u64vec2().element_product()
        };
        let can_cluster = |Draw { chunk, is_masked, .. }: &Draw| {
            chunk.corners == 3 && chunk.tiers.is_empty() && !is_masked
        };
        let (mut chunks, mut covered, mut count) = (HashMap::new(), 0, 0);
        let [mut low, mut high] = [IVec2::MAX, IVec2::MIN];
        for draw in draws.iter().filter(|draw| can_cluster(draw)) {
            let Some(seen) = grid.samples_of(draw.bounds) else { continue };
            (low, high) = (low.min(seen[0].into()), high.max(seen[1].into()));
            covered += area(seen);
            count += draw.chunk.len().div_ceil(Cluster::TRIANGLES) as u64;
            let pixels = area(seen) >> (2 * (SUBPIXEL_BITS - grid.bits));
            let (_, demand) = chunks.entry(key(draw)).or_insert((&*draw.chunk, Demand::default()));
            demand.draws += 1;
            demand.triangles += draw.chunk.len();
            demand.may_cull |= draw.bounds.is_none_or(|whole| area(whole) > 3 * pixels);
        }
        let is_deep = may_hide && count > 0 && covered >= DEEP * area([low.into(), high.into()]);
        let wanted = chunks.into_iter().filter_map(|(key, (chunk, demand))| {
            let is_wanted = pays(Demand { may_cull: demand.may_cull || is_deep, ..demand });
            Some((key, is_wanted.then(|| chunk.want_clusters(demand.draws))??))
        });
        let clusters = HashMap::from_iter(wanted);
        let vote_level = ((covered / count.max(1)).max(1).ilog2() / 2).saturating_sub(BLOCK_BITS);
        Self { is_deep: is_deep && !clusters.is_empty(), clusters, vote_level }
    }

    pub fn is_idle(&self) -> bool {
        self.clusters.is_empty()
    }

    /// A draw's clusters, if it is to be drawn by them.
    pub fn clusters(&self, draw: &Draw) -> Option<&'a Clusters> {
        self.clusters.get(&key(draw)).copied().filter(|_| !draw.is_masked)
    }
}

fn key(draw: &Draw) -> usize {
    Arc::as_ptr(&draw.chunk).addr()
}

/// A draw's matrix in floats. From a cluster's coordinates, x/w and y/w are samples from the tile's
/// corner, and z/w is depth. `shaders/clusters/screen_box.wgsl` is its twin.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct RoughMatrix([[f32; 4]; 4]);

/// All that a cluster can reach of a tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScreenBox {
    /// Its first and last block.
    pub blocks: [[u16; 2]; 2],
    /// None of its samples is nearer.
    pub nearest: u32,
    /// About how much farther its farthest is.
    pub thickness: u32,
}

/// Over twice what f32 can lose in a row's sum, in proportion to the sizes of its terms.
const ROUNDING: f32 = 1.0 / 524_288.0;
/// More than the rounding of the exact integers adds to x, y or z, and to w.
const EXACT_ROUNDING: [f32; 2] = [1.5e-8, 1e-16];
/// Nearer to the eye's plane than this, a quotient could overflow.
const LEAST_W: f32 = 1e-12;
/// In samples. Snapping a vertex to a subpixel moves it less.
const SNAPPING: f32 = 0.0625;

impl RoughMatrix {
    pub fn of(draw: &Draw, grid: &SampleGrid) -> Self {
        let [x, y, z, w] = draw.matrices[0].rows.map(|row| {
            let [x, y, z, offset] = row.floats();
            DVec4::new(x, y, z, offset / MANTISSA_RANGE) / MANTISSA_RANGE
        });
        let samples = MANTISSA_RANGE / f64::from(1 << grid.bits);
        let in_tile = |row: DVec4, axis: usize| row * samples - w * f64::from(grid.low[axis]);
        Self([in_tile(x, 0), in_tile(y, 1), z * MANTISSA_RANGE, w].map(|row| row.as_vec4().into()))
    }

    /// Nothing if `cluster` holds no sample of a tile of `size`.
    #[inline]
    pub fn screen_box(&self, cluster: &Cluster, size: [usize; 2]) -> Option<ScreenBox> {
        let (center, half) = (Vec3::from(cluster.center), Vec3::from(cluster.half));
        let (point, reach) = (center.extend(1.0), (center.abs() + half).extend(1.0));
        let [x, y, z, w] = self.0.map(Vec4::from);
        let w_error = w.abs().dot(reach) * ROUNDING + EXACT_ROUNDING[1];
        let (w_middle, w_spread) = (w.dot(point), w.xyz().abs().dot(half) + w_error);
        if w_middle + w_spread < 0.0 {
            return None;
        }
        // A quotient's value at the centre, and how far it can be from that within the box.
        let quotient = |row: Vec4| {
            let middle = row.dot(point) / w_middle;
            let error =
                row.abs().dot(reach) * ROUNDING + EXACT_ROUNDING[0] + middle.abs() * w_error;
            let spread = (row - middle * w).xyz().abs().dot(half) + error;
            let is_bounded = w_middle - w_spread > LEAST_W;
            if is_bounded { [middle, spread / (w_middle - w_spread)] } else { [0.0, 2e9] }
        };
        let samples = |row: Vec4, side: usize| {
            let [middle, spread] = quotient(row);
            let first_from = |place: f32| (place + 0.5).clamp(0.0, side as f32) as u16;
            let [first, end] =
                [-1.0, 1.0].map(|way| first_from(middle + way * (spread + SNAPPING)));
            (first < end).then(|| [first >> BLOCK_BITS, (end - 1) >> BLOCK_BITS])
        };
        let ([left, right], [top, bottom]) = (samples(x, size[0])?, samples(y, size[1])?);
        let [middle, spread] = quotient(z);
        let whole = |depth: f32| depth.clamp(0.0, MANTISSA_RANGE as f32) as u32;
        let (nearest, thickness) = (whole(middle + spread) + 2, whole(2.0 * spread));
        Some(ScreenBox { blocks: [[left, top], [right, bottom]], nearest, thickness })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::meshes::{Cast, Meshes, Models};
    use crate::plan::{Canvas, Chunking};
    use crate::raster::Region;
    use crate::raster::rules::clip::clip;
    use crate::{Camera, Mesh, Scene, Shape, Transform};

    /// Holds each box to the exact corners of its cluster's triangles. Gives the share that is culled.
    fn check(camera: Camera, offset: f64, size: [u32; 2], tile: Region) -> f64 {
        let mut scene = Scene::new(size[0], size[1]);
        let torus = Shape::mesh(Mesh::torus(2.0, 1.0, 60).unwrap());
        scene.add(torus.transform(Transform::translate_3d([offset; 3])));
        let (canvas, models) = (Canvas::of(&scene).unwrap(), &mut Models::default());
        let cast = Cast::of(&scene, models).unwrap();
        let meshes = Meshes::for_arrays(&cast, &camera, canvas, Chunking::default(), models);
        let (meshes, grid) = (meshes.unwrap().unwrap(), SampleGrid::upright(&canvas, tile));
        let draw = &meshes.surfaces[0];
        let (clusters, mut culled) = (draw.chunk.want_clusters(99).unwrap(), 0);
        let mut triangles = clusters.triangles.clone();
        triangles.sort_unstable();
        assert!(triangles.into_iter().eq(0..3600));
        for (number, cluster) in clusters.all.iter().enumerate() {
            let screen =
                RoughMatrix::of(draw, &grid).screen_box(cluster, [grid.width(), grid.height()]);
            culled += usize::from(screen.is_none());
            for &triangle in clusters.triangles_of(number) {
                let vertices = &draw.chunk.indices[3 * triangle as usize..][..3];
                assert!(vertices.iter().all(|it| clusters.vertices_of(number).contains(it)));
                let corners = clip(&meshes.lighting, draw, vertices);
                let samples = [0, 1].map(|axis| {
                    let places = || corners.iter().map(|corner| corner.position[axis]);
                    grid.within(axis, places().min().unwrap_or(0)..places().max().unwrap_or(0))
                });
                if samples.iter().any(|range| range.is_empty()) {
                    continue;
                }
                let ScreenBox { blocks: [low, high], nearest, .. } = screen.unwrap();
                assert!(corners.iter().all(|corner| corner.depth <= nearest.into()));
                for (axis, range) in samples.into_iter().enumerate() {
                    let block = |sample: i32| ((sample - grid.low[axis]) >> BLOCK_BITS) as u16;
                    assert!(low[axis] <= block(range.start) && block(range.end - 1) <= high[axis]);
                }
            }
        }
        culled as f64 / clusters.all.len() as f64
    }

    #[test]
    fn a_box_holds_every_sample_of_its_cluster() {
        let mut culled = 0.0;
        for step in 0..120 {
            let wave = |rate: f64| libm::sin(rate * f64::from(step));
            let (offset, distance) =
                ([0.0, 1e6][step as usize % 2], [2.5, 9.0, 4e3][step as usize % 3]);
            let eye = [wave(1.0), wave(2.3), 0.3 + wave(3.7)].map(|it| offset + distance * it);
            let mut camera = Camera::look_at(eye, [offset + 2.0, offset, offset + wave(5.1)]);
            (camera.fov, camera.orthographic) = (200.0 / distance, step % 5 == 0);
            check(camera, offset, [300, 200], Region::whole([300, 200]));
            let speck = Region { x: 15_000, y: 15_000, width: 400, height: 400 };
            culled += check(camera, offset, [30_000; 2], speck) / 120.0;
        }
        assert!(culled > 0.5, "{culled}");
    }
}
