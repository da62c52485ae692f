//! The commands that draw large triangles and very wide wires by cells. `shaders/cells/` is their other half.

use super::{Call, Compiler};
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource, Rasterizer, Sink};
use crate::raster::gpu::params::{CellParams, DepthSink, MeshSource, ParamsAt, RasterParams};
use crate::raster::gpu::program::Size;
use crate::raster::gpu::{GROUP_SIZE, most_threads};

/// As in `cells/setup.wgsl`.
const CELL_BLOCKS: u32 = 8;
/// As in `cells/triangle.wgsl`.
const SETUP_TEXELS: usize = 4;
/// An entry has 16 bits for a set-up's number.
const MOST_SETUPS: usize = 1 << 16;
/// The most primitives in a cell's list.
pub(in crate::raster::gpu) const CELL_ROOM: usize = 1 << 10;
/// In samples. Pieces draw a thinner wire faster: they find its depth once for each column, and
/// cells do so again in each block.
const LEAST_WIDTH: u32 = 80;

impl Compiler<'_> {
    /// Empties a queue of up to `count` triangles or wires: by cells where those suit them, and else in pieces.
    /// `at` is where parameters such as `params` are. `coarse` is in use up to the word `lists_at`.
    pub(super) fn draw_large(
        &mut self,
        call @ Call { kernel, .. }: Call<'_>,
        (params, at): (RasterParams<MeshSource, DepthSink>, ParamsAt),
        count: u32,
        lists_at: u32,
    ) {
        let gpu = self.gpu;
        let cells = self.layout.blocks().map(|blocks| (blocks as u32).div_ceil(CELL_BLOCKS));
        let all = (cells[0] * cells[1]) as usize;
        let words = (gpu.binding_bytes / 4).saturating_sub(lists_at as usize + all);
        let room = CELL_ROOM.min(count as usize).min(words / all);
        let is_wire = kernel.corners == 2;
        let is_wide = !is_wire || 2 * params.source.radius >= LEAST_WIDTH << params.grid.bits;
        let fits =
            room > 0 && all as u64 * u64::from(GROUP_SIZE) <= most_threads(gpu.groups_in_row);
        // A thread keeps only the nearest primitive, which may have a hole, or be peeled already.
        if fits && is_wide && !kernel.masked && !kernel.peeling {
            let setups = MOST_SETUPS.min(count as usize).min(gpu.folding.capacity / SETUP_TEXELS);
            let needs = &mut self.needs;
            needs.setup_texels =
                needs.setup_texels.max(if is_wire { 0 } else { SETUP_TEXELS * setups });
            needs.coarse_words = needs.coarse_words.max(lists_at as usize + all * (1 + room));
            needs.scratch_words = needs.scratch_words.max(all);

            // Constants that a kernel has no use for would only make more pipelines.
            let of = |entry| Kernel::new(entry, PrimitiveSource::Meshes);
            let Kernel { corners, sink, resetting, clipping, .. } = kernel;
            let biasing = if sink == Sink::Occlude { sink } else { Sink::Latest };
            let bin = Kernel { corners, sink: biasing, ..of(Entry::Bin) };
            let clipping = clipping && sink == Sink::OnePass;
            let fill = Kernel { corners, sink, resetting, clipping, ..of(Entry::Fill) };
            let RasterParams { grid, source, sink, .. } = params;
            let params = self.uniforms.push(&CellParams {
                grid,
                source,
                sink,
                cells,
                lists_at,
                room: room as u32,
                most_setups: setups as u32,
                setup_share: self.share_of(bin.cost()),
                entry_share: self.share_of(fill.cell_entry_cost()),
                padding: 0,
            });
            for (launch, kernel) in [(Entry::LaunchBin, bin), (Entry::LaunchFill, fill)] {
                self.dispatch(Call::bare(of(launch)), params, Size::Line(1), all as u64);
                self.dispatch(Call::bare(kernel), params, Size::Indirect, 0);
            }
        }
        let kind = if is_wire { Rasterizer::Wire } else { Rasterizer::Triangle };
        self.draw_pieces(kind, call, at, count);
    }
}
