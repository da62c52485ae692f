//! Bytes to and from scenes, meshes and images.

mod animation;
mod csv;
pub(crate) mod csv_options;
mod font;
mod foreign;
pub(crate) mod format;
mod gif;
mod golden;
mod head;
pub(crate) mod image;
pub(crate) mod logo;
pub(crate) mod mesh;
mod named;
mod npy;
pub(crate) mod output;
pub(crate) mod registry;
pub(crate) mod resolver;
pub(crate) mod scene;
pub(crate) mod source;
pub(crate) mod svg;
mod svg_path;
pub(crate) mod table;
mod text;
mod texture;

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
    /// What messages call it.
    pub(crate) name: String,
}

impl<T> Loaded<T> {
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        let Self { value, format, warnings, files, name } = self;
        Loaded { value: change(value), format, warnings, files, name }
    }
}

/// The refusal of a format that this build leaves out.
#[cfg(not(all(
    feature = "3mf",
    feature = "gltf",
    feature = "las",
    feature = "svg",
    feature = "tables"
)))]
fn needs_feature(what: &str, feature: &str) -> crate::error::Error {
    crate::error::Error::input(format!("this is {what}, which needs the Cargo feature `{feature}`"))
}
