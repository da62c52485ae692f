//! A rasterizer that gives the same bytes on every GPU and on the CPU.
//!
//! Describe a picture as a [`Scene`] of [`Shape`]s, or [`open`] a file of any format, and draw it:
//!
//! ```
//! use rastrum::{Color, Mesh, Scene, Shape};
//!
//! let mut scene = Scene::new(64, 48);
//! scene.add(Shape::mesh(Mesh::open("builtin:torus")?.value));
//! scene.add(Shape::line([0.0, 0.0], [20.0, 8.0]));
//! let image = rastrum::render(&scene)?;
//! assert_eq!(image.get_pixel(20, 8), Some(Color::BLACK));
//! # Ok::<(), rastrum::Error>(())
//! ```
//!
//! For many pictures keep a [`Renderer`], and for many views of one scene a [`Prepared`], which can
//! also [`record`](Prepared::record) into another wgpu program's encoder.
//!
//! # Errors
//!
//! Nothing prints, exits or panics on bad input. Every failure is an [`Error`], whose
//! [`ErrorKind`] says what is at fault. What a reader mends or ignores is among
//! [`Loaded::warnings`], and what an input may ask for is bounded by [`Limits`].
//!
//! # Features and versions
//!
//! The API uses types of [`wgpu`], [`glam`] and [`image`], which are re-exported. A breaking
//! release of one of them is a breaking release here.
//!
//! The default features, `cli` and `viewer`, build the program. A library needs neither.

#![warn(missing_docs, missing_debug_implementations, unnameable_types)]
#![deny(unsafe_code)]

mod aggregate;
#[doc(hidden)]
pub mod binding;
mod color;
mod error;
mod formats;
mod geometry;
mod limits;
mod logo;
mod long_lists;
mod names;
mod open;
mod picture;
mod plan;
mod plot;
mod pool;
mod raster;
mod renderer;
mod scene;
mod unwind;
mod verify;
mod worker;
mod zeroed;

pub use aggregate::Grid;
pub use color::Color;
pub use error::{Error, ErrorKind, Place, Result, plain_text};
pub use formats::Loaded;
pub use formats::csv_options::CsvOptions;
pub use formats::image::ImageFormat;
pub use formats::registry::Content;
pub use formats::resolver::Resolver;
pub use geometry::bezier::{bezier_point, bezier_weights};
pub use geometry::font::Font;
pub use geometry::fonts::Fonts;
pub use geometry::path::Path;
pub use geometry::pixels::{ellipse_pixels, line_pixels};
pub use limits::{Limit, Limits};
pub use logo::LogoOptions;
pub use logo::turtle::Turtle;
pub use open::{Input, OpenOptions, open};
pub use picture::{Array, Difference, Image};
pub use plot::{Plot, Ticks};
pub use raster::Region;
pub use raster::gpu::{AdapterDescription, PassTime, adapters, is_software, matching_adapters};
pub use renderer::{Backend, Prepared, Primitive, Renderer, Spot, Surfaces, render};
pub use scene::calibration::Calibration;
pub use scene::camera::{Camera, Fit, View};
pub use scene::data::{Aspect, Colormap, Column, Columns, Data, DataKind, Palette, Reduce, Scale};
pub use scene::effects::Blend;
pub use scene::inspection::{Hidden, Inspection, Section};
pub use scene::material::{AlphaMode, Filter, Material, Texture, Wrap};
pub use scene::mesh::Mesh;
pub use scene::mesh_statistics::MeshStatistics;
pub use scene::paint::{Paint, Spread};
pub use scene::shape::{Shape, Topology};
pub use scene::style::{Align, Arrows, Baseline, Cap, DepthOf, Edges, FillRule, Join, Look, Mode};
pub use scene::transform::Transform;
pub use scene::{Coordinates, Scene};
pub use verify::{Verdict, Verifier};
pub use {glam, image, wgpu};
