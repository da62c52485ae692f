//! What has been counted of a table.

use pyo3::prelude::*;

use crate::drawing::Renderer;
use crate::given::options;
use crate::image::{numbers, pixels};
use crate::source::composer;
use crate::workers::run;

#[pyclass(frozen, module = "rastrum._native")]
pub struct Grid(rastrum::Grid);

#[pymethods]
impl Grid {
    #[staticmethod]
    fn count(
        renderer: &Renderer,
        sources: Vec<Bound<'_, PyAny>>,
        keywords: &Bound<'_, PyAny>,
    ) -> PyResult<(Self, Vec<String>)> {
        let (renderer, compose) = (renderer.get()?, composer(&sources, keywords)?);
        run(keywords.py(), move || {
            let (loaded, _) = compose()?;
            Ok((Self(renderer.grid(&loaded.value)?), loaded.warnings))
        })
    }

    /// Its size, ranges and categories, and whether it holds counts.
    fn facts(&self) -> ([u32; 2], [[f64; 2]; 2], Vec<String>, bool) {
        (
            self.0.size(),
            self.0.ranges(),
            self.0.categories().to_vec(),
            rastrum::binding::holds_counts(&self.0),
        )
    }

    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let grid = self.0.clone();
        numbers(py, run(py, move || Ok(grid.counts()))?)
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let grid = self.0.clone();
        numbers(py, run(py, move || Ok(grid.values()))?)
    }

    fn shade<'py>(
        &self,
        py: Python<'py>,
        keywords: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (grid, options) = (self.0.clone(), options(keywords)?);
        pixels(py, run(py, move || grid.shade(&options()?))?)
    }
}
