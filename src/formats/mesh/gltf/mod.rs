//! glTF 2.0 and GLB. A file's default scene becomes one mesh.
//!
//! `container` and `document` parse the file, and `nodes` lists the meshes that its scene places.
//! `primitive` reads each of those once, through `accessor` and `buffers`, and `flatten` puts a
//! copy wherever it is placed. `read` has those steps in order.

mod accessor;
mod buffers;
pub(crate) mod color;
mod container;
mod document;
mod draco;
mod flatten;
mod images;
mod jobs;
mod materials;
mod meshopt;
mod nodes;
mod pose;
mod primitive;
mod read;
mod size;
#[cfg(test)]
mod tests;
mod textures;
mod transform;
mod vertices;

pub(super) use read::read;
