//! Tests of the library and the command line that need no GPU.

mod animation;
mod api;
mod cameras;
mod commands;
mod csv;
mod damage;
mod data;
mod exact;
mod flags;
mod foreign;
mod info;
mod inspect;
mod inspection;
mod layering;
mod limits;
mod logo;
mod manual;
mod mesh_drawing;
mod mesh_files;
mod mesh_geometry;
mod open;
#[cfg(target_os = "linux")]
mod outputs;
#[cfg(target_os = "linux")]
mod paths;
mod pixel_rules;
mod plot;
#[path = "../common/random.rs"]
mod random;
mod ray_caster;
mod release_0_1;
mod sandbox;
mod scene_files;
mod shapes;
mod studio;
mod support;
mod tables;
mod trace;
mod tutorial;
mod version_1;
