//! The host's half of `meshes/depth_test.wgsl`. Another way of testing depth is a variant here, and
//! a sink there.

use std::ops::RangeInclusive;

use super::Plane;
use super::batch::Batch;
use super::meshes::Batches;
use crate::raster::gpu::Tier;
use crate::raster::gpu::kernels::Sink;
use crate::raster::gpu::params::DepthSink;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DepthTest {
    /// The latest id wins, whatever its depth.
    Off,
    /// Ids and levels of depth share a word.
    OnePass,
    /// Depth and id are one word of 64 bits.
    Packed,
    /// The nearest depth, and then the latest id at that depth.
    TwoPasses,
    /// Only depths, pushed back by as much as they change over this many subpixels.
    Occlusion(u32),
    /// Only depths, in the first plane.
    Map,
    /// As `TwoPasses`, for the translucent surfaces that lie behind so many others.
    Peel(u32),
}

impl DepthTest {
    /// The quickest for triangles whose depths are not wanted afterward.
    pub fn for_surfaces(Batches { all, culling }: &Batches<'_>, tier: Tier) -> Self {
        // One pass needs the corners of whichever triangle holds a sample, and leaves no depths to cull by.
        let is_masked = |batch: &Batch<'_>| batch.members.iter().any(|it| it.draw.is_masked);
        match &all[..] {
            _ if tier == Tier::Wide => Self::Packed,
            [only] if !is_masked(only) && !culling.is_deep => Self::OnePass,
            _ => Self::TwoPasses,
        }
    }

    /// The planes that must start at 0.
    pub fn planes(self) -> RangeInclusive<Plane> {
        match self {
            Self::Off | Self::OnePass | Self::Map => Plane::Ids..=Plane::Ids,
            Self::Packed | Self::TwoPasses | Self::Occlusion(_) => Plane::Ids..=Plane::Depths,
            Self::Peel(_) => Plane::Peel..=Plane::OddDepths,
        }
    }

    /// Every primitive is rasterized into each of these in turn.
    pub fn sinks(self) -> &'static [Sink] {
        match self {
            Self::Off => &[Sink::Latest],
            Self::OnePass => &[Sink::OnePass],
            Self::Packed => &[Sink::Packed],
            Self::TwoPasses | Self::Peel(_) => &[Sink::Nearest, Sink::Claim],
            Self::Map => &[Sink::Nearest],
            Self::Occlusion(_) => &[Sink::Occlude],
        }
    }

    /// For a batch, with planes of so many `words`.
    pub fn params(self, batch: &Batch<'_>, words: u32) -> DepthSink {
        let depths_at = Plane::Depths as u32 * words;
        let plain = DepthSink { depths_at, id_mask: u32::MAX, ..DepthSink::default() };
        match self {
            Self::Off | Self::Packed | Self::TwoPasses => plain,
            Self::Occlusion(reach) => DepthSink { reach, ..plain },
            Self::Map => DepthSink { depths_at: 0, ..plain },
            Self::Peel(peel) => {
                let [own, before] =
                    [peel, peel + 1].map(|peel| Plane::of_peel(peel) as u32 * words);
                DepthSink { depths_at: own, peel, ceiling_at: before, floor_at: depths_at, ..plain }
            }
            Self::OnePass => {
                debug_assert!(batch.records < 1 << 24, "a level needs some bits");
                // The levels are spread over the batch's depths. How well they fit changes only the speed.
                let logarithm = |depth: u32| ((depth >> 7).max(1) as f32).to_bits();
                let [farthest, nearest] = batch.depths().map(logarithm);
                let level_scale = u32::MAX / (nearest - farthest).max(1);
                let id_mask = u32::MAX >> batch.records.leading_zeros();
                DepthSink { id_mask, farthest, nearest, level_scale, ..plain }
            }
        }
    }
}
