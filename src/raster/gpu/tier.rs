//! The two sets of features that the shaders are written for. Both give the same bytes.

use wgpu::Features;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tier {
    /// Only what every device has.
    Narrow,
    /// 64-bit integers and atomics, and subgroups.
    Wide,
}

impl Tier {
    pub fn best_of(features: Features) -> Self {
        if features.contains(Self::Wide.features()) { Self::Wide } else { Self::Narrow }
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
