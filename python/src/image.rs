//! Images, which Python holds as arrays of shape (height, width, 4).

use std::path::PathBuf;

use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rastrum::image::RgbaImage;
use rastrum::{Array, Image, ImageFormat};

use crate::refused;
use crate::workers::run;

type Pixels<'py> = PyReadonlyArray3<'py, u8>;

pub fn of(pixels: &Pixels<'_>) -> PyResult<Image> {
    let side = |axis: usize| u32::try_from(pixels.shape()[axis]).unwrap_or(u32::MAX);
    let image = RgbaImage::from_raw(side(1), side(0), pixels.as_slice()?.to_vec());
    Ok(image.ok_or_else(|| refused("an image has four bytes for each pixel"))?.into())
}

/// The array takes over its memory.
pub fn pixels(py: Python<'_>, image: Image) -> PyResult<Bound<'_, PyAny>> {
    let size = image.size();
    shaped(py, image.into_bytes(), size, Some(4))
}

/// Likewise.
pub fn numbers<T: Element>(py: Python<'_>, array: Array<T>) -> PyResult<Bound<'_, PyAny>> {
    shaped(py, array.values, array.size, array.channels)
}

fn shaped<T: Element>(
    py: Python<'_>,
    values: Vec<T>,
    [width, height]: [u32; 2],
    channels: Option<u32>,
) -> PyResult<Bound<'_, PyAny>> {
    let shape = Vec::from_iter([height, width].into_iter().chain(channels).map(|it| it as usize));
    Ok(PyArray1::from_vec(py, values).reshape(shape)?.into_any())
}

fn format(name: &str) -> rastrum::Result<ImageFormat> {
    if name.eq_ignore_ascii_case("jpeg") { Ok(ImageFormat::Jpeg) } else { name.parse() }
}

#[pyfunction]
pub fn open_image(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyAny>> {
    pixels(py, run(py, || Image::open(path))?)
}

#[pyfunction]
pub fn encode(py: Python<'_>, pixels: Pixels<'_>, name: String) -> PyResult<Vec<u8>> {
    let image = of(&pixels)?;
    run(py, move || image.encode(format(&name)?))
}

#[pyfunction]
pub fn save(
    py: Python<'_>,
    pixels: Pixels<'_>,
    path: PathBuf,
    name: Option<String>,
) -> PyResult<()> {
    let image = of(&pixels)?;
    run(py, move || {
        image.save_as(&path, name.map_or_else(|| ImageFormat::of(&path), |it| format(&it))?)
    })
}

#[pyfunction]
pub fn check_golden(py: Python<'_>, pixels: Pixels<'_>, path: PathBuf) -> PyResult<()> {
    let image = of(&pixels)?;
    run(py, move || image.check_golden(path))
}
