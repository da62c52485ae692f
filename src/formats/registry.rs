//! The table of formats, and telling which of them a file is in.

use std::mem::discriminant;

use super::format::{Format, Likeness, Read, ReadOptions, Reader};
use super::head::Head;
use super::source::Source;
use super::{Loaded, csv, foreign, logo, mesh, scene, svg, table};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::scene::Scene;
use crate::scene::data::Data;
use crate::scene::mesh::Mesh;
use crate::scene::style::Look;

/// To add a format, give it a file that defines a [`Format`], and list that here. Of those that a
/// file is equally like, the first is taken.
const FORMATS: &[Format] = &[
    logo::FORMAT,
    svg::FORMAT,
    table::PARQUET,
    table::ARROW,
    table::npy::FORMAT,
    table::packed::FORMAT,
    table::geojson::FORMAT,
    mesh::gltf_format::FORMAT,
    scene::FORMAT,
    mesh::cloud::pcd::FORMAT,
    csv::FORMAT,
    mesh::ply::FORMAT,
    mesh::stl::TEXT,
    mesh::obj::FORMAT,
    mesh::stl::BINARY,
    mesh::THREE_MF,
    mesh::cloud::LAS,
    mesh::cloud::xyz::FORMAT,
];

/// With no colours and no shading, more points than this run together into a blot.
const MOST_PLAIN_POINTS: usize = 1000;

/// What a file holds, from [`Content::open`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A model.
    Mesh(Box<Mesh>),
    /// A table.
    Data(Data),
    /// A scene file, an SVG, or what a Logo program drew.
    Scene(Box<Scene>),
}

impl Content {
    /// The file extensions of the formats that are read, in lower case.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().flat_map(|format| format.extensions).copied()
    }

    /// Reads a source of any format, which is known by its content before its name.
    pub(crate) fn load(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Self>> {
        let head = source.head()?;
        let named = FORMATS.iter().find(|format| format.extensions.contains(&&*head.extension));
        let is_signed = named.is_some_and(|format| format.has_signature);
        let found = match named {
            _ if !is_signed && options.table.is_given() => Ok(Reader::Data(Data::load)),
            // A file named `.xyz` may still show itself to be of another format.
            Some(format) if !is_signed && !matches!(format.reader, Reader::Mesh(_)) => {
                Ok(format.reader)
            }
            _ => recognise(&head, |it| Some(it.reader).filter(|_| it.has_signature || !is_signed)),
        };
        let outcome = found.clone().and_then(|reader| read(reader, source, options));
        // When content and name disagree and the content fails, the name says which error helps.
        let is_other = |reader: &Reader| match &found {
            // GeoJSON is often named `.json`, as scenes are.
            Ok(Reader::Data(_)) if head.extension == "json" => false,
            Ok(found) => discriminant(found) != discriminant(reader),
            Err(_) => !matches!(reader, Reader::Mesh(_)),
        };
        match named.map(|format| format.reader).filter(is_other) {
            Some(reader)
                if outcome.is_err() && is_signed && (found.is_err() || source.restart()) =>
            {
                // An extension may stand for several formats of mesh.
                let is_mesh = matches!(reader, Reader::Mesh(_));
                read(if is_mesh { Reader::Mesh(Mesh::load) } else { reader }, source, options)
            }
            _ => outcome,
        }
    }
}

fn read(reader: Reader, source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Content>> {
    Ok(match reader {
        Reader::Mesh(read) => {
            read_mesh(read, source, options)?.map(|mesh| Content::Mesh(mesh.into()))
        }
        Reader::Data(read) => read(source, options)?.map(Content::Data),
        Reader::Scene(read) => read(source, options)?.map(|scene| Content::Scene(scene.into())),
    })
}

impl Mesh {
    /// Reads a source in any format of meshes.
    pub(super) fn load(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Self>> {
        let of_meshes = |format: &Format| match format.reader {
            Reader::Mesh(read) => Some(read),
            _ => None,
        };
        read_mesh(recognise(&source.head()?, of_meshes)?, source, options)
    }

    /// Holds it to the limits, and gives it the look that it has when it is opened alone.
    pub(crate) fn into_opened(mut self, limits: &Limits) -> Result<Self> {
        mesh::check_size(&self, limits)?;
        let is_cloud = self.triangles.is_empty() && self.lines.is_empty();
        if is_cloud && self.points.len() > MOST_PLAIN_POINTS && !self.has_colors() {
            self.look = Look::Studio;
        }
        Ok(self)
    }

    /// The formats that meshes are read from, for a message.
    pub(super) fn format_names() -> String {
        names(|reader| matches!(reader, Reader::Mesh(_)))
    }
}

fn read_mesh(
    read: Read<Mesh>,
    source: &mut Source<'_>,
    options: &ReadOptions,
) -> Result<Loaded<Mesh>> {
    let Loaded { value, format, warnings, files, name } = read(source, options)?;
    Ok(Loaded { value: value.into_opened(&options.limits)?, format, warnings, files, name })
}

impl Data {
    /// Reads a source in any format of tables. What has no signature is CSV.
    pub(super) fn load(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Self>> {
        let head = source.head()?;
        let signed = |is_it: &dyn Fn(&Format) -> bool| {
            FORMATS.iter().find_map(|format| match format.reader {
                Reader::Data(read) if format.has_signature && is_it(format) => Some(read),
                _ => None,
            })
        };
        let by_content = signed(&|it| (it.likeness)(&head) > Likeness::None);
        // A damaged file's name says whose error helps.
        let by_name =
            || signed(&|it| it.extensions.contains(&&*head.extension) && head.is_binary());
        by_content.or_else(by_name).unwrap_or(csv::read)(source, options)
    }

    /// The formats that tables are read from, for a message.
    pub(super) fn format_names() -> String {
        names(|reader| matches!(reader, Reader::Data(_)))
    }
}

/// Such as `OBJ, PLY and STL`.
fn names(is_wanted: fn(Reader) -> bool) -> String {
    let extensions = FORMATS.iter().filter(|it| is_wanted(it.reader)).flat_map(|it| it.extensions);
    let extensions = extensions.filter(|it| !["arrows", "feather", "ipc", "pq"].contains(it));
    let mut names = Vec::from_iter(extensions.map(|extension| extension.to_uppercase()));
    names.sort();
    let last = names.pop().unwrap_or_default();
    format!("{} and {last}", names.join(", "))
}

/// What `take` gives for the format that a file is most like, among those that it gives any for.
fn recognise<T>(head: &Head, take: impl Fn(&Format) -> Option<T>) -> Result<T> {
    let unknown = || {
        Error::input(format!(
            "the format is not recognised; meshes are read from {}",
            Mesh::format_names()
        ))
    };
    let like = |least: Likeness| {
        FORMATS.iter().find_map(|format| take(format).filter(|_| (format.likeness)(head) >= least))
    };
    let empty = || head.is_blank().then(|| Error::input("the file is empty"));
    (like(Likeness::Certain).map(Ok))
        .or_else(|| empty().or_else(|| foreign::by_content(head)).map(Err))
        .or_else(|| like(Likeness::Likely).map(Ok))
        .or_else(|| foreign::by_extension(head).map(Err))
        .unwrap_or_else(|| like(Likeness::Possible).ok_or_else(unknown))
}
