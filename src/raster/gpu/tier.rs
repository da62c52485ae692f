//! The two sets of features that the shaders are written for. Both give the same bytes.

use wgpu::Features;

use super::is_software;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tier {
    /// Only what every device has.
    Narrow,
    /// 64-bit integers and atomics, and subgroups.
    Wide,
}

impl Tier {
    pub(super) fn best_of(features: Features) -> Self {
        if features.contains(Self::Wide.features()) { Self::Wide } else { Self::Narrow }
    }

    /// The one that rastrum opens `adapter` at, and the other if it has both. A software driver compiles
    /// the wide tier at half the speed, and mostly runs it no faster.
    pub fn of(adapter: &wgpu::Adapter) -> (Self, Option<Self>) {
        match Self::best_of(adapter.features()) {
            Self::Narrow => (Self::Narrow, None),
            Self::Wide if is_software(&adapter.get_info()) => (Self::Narrow, Some(Self::Wide)),
            Self::Wide => (Self::Wide, Some(Self::Narrow)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Narrow => "32-bit",
            Self::Wide => "64-bit",
        }
    }

    pub(super) fn features(self) -> Features {
        match self {
            Self::Narrow => Features::empty(),
            Self::Wide => {
                Features::SHADER_INT64 | Features::SHADER_INT64_ATOMIC_ALL_OPS | Features::SUBGROUP
            }
        }
    }
}
