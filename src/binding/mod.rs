//! What the Python package needs beyond the public API. It may change in any release.
//!
//! Keywords and scenes in memory are read by the code that reads scene files, so they have the
//! same rules and the same errors.

mod given;
mod keywords;

use std::sync::Arc;

use crate::aggregate::Grid;
use crate::error::Result;
use crate::formats::Loaded;
use crate::formats::registry::Content;
use crate::formats::scene::files::Files;
use crate::formats::scene::form::Field;
pub use crate::formats::scene::tree::Held;
use crate::formats::scene::{cameras, read_tree};
use crate::formats::source::Source;
use crate::open::OpenOptions;
use crate::scene::camera::Camera;
use crate::scene::material::Material;
use crate::scene::mesh::Mesh;
use crate::scene::style::Look;
pub use crate::worker::enlist;
pub use given::Given;
pub use keywords::{keywords, options};

/// A scene with the keys of a file's, whose paths are relative to the working directory.
pub fn scene(given: Given, options: &OpenOptions) -> Result<Loaded<Content>> {
    let mut files =
        Files::new(options.resolver.base(None).unwrap_or_default(), &options.for_readers());
    let scene = given.read(|root| read_tree(root, &mut files))?;
    let loaded = named("the scene").loaded(Content::Scene(scene.into()), "scene", files.warnings);
    Ok(Loaded { files: files.paths, ..loaded })
}

/// A mesh in memory, as a file of it would open.
pub fn mesh(mesh: &Mesh, options: &OpenOptions) -> Result<Loaded<Content>> {
    let mesh = mesh.clone().into_opened(&options.limits)?;
    Ok(named("the mesh").loaded(Content::Mesh(mesh.into()), "mesh", Vec::new()))
}

/// Gives all of a mesh's triangles a material, with the keys that it has in a scene.
pub fn dress(mut mesh: Mesh, material: Given) -> Result<Mesh> {
    let given = Given::Table(vec![("material".into(), material)]);
    let read = |root: &mut _| {
        crate::formats::scene::form::read_key::<Material>(root, "material", &mut Files::default())
    };
    mesh.attributes.materials = vec![Arc::unwrap_or_clone(given.read(read)?)];
    (mesh.attributes.triangle_materials, mesh.look) = (vec![0; mesh.triangles.len()], Look::Studio);
    Ok(mesh)
}

/// Gives a mesh lines beside its faces.
pub fn with_lines(mut mesh: Mesh, lines: Vec<[u32; 2]>) -> Result<Mesh> {
    crate::scene::mesh::check_indices("line", &lines, 2, mesh.positions.len())?;
    mesh.lines = lines;
    Ok(mesh.or_point_cloud())
}

/// A table in memory. Columns of plain numbers are not copied. Unless it `is_alone`, its series may go
/// on in other tables.
#[cfg(feature = "tables")]
pub fn table(
    schema: &arrow_schema::Schema,
    batches: &[arrow_array::RecordBatch],
    is_alone: bool,
    options: &OpenOptions,
) -> Result<Loaded<Content>> {
    let table = options.for_readers().table;
    let load = |source: &mut _| {
        crate::formats::table::memory::load(source, schema, batches, is_alone, &table)
    };
    Ok(named("the table").read(load)?.map(Content::Data))
}

/// An entry of a list of cameras, or a scene's `camera`.
pub fn camera(given: Given) -> Result<Camera> {
    let files = &mut Files::default();
    given.read(|root| match ["K", "projection"].into_iter().any(|key| root.get(key).is_some()) {
        true => cameras::entry(root, None, files),
        false => Camera::read(root, files),
    })
}

/// The JSON that [`camera`] reads an exact camera back from.
pub fn camera_keys(camera: &Camera) -> Option<String> {
    camera.as_entry().map(|entry| entry.to_string())
}

/// Whether its pixels hold counts, and not a reduction of values.
pub fn holds_counts(grid: &Grid) -> bool {
    grid.reduce() == crate::Reduce::Count
}

/// Makes the tables that are otherwise made when they are first used. A child that was forked
/// just then would wait for them for ever.
pub fn warm_up() {
    use crate::plan::meshes::studio::{ENCODED, LINEAR, LOBES};
    std::hint::black_box((&*LINEAR, &*ENCODED, &*LOBES, crate::Fonts::default()));
    #[cfg(feature = "gltf")]
    std::sync::LazyLock::force(&crate::formats::mesh::gltf::color::STEPS);
}

fn named(name: &str) -> Source<'static> {
    Source::stream(std::io::empty(), name)
}
