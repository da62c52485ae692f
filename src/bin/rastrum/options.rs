//! The flags that change a picture, which `render`, `view`, `verify` and `bench` share.

use clap::Args;
use rastrum::{Camera, Color, Edges, Fit, Mode, Scene, Shape, View};

use crate::data::DataOptions;
use crate::limits::LimitOptions;
use crate::values::{self, one_of};

#[derive(Args, Clone, Default)]
pub struct SceneOptions {
    /// The picture's size, or one number for a square [default: the scene's, else 1024x768]
    #[arg(long, value_name = "WxH", value_parser = values::size, help_heading = "Picture")]
    pub size: Option<[u32; 2]>,
    /// A CSS colour, or `transparent` [default: the scene's, else white]
    #[arg(long, value_name = "COLOR", help_heading = "Picture")]
    pub background: Option<Color>,
    /// N×N samples a pixel: 1, 2, 4 or 8 [default: 2 for meshes, else 1]
    #[arg(long, value_name = "N", value_parser = values::samples, help_heading = "Picture")]
    pub aa: Option<u32>,
    /// Decides what a Logo program's `random` gives [default: 0]
    #[arg(long, value_name = "N", help_heading = "Picture")]
    pub seed: Option<u64>,
    #[command(flatten, next_help_heading = "Style")]
    pub style: StyleOptions,
    #[command(flatten, next_help_heading = "Camera")]
    pub camera: CameraOptions,
    #[command(flatten, next_help_heading = "CSV and TSV")]
    pub data: DataOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Args, Clone, Default)]
pub struct StyleOptions {
    /// How meshes are drawn [default: shaded]
    #[arg(long, ignore_case = true, value_parser = one_of(Mode::ALL, Mode::name))]
    pub mode: Option<Mode>,
    /// A CSS colour for meshes and data, and for shapes that have no stroke or fill
    #[arg(long)]
    pub color: Option<Color>,
    /// Draw edges over a shaded or flat mesh
    #[arg(long, ignore_case = true, value_parser = one_of(Edges::ALL, Edges::name))]
    pub edges: Option<Edges>,
    /// A CSS colour for edges and strokes
    #[arg(long, value_name = "COLOR")]
    pub stroke: Option<Color>,
    /// The width of edges and strokes [default: 1]
    #[arg(long, value_name = "PIXELS", value_parser = values::positive)]
    pub width: Option<f64>,
    /// The width of points
    #[arg(long, value_name = "PIXELS", value_parser = values::positive)]
    pub point_size: Option<f64>,
    /// The angle between faces past which an edge is sharp [default: 30]
    #[arg(long, value_name = "DEGREES", value_parser = values::number)]
    pub crease: Option<f64>,
}

#[derive(Args, Clone, Default)]
pub struct CameraOptions {
    /// Where to look from [default: iso]
    #[arg(long, ignore_case = true, value_parser = one_of(View::ALL, View::name))]
    pub view: Option<View>,
    /// The axis that is up, such as z or -y, or X,Y,Z [default: y for OBJ, else z]
    #[arg(long, value_name = "AXIS", value_parser = values::direction, allow_hyphen_values = true)]
    pub up: Option<[f64; 3]>,
    /// The bearing to look from: 0 is the front, and it grows toward +x
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_hyphen_values = true)]
    pub azimuth: Option<f64>,
    /// The height to look from: 90 is the top
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_hyphen_values = true)]
    pub elevation: Option<f64>,
    /// Fit the camera to everything, or leave far strays out [default: all]
    #[arg(long, ignore_case = true, value_parser = one_of(Fit::ALL, Fit::name))]
    pub fit: Option<Fit>,
    /// Magnify the picture about its centre [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = values::positive)]
    pub zoom: Option<f64>,
    /// Move the picture right and down, in pixels
    #[arg(long, value_name = "X,Y", value_parser = values::numbers::<2>, allow_hyphen_values = true)]
    pub pan: Option<[f64; 2]>,
    /// Use parallel rays
    #[arg(long)]
    pub orthographic: bool,
    /// Where the camera stands [default: so that the model fits]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::numbers::<3>, allow_hyphen_values = true)]
    pub eye: Option<[f64; 3]>,
    /// The point that the camera looks at [default: the model's middle]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::numbers::<3>, allow_hyphen_values = true)]
    pub target: Option<[f64; 3]>,
    /// Use perspective, with this vertical field of view [default: 30]
    #[arg(long, value_name = "DEGREES", value_parser = values::positive)]
    pub fov: Option<f64>,
    /// Use parallel rays, with this much of the scene from top to bottom
    #[arg(long, value_name = "UNITS", value_parser = values::positive)]
    pub view_height: Option<f64>,
    /// Cut away whatever is nearer to the eye than this
    #[arg(long, value_name = "UNITS", value_parser = values::positive)]
    pub near: Option<f64>,
}

impl SceneOptions {
    /// Puts what the flags say in place of what the scene says.
    pub fn apply(&self, scene: &mut Scene) {
        scene.size = self.size.unwrap_or(scene.size);
        scene.background = self.background.unwrap_or(scene.background);
        scene.aa = self.aa.unwrap_or(scene.aa);
        scene.limits = self.limits.get();
        scene.restyle(|shape| self.style.apply(shape));
        self.camera.apply(&mut scene.camera);
    }
}

impl StyleOptions {
    fn apply(&self, mut shape: Shape) -> Shape {
        shape = self.mode.into_iter().fold(shape, Shape::mode);
        shape = self.color.into_iter().fold(shape, Shape::color);
        shape = self.edges.into_iter().fold(shape, Shape::edges);
        shape = self.stroke.into_iter().fold(shape, Shape::stroke);
        shape = self.width.into_iter().fold(shape, Shape::width);
        shape = self.point_size.into_iter().fold(shape, Shape::point_size);
        self.crease.into_iter().fold(shape, Shape::crease)
    }
}

impl CameraOptions {
    fn apply(&self, camera: &mut Camera) {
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
}
