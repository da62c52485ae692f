//! What can be asked of an input, whatever its format.

use crate::color::Color;
use crate::formats::csv_options::CsvOptions;
use crate::formats::format::ReadOptions;
use crate::formats::resolver::Resolver;
use crate::geometry::fonts::Fonts;
use crate::limits::Limits;
use crate::logo::LogoOptions;
use crate::scene::Scene;
use crate::scene::camera::{Camera, Fit, View};
use crate::scene::data::{Aspect, Colormap, Data, Palette, Reduce, Scale};
use crate::scene::inspection::Inspection;
use crate::scene::shape::Shape;
use crate::scene::style::{DepthOf, Edges, Look, Mode};

/// It shows on any mesh, light or dark.
const MEASURE_COLOR: Color = Color::rgb(214, 24, 24);

/// How to [`open`](crate::open()) an input. Each is the flag of `rastrum render` that has its name,
/// and takes the place of what the input says. One that changes nothing gets a warning.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The picture's width and height.
    pub size: Option<[u32; 2]>,
    /// What shows where nothing is drawn.
    pub background: Option<Color>,
    /// Samples along each side of a pixel. Meshes have 2 by default, and tables 1.
    pub aa: Option<u32>,
    /// Whether to turn [`Scene::exact`] on. Without this, an [`aa`](Self::aa) turns it off.
    pub exact: bool,
    /// [Magnifies](Scene::magnify) the picture. A [`size`](Self::size) stays as it is given.
    pub pixel_ratio: Option<f64>,
    /// What a scene file's text and an SVG find by family.
    pub fonts: Fonts,
    /// Decides what a Logo program's `random` gives.
    pub seed: Option<u64>,

    /// As [`Scene::look`]. By default it goes by the input's format.
    pub look: Option<Look>,
    /// Whether to turn [`Scene::shadow`] on.
    pub shadow: bool,
    /// Likewise [`Scene::grid`].
    pub grid: bool,
    /// Likewise [`Scene::axes`], or for a table [`Data::axes`].
    pub axes: bool,
    /// As [`Scene::inspection`]. Parts that it hides are hidden beside the input's own.
    pub inspection: Inspection,
    /// Adds a [dimension](Shape::dimension) between each pair of points.
    pub measure: Vec<[[f64; 3]; 2]>,
    /// As [`Scene::depth_of`].
    pub depth_of: Option<DepthOf>,
    /// As [`Shape::mode`], for every shape.
    pub mode: Option<Mode>,
    /// As [`Shape::color`].
    pub color: Option<Color>,
    /// As [`Shape::edges`].
    pub edges: Option<Edges>,
    /// As [`Shape::stroke`].
    pub stroke: Option<Color>,
    /// As [`Shape::width`].
    pub width: Option<f64>,
    /// As [`Shape::point_size`].
    pub point_size: Option<f64>,
    /// As [`Shape::crease`].
    pub crease: Option<f64>,

    /// As [`Camera::with_view`].
    pub view: Option<View>,
    /// As [`Camera::up`].
    pub up: Option<[f64; 3]>,
    /// As [`Camera::azimuth`].
    pub azimuth: Option<f64>,
    /// As [`Camera::elevation`].
    pub elevation: Option<f64>,
    /// As [`Camera::fit`].
    pub fit: Option<Fit>,
    /// As [`Camera::zoom`].
    pub zoom: Option<f64>,
    /// As [`Camera::pan`].
    pub pan: Option<[f64; 2]>,
    /// As [`Camera::eye`]. It clears the input's own angles.
    pub eye: Option<[f64; 3]>,
    /// As [`Camera::target`].
    pub target: Option<[f64; 3]>,
    /// As [`Camera::fov`]. It turns the input's parallel rays to perspective.
    pub fov: Option<f64>,
    /// As [`Camera::height`].
    pub view_height: Option<f64>,
    /// As [`Camera::near`].
    pub near: Option<f64>,
    /// Whether to use parallel rays, whatever the input says.
    pub orthographic: bool,

    /// How to read a table. If any of that is set, an input that could be a table is taken for one.
    /// Its own limits are not used.
    pub table: CsvOptions,
    /// As [`Data::x_range`], for an input that is a table.
    pub x_range: Option<[f64; 2]>,
    /// As [`Data::y_range`].
    pub y_range: Option<[f64; 2]>,
    /// As [`Data::scale`].
    pub scale: Option<Scale>,
    /// As [`Data::colormap`].
    pub colormap: Option<Colormap>,
    /// As [`Data::palette`]. It takes the place of `colormap`.
    pub palette: Option<Palette>,
    /// As [`Data::reduce`].
    pub reduce: Option<Reduce>,
    /// As [`Data::aspect`].
    pub aspect: Option<Aspect>,
    /// As [`Data::title`].
    pub title: Option<String>,
    /// As [`Data::x_label`].
    pub x_label: Option<String>,
    /// As [`Data::y_label`].
    pub y_label: Option<String>,

    /// How much the input may ask for.
    pub limits: Limits,
    /// Finds the files that the input names.
    pub resolver: Resolver,
}

impl OpenOptions {
    /// Puts what they say of the picture, the style and the camera in place of what `scene` says.
    pub fn apply(&self, scene: &mut Scene) {
        if let Some(ratio) = self.pixel_ratio {
            scene.magnify(ratio / scene.pixel_ratio);
        }
        scene.size = self.size.unwrap_or(scene.size);
        scene.background = self.background.unwrap_or(scene.background);
        scene.aa = self.aa.unwrap_or(scene.aa);
        scene.exact = self.exact || scene.exact && self.aa.is_none();
        scene.limits = self.limits;
        scene.look = self.look.unwrap_or(scene.look);
        scene.shadow |= self.shadow;
        scene.grid |= self.grid;
        scene.axes |= self.axes;
        scene.depth_of = self.depth_of.unwrap_or(scene.depth_of);
        scene.restyle(|shape| self.styled(shape));
        scene.inspection.update(&self.inspection);
        if scene.has_meshes() {
            let dimension =
                |&[from, to]: &[_; 2]| Shape::dimension(from, to, "{}", 0.0).color(MEASURE_COLOR);
            scene.shapes.extend(self.measure.iter().map(dimension));
        }
        self.aim(&mut scene.camera);
    }

    /// Has `scene`, which was opened with these options, seen from another `camera`. The picture takes
    /// the camera's size if it has one and the options have none. What the camera leaves open of `up`,
    /// `near` and `fit` is as the options say.
    pub fn apply_camera(&self, camera: Camera, scene: &mut Scene) {
        let magnified = |side| (f64::from(side) * self.pixel_ratio.unwrap_or(1.0)).round() as u32;
        let own = camera.calibration.and_then(|it| it.size).map(|size| size.map(magnified));
        scene.size = self.size.or(own).unwrap_or(scene.size);
        scene.camera = Camera {
            up: camera.up.or(self.up).or(scene.camera.up),
            near: camera.near.or(self.near),
            fit: self.fit.unwrap_or(camera.fit),
            ..camera
        };
        if let (Some(calibration), Some(ratio)) = (&mut scene.camera.calibration, self.pixel_ratio)
        {
            calibration
                .size
                .get_or_insert(scene.size.map(|side| (f64::from(side) / ratio).round() as u32));
        }
    }

    fn styled(&self, mut shape: Shape) -> Shape {
        shape = self.mode.into_iter().fold(shape, Shape::mode);
        shape = self.color.into_iter().fold(shape, Shape::color);
        shape = self.edges.into_iter().fold(shape, Shape::edges);
        shape = self.stroke.into_iter().fold(shape, Shape::stroke);
        shape = self.width.into_iter().fold(shape, Shape::width);
        shape = self.point_size.into_iter().fold(shape, Shape::point_size);
        self.crease.into_iter().fold(shape, Shape::crease)
    }

    fn aim(&self, camera: &mut Camera) {
        let places =
            self.eye.or(self.target).is_some() || self.azimuth.or(self.elevation).is_some();
        if places
            || self.fov.or(self.view_height).is_some()
            || self.orthographic && !camera.orthographic
        {
            camera.calibration = None;
        }
        if self.eye.is_some() {
            (camera.eye, camera.azimuth, camera.elevation) = (self.eye, None, None);
        }
        if let Some(fov) = self.fov {
            (camera.fov, camera.orthographic, camera.height) = (fov, false, None);
        }
        *camera = self.view.into_iter().fold(*camera, Camera::with_view);
        camera.target = self.target.or(camera.target);
        camera.up = self.up.or(camera.up);
        camera.azimuth = self.azimuth.or(camera.azimuth);
        camera.elevation = self.elevation.or(camera.elevation);
        camera.fit = self.fit.unwrap_or(camera.fit);
        camera.zoom = self.zoom.unwrap_or(camera.zoom);
        camera.pan = self.pan.unwrap_or(camera.pan);
        camera.orthographic |= self.orthographic;
        camera.height = self.view_height.or(camera.height);
        camera.near = self.near.or(camera.near);
    }

    pub(crate) fn shaded(&self, data: Data) -> Data {
        data.with(|binning, shading| {
            binning.ranges =
                [self.x_range.or(binning.ranges[0]), self.y_range.or(binning.ranges[1])];
            (binning.reduce, binning.aspect) =
                (self.reduce.or(binning.reduce), self.aspect.or(binning.aspect));
            shading.scale = self.scale.or(shading.scale);
            shading.palette =
                self.palette.clone().or(self.colormap.map(Into::into)).or(shading.palette.take());
            shading.has_axes |= self.axes;
            shading.title = self.title.clone().or(shading.title.take());
            let [x_label, y_label] = std::mem::take(&mut shading.labels);
            shading.labels = [self.x_label.clone().or(x_label), self.y_label.clone().or(y_label)];
        })
    }

    pub(crate) fn for_readers(&self) -> ReadOptions {
        let (limits, usual) = (self.limits, LogoOptions::default());
        let own =
            |side: u32| (f64::from(side) / self.pixel_ratio.unwrap_or(1.0)).round().max(1.0) as u32;
        let (size, seed) =
            (self.size.map_or(usual.size, |size| size.map(own)), self.seed.unwrap_or(usual.seed));
        ReadOptions {
            limits,
            resolver: self.resolver.clone(),
            fonts: self.fonts.clone(),
            table: CsvOptions { limits, ..self.table.clone() }.within([self.x_range, self.y_range]),
            logo: LogoOptions { size, background: self.background, seed, limits },
        }
    }
}
