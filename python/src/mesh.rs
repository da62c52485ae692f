//! Meshes from arrays, and back.

use std::sync::Arc;

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rastrum::{Content, Error, ErrorKind, binding};

use crate::given::{colors, given, options};
use crate::source::Source;
use crate::workers::run;

#[pyclass(frozen, module = "rastrum._native")]
pub struct Mesh(pub Arc<rastrum::Mesh>);

/// All are contiguous, and of the right widths.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Arrays<'py> {
    vertices: PyReadonlyArray2<'py, f64>,
    /// The faces' corners, end to end.
    corners: PyReadonlyArray1<'py, u32>,
    /// How many each face has, unless all are triangles.
    counts: Option<PyReadonlyArray1<'py, u32>>,
    lines: PyReadonlyArray2<'py, u32>,
    vertex_colors: Option<PyReadonlyArray2<'py, u8>>,
    face_colors: Option<PyReadonlyArray2<'py, u8>>,
    normals: Option<PyReadonlyArray2<'py, f32>>,
    uvs: Option<PyReadonlyArray2<'py, f32>>,
    material: Option<Bound<'py, PyAny>>,
}

fn rows<T: numpy::Element + Copy, const N: usize>(
    array: &PyReadonlyArray2<'_, T>,
) -> PyResult<Vec<[T; N]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

#[pymethods]
impl Mesh {
    #[new]
    fn new(py: Python<'_>, arrays: Arrays<'_>) -> PyResult<Self> {
        let (positions, lines) = (rows(&arrays.vertices)?, rows(&arrays.lines)?);
        let (corners, counts) =
            (arrays.corners.to_vec()?, arrays.counts.map(|it| it.to_vec()).transpose()?);
        let own = |array: Option<PyReadonlyArray2<'_, u8>>| {
            array.map(|it| it.as_slice().map(colors)).transpose()
        };
        let (vertex_colors, face_colors) = (own(arrays.vertex_colors)?, own(arrays.face_colors)?);
        let (normals, uvs) = (
            arrays.normals.as_ref().map(rows).transpose()?,
            arrays.uvs.as_ref().map(rows).transpose()?,
        );
        let material = arrays.material.as_ref().map(given).transpose()?;
        run(py, move || {
            let mut rest = &corners[..];
            let face = |count: u32| rest.split_off(..count as usize).unwrap_or_default();
            let mut mesh = match counts {
                Some(counts) => rastrum::Mesh::from_faces(&positions, counts.into_iter().map(face)),
                None => rastrum::Mesh::new(&positions, corners.as_chunks().0),
            }?;
            mesh = binding::with_lines(mesh, lines)?;
            mesh = vertex_colors.into_iter().try_fold(mesh, rastrum::Mesh::with_vertex_colors)?;
            mesh = face_colors.into_iter().try_fold(mesh, rastrum::Mesh::with_face_colors)?;
            mesh = normals.into_iter().try_fold(mesh, rastrum::Mesh::with_normals)?;
            mesh = uvs.into_iter().try_fold(mesh, rastrum::Mesh::with_uvs)?;
            Ok(Self(material.into_iter().try_fold(mesh, binding::dress)?.into()))
        })
    }

    #[staticmethod]
    fn open(
        py: Python<'_>,
        source: &Bound<'_, PyAny>,
        keywords: &Bound<'_, PyAny>,
    ) -> PyResult<(Self, Vec<String>)> {
        let (source, options) = (Source::of(source)?, options(keywords)?);
        run(py, || {
            let loaded = source.open(true, &options()?)?;
            match loaded.value {
                Content::Mesh(mesh) => Ok((Self(Arc::from(mesh)), loaded.warnings)),
                _ => Err(Error::new(
                    ErrorKind::Input,
                    format!("this is not a mesh, but {}", loaded.format),
                )),
            }
        })
    }

    fn vertices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let all = Vec::from_iter(self.0.positions());
        PyArray1::from_vec(py, all.into_flattened()).reshape([self.0.positions().len(), 3])
    }

    fn triangles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<u32>>> {
        PyArray1::from_slice(py, self.0.triangles().as_flattened())
            .reshape([self.0.triangles().len(), 3])
    }

    fn parts(&self) -> Vec<&str> {
        self.0.parts().collect()
    }

    fn counts(&self) -> (usize, usize) {
        (self.0.positions().len(), self.0.triangles().len())
    }
}
