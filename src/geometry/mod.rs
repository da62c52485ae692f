//! Plain mathematics. Nothing here knows of scenes, files or back ends.
//!
//! Sines, powers and logarithms come from `libm`, since the platform's own differ between systems.

pub(crate) mod angle;
pub(crate) mod bezier;
pub(crate) mod budget;
pub(crate) mod bvh;
mod condensed;
pub(crate) mod cubics;
pub(crate) mod dash;
mod extremes;
pub(crate) mod faces;
pub(crate) mod flats;
pub(crate) mod flatten;
pub(crate) mod font;
pub(crate) mod fonts;
pub(crate) mod normals;
pub(crate) mod path;
pub(crate) mod pixels;
pub(crate) mod plane;
pub(crate) mod section;
pub(crate) mod shaping;
pub(crate) mod shells;
pub(crate) mod solids;
pub(crate) mod soup;
pub(crate) mod spline;
pub(crate) mod stroke;
pub(crate) mod superellipse;
pub(crate) mod surface;
pub(crate) mod topology;
pub(crate) mod volume;
pub(crate) mod welder;
