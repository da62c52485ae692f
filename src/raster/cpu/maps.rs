//! The depth maps, by the shared rules, with their rows spread over the threads.

use fearless_simd::dispatch;
use rayon::prelude::*;

use super::Cpu;
use crate::plan::Canvas;
use crate::plan::meshes::Meshes;
use crate::plan::meshes::studio::DepthMap;
use crate::raster::Region;
use crate::raster::rules::studio::darken::Darkener;
use crate::raster::rules::studio::maps::MapTexels;

impl Cpu {
    /// The finished texels of all the maps, end to end.
    pub(super) fn maps(&self, meshes: &Meshes) -> Vec<u32> {
        let (mut all, mut darkened) = (self.texels.take(), self.texels.take());
        all.resize(meshes.studio.map_texels(), 0);
        for &DepthMap { kind, ref draws, params } in &meshes.studio.maps {
            let (size, texels) = (params.size.map(|side| side as u32), &mut all[params.texels()]);
            let bands = self.nearest(meshes, draws, &Canvas::plain(size), Region::whole(size));
            let rows = bands.iter().flat_map(|band| band.rows());
            for (row, (depths, _)) in texels.chunks_mut(size[0] as usize).zip(rows) {
                row.copy_from_slice(bytemuck::cast_slice(depths));
            }
            darkened.resize(texels.len(), 0);
            let darkener = Darkener::new(kind, MapTexels { params, texels });
            self.fill(
                &mut darkened,
                size[0],
                #[inline(always)]
                |x, y| darkener.texel(x, y),
            );
            let rough = MapTexels { params, texels: &darkened };
            self.fill(
                texels,
                size[0],
                #[inline(always)]
                |x, y| rough.blurred(x, y),
            );
        }
        self.texels.give(darkened);
        all
    }

    fn fill(&self, texels: &mut [u32], width: u32, texel: impl Fn(i32, i32) -> u32 + Sync) {
        texels.par_chunks_mut(width as usize).enumerate().with_max_len(16).for_each(|(y, row)| {
            dispatch!(self.level, _ => for (x, place) in (0..).zip(row) {
                *place = texel(x, y as i32);
            });
        });
    }
}
