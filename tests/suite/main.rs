//! Tests of the library and the command line that need no GPU.

mod csv;
mod damage;
mod data;
mod info;
mod logo;
mod mesh_files;
mod mesh_geometry;
mod plot;
mod scene_files;
mod shapes;
mod support;
mod trace;
mod tutorial;
mod version_1;
