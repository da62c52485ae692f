//! The integer arithmetic that the reference and the CPU back end share.
//!
//! A mistake here would be in both, so comparing them cannot find it. The shaders are a second
//! implementation of every rule, and tests hold each to an answer worked out in floats: those in
//! `tests.rs`, and for `studio` and `coverage`, those in `tests/suite/{studio,exact}/`.

pub(super) mod arithmetic;
pub(super) mod clip;
pub(super) mod coverage;
pub(super) mod ellipse;
pub(super) mod interpolate;
pub(super) mod light;
pub(super) mod paint;
pub(super) mod polygon;
pub(super) mod resolve;
pub(super) mod shade;
pub(super) mod silhouette;
pub(super) mod studio;
#[cfg(test)]
mod tests;
pub(super) mod transform;

/// A position in subpixels.
pub(super) type Point = [i64; 2];
/// A sample's column and row. Without anti-aliasing it is a pixel.
pub(super) type Sample = [i32; 2];
