//! The depth maps, by the shared rules, with a vector lane for each texel.

use fearless_simd::dispatch;
use rayon::prelude::*;

use super::Cpu;
use super::bins::Banding;
use super::meshes::ZBuffer;
use super::vector::{Floats, Transposed};
use crate::plan::Canvas;
use crate::plan::meshes::Meshes;
use crate::plan::meshes::studio::{DepthMap, MapKind, MapParams};
use crate::raster::rules::studio::darken::{NEIGHBOURS, Spot, Tap, spirals};
use crate::raster::rules::studio::maps::blurred;
use crate::raster::{Region, SampleGrid};

/// The texels that are darkened together.
const BLOCK: usize = 32;
/// The zeros at both ends of a third. Three times this is farther than any tap.
const MARGIN: usize = 32;

/// A map's depths, with each row dealt out into thirds. Every third texel has the same spiral, so
/// one tap of a block of them reads neighbouring words.
struct Thirds<'a> {
    /// The thirds of each row, and then one of zeros for all that is above and below the map.
    words: &'a [u32],
    stride: usize,
    height: i32,
}

impl<'a> Thirds<'a> {
    fn new([width, height]: [i32; 2], bands: &[ZBuffer], words: &'a mut Vec<u32>) -> Self {
        let stride = (width as usize).div_ceil(3).next_multiple_of(BLOCK) + 2 * MARGIN;
        words.clear();
        words.resize(stride * (3 * height as usize + 1), 0);
        let rows = Vec::from_iter(bands.iter().flat_map(ZBuffer::rows));
        words.par_chunks_mut(3 * stride).zip(rows).for_each(|(thirds, (depths, _))| {
            for (first, third) in thirds.chunks_mut(stride).enumerate() {
                let own = depths.iter().skip(first).step_by(3);
                third[MARGIN..].iter_mut().zip(own).for_each(|(word, &depth)| *word = depth as u32);
            }
        });
        Self { words, stride, height }
    }

    /// The depths of (x, y), (x + 3, y) and so on.
    #[inline(always)]
    fn block(&self, x: i32, y: i32) -> &'a [u32] {
        let third =
            if (0..self.height).contains(&y) { 3 * y + x.rem_euclid(3) } else { 3 * self.height };
        let start = third as usize * self.stride + (MARGIN as i32 + x.div_euclid(3)) as usize;
        &self.words[start..start + BLOCK]
    }

    /// The texels of that block before the blur, unless all are empty.
    #[inline(always)]
    fn darkened(
        &self,
        kind: MapKind,
        params: &MapParams,
        spiral: &[Tap],
        [x, y]: [i32; 2],
    ) -> Option<[u32; BLOCK]> {
        let own = self.block(x, y);
        if kind != MapKind::Shadow && own.iter().fold(0, |any, depth| any | depth) == 0 {
            return None;
        }
        let four =
            |offsets: [[i32; 2]; 4]| offsets.map(|[right, down]| self.block(x + right, y + down));
        let (mut spots, mut sums) =
            (Transposed::<{ size_of::<Spot>() / 4 }, BLOCK>::ZERO, [0; BLOCK]);
        let [a, b, c, d] = four(NEIGHBOURS).map(|block| &block[..BLOCK]);
        for lane in 0..BLOCK {
            let beside = [a[lane], b[lane], c[lane], d[lane]];
            spots.set(lane, Spot::new::<Floats>(kind, params, own[lane], beside));
        }
        for &tap in spiral {
            let depths = self.block(x + tap.offset[0], y + tap.offset[1]);
            macro_rules! add {
                (|$spot:ident, $lane:ident| $darkness:expr) => {
                    for ($lane, sum) in sums.iter_mut().enumerate() {
                        let $spot: Spot = spots.get($lane);
                        *sum += $darkness;
                    }
                };
            }
            match kind {
                MapKind::Occlusion => add!(|spot, at| spot.occlusion::<Floats>(tap, depths[at])),
                MapKind::EyeDome => add!(|spot, at| spot.obscurance::<Floats>(tap, depths[at])),
                MapKind::Shadow => {
                    let [a, b, c, d] = four(tap.turns()).map(|block| &block[..BLOCK]);
                    add!(|spot, at| spot.shadow::<Floats>(tap, [a[at], b[at], c[at], d[at]]))
                }
            }
        }
        let mut texels = [0; BLOCK];
        for (lane, texel) in texels.iter_mut().enumerate() {
            *texel = spots.get::<Spot>(lane).texel(kind, params, sums[lane]);
        }
        Some(texels)
    }
}

impl Cpu {
    /// The finished texels of all the maps, end to end.
    pub(super) fn maps(&self, meshes: &Meshes) -> Vec<u32> {
        let [mut all, mut depths, mut rough] = [(); 3].map(|()| self.texels.take());
        all.resize(meshes.studio.map_texels(), 0);
        for &DepthMap { kind, ref draws, params } in &meshes.studio.maps {
            let size = params.size.map(|side| side as u32);
            let grid = SampleGrid::upright(&Canvas::plain(size), Region::whole(size));
            let banding = Banding::new(grid, 8);
            let mut bands = self.z_buffers(&banding);
            self.deepen(meshes, self.culled(None, meshes, draws, &grid), &banding, &mut bands);
            self.darken(kind, &params, &Thirds::new(params.size, &bands, &mut depths), &mut rough);
            self.blur(&params, &rough, &mut all[params.texels()]);
            bands.into_iter().for_each(|band| self.z_buffers.give(band));
        }
        [rough, depths].into_iter().for_each(|words| self.texels.give(words));
        all
    }

    /// `rough` gets a border of one empty texel.
    fn darken(&self, kind: MapKind, params: &MapParams, depths: &Thirds<'_>, rough: &mut Vec<u32>) {
        let ([width, height], spirals) = (params.size.map(|side| side as usize), spirals(params));
        rough.clear();
        rough.resize((width + 2) * (height + 2), 0);
        let rows = rough.par_chunks_mut(width + 2).skip(1).take(height).enumerate();
        rows.with_max_len(16).for_each(|(y, row)| {
            dispatch!(self.level, _ => for (left, part) in (0..).step_by(3 * BLOCK).zip(row[1..=width].chunks_mut(3 * BLOCK)) {
                for (first, spiral) in spirals[y % 3].iter().enumerate() {
                    if let Some(texels) = depths.darkened(kind, params, spiral, [left + first as i32, y as i32]) {
                        part.iter_mut().skip(first).step_by(3).zip(texels).for_each(|(place, texel)| *place = texel);
                    }
                }
            });
        });
    }

    fn blur(&self, params: &MapParams, rough: &[u32], texels: &mut [u32]) {
        let (width, unit) = (params.size[0] as usize, params.unit);
        texels.par_chunks_mut(width).enumerate().with_max_len(16).for_each(|(y, row)| {
            dispatch!(self.level, _ => {
                let from = |below: usize| &rough[(y + below) * (width + 2)..][..row.len() + 2];
                let rows = from(0).array_windows().zip(from(1).array_windows()).zip(from(2).array_windows());
                for (texel, ((&above, &middle), &below)) in row.iter_mut().zip(rows) {
                    *texel = blurred::<Floats>(unit, [above, middle, below]);
                }
            });
        });
    }
}
