//! The native half of the Python package. It converts values, and has the library do the rest.
//! `rastrum/_native.pyi` states what it offers.

mod drawing;
mod given;
mod grid;
mod image;
mod mesh;
mod process;
mod source;
mod table;
mod workers;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::drawing::{Camera, Prepared, Renderer, open_cameras, save_cameras};
    #[pymodule_export]
    use crate::grid::Grid;
    #[pymodule_export]
    use crate::image::{check_golden, encode, open_image, save};
    #[pymodule_export]
    use crate::mesh::Mesh;
    #[pymodule_export]
    use crate::source::{facts, keywords};
    #[pymodule_export]
    use crate::table::Table;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// The library's error as `rastrum.Error`.
fn raised(error: rastrum::Error) -> PyErr {
    let kind = match error.kind() {
        rastrum::ErrorKind::Input => "input",
        rastrum::ErrorKind::NoAdapter => "no-adapter",
        rastrum::ErrorKind::Device => "device",
        rastrum::ErrorKind::Mismatch => "mismatch",
        _ => "output",
    };
    let place = error.place().map(ToString::to_string);
    let parts = (error.cause(), kind, error.file(), place, error.limit().map(|it| it.name()));
    Python::attach(|py| {
        let made =
            py.import("rastrum._errors").and_then(|it| it.call_method1("from_native", parts));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

fn refused(cause: impl std::fmt::Display) -> PyErr {
    raised(rastrum::Error::new(rastrum::ErrorKind::Input, cause))
}
