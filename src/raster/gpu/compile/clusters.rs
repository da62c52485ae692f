//! The commands that cull and draw a batch's clusters. `shaders/clusters/` is their other half.
//!
//! Only the GPU knows which clusters are left, so all the dispatches that draw them are indirect.

use super::assembly::assembler;
use super::batch::{Batch, Instances};
use super::{Call, Compiler};
use crate::plan::meshes::{Cluster, Lighting};
use crate::raster::culling::{Culling, ELECTIONS};
use crate::raster::gpu::geometry::ClusterGroups;
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource, Sink};
use crate::raster::gpu::params::{
    ClusterParams, CullParams, DepthSink, LaunchParams, ListParams, MeshSource, PyramidParams,
    RasterParams, ReduceParams,
};
use crate::raster::gpu::program::Size;
use crate::raster::gpu::uploads::Uploads;

/// As in `clusters/assemble.wgsl`.
const CLUSTER_THREADS: u32 = 8;
/// As in `clusters/cull.wgsl`.
const BOX_WORDS: u32 = 4;

/// Which of a list's clusters a dispatch takes. `clusters/launch.wgsl` has the numbers.
#[derive(Clone, Copy)]
enum ListRange {
    /// Those that were just chosen.
    FirstRound,
    NextRound,
    AllRounds,
    /// The same as the dispatch before.
    Again,
}

/// A batch's clusters on the device.
pub(super) struct ClusterLists<'a> {
    lists: Vec<ClusterList<'a>>,
    pyramid: PyramidParams,
    /// The words of `coarse` that they take.
    pub coarse_words: u32,
}

/// For the instances of one chunk.
struct ClusterList<'a> {
    instances: &'a Instances<'a>,
    groups: &'a ClusterGroups,
    table: wgpu::BindGroup,
    params: CullParams,
}

/// A kernel that rasterizes the batch, and its parameters. Neither is for any primitives yet.
pub(super) type Drawing = (Kernel, RasterParams<MeshSource, DepthSink>);

impl Compiler<'_> {
    /// Lays out the lists, and uploads the instances.
    pub(super) fn cluster_lists<'b>(
        &mut self,
        batch: &'b Batch<'b>,
        Culling { is_deep, vote_level, .. }: &Culling<'_>,
        uploads: &'b Uploads,
    ) -> ClusterLists<'b> {
        let (grid, blocks) = (self.grid(), self.layout.blocks().map(|side| side as u32));
        // In the last level, the tile is at most four cells wide.
        let levels = (blocks[0].max(blocks[1]).next_power_of_two().ilog2()).max(2) - 1;
        let levels = if *is_deep && !batch.instances.is_empty() { levels } else { 0 };
        let pyramid = PyramidParams { blocks, levels, vote_level: *vote_level };
        let mut boxes_at = if levels > 0 { (levels + 1) * blocks[0] * blocks[1] } else { 0 };
        let (mut at, mut lists) = (batch.records + 1, Vec::new());
        for instances in &batch.instances {
            let members = instances.members.iter().map(|&member| &batch.members[member]);
            let table = self.instance_table(batch, members);
            let (clusters, triangles) =
                (instances.clusters.all.len() as u32, instances.draw.chunk.len() as u32);
            let count = clusters * instances.members.len() as u32;
            let params = CullParams {
                list: ListParams { at, clusters, triangles, padding: 0 },
                pyramid,
                size: [grid.width(), grid.height()].map(|side| side as u32),
                count,
                boxes_at,
                ..CullParams::default()
            };
            let groups = uploads.mesh(instances.draw).clusters(self.gpu, instances.clusters);
            lists.push(ClusterList { instances, groups, table, params });
            (at, boxes_at) = (at + 1 + count, boxes_at + BOX_WORDS * count);
            self.needs.queued = self.needs.queued.max(at as usize);
        }
        self.needs.coarse_words = self.needs.coarse_words.max(boxes_at as usize);
        ClusterLists { lists, pyramid, coarse_words: boxes_at }
    }

    /// Chooses the clusters that may show, assembles them and draws them.
    pub(super) fn cull_and_draw(
        &mut self,
        all: &ClusterLists<'_>,
        lighting: Lighting,
        drawing: Drawing,
    ) {
        let rounds = if all.pyramid.levels > 0 { ELECTIONS + 1 } else { 1 };
        for round in 0..rounds {
            self.reduce(all.pyramid, drawing);
            let cull = |entry, list: &ClusterList<'_>, compiler: &mut Self| {
                let (is_first_round, is_last_round) =
                    ((round == 0).into(), (round + 1 == rounds).into());
                let params = CullParams { is_first_round, is_last_round, ..list.params };
                let (geometry, tables) = (Some(&list.groups.boxes), Some(&list.table));
                let call =
                    Call { kernel: Kernel::new(entry, PrimitiveSource::Meshes), geometry, tables };
                let at = compiler.uniforms.push(&params);
                compiler.run_threads(call, at, params.count);
            };
            for list in all.lists.iter().filter(|_| round == 0) {
                cull(Entry::Survey, list, self);
            }
            for list in all.lists.iter().filter(|_| round + 1 < rounds) {
                cull(Entry::Vote, list, self);
            }
            for list in &all.lists {
                cull(Entry::Choose, list, self);
                let range = if round == 0 { ListRange::FirstRound } else { ListRange::NextRound };
                self.assemble_clusters(list, range, lighting);
                self.draw_clusters(list, ListRange::Again, drawing, all.coarse_words);
            }
        }
    }

    /// Draws those that were chosen once more.
    pub(super) fn draw_chosen(&mut self, all: &ClusterLists<'_>, drawing: Drawing) {
        for list in &all.lists {
            self.draw_clusters(list, ListRange::AllRounds, drawing, all.coarse_words);
        }
    }

    /// Builds the pyramid from the depths that are drawn so far.
    fn reduce(&mut self, pyramid: PyramidParams, (Kernel { sink, .. }, params): Drawing) {
        let sink = if sink == Sink::Packed { sink } else { Sink::Latest };
        for level in 0..pyramid.levels {
            let kernel = match level {
                0 => Kernel { sink, ..Kernel::plain(Entry::ReduceSamples) },
                _ => Kernel::plain(Entry::ReduceCells),
            };
            let depths_at = params.sink.depths_at;
            let at =
                self.uniforms.push(&ReduceParams { pyramid, level, depths_at, padding: [0; 2] });
            let [across, down] = pyramid.blocks.map(|side| side.div_ceil(1 << level));
            self.run_threads(Call::bare(kernel), at, across * down);
        }
    }

    fn assemble_clusters(&mut self, list: &ClusterList<'_>, range: ListRange, lighting: Lighting) {
        let kernel = assembler(Entry::AssembleClusters, list.instances.draw);
        self.launch_clusters(list, range, kernel, CLUSTER_THREADS);
        let call = Call { kernel, geometry: Some(&list.groups.lists), tables: Some(&list.table) };
        let params = self.uniforms.push(&ClusterParams { list: list.params.list, lighting });
        self.dispatch(call, params, Size::Indirect, 0);
    }

    fn draw_clusters(
        &mut self,
        list: &ClusterList<'_>,
        range: ListRange,
        (kernel, params): Drawing,
        coarse_words: u32,
    ) {
        let Instances { draw, members, .. } = list.instances;
        let kernel = Kernel { entry: Entry::DrawClusters, culling: draw.culls != 0, ..kernel };
        let ListParams { at: first, triangles: count, .. } = list.params.list;
        let sink = DepthSink { culls: draw.culls, ..params.sink };
        let params = RasterParams { first, count, sink, ..params };
        self.launch_clusters(list, range, kernel, Cluster::TRIANGLES as u32);
        let at = self.uniforms.push(&params);
        let call = Call { kernel, geometry: None, tables: Some(&list.groups.triangles) };
        self.dispatch(call, at, Size::Indirect, 0);
        self.draw_large(
            Call::bare(kernel),
            (params, at),
            count * members.len() as u32,
            coarse_words,
        );
    }

    /// Sizes a dispatch of `kernel`, with so many `threads` for each cluster.
    fn launch_clusters(
        &mut self,
        list: &ClusterList<'_>,
        range: ListRange,
        kernel: Kernel,
        threads: u32,
    ) {
        let (list_at, thread_share) = (list.params.list.at, self.share_of(kernel.cost()));
        let params = self.uniforms.push(&LaunchParams {
            list_at,
            range: range as u32,
            threads,
            thread_share,
        });
        self.dispatch(Call::bare(Kernel::plain(Entry::LaunchClusters)), params, Size::Line(1), 1);
    }
}
