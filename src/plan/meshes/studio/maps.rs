//! Depth maps: extra views of the meshes, from which shading learns what lies round a pixel.
//!
//! Their size depends on the whole picture alone, so tiles and regions change no pixel.

use std::ops::Range;

use glam::DVec2;

use crate::plan::meshes::draw::Draw;
use crate::plan::meshes::view::Viewpoint;

/// A map of the picture is halved until it has no more texels than this.
const MOST_TEXELS: u64 = 1_400_000;
/// The last tap of the spiral is this many times as far out as the first.
const SPIRAL_SPAN: f64 = 23.3;
/// How far ambient occlusion reaches, as a share of the picture's shorter side.
const OCCLUSION_REACH: f64 = 0.085;

/// What a map's depths are turned into, in the order of the constants in `studio/darken.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MapKind {
    /// Ambient occlusion, for surfaces.
    Occlusion,
    /// Eye-dome lighting, for clouds.
    EyeDome,
    /// The shadow on the ground, from a view up through it.
    Shadow,
}

pub(crate) struct DepthMap {
    pub kind: MapKind,
    /// All triangles or all wires, with matrices that lead to the map's texels.
    pub draws: Vec<Draw>,
    pub params: MapParams,
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct MapParams {
    pub size: [i32; 2],
    /// Its first texel among those of all the maps.
    pub at: u32,
    /// Its texels are 2^`reduction` pixels apart, and lie on the corners of pixels.
    pub reduction: u32,
    pub unit: Unit,
    /// How far the first tap is, in 256ths of a texel.
    pub radius: i32,
    /// Scales the darkness, in 256ths.
    pub strength: i32,
}

/// By how much depth changes over a distance as long as a texel is wide: `scale` × depth / 2³² + `base`.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Unit {
    pub scale: u32,
    pub base: u32,
}

impl MapParams {
    pub fn texels(&self) -> Range<usize> {
        self.at as usize..self.at as usize + (self.size[0] * self.size[1]) as usize
    }

    /// For a map that is seen as the picture is, and the view that leads to its texels.
    pub(in crate::plan::meshes) fn of_picture(
        view: &Viewpoint,
        size: [u32; 2],
    ) -> (Self, Viewpoint) {
        let sides = |reduction: u32| size.map(|side| side.div_ceil(1 << reduction) + 1);
        let fits = |&reduction: &u32| {
            sides(reduction).map(u64::from).iter().product::<u64>() <= MOST_TEXELS
        };
        let reduction = (0..).find(fits).unwrap_or_default();
        let view = view.rescaled(libm::ldexp(1.0, -(reduction as i32)), DVec2::splat(0.5));
        let [width, height] = sides(reduction);
        let reach = f64::from(width.min(height)) * OCCLUSION_REACH;
        (Self { reduction, ..Self::new([width, height], &view, reach, 600) }, view)
    }

    /// For taps that `reach` so many texels.
    pub(in crate::plan::meshes) fn new(
        size: [u32; 2],
        view: &Viewpoint,
        reach: f64,
        strength: i32,
    ) -> Self {
        let params =
            Self { size: size.map(|side| side as i32), unit: view.unit(), ..Self::default() };
        params.with_taps(reach, strength)
    }

    pub(in crate::plan::meshes) fn with_taps(self, reach: f64, strength: i32) -> Self {
        // The bound keeps the products of offsets and depths in 32 bits.
        Self { radius: (reach.clamp(4.0, 72.0) * 256.0 / SPIRAL_SPAN) as i32, strength, ..self }
    }
}
