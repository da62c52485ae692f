//! The built-in models.

use crate::error::Result;
use crate::formats::Loaded;
use crate::names::unknown;
use crate::scene::mesh::Mesh;

pub(super) fn load(name: &str) -> Result<Loaded<Mesh>> {
    match name {
        "teapot" => Mesh::read(&include_bytes!("../../../assets/teapot.stl")[..], "builtin:teapot"),
        _ => Err(unknown("built-in model", name, &["teapot"])),
    }
}
