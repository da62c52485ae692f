//! The commands that make the depth maps. Each tile of the picture makes them anew.

use std::mem::take;

use super::depth_test::DepthTest;
use super::{Call, Compiler};
use crate::plan::Canvas;
use crate::plan::meshes::Meshes;
use crate::plan::meshes::studio::{DepthMap, MapParams};
use crate::raster::Region;
use crate::raster::gpu::kernels::{Entry, Kernel};
use crate::raster::gpu::params::{DarkenParams, GridParams};
use crate::raster::gpu::sample_layout::SampleLayout;
use crate::raster::gpu::uploads::Uploads;

impl Compiler<'_> {
    /// This comes first, since it draws in the planes.
    pub fn maps(&mut self, meshes: &Meshes, uploads: &Uploads) {
        let (canvas, tile) = (self.canvas, self.tile);
        for &DepthMap { kind, ref draws, params } in &meshes.studio.maps {
            let size = params.size.map(|side| side as u32);
            for tile in self.gpu.tiling.cut(Region::whole(size), 1) {
                self.move_to(Canvas::plain(size), tile);
                self.clear(DepthTest::Map.planes());
                self.draw_unshaded(
                    meshes,
                    &self.opaque_batches(draws, false),
                    DepthTest::Map,
                    uploads,
                );
                self.for_each_texel(Entry::CopyDepths, params);
            }
            self.move_to(Canvas::plain(size), Region::whole(size));
            self.for_each_texel(Entry::Darken(kind), params);
            self.for_each_texel(Entry::Blur, params);
        }
        self.move_to(canvas, tile);
        self.needs.map_words = take(&mut self.needs.plane_words);
        self.needs.map_texels = meshes.studio.map_texels();
    }

    fn move_to(&mut self, canvas: Canvas, tile: Region) {
        (self.canvas, self.tile) = (canvas, tile);
        self.layout = SampleLayout::of(&self.grid());
    }

    fn for_each_texel(&mut self, entry: Entry, map: MapParams) {
        let params = self.uniforms.push(&DarkenParams { grid: GridParams::of(&self.grid()), map });
        self.run_threads(Call::bare(Kernel::plain(entry)), params, self.tile.area() as u32);
    }
}
