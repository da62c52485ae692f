//! Python's values, as `rastrum/_values.py` has made them plain, for the library's reader of scenes.

use std::sync::Arc;

use numpy::{PyReadonlyArray2, PyReadonlyArray3, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString};
use rastrum::Color;
use rastrum::binding::{Given, Held};

use crate::mesh::Mesh;

pub fn given(value: &Bound<'_, PyAny>) -> PyResult<Given> {
    Ok(if value.is_none() {
        Given::Null
    } else if let Ok(flag) = value.cast::<PyBool>() {
        Given::Flag(flag.is_true())
    } else if let Ok(text) = value.cast::<PyString>() {
        Given::Text(text.to_string_lossy().into())
    } else if let Ok(items) = value.cast::<PyList>() {
        Given::List(items.iter().map(|item| given(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(table) = value.cast::<PyDict>() {
        let entries = table.iter().map(|(key, value)| Ok((key.extract()?, given(&value)?)));
        Given::Table(entries.collect::<PyResult<_>>()?)
    } else if value.is_instance_of::<pyo3::types::PyFloat>() {
        Given::Number(value.extract()?)
    } else {
        Given::Held(held(value)?)
    })
}

/// Arrays of bytes are colours, and those of floats are rows.
fn held(value: &Bound<'_, PyAny>) -> PyResult<Held> {
    if let Ok(mesh) = value.cast::<Mesh>() {
        return Ok(Held::Mesh(Arc::clone(&mesh.get().0)));
    }
    if let Ok(rows) = value.extract::<PyReadonlyArray2<'_, f64>>() {
        return Ok(Held::Rows(rows.shape()[1].max(1), rows.as_slice()?.to_vec()));
    }
    if let Ok(pixels) = value.extract::<PyReadonlyArray3<'_, u8>>() {
        return Ok(Held::Image(crate::image::of(&pixels)?.into()));
    }
    let bytes = value.extract::<PyReadonlyArrayDyn<'_, u8>>()?;
    Ok(match (bytes.ndim(), colors(bytes.as_slice()?)) {
        (1, colors) if colors.len() == 1 => Held::Color(colors[0]),
        (_, colors) => Held::Colors(colors),
    })
}

pub fn colors(bytes: &[u8]) -> Vec<Color> {
    bytes.as_chunks::<4>().0.iter().map(|&bytes| bytes.into()).collect()
}

pub fn options(
    keywords: &Bound<'_, PyAny>,
) -> PyResult<impl FnOnce() -> rastrum::Result<rastrum::OpenOptions> + use<>> {
    given(keywords).map(|given| || rastrum::binding::options(given))
}
