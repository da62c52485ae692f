//! One way in: from an input of any format to a scene that is ready to draw.

mod compose;
mod facts;
mod idle;
mod options;

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::formats::Loaded;
use crate::formats::mesh::builtin;
use crate::formats::registry::Content;
use crate::formats::scene::cameras;
use crate::formats::source::Source;
use crate::formats::svg;
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::shape::Shape;
pub use options::OpenOptions;

/// What to [`open`]: a path, which converts to this, or [`bytes`](Self::bytes).
pub struct Input<'a>(Origin<'a>);

enum Origin<'a> {
    Path(PathBuf),
    Bytes(Source<'a>),
}

impl<'a> Input<'a> {
    /// A slice, or any other reader. Errors and warnings call it `name`, whose extension may help
    /// to tell its format.
    pub fn bytes(bytes: impl Read + 'a, name: &str) -> Self {
        Self(Origin::Bytes(Source::stream(bytes, name)))
    }

    fn source(self, options: &OpenOptions) -> Result<Source<'a>> {
        let mut source = match self.0 {
            Origin::Bytes(source) => source,
            Origin::Path(path) => Source::file(&path)?,
        };
        // A pipe's path, such as `/dev/fd/63`, says nothing of where its bytes came from.
        if source.length.is_none() {
            (source.path, source.folder) = (None, None);
        }
        source.folder = options.resolver.base(source.folder);
        Ok(source)
    }
}

/// A file, or one of the [built-in models](crate::Mesh::BUILTINS).
impl<P: AsRef<Path>> From<P> for Input<'_> {
    fn from(path: P) -> Self {
        Self(Origin::Path(path.as_ref().into()))
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.0 {
            Origin::Path(path) => formatter.debug_tuple("Input").field(path).finish(),
            Origin::Bytes(source) => formatter.debug_tuple("Input").field(&source.name).finish(),
        }
    }
}

/// Reads a mesh, a table, an SVG, a scene file or a Logo program, and gives the scene that
/// `rastrum render` draws for it. The format is known by the content before the name.
///
/// ```
/// # use rastrum::{Input, Mode, OpenOptions};
/// let mut options = OpenOptions::default();
/// options.size = Some([64, 48]);
/// let table = rastrum::open(Input::bytes(&b"x,y\n1,2\n3,5\n"[..], "upload"), &options)?;
/// assert_eq!(table.format, "CSV");
///
/// options.mode = Some(Mode::Edges);
/// let image = rastrum::render(&rastrum::open("builtin:cup", &options)?.value)?;
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn open<'a>(input: impl Into<Input<'a>>, options: &OpenOptions) -> Result<Loaded<Scene>> {
    Scene::compose([Content::open(input, options)?], options)
}

impl Content {
    /// Reads an input as [`open`] does, but gives what it holds as it is.
    pub fn open<'a>(input: impl Into<Input<'a>>, options: &OpenOptions) -> Result<Loaded<Self>> {
        let input = input.into();
        if let Origin::Path(path) = &input.0
            && let Some(model) = builtin::open(path, &options.limits)
        {
            return Ok(model?.map(|mesh| Self::Mesh(mesh.into())));
        }
        input.source(options)?.read(|source| Self::load(source, &options.for_readers()))
    }
}

impl Camera {
    /// Reads a JSON list of cameras, in OpenCV's terms or OpenGL's, or a NeRF `transforms.json`. Of
    /// the `options` it takes the limits, and the size for cameras that need one and state none.
    pub fn open_list<'a>(
        input: impl Into<Input<'a>>,
        options: &OpenOptions,
    ) -> Result<Loaded<Vec<Self>>> {
        let source = input.into().source(options)?;
        source.read(|source| cameras::load(source, options.size, &options.limits))
    }
}

impl Shape {
    /// Reads an SVG or an SVGZ, as a shape that is as large as fits between two opposite `corners`.
    /// Of the `options`, it takes the fonts, the limits and the resolver.
    ///
    /// ```
    /// # use rastrum::{Input, OpenOptions, Scene, Shape};
    /// let icon = br#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>"#;
    /// let corners = [[8.0, 8.0], [32.0, 32.0]];
    /// let icon = Shape::svg(Input::bytes(&icon[..], "icon"), corners, &OpenOptions::default())?;
    /// Scene::new(64, 48).add(icon.value);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn svg<'a>(
        input: impl Into<Input<'a>>,
        corners: [[f64; 2]; 2],
        options: &OpenOptions,
    ) -> Result<Loaded<Self>> {
        let drawing = input
            .into()
            .source(options)?
            .read(|source| svg::read(source, &options.for_readers()))?;
        Ok(drawing.map(|drawing| drawing.fitted(Some(corners))))
    }
}
