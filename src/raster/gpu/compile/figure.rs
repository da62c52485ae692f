//! The steps that draw figures.

use std::ops::Range;

use super::{Call, Compiler, IDS};
use crate::plan::figure::{Figure, Kind, Lists};
use crate::raster::Grid;
use crate::raster::gpu::footprint::{self, Room};
use crate::raster::gpu::geometry::FigureWords;
use crate::raster::gpu::job::Job;
use crate::raster::gpu::kernels::{Kernel, Sink, Stage};
use crate::raster::gpu::program::Size;
use crate::raster::gpu::{GROUP_SIZE, cost};

/// The opaque or the translucent half of a figure, and where its samples go.
struct Half<'a> {
    figure: &'a Figure,
    words: &'a FigureWords,
    translucent: bool,
    sink: Sink,
    job: Job,
}

impl Half<'_> {
    fn lists(&self) -> &Lists {
        if self.translucent { &self.figure.translucent } else { &self.figure.opaque }
    }
}

impl Compiler<'_> {
    /// Opaque layers settle by the highest id. Translucent ones then mark masks of their own, and
    /// blend in order over whichever opaque layer lies below them.
    pub fn figure(&mut self, figure: &Figure, words: &FigureWords) {
        let grid = Grid::of_figures(&self.canvas, self.tile);
        let job = Job { closed_edge: self.canvas.closed_edge, first_id: 1, ..self.job(&grid) };
        let kernel = Kernel {
            gradients: !figure.gradients.is_empty(),
            ..Kernel::new(Stage::Resolve, "blend")
        };
        self.shade();
        self.clear(IDS, IDS);
        if figure.runs.iter().any(|run| !run.translucent) {
            let half = Half { figure, words, translucent: false, sink: Sink::Latest, job };
            self.layers(&half, 0..u32::MAX, &grid, &[], 0);
            let job = Job { count: figure.colors.len() as u32, ..job };
            self.unshaded = Some(Call::new(kernel, job, &words.paints, &words.matrices));
        }
        // Shallow batches leave a blend within the budget enough cells to fill a GPU.
        let words_in_budget = (self.gpu.budget / (32 * kernel.cost())) as usize;
        let room = Room { words: self.room().words.min(words_in_budget), ..self.room() };
        for masks in footprint::masks(figure, &self.canvas, &grid, room) {
            self.shade();
            self.use_colors();
            let job = Job { first_id: masks.layers.start + 1, ..job };
            let half = Half { figure, words, translucent: true, sink: Sink::Mark, job };
            self.layers(&half, masks.layers.clone(), &grid, &masks.addresses, masks.scratch_words);
            let tables = self.table(&words.tables, &masks.cells);
            for cells in masks.runs(self.gpu.budget / kernel.cost()) {
                let job = Job { table_at: cells.table_at, count: cells.rows, ..job };
                let size = Size::Line(job.count.div_ceil(GROUP_SIZE));
                self.dispatch(&Call::new(kernel, job, &words.paints, &tables), size, cells.samples);
            }
        }
    }

    /// Leaves each pixel's hits in the plane of ids.
    pub fn count(&mut self, figure: &Figure, words: &FigureWords) {
        let grid = Grid::upright(&self.canvas, self.tile);
        self.clear(IDS, IDS);
        let half =
            Half { figure, words, translucent: false, sink: Sink::Count, job: self.job(&grid) };
        for kind in [Kind::Point, Kind::Line] {
            self.entries(&half, kind, 0..usize::MAX, &words.matrices);
        }
    }

    fn room(&self) -> Room {
        let threads = (self.gpu.groups_in_row as usize).pow(2).saturating_mul(GROUP_SIZE as usize);
        Room {
            words: self.gpu.tiling.area as usize,
            polygons: self.gpu.chunking.primitives,
            threads,
        }
    }

    /// Draws a range of layers, whose masks lie at `addresses` in the first `mask_words` of `scratch`.
    fn layers(
        &mut self,
        half: &Half<'_>,
        layers: Range<u32>,
        grid: &Grid,
        addresses: &[u32],
        mask_words: usize,
    ) {
        let lists = half.lists();
        let tables = match addresses {
            [] => half.words.matrices.clone(),
            _ => self.table(&half.words.tables, addresses),
        };
        for kind in Kind::ALL.into_iter().filter(|&kind| kind != Kind::Polygon) {
            let [first, end] = [layers.start, layers.end]
                .map(|layer| lists[kind].tags.partition_point(|&tag| tag < layer));
            self.entries(half, kind, first..end, &tables);
        }
        self.needs.scratch_words = self.needs.scratch_words.max(mask_words);

        let [first, end] = [layers.start, layers.end]
            .map(|layer| lists.polygons.partition_point(|polygon| polygon.layer < layer));
        for boxes in footprint::boxes(half.figure, lists, first..end, grid, mask_words, self.room())
        {
            self.needs.scratch_words = self.needs.scratch_words.max(boxes.scratch_words);
            let tables = self.table(&half.words.tables, &[addresses, &boxes.records].concat());
            let first_polygon = boxes.polygons.start as u32;
            let job = Job { table_at: addresses.len() as u32, first_polygon, ..half.job };
            let edges = lists.polygons[boxes.polygons.start].edges.start
                ..lists.polygons[boxes.polygons.end - 1].edges.end;
            self.entries(&Half { job, sink: Sink::Latest, ..*half }, Kind::Polygon, edges, &tables);
            let kernel =
                Kernel { sink: half.sink, summing: true, ..Kernel::new(Stage::Polygon, "") };
            let job = Job { first: first_polygon, count: boxes.polygons.len() as u32, ..job };
            self.rasterize(&Call::new(kernel, job, &half.words.paints, &tables));
            self.charge(cost::POLYGON_SAMPLE * (boxes.scratch_words - mask_words) as u64);
        }
    }

    /// Draws a range of one list, its last slice first, so that earlier ones lose at a plain load.
    fn entries(
        &mut self,
        half: &Half<'_>,
        kind: Kind,
        entries: Range<usize>,
        tables: &wgpu::BindGroup,
    ) {
        let stage = match kind {
            Kind::Point => Stage::Point,
            Kind::Line => Stage::Line,
            Kind::Ellipse => Stage::Ellipse,
            Kind::FilledEllipse => Stage::Fill,
            Kind::Ring => Stage::Ring,
            Kind::Triangle => Stage::Triangle,
            Kind::Polygon => Stage::Polygon,
        };
        for slice in half.words.slices(kind, half.translucent).iter().rev() {
            let wanted = entries.start.max(slice.entries.start)..entries.end.min(slice.entries.end);
            if wanted.is_empty() {
                continue;
            }
            let matrix = half.figure.matrices[slice.matrix.unwrap_or(0) as usize];
            let shifts = slice.matrix.and_then(|_| matrix.shifts());
            let [across, down] = shifts.unwrap_or_default();
            let job = Job {
                matrix,
                shift_bits: [across.bits, down.bits],
                shift_part: [across.part, down.part],
                shift_whole: [across.whole, down.whole],
                first: (wanted.start - slice.entries.start) as u32,
                count: wanted.len() as u32,
                first_tag: half.lists()[kind].tags[slice.entries.start],
                tag_step: slice.tag_step.unwrap_or(0),
                ..half.job
            };
            // Only for these is the matrix enough of the work to be worth another pipeline.
            let shifted = shifts.is_some() && matches!(kind, Kind::Point | Kind::Line);
            let (corners, mixed) = (kind.vertices() as u32, slice.matrix.is_none());
            let kernel =
                Kernel { corners, mixed, shifted, sink: half.sink, ..Kernel::new(stage, "") };
            self.rasterize(&Call::new(kernel, job, &slice.words, tables));
        }
    }
}
