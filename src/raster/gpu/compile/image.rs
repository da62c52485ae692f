//! The commands that blend an image pass.

use super::{Call, Compiler};
use crate::plan::{ImagePass, STRIP_PIXELS};
use crate::raster::gpu::GROUP_SIZE;
use crate::raster::gpu::kernels::{Entry, Kernel};
use crate::raster::gpu::params::{GridParams, ImageParams};
use crate::raster::gpu::program::Size;

impl Compiler<'_> {
    /// Each of `slices` binds as many strips as a chunk has primitives.
    pub(super) fn image(&mut self, image: &ImagePass, slices: &[wgpu::BindGroup]) {
        let (grid, size) = (self.grid(), self.gpu.chunking.primitives);
        let seen = image.in_rows(self.tile.y..self.tile.y + self.tile.height);
        for (start, slice) in (0..).step_by(size).zip(slices) {
            let strips = seen.start.max(start)..seen.end.min(start + size);
            if strips.is_empty() {
                continue;
            }
            self.shade();
            self.use_colors();
            let pixels = strips.len() as u32 * STRIP_PIXELS;
            let params = self.uniforms.push(&ImageParams {
                grid: GridParams::of(&grid),
                color_plane: self.color_plane(),
                first_strip: (strips.start - start) as u32,
                pixels,
                padding: [0; 2],
            });
            let call = Call { geometry: Some(slice), ..Call::bare(Kernel::plain(Entry::Image)) };
            let samples = (pixels * self.canvas.aa.pow(2)).min(pixels + grid.len() as u32);
            self.dispatch(call, params, Size::Line(pixels.div_ceil(GROUP_SIZE)), samples.into());
        }
    }
}
