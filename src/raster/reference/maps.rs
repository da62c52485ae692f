//! The depth maps: rasterize each, darken its texels, and blur them.

use super::meshes::nearest;
use crate::plan::Canvas;
use crate::plan::meshes::Meshes;
use crate::plan::meshes::studio::{DepthMap, MapKind};
use crate::raster::rules::arithmetic::Integers;
use crate::raster::rules::studio::darken::{NEIGHBOURS, Spot, Tap, spirals};
use crate::raster::rules::studio::maps::{MapTexels, blurred};
use crate::raster::{Region, SampleGrid};

/// The finished texels of all the maps, end to end.
pub(super) fn draw(meshes: &Meshes) -> Vec<u32> {
    let mut all = Vec::new();
    for &DepthMap { kind, ref draws, params } in &meshes.studio.maps {
        let ([width, height], size) = (params.size, params.size.map(|side| side as u32));
        let places = || (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let grid = SampleGrid::upright(&Canvas::plain(size), Region::whole(size));
        let depths = nearest(meshes, draws, &grid).depths;
        let (depths, spirals) = (MapTexels { params, texels: &depths }, spirals(&params));
        let spiral = |x: i32, y: i32| &spirals[y as usize % 3][x as usize % 3];
        let rough =
            Vec::from_iter(places().map(|(x, y)| darkened(kind, depths, spiral(x, y), x, y)));
        let rough = MapTexels { params, texels: &rough };
        let block =
            |x: i32, y: i32| [y - 1, y, y + 1].map(|y| [x - 1, x, x + 1].map(|x| rough.get(x, y)));
        let blur = |(x, y)| {
            if rough.get(x, y) == 0 { 0 } else { blurred::<Integers>(params.unit, block(x, y)) }
        };
        all.extend(places().map(blur));
    }
    all
}

fn darkened(kind: MapKind, depths: MapTexels<'_>, spiral: &[Tap], x: i32, y: i32) -> u32 {
    let depth_at = |[right, down]: [i32; 2]| depths.get(x + right, y + down);
    if kind != MapKind::Shadow && depths.get(x, y) == 0 {
        return 0;
    }
    let spot =
        Spot::new::<Integers>(kind, &depths.params, depths.get(x, y), NEIGHBOURS.map(depth_at));
    let darkness = |&tap: &Tap| match kind {
        MapKind::Occlusion => spot.occlusion::<Integers>(tap, depth_at(tap.offset)),
        MapKind::EyeDome => spot.obscurance::<Integers>(tap, depth_at(tap.offset)),
        MapKind::Shadow => spot.shadow::<Integers>(tap, tap.turns().map(depth_at)),
    };
    spot.texel(kind, &depths.params, spiral.iter().map(darkness).sum())
}
