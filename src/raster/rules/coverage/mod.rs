//! Exact coverage: from edges to areas, and from areas and paints to pixels.

pub(crate) mod area;
pub(crate) mod blend;
pub(crate) mod brush;
pub(crate) mod composite;
pub(crate) mod nesting;
