//! The commands that shade ids, and that resolve samples to pixels.

use bytemuck::Pod;

use super::{Call, Compiler};
use crate::error::Result;
use crate::plan::coverage::Coverage;
use crate::raster::gpu::GROUP_SIZE;
use crate::raster::gpu::brushes::Brushes;
use crate::raster::gpu::kernels::{Entry, Kernel, PrimitiveSource};
use crate::raster::gpu::params::{
    BlockParams, CloudShading, GridParams, MarginParams, MaterialShading, MeshShading, ParamsAt,
    ResolveParams, ShapeShading,
};
use crate::raster::gpu::program::{Program, Size};
use crate::raster::gpu::sample_layout::SampleLayout;
use crate::raster::{Region, SampleGrid};

/// A workgroup's threads in `resolve.wgsl`. It is wide, so that memory is read and written in runs.
const BLOCK_GROUP: [u32; 2] = [32, 2];
/// As in `margin.wgsl`.
const MARGIN_ROWS: u32 = 16;

/// Ids that are in the planes, and all that it takes to shade them.
pub(super) struct Unshaded {
    /// Its entry point does not matter.
    pub kernel: Kernel,
    pub grid: GridParams,
    pub blocks: BlockParams,
    pub shading: Shading,
}

pub(super) enum Shading {
    Meshes(MeshShading),
    /// With the table of materials.
    Materials(Box<MaterialShading>, Option<wgpu::BindGroup>),
    Cloud(CloudShading),
    /// With the chunk's paints.
    Shapes(ShapeShading, wgpu::BindGroup),
}

impl Compiler<'_> {
    /// Every block of the tile, with ids that take their whole word.
    pub(super) fn all_blocks(&self) -> BlockParams {
        BlockParams { high: self.layout.blocks(), id_mask: u32::MAX, ..BlockParams::default() }
    }

    /// Shades any pending ids into the plane of colours, before more drawing overwrites them.
    pub(super) fn shade(&mut self) {
        if let Some(mut unshaded) = self.unshaded.take() {
            self.use_colors();
            let BlockParams { low, high, .. } = unshaded.blocks;
            // Materials can take too long for one submission.
            let row_cost = 16 * (high[0] - low[0]) as u64 * unshaded.kernel.cost();
            let rows = match unshaded.shading {
                Shading::Materials(..) => {
                    (self.gpu.budget / row_cost.max(1)).clamp(1, 1 << 16) as i32
                }
                _ => 1 << 16,
            };
            for top in (low[1]..high[1]).step_by(rows as usize) {
                let (low, high) = ([low[0], top], [high[0], high[1].min(top + rows)]);
                unshaded.blocks = BlockParams { low, high, ..unshaded.blocks };
                self.for_each_block(Entry::ShadeBlocks, &unshaded);
            }
        }
    }

    /// The program, ending with the pixels of `outer` going to `corner` of the framebuffer. Those
    /// outside the tile are the background, as all are if nothing was drawn. Any `coverage` goes over them.
    pub fn resolve(
        mut self,
        outer: Region,
        corner: [u32; 2],
        coverage: Option<(&Coverage, &Brushes)>,
    ) -> Result<Program> {
        if coverage.is_some() {
            self.shade();
        }
        let is_drawn = self.unshaded.is_some() || self.has_colors;
        let (corner, size) = (corner.map(|at| at as i32), [outer.width, outer.height]);
        let low = [self.tile.x - outer.x, self.tile.y - outer.y].map(|at| at as i32);
        let mut high = low;
        if is_drawn {
            let mut unshaded = self.unshaded.take().unwrap_or_else(|| self.no_ids());
            let (corner, id_mask) =
                ([corner[0] + low[0], corner[1] + low[1]], unshaded.blocks.id_mask);
            unshaded.blocks = BlockParams { corner, id_mask, ..self.all_blocks() };
            self.for_each_block(Entry::Resolve, &unshaded);
            high = [low[0] + self.tile.width as i32, low[1] + self.tile.height as i32];
        }
        if !is_drawn || self.tile != outer {
            let groups = Size::Box([size[0].div_ceil(GROUP_SIZE), size[1].div_ceil(MARGIN_ROWS)]);
            let (size, background) =
                (size.map(|side| side as i32), self.canvas.background.packed());
            let params = MarginParams { corner, size, low, high, background, ..Default::default() };
            let params = self.uniforms.push(&params);
            self.dispatch(
                Call::bare(Kernel::plain(Entry::Margin)),
                params,
                groups,
                outer.area() as u64,
            );
        }
        if let Some((all, brushes)) = coverage {
            self.cover(all, brushes, corner)?;
        }
        // With room for all of `outer`, the planes need not grow as the camera moves.
        let words = SampleLayout::of(&SampleGrid::upright(&self.canvas, outer)).words();
        self.needs.plane_words = self.needs.plane_words / self.layout.words() * words;
        self.finish()
    }

    /// For a tile whose colours are all in their plane already.
    fn no_ids(&self) -> Unshaded {
        Unshaded {
            kernel: Kernel::new(Entry::Resolve, PrimitiveSource::Meshes),
            grid: GridParams::of(&self.grid()),
            blocks: self.all_blocks(),
            shading: Shading::Meshes(MeshShading::default()),
        }
    }

    fn for_each_block(&mut self, entry: Entry, unshaded: &Unshaded) {
        let (params, geometry, tables) = match &unshaded.shading {
            Shading::Meshes(shading) => (self.push_params(unshaded, *shading), None, None),
            Shading::Materials(shading, table) => {
                (self.push_params(unshaded, **shading), None, table.as_ref())
            }
            Shading::Cloud(shading) => (self.push_params(unshaded, *shading), None, None),
            Shading::Shapes(shading, paints) => {
                (self.push_params(unshaded, *shading), Some(paints), None)
            }
        };
        let kernel = Kernel { entry, aa: self.canvas.aa, ..unshaded.kernel };
        // A thread resolves a whole pixel, which may have several blocks.
        let side = if entry == Entry::Resolve { self.canvas.aa.div_ceil(4) } else { 1 };
        let BlockParams { low, high, .. } = unshaded.blocks;
        let blocks = [0, 1].map(|axis| (high[axis] - low[axis]) as u32);
        let groups = Size::Box([0, 1].map(|axis| blocks[axis].div_ceil(BLOCK_GROUP[axis] * side)));
        let samples = 16 * u64::from(blocks[0] * blocks[1]);
        self.dispatch(Call { kernel, geometry, tables }, params, groups, samples);
    }

    fn push_params(
        &mut self,
        &Unshaded { grid, blocks, .. }: &Unshaded,
        shading: impl Pod,
    ) -> ParamsAt {
        let color_plane = self.color_plane();
        self.uniforms.push(&ResolveParams { grid, color_plane, blocks, shading })
    }
}
