//! The commands that draw 2D primitives.

use std::ops::Range;

use super::resolve::{Shading, Unshaded};
use super::{Call, Compiler, Plane};
use crate::plan::shapes::{Fold, Kind, Lists, ShapeChunk};
use crate::raster::SampleGrid;
use crate::raster::gpu::footprint::{self, PolygonBox, Room};
use crate::raster::gpu::geometry::{ShapeBuffers, words};
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource, Rasterizer, Sink};
use crate::raster::gpu::params::{
    BlendParams, GridParams, LayerSink, RasterParams, ShapeShading, ShapeSource,
};
use crate::raster::gpu::program::Size;
use crate::raster::gpu::{GROUP_SIZE, cost, lock, most_threads};

/// The most chunks that share the plane of ids. Their layers can all be numbered in 31 bits.
const MOST_SHARING: usize = 256;

type Uploaded<'a> = (&'a ShapeChunk, &'a ShapeBuffers);

/// The opaque or the translucent half of a chunk, and where its samples go.
#[derive(Clone, Copy)]
struct Half<'a> {
    chunk: &'a ShapeChunk,
    buffers: &'a ShapeBuffers,
    translucent: bool,
    sink: Sink,
    /// What all its dispatches have in common.
    params: RasterParams<ShapeSource, LayerSink>,
}

impl<'a> Half<'a> {
    fn opaque(
        chunk: &'a ShapeChunk,
        buffers: &'a ShapeBuffers,
        sink: Sink,
        grid: GridParams,
    ) -> Self {
        let params = RasterParams { grid, ..RasterParams::default() };
        Self { chunk, buffers, translucent: false, sink, params }
    }

    fn lists(&self) -> &'a Lists {
        if self.translucent { &self.chunk.translucent } else { &self.chunk.opaque }
    }

    /// Only the constants that its primitives call for are still to be set.
    fn kernel(&self) -> Kernel {
        Kernel { sink: self.sink, ..Kernel::new(Entry::Resolve, PrimitiveSource::Shapes) }
    }
}

impl Compiler<'_> {
    /// Opaque layers settle by the highest id. Translucent ones then mark masks of their own, and
    /// blend in order over whichever opaque layer lies below them.
    pub(super) fn primitives(&mut self, chunks: &[ShapeChunk], buffers: &[ShapeBuffers]) {
        let samples = SampleGrid::of_shapes(&self.canvas, self.tile);
        let grid = GridParams { closed_edge: self.canvas.closed_edge, ..GridParams::of(&samples) };
        let is_opaque = |(chunk, _): &Uploaded<'_>| chunk.runs.iter().all(|run| !run.translucent);
        let all = Vec::from_iter(chunks.iter().zip(buffers));
        let runs = all.chunk_by(|one, next| is_opaque(one) && is_opaque(next));
        for sharing in runs.flat_map(|run| run.chunks(MOST_SHARING)) {
            self.opaque_layers(sharing, &samples, grid);
            if let [only] = *sharing {
                self.translucent_layers(only, &samples, grid);
            }
        }
    }

    /// The last chunk goes first, so that the others lose at a plain load.
    fn opaque_layers(&mut self, chunks: &[Uploaded<'_>], samples: &SampleGrid, grid: GridParams) {
        self.shade();
        self.clear(Plane::Ids..=Plane::Ids);
        let mut ids_before: u32 = chunks.iter().map(|(chunk, _)| chunk.colors.len() as u32).sum();
        for &(chunk, buffers) in chunks.iter().rev() {
            let count = chunk.colors.len() as u32;
            ids_before -= count;
            if chunk.runs.iter().any(|run| !run.translucent) {
                self.shade();
                let mut half = Half::opaque(chunk, buffers, Sink::Latest, grid);
                half.params.source.ids_before = ids_before;
                self.layers(&half, 0..u32::MAX, samples, &[], 0);
                let layers = ShapeShading { first_id: ids_before + 1, count, padding: [0; 2] };
                let shading = Shading::Shapes(layers, buffers.paints.clone());
                let (kernel, blocks) = (painter(chunk), self.all_blocks());
                self.unshaded = Some(Unshaded { kernel, grid, blocks, shading });
            }
        }
    }

    fn translucent_layers(
        &mut self,
        (chunk, buffers): Uploaded<'_>,
        samples: &SampleGrid,
        grid: GridParams,
    ) {
        let (kernel, opaque) = (painter(chunk), Half::opaque(chunk, buffers, Sink::Latest, grid));
        // Shallow batches leave a blend within the budget enough cells to fill a GPU.
        let words_in_budget = (self.gpu.budget / (32 * kernel.cost())) as usize;
        let room = Room { words: self.room().words.min(words_in_budget), ..self.room() };
        for masks in footprint::masks(chunk, &self.canvas, samples, room) {
            self.shade();
            self.use_colors();
            let mut half = Half { translucent: true, sink: Sink::Mark, ..opaque };
            half.params.sink.first_id = masks.layers.start + 1;
            self.layers(
                &half,
                masks.layers.clone(),
                samples,
                &masks.addresses,
                masks.scratch_words,
            );
            let table = self.table(&masks.table());
            let call = Call { kernel, geometry: Some(&buffers.paints), tables: Some(&table) };
            for run in masks.runs(self.gpu.budget / kernel.cost()) {
                let (color_plane, first_cell, rows) =
                    (self.color_plane(), run.first_cell, run.rows);
                let params = BlendParams { grid, color_plane, first_cell, rows, padding: [0; 2] };
                let params = self.uniforms.push(&params);
                self.dispatch(call, params, Size::Line(rows.div_ceil(GROUP_SIZE)), run.samples);
            }
        }
    }

    /// Adds each pixel's hits to the planes of a tally. `words` are those of the primitives.
    pub fn count(&mut self, chunk: &ShapeChunk, buffers: &ShapeBuffers, fold: Fold, words: &[u64]) {
        let table = self.table(self::words(words));
        let sinks: &[Sink] = match fold {
            Fold::Count => &[Sink::Count],
            Fold::Sort(_) => &[Sink::Sort],
            Fold::Add => &[Sink::Add],
            Fold::Raise => &[Sink::RaiseHigh, Sink::RaiseLow],
        };
        for &sink in sinks {
            let mut half = Half::opaque(chunk, buffers, sink, GridParams::of(&self.grid()));
            half.params.sink.plane_words = self.layout.words() as u32;
            for kind in [Kind::Point, Kind::Line, Kind::Triangle] {
                self.entries(&half, kind, 0..usize::MAX, &table);
            }
        }
    }

    fn room(&self) -> Room {
        let threads = most_threads(self.gpu.groups_in_row) as usize;
        Room {
            words: self.gpu.tiling.area as usize,
            polygons: self.gpu.chunking.primitives,
            threads,
        }
    }

    pub(super) fn table(&mut self, words: &[u32]) -> wgpu::BindGroup {
        let gpu = self.gpu;
        match words {
            [] => gpu.nothing.tables.clone(),
            _ => self.keep(lock(&gpu.reserves).tables.lend(gpu, bytemuck::cast_slice(words))),
        }
    }

    /// Draws a range of layers, whose masks lie at `addresses` in the first `mask_words` of `scratch`.
    fn layers(
        &mut self,
        half: &Half<'_>,
        layers: Range<u32>,
        grid: &SampleGrid,
        addresses: &[u32],
        mask_words: usize,
    ) {
        let (lists, table) = (half.lists(), self.table(addresses));
        for kind in Kind::ALL.into_iter().filter(|&kind| kind != Kind::Polygon) {
            let [first, end] = [layers.start, layers.end]
                .map(|layer| lists[kind].tags.partition_point(|&tag| tag < layer));
            self.entries(half, kind, first..end, &table);
        }
        self.needs.scratch_words = self.needs.scratch_words.max(mask_words);

        let [first, end] = [layers.start, layers.end]
            .map(|layer| lists.polygons.partition_point(|polygon| polygon.layer < layer));
        for boxes in footprint::boxes(half.chunk, lists, first..end, grid, mask_words, self.room())
        {
            self.needs.scratch_words = self.needs.scratch_words.max(boxes.scratch_words);
            self.polygons(*half, boxes.polygons, &boxes.records, addresses);
            self.charge(cost::POLYGON_SAMPLE * (boxes.scratch_words - mask_words) as u64);
        }
    }

    /// Scatters the edges of some polygons into their `boxes`, and then sums each row.
    fn polygons(
        &mut self,
        mut half: Half<'_>,
        polygons: Range<usize>,
        boxes: &[PolygonBox],
        addresses: &[u32],
    ) {
        // The boxes follow the masks' addresses in one table.
        let record_words = size_of::<PolygonBox>() / 4;
        let (skipped, mut table) = (addresses.len().div_ceil(record_words), addresses.to_vec());
        table.resize(skipped * record_words, 0);
        table.extend_from_slice(words(boxes));
        let (table, all) = (self.table(&table), &half.lists().polygons);
        half.params.source.polygon_offset = skipped.wrapping_sub(polygons.start) as u32;

        let edges = all[polygons.start].edges.start..all[polygons.end - 1].edges.end;
        self.entries(&Half { sink: Sink::Latest, ..half }, Kind::Polygon, edges, &table);
        let kernel = Kernel { summing: true, ..half.kernel() };
        let call = Call { kernel, geometry: Some(&half.buffers.no_lists), tables: Some(&table) };
        let (first, count) = (polygons.start as u32, polygons.len() as u32);
        self.rasterize(Rasterizer::Polygon, call, RasterParams { first, count, ..half.params });
    }

    /// Draws a range of one list, its last slice first, so that earlier ones lose at a plain load.
    fn entries(
        &mut self,
        half: &Half<'_>,
        kind: Kind,
        entries: Range<usize>,
        table: &wgpu::BindGroup,
    ) {
        let rasterizer = match kind {
            Kind::Point => Rasterizer::Point,
            Kind::Line => Rasterizer::Line,
            Kind::Ellipse => Rasterizer::Ellipse,
            Kind::FilledEllipse => Rasterizer::Fill,
            Kind::Ring => Rasterizer::Ring,
            Kind::Triangle => Rasterizer::Triangle,
            Kind::Polygon => Rasterizer::Polygon,
        };
        for slice in half.buffers.slices(kind, half.translucent).iter().rev() {
            let wanted = entries.start.max(slice.entries.start)..entries.end.min(slice.entries.end);
            if wanted.is_empty() {
                continue;
            }
            let matrix = half.chunk.matrices[slice.matrix.unwrap_or(0) as usize];
            let shifts = slice.matrix.and_then(|_| matrix.shifts());
            let ([across, down], [tags_at, matrices_at, radii_at]) =
                (shifts.unwrap_or_default(), slice.starts);
            let source = ShapeSource {
                matrix,
                shift_bits: [across.bits, down.bits],
                shift_part: [across.part, down.part],
                shift_whole: [across.whole, down.whole],
                first_tag: half.lists()[kind].tags[slice.entries.start],
                tag_step: slice.tag_step.unwrap_or(0),
                tags_at,
                matrices_at,
                radii_at,
                ..half.params.source
            };
            // Only for these is the matrix enough of the work to be worth another pipeline.
            let shifted = shifts.is_some() && matches!(kind, Kind::Point | Kind::Line);
            let (corners, mixed) = (kind.vertices() as u32, slice.matrix.is_none());
            let kernel = Kernel { corners, mixed, shifted, ..half.kernel() };
            let call = Call { kernel, geometry: Some(&slice.lists), tables: Some(table) };
            let (first, count) = ((wanted.start - slice.entries.start) as u32, wanted.len() as u32);
            self.rasterize(rasterizer, call, RasterParams { source, first, count, ..half.params });
        }
    }
}

/// A kernel that finds the colours of a chunk's layers.
fn painter(chunk: &ShapeChunk) -> Kernel {
    Kernel { varying: chunk.has_varying(), ..Kernel::new(Entry::Blend, PrimitiveSource::Shapes) }
}
