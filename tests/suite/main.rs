//! Tests of the library and the command line that need no GPU.

mod csv;
mod data;
mod info;
mod mesh_files;
mod mesh_geometry;
mod scene_files;
mod shapes;
mod support;
mod version_1;
