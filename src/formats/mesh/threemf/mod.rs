//! 3MF: a ZIP archive of XML. Its build becomes one mesh.
//!
//! `model` parses the XML, `build` lists what is placed where, `paint` gives each object its
//! colours, and `flatten` joins them.

mod archive;
mod build;
mod flatten;
mod layers;
mod model;
mod object;
mod paint;
mod painted;
mod properties;
mod slicer;
mod xml;

use super::Context;
use crate::error::{Error, Result};
use crate::formats::format::ReadOptions;
use crate::formats::source::Source;
use crate::formats::{Loaded, foreign};
use crate::scene::mesh::Mesh;
use archive::Archive;
use build::Build;
use slicer::Project;

pub(super) fn read(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Mesh>> {
    let (head, name) = (source.head()?, source.name.clone());
    // Many formats are ZIP archives, and only the list of files at the end tells them apart.
    let is_meant = head.extension == "3mf" || head.contains("3dmodel.model");
    let other = |error| if is_meant { error } else { foreign::explain(&head, error) };
    let mut archive = Archive::open(source, &options.limits).map_err(other)?;
    let Some(root) = archive.root()? else {
        return Err(other(Error::input(
            "the archive has no `3D/3dmodel.model` at its top, and names no other model",
        )));
    };
    let mut context = Context::new(&name, source, options)?;
    let project = Project::read(&mut archive, &mut context)?;
    let build = Build::read(root, &project, &mut archive, &mut context)?;
    let is_sliced = build.has_slices() || archive.has_extension(".gcode");
    let mesh = flatten::mesh(build, &project, &mut archive, &mut context)?;
    if mesh.is_empty() && is_sliced {
        return Err(Error::input(
            "this is a sliced 3MF file with no geometry; save the project or the model instead",
        ));
    }
    Ok(source.loaded(mesh, "3MF", context.warnings))
}
