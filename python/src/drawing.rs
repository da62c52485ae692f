//! Renderers, cameras and prepared scenes.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use numpy::{PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::{
    Array, Backend, Error, ErrorKind, Image, OpenOptions, Region, Result, Scene, Surfaces, binding,
};

use crate::given::{given, options};
use crate::image::{numbers, pixels};
use crate::process::OfProcess;
use crate::source::composer;
use crate::workers::{lock, run};
use crate::{raised, refused};

#[pyclass(frozen, module = "rastrum._native")]
pub struct Renderer(OfProcess<rastrum::Renderer>);

#[pymethods]
impl Renderer {
    #[new]
    fn new(py: Python<'_>, backend: String, adapter: Option<String>) -> PyResult<Self> {
        let open = move || match (backend.parse()?, adapter) {
            (backend, None) => rastrum::Renderer::new(backend),
            (backend @ (Backend::Auto | Backend::Gpu), Some(text)) => {
                let adapters = rastrum::matching_adapters(rastrum::adapters(), &text)?;
                let renderer = rastrum::Renderer::from_adapter(&adapters[0])?;
                Ok(if backend == Backend::Auto { renderer.with_fallback() } else { renderer })
            }
            (backend, _) => Err(Error::new(
                ErrorKind::Input,
                format!("`adapter` has no use with the back end `{backend}`"),
            )),
        };
        Ok(Self(OfProcess::new(run(py, open)?)))
    }
}

impl Renderer {
    pub fn get(&self) -> PyResult<rastrum::Renderer> {
        self.0.get().cloned().ok_or_else(inherited)
    }
}

fn inherited() -> PyErr {
    refused("this belongs to the process that made it")
}

#[pyclass(frozen, from_py_object, module = "rastrum._native")]
#[derive(Clone)]
pub struct Camera(rastrum::Camera);

#[pymethods]
impl Camera {
    #[new]
    fn new(keys: &Bound<'_, PyAny>) -> PyResult<Self> {
        binding::camera(given(keys)?).map(Self).map_err(raised)
    }

    /// JSON, if it is exact.
    fn keys(&self) -> Option<String> {
        binding::camera_keys(&self.0)
    }
}

#[pyfunction]
pub fn open_cameras(
    py: Python<'_>,
    path: PathBuf,
    keywords: &Bound<'_, PyAny>,
) -> PyResult<(Vec<Camera>, Vec<String>)> {
    let options = options(keywords)?;
    let loaded = run(py, || rastrum::Camera::open_list(path, &options()?))?;
    Ok((loaded.value.into_iter().map(Camera).collect(), loaded.warnings))
}

#[pyfunction]
pub fn save_cameras(py: Python<'_>, cameras: Vec<Camera>, path: PathBuf) -> PyResult<()> {
    run(py, move || {
        rastrum::Camera::save_list(&Vec::from_iter(cameras.iter().map(|it| it.0)), path)
    })
}

#[pyclass(frozen, module = "rastrum._native")]
pub struct Prepared(OfProcess<Arc<Mutex<Stage>>>);

struct Stage {
    renderer: rastrum::Renderer,
    options: OpenOptions,
    scene: Scene,
    /// The scene's own camera and size.
    home: (rastrum::Camera, [u32; 2]),
    prepared: rastrum::Prepared,
    /// The camera that it stands at.
    aimed: rastrum::Camera,
}

/// What one frame is to have.
struct Wanted {
    camera: Option<rastrum::Camera>,
    region: Option<Region>,
    outputs: Vec<String>,
    /// With how many each vertex has.
    values: Option<(Vec<f32>, Option<u32>)>,
}

#[derive(Default)]
struct Frame {
    image: Option<Image>,
    floats: Vec<(&'static str, Array<f32>)>,
    integers: Vec<(&'static str, Array<i32>)>,
    camera: Option<rastrum::Camera>,
    warnings: Vec<String>,
}

#[pymethods]
impl Prepared {
    /// Gives its size and the warnings of its sources too.
    #[staticmethod]
    fn open(
        renderer: &Renderer,
        sources: Vec<Bound<'_, PyAny>>,
        keywords: &Bound<'_, PyAny>,
        camera: Option<Camera>,
    ) -> PyResult<(Self, [u32; 2], Vec<String>)> {
        let (renderer, compose) = (renderer.get()?, composer(&sources, keywords)?);
        let (stage, warnings) = run(keywords.py(), move || {
            let (loaded, options) = compose()?;
            let mut scene = loaded.value;
            camera.into_iter().for_each(|camera| options.apply_camera(camera.0, &mut scene));
            let (home, prepared) = ((scene.camera, scene.size), renderer.prepare(&scene)?);
            let mut stage = Stage { renderer, options, scene, home, prepared, aimed: home.0 };
            stage.strike(None)?;
            Ok((stage, loaded.warnings))
        })?;
        let size = stage.home.1;
        Ok((Self(OfProcess::new(Arc::new(Mutex::new(stage)))), size, warnings))
    }

    fn render<'py>(
        &self,
        py: Python<'py>,
        camera: Option<Camera>,
        outputs: Vec<String>,
        region: Option<[u32; 4]>,
        values: Option<PyReadonlyArrayDyn<'py, f32>>,
    ) -> PyResult<(Bound<'py, PyDict>, Vec<String>)> {
        let own = |values: PyReadonlyArrayDyn<'py, f32>| {
            let channels = values.shape().get(1).map(|&count| count as u32);
            values.as_slice().map(|all| (all.to_vec(), channels))
        };
        let region = region.map(|[x, y, width, height]| Region { x, y, width, height });
        let wanted = Wanted {
            camera: camera.map(|it| it.0),
            region,
            outputs,
            values: values.map(own).transpose()?,
        };
        let stage = self.stage()?;
        let (frame, all) = (run(py, move || lock(&stage).render(wanted))?, PyDict::new(py));
        all.set_item("image", frame.image.map(|image| pixels(py, image)).transpose()?)?;
        frame.floats.into_iter().try_for_each(|(name, it)| all.set_item(name, numbers(py, it)?))?;
        frame
            .integers
            .into_iter()
            .try_for_each(|(name, it)| all.set_item(name, numbers(py, it)?))?;
        all.set_item("camera", frame.camera.map(Camera))?;
        Ok((all, frame.warnings))
    }

    /// They are exact, so that they can be saved.
    fn turntable(&self, py: Python<'_>, frames: u32) -> PyResult<Vec<Camera>> {
        let stage = self.stage()?;
        run(py, move || {
            let mut stage = lock(&stage);
            (stage.scene.camera, stage.scene.size) = stage.home;
            let cameras = stage.scene.turntable(frames)?;
            cameras
                .filter_map(|camera| {
                    stage
                        .strike(Some(camera))
                        .map(|it| it.calibrated_camera().map(Camera))
                        .transpose()
                })
                .collect()
        })
    }
}

impl Prepared {
    fn stage(&self) -> PyResult<Arc<Mutex<Stage>>> {
        self.0.get().cloned().ok_or_else(inherited)
    }
}

impl Stage {
    /// Brings the plan to a camera, or to the scene's own.
    fn strike(&mut self, camera: Option<rastrum::Camera>) -> Result<&mut rastrum::Prepared> {
        let scene = &mut self.scene;
        (scene.camera, scene.size) = self.home;
        camera.into_iter().for_each(|camera| self.options.apply_camera(camera, scene));
        if scene.camera.calibration.is_some()
            && !(scene.has_meshes() && scene.inspection.views.is_empty())
        {
            return Err(Error::new(
                ErrorKind::Input,
                "only a picture of meshes has cameras, and not a sheet of views",
            ));
        }
        let Self { prepared, aimed, .. } = self;
        match prepared.size() == scene.size {
            true if *aimed == scene.camera => {}
            true if scene.has_meshes() => prepared.set_camera(&scene.camera)?,
            _ => prepared.update(scene)?,
        }
        *aimed = scene.camera;
        Ok(prepared)
    }

    fn render(&mut self, Wanted { camera, region, outputs, values }: Wanted) -> Result<Frame> {
        let (background, wants) =
            (self.scene.background, |name: &str| outputs.iter().any(|it| it == name));
        let prepared = self.strike(camera)?;
        let (is_whole, region) =
            (region.is_none(), region.unwrap_or(Region::whole(prepared.size())));
        let (image, surfaces) =
            match (wants("image"), values.is_some() || outputs.iter().any(|it| it != "image")) {
                (true, true) => {
                    prepared.render_with_surfaces(region).map(|it| (Some(it.0), Some(it.1)))?
                }
                (true, false) => (Some(prepared.render_region(region)?), None),
                (false, _) => (None, Some(prepared.surfaces(region)?)),
            };
        let is_blank = match (&image, &surfaces) {
            (_, Some(surfaces)) if surfaces.ids.values.iter().any(|&id| id >= 0) => false,
            (Some(image), _) => image.pixels().iter().all(|&pixel| pixel == background),
            _ => true,
        };
        let mut frame = Frame {
            image,
            camera: prepared.calibrated_camera(),
            warnings: prepared.warnings(),
            ..Frame::default()
        };
        frame.warnings.extend(
            (is_blank && is_whole).then(|| "the picture shows nothing but its background".into()),
        );
        frame.warnings.extend(
            self.renderer.gpu_fault().map(|fault| format!("{fault}; the CPU finished the work")),
        );
        let Some(surfaces) = surfaces else { return Ok(frame) };
        if let Some((values, channels)) = values {
            frame.floats.push(("values", surfaces.interpolate(&values, channels)?));
        }
        frame.floats.extend(wants("normals").then(|| ("normals", surfaces.normals())));
        frame.floats.extend(wants("weights").then(|| ("weights", surfaces.weights())));
        frame.integers.extend(wants("part_ids").then(|| ("part_ids", surfaces.part_ids())));
        let Surfaces { depth, ids, .. } = surfaces;
        frame.floats.extend(wants("depth").then_some(("depth", depth)));
        frame.integers.extend(wants("ids").then_some(("ids", ids)));
        Ok(frame)
    }
}
