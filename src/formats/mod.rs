//! Bytes to and from scenes, meshes and images.

pub(crate) mod csv;
mod font;
mod foreign;
mod gif;
mod golden;
mod head;
pub(crate) mod image;
pub(crate) mod logo;
mod mesh;
mod npy;
pub(crate) mod output;
mod scene;
mod source;
mod svg_path;
mod text;

/// What was read from a file, and what the reader wants its user to know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What the file holds.
    pub value: T,
    /// The format's name, such as `binary STL`.
    pub format: &'static str,
    /// What was ignored or mended. Each names its file and is safe to print.
    pub warnings: Vec<String>,
    /// Every file that the value comes from, such as a scene and its meshes.
    pub files: Vec<std::path::PathBuf>,
}
