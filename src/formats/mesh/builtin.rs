//! The built-in models.

use std::path::Path;

use crate::error::Result;
use crate::formats::Loaded;
use crate::geometry::solids::{self, Platonic};
use crate::limits::Limits;
use crate::names::unknown;
use crate::scene::mesh::Mesh;

/// Faces round a curved model.
const STEPS: u32 = 64;

impl Mesh {
    /// The built-in models, as [`open`](Self::open) takes them. Each has z up.
    pub const BUILTINS: &'static [&'static str] = &[
        "builtin:teapot",
        "builtin:cup",
        "builtin:tetrahedron",
        "builtin:cube",
        "builtin:octahedron",
        "builtin:dodecahedron",
        "builtin:icosahedron",
        "builtin:sphere",
        "builtin:ellipsoid",
        "builtin:torus",
        "builtin:superellipsoid",
    ];
}

const PREFIX: &str = "builtin:";

/// The model that `path` names, unless it is an ordinary path.
pub(crate) fn open(path: &Path, limits: &Limits) -> Option<Result<Loaded<Mesh>>> {
    let name = path.to_string_lossy();
    Some(load(name.strip_prefix(PREFIX)?).and_then(|loaded| {
        super::check_size(&loaded.value, limits).map_err(|error| error.in_file(&name))?;
        Ok(Loaded { name: name.to_string(), ..loaded })
    }))
}

fn load(name: &str) -> Result<Loaded<Mesh>> {
    let solid = |solid: Platonic| {
        let (positions, faces) = solid.faces();
        Mesh::of_faces(positions, faces, &Limits::default())
    };
    let value = match name.to_ascii_lowercase().as_str() {
        "teapot" => {
            return Mesh::read(&include_bytes!("../../../assets/teapot.stl")[..], "builtin:teapot");
        }
        "cup" => Mesh::of_surface(solids::cup()),
        "tetrahedron" => solid(Platonic::Tetrahedron),
        "cube" => solid(Platonic::Cube),
        "octahedron" => solid(Platonic::Octahedron),
        "dodecahedron" => solid(Platonic::Dodecahedron),
        "icosahedron" => solid(Platonic::Icosahedron),
        "sphere" => Mesh::sphere(1.0, STEPS),
        "ellipsoid" => Mesh::ellipsoid([1.0, 0.75, 0.5], STEPS),
        "torus" => Mesh::torus(1.0, 0.4, STEPS),
        "superellipsoid" => Mesh::superellipsoid([1.0; 3], [0.4; 2], STEPS),
        _ => {
            let known: Vec<_> = Mesh::BUILTINS.iter().map(|known| &known[PREFIX.len()..]).collect();
            Err(unknown("built-in model", name, &known))
        }
    }?;
    let (warnings, files, name) = Default::default();
    Ok(Loaded { value, format: "built-in model", warnings, files, name })
}
