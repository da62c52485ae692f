//! Grouping a chunk's triangles with their neighbours, so that a group can be culled as one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::IVec3;
use rayon::prelude::*;

use super::chunk::MeshChunk;
use crate::plan::matrix::MANTISSA_RANGE;

/// An estimate of how many draws it takes to win back the time spent making clusters.
const WORTHWHILE_DRAWS: usize = 8;

/// They only list the chunk's triangles, whose ids therefore stay in the mesh's order.
pub(crate) struct Clusters {
    pub all: Vec<Cluster>,
    /// Each cluster's triangles in turn. Only the last has fewer than [`Cluster::TRIANGLES`].
    pub triangles: Vec<u32>,
    pub vertices: Vec<u32>,
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Cluster {
    /// The middle of its box and half the box's sides, where the chunk's grid reaches to 1.
    pub center: [f32; 3],
    pub half: [f32; 3],
    /// Where its vertices start and end in their list.
    pub vertices: [u32; 2],
}

impl Cluster {
    pub const TRIANGLES: usize = 64;
}

/// A chunk's clusters, which are made once enough draws have wanted them.
#[derive(Default)]
pub(crate) struct LazyClusters {
    wanted: AtomicUsize,
    made: OnceLock<Clusters>,
}

impl MeshChunk {
    /// Takes note that clusters would have saved work on so many `draws`, and gives them if they are due.
    pub fn want_clusters(&self, draws: usize) -> Option<&Clusters> {
        let LazyClusters { wanted, made } = &self.clusters;
        if made.get().is_none()
            && wanted.fetch_add(draws, Ordering::Relaxed) + draws >= WORTHWHILE_DRAWS
        {
            // Not within the cell's lock: this thread may take up other work that asks for them too.
            made.set(Clusters::of(self)).ok();
        }
        made.get()
    }
}

impl Clusters {
    fn of(chunk: &MeshChunk) -> Self {
        let corners = chunk.indices.as_chunks::<3>().0;
        let position = |vertex: u32| IVec3::from(chunk.vertices[vertex as usize].position);
        let middle = |corners: &[u32; 3]| corners.iter().map(|&at| position(at) >> 2).sum();
        let mut sorted = Vec::from_iter(corners.iter().map(middle).zip(0..));
        split(&mut sorted);
        let triangles = Vec::from_iter(sorted.into_iter().map(|(_, triangle)| triangle));
        let distinct = |own: &[u32]| {
            let mut list = Vec::from_iter(own.iter().flat_map(|&at| corners[at as usize]));
            list.sort_unstable();
            list.dedup();
            list
        };
        let lists: Vec<_> = triangles.par_chunks(Cluster::TRIANGLES).map(distinct).collect();
        let mut vertices = Vec::new();
        let cluster = |list: Vec<u32>| {
            let [low, high] = bounds(list.iter().map(|&vertex| position(vertex)));
            let [low, high] = [low, high].map(|corner| corner.as_dvec3() / MANTISSA_RANGE / 2.0);
            let [center, half] = [high + low, high - low].map(|it| it.as_vec3().to_array());
            let first = vertices.len() as u32;
            vertices.extend(list);
            Cluster { center, half, vertices: [first, vertices.len() as u32] }
        };
        Self { all: lists.into_iter().map(cluster).collect(), triangles, vertices }
    }

    pub fn triangles_of(&self, cluster: usize) -> &[u32] {
        let rest = &self.triangles[cluster * Cluster::TRIANGLES..];
        &rest[..rest.len().min(Cluster::TRIANGLES)]
    }

    pub fn vertices_of(&self, cluster: usize) -> &[u32] {
        let [start, end] = self.all[cluster].vertices.map(|at| at as usize);
        &self.vertices[start..end]
    }
}

/// Halves triangles across the longest side of their middles' box, until each part is a cluster.
fn split(triangles: &mut [(IVec3, u32)]) {
    if triangles.len() <= Cluster::TRIANGLES {
        return;
    }
    let [low, high] = bounds(triangles.iter().map(|&(middle, _)| middle));
    let (axis, cut) =
        ((high - low).max_position(), (triangles.len() / 2).next_multiple_of(Cluster::TRIANGLES));
    triangles.select_nth_unstable_by_key(cut, |(middle, _)| middle[axis]);
    let (one, other) = triangles.split_at_mut(cut);
    rayon::join(|| split(one), || split(other));
}

fn bounds(points: impl Iterator<Item = IVec3>) -> [IVec3; 2] {
    points.fold([IVec3::MAX, IVec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}
