//! Finding the clusters that may show in a tile, before any of their vertices is transformed.
//!
//! In a deep tile, the likeliest clusters are first drawn for their depth alone. Whatever that leaves
//! in sight is then drawn in the usual order, so ties go as they always do.

use rayon::iter::Either;
use rayon::prelude::*;

use super::pyramid::{Pyramid, Votes};
use super::{MeshTask, Round, tasks_of};
use crate::plan::meshes::{Cluster, Clusters, Draw, Meshes};
use crate::raster::SampleGrid;
use crate::raster::cpu::Cpu;
use crate::raster::cpu::bins::Banding;
use crate::raster::culling::{Culling, ELECTIONS, RoughMatrix, ScreenBox};

/// The clusters of a draw that are to be drawn.
#[derive(Clone)]
pub(super) struct Kept<'a> {
    clusters: &'a Clusters,
    numbers: Vec<usize>,
}

impl Kept<'_> {
    pub fn len(&self) -> usize {
        self.numbers.len() * Cluster::TRIANGLES
    }

    /// In rising order, among the chunk's `count`.
    pub fn triangles(&self, count: usize) -> Vec<u32> {
        rising(self.numbers.iter().map(|&number| self.clusters.triangles_of(number)), count)
    }

    pub fn vertices(&self, count: usize) -> Vec<u32> {
        rising(self.numbers.iter().map(|&number| self.clusters.vertices_of(number)), count)
    }
}

/// The distinct numbers in `lists`, which are all under `count`.
fn rising<'a>(lists: impl Iterator<Item = &'a [u32]>, count: usize) -> Vec<u32> {
    let mut bits = vec![0u64; count.div_ceil(64)];
    lists.flatten().for_each(|&number| bits[number as usize / 64] |= 1 << (number % 64));
    let mut all = Vec::with_capacity(bits.iter().map(|word| word.count_ones() as usize).sum());
    for (first, mut word) in (0..).step_by(64).zip(bits) {
        while word != 0 {
            all.push(first + word.trailing_zeros());
            word &= word - 1;
        }
    }
    all
}

/// A task whose draw has clusters, with those of them that are not culled yet.
struct Candidates<'a> {
    task: &'a MeshTask<'a>,
    clusters: &'a Clusters,
    left: Vec<Candidate>,
}

struct Candidate {
    number: usize,
    screen: ScreenBox,
    is_elected: bool,
}

impl Cpu {
    /// As [`tasks_of`], for opaque `draws`, less what cannot show.
    pub(in crate::raster::cpu) fn culled<'a>(
        &self,
        round: Option<Round>,
        meshes: &'a Meshes,
        draws: &'a [Draw],
        &grid: &SampleGrid,
    ) -> Vec<MeshTask<'a>> {
        // Occluders are pushed back by differing amounts, so a hidden one may still count.
        let culling = Culling::new(draws, &grid, round != Some(Round::Occluders), |it| it.may_cull);
        let mut tasks = Vec::from_iter(tasks_of(round, meshes, draws, &grid));
        if culling.is_idle() {
            return tasks;
        }
        let (mut all, plain): (Vec<_>, Vec<_>) =
            tasks.par_iter().partition_map(|task| match culling.clusters(task.draw) {
                Some(clusters) => Either::Left(Candidates::new(task, clusters, &grid)),
                None => Either::Right(task.clone()),
            });
        if culling.is_deep {
            self.drop_hidden(meshes, &mut all, plain, grid, culling.vote_level);
        }
        let numbers = |one: Candidates<'_>| Vec::from_iter(one.left.iter().map(|it| it.number));
        let mut numbers = Vec::from_iter(all.into_iter().map(numbers)).into_iter();
        tasks.retain_mut(|task| {
            let kept = culling.clusters(task.draw).and_then(|it| Some((it, numbers.next()?)));
            task.kept = kept.map(|(clusters, numbers)| Kept { clusters, numbers });
            task.kept.as_ref().is_none_or(|kept| kept.len() > 0)
        });
        tasks
    }

    /// The `plain` tasks have no clusters.
    fn drop_hidden(
        &self,
        meshes: &Meshes,
        all: &mut [Candidates<'_>],
        plain: Vec<MeshTask<'_>>,
        grid: SampleGrid,
        vote_level: u32,
    ) {
        let banding = Banding::new(grid, 8);
        let mut bands = self.z_buffers(&banding);
        let mut hide_behind = |occluders: Vec<MeshTask<'_>>, all: &mut [Candidates<'_>]| {
            if !occluders.is_empty() {
                self.deepen(meshes, occluders, &banding, &mut bands);
                let pyramid = Pyramid::new(&bands, grid.width());
                all.par_iter_mut().for_each(|one| one.left.retain(|it| !pyramid.hides(&it.screen)));
            }
        };
        // Plain ones, such as a housing, go first if it costs little to draw them twice.
        let triangles: usize = all.iter().map(|one| one.left.len() * Cluster::TRIANGLES).sum();
        if 4 * plain.iter().map(MeshTask::primitives).sum::<usize>() < triangles {
            hide_behind(plain, all);
        }
        for _ in 0..ELECTIONS {
            let votes = Votes::new(&grid, vote_level);
            let voters = all.par_iter().flat_map_iter(|one| &one.left).filter(|it| !it.is_elected);
            voters.for_each(|candidate| votes.cast(&candidate.screen));
            let elected: Vec<_> = all.par_iter_mut().filter_map(|one| one.elect(&votes)).collect();
            // Where so much is in front, drawing it twice would cost more than it can hide.
            let count: usize = elected.iter().flat_map(|task| &task.kept).map(Kept::len).sum();
            if 3 * count > triangles {
                break;
            }
            hide_behind(elected, all);
        }
        bands.into_iter().for_each(|band| self.z_buffers.give(band));
    }
}

impl<'a> Candidates<'a> {
    fn new(task: &'a MeshTask<'a>, clusters: &'a Clusters, grid: &SampleGrid) -> Self {
        let (matrix, size) = (RoughMatrix::of(task.draw, grid), [grid.width(), grid.height()]);
        let in_tile = |(number, cluster)| {
            Some(Candidate { number, screen: matrix.screen_box(cluster, size)?, is_elected: false })
        };
        Self { task, clusters, left: clusters.all.iter().enumerate().filter_map(in_tile).collect() }
    }

    /// The task that draws those that are newly elected, if any are.
    fn elect(&mut self, votes: &Votes) -> Option<MeshTask<'a>> {
        let mut numbers = Vec::new();
        for candidate in self.left.iter_mut().filter(|it| !it.is_elected && votes.elect(&it.screen))
        {
            candidate.is_elected = true;
            numbers.push(candidate.number);
        }
        let kept = Kept { clusters: self.clusters, numbers };
        (kept.len() > 0).then(|| MeshTask { kept: Some(kept), is_lit: false, ..self.task.clone() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::meshes::{Cast, Models};
    use crate::plan::{Canvas, Chunking};
    use crate::raster::Region;
    use crate::raster::cpu::vector::Level;
    use crate::{Camera, Mesh, Scene, Shape, Transform};

    /// A row of twenty balls is seen from one end, and the last has stepped aside.
    #[test]
    fn hidden_clusters_are_dropped_and_one_that_peeps_out_is_kept() {
        let mut scene = Scene::new(320, 320);
        let ball = Shape::mesh(Mesh::sphere(1.0, 128).unwrap());
        for place in 0..20 {
            let aside = if place == 19 { 0.7 } else { 0.0 };
            let scale = Transform::scale_3d([if place == 0 { 1.0 } else { 0.7 }; 3]);
            let shift = Transform::translate_3d([aside, 3.0 * f64::from(place), 0.0]);
            scene.add(ball.clone().transform(scale.then(shift)));
        }
        let mut camera = Camera::look_at([0.0, -9.0, 0.0], [0.0; 3]);
        (camera.orthographic, camera.height) = (true, Some(3.5));
        let (canvas, models) = (Canvas::of(&scene).unwrap(), &mut Models::default());
        let cast = Cast::of(&scene, models).unwrap();
        let meshes = Meshes::for_arrays(&cast, &camera, canvas, Chunking::default(), models);
        let meshes = meshes.unwrap().unwrap();
        let grid = SampleGrid::upright(&canvas, Region::whole(scene.size));
        let tasks = Cpu::new(Level::new()).culled(None, &meshes, &meshes.surfaces, &grid);

        let whole = meshes.surfaces[0].chunk.len();
        let kept = |task: &MeshTask<'_>| task.kept.as_ref().unwrap().len();
        let all: usize = tasks.iter().map(kept).sum();
        assert!(all < 2 * whole, "{all} of 20 × {whole}");
        let last = tasks.last().unwrap();
        assert!(last.draw.first_id == meshes.surfaces[19].first_id && kept(last) < whole);
    }
}
