//! Tests of the library and the command line that need no GPU.

mod scene_files;
mod support;
mod teapot;
