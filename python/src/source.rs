//! Whatever can be drawn, and opening it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyTuple};
use rastrum::binding::{self, Given};
use rastrum::{Content, Input, Loaded, OpenOptions, Result, Scene};

use crate::given::{given, options};
use crate::mesh::Mesh;
use crate::table::Table;
use crate::workers::run;

pub enum Source {
    Path(PathBuf),
    /// With their name.
    Bytes(PyBackedBytes, String),
    Mesh(Arc<rastrum::Mesh>),
    Scene(Given),
    Table(Table),
}

impl Source {
    pub fn of(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(if let Ok(mesh) = value.cast::<Mesh>() {
            Self::Mesh(Arc::clone(&mesh.get().0))
        } else if let Ok(table) = value.cast::<Table>() {
            Self::Table(table.get().clone())
        } else if value.is_instance_of::<PyDict>() {
            Self::Scene(given(value)?)
        } else if value.is_instance_of::<PyTuple>() {
            value.extract().map(|(bytes, name)| Self::Bytes(bytes, name))?
        } else {
            Self::Path(value.extract()?)
        })
    }

    pub fn open(self, is_alone: bool, options: &OpenOptions) -> Result<Loaded<Content>> {
        match self {
            Self::Path(path) => Content::open(path, options),
            Self::Bytes(bytes, name) => Content::open(Input::bytes(&bytes[..], &name), options),
            Self::Mesh(mesh) => binding::mesh(&mesh, options),
            Self::Scene(given) => binding::scene(given, options),
            Self::Table(table) => binding::table(&table.schema, &table.batches, is_alone, options),
        }
    }
}

/// Takes Python's values now, and gives what opens them as one scene later.
pub fn composer(
    sources: &[Bound<'_, PyAny>],
    keywords: &Bound<'_, PyAny>,
) -> PyResult<impl FnOnce() -> Result<(Loaded<Scene>, OpenOptions)> + use<>> {
    let (sources, options) =
        (sources.iter().map(Source::of).collect::<PyResult<Vec<_>>>()?, options(keywords)?);
    Ok(|| {
        let options = options()?;
        let is_alone = sources.len() == 1;
        let contents = sources.into_iter().map(|source| source.open(is_alone, &options));
        let mut contents = contents.collect::<Result<Vec<_>>>()?;
        // A filter may leave no row, and given ranges still say what the grid is.
        for loaded in contents.iter_mut().filter(|_| options.x_range.and(options.y_range).is_some())
        {
            if matches!(&loaded.value, Content::Data(data) if data.row_count() == 0) {
                loaded.warnings.clear();
            }
        }
        Ok((Scene::compose(contents, &options)?, options))
    })
}

#[pyfunction]
pub fn facts(
    py: Python<'_>,
    source: &Bound<'_, PyAny>,
    keywords: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let (source, options) = (Source::of(source)?, options(keywords)?);
    run(py, || Ok(source.open(true, &options()?)?.facts()))
}

#[pyfunction]
pub fn keywords() -> Vec<&'static str> {
    binding::keywords()
}
