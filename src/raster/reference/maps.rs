//! The depth maps: rasterize each, darken its texels, and blur them.

use super::meshes::nearest;
use crate::plan::Canvas;
use crate::plan::meshes::Meshes;
use crate::plan::meshes::studio::DepthMap;
use crate::raster::rules::studio::darken::Darkener;
use crate::raster::rules::studio::maps::MapTexels;
use crate::raster::{Region, SampleGrid};

/// The finished texels of all the maps, end to end.
pub(super) fn draw(meshes: &Meshes) -> Vec<u32> {
    let mut all = Vec::new();
    for &DepthMap { kind, ref draws, params } in &meshes.studio.maps {
        let ([width, height], size) = (params.size, params.size.map(|side| side as u32));
        let places = || (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let grid = SampleGrid::upright(&Canvas::plain(size), Region::whole(size));
        let depths = nearest(meshes, draws, &grid).depths;
        let darkener = Darkener::new(kind, MapTexels { params, texels: &depths });
        let darkened = Vec::from_iter(places().map(|(x, y)| darkener.texel(x, y)));
        all.extend(places().map(|(x, y)| MapTexels { params, texels: &darkened }.blurred(x, y)));
    }
    all
}
