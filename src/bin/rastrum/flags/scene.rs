//! The flags that change a picture, which `render`, `view`, `verify` and `bench` share.

use clap::Args;
use rastrum::{Color, DepthOf, Edges, Fit, Look, Mode, OpenOptions, Result, View};

use crate::flags::data::DataOptions;
use crate::flags::fonts::FontOptions;
use crate::flags::inspection::InspectionOptions;
use crate::flags::limits::{ConfineOption, LimitOptions};
use crate::flags::values::{self, Aa, one_of};

#[derive(Args, Clone, Default)]
pub struct SceneOptions {
    /// The picture's size, or one number for a square [default: the scene's, else 1024x768]
    #[arg(long, value_name = "WxH", value_parser = values::size, help_heading = "Picture")]
    pub size: Option<[u32; 2]>,
    /// A CSS colour, or `transparent` [default: the scene's, transparent for SVG, else white]
    #[arg(long, value_name = "COLOR", help_heading = "Picture")]
    pub background: Option<Color>,
    /// N×N samples a pixel: 1, 2, 4 or 8; or `exact` coverage for 2D shapes [default: 2 for meshes, exact for SVG, else 1]
    #[arg(long, value_name = "N", value_parser = values::aa, help_heading = "Picture")]
    pub aa: Option<Aa>,
    /// Multiplies all that is measured in pixels, and the size unless --size is given, as for a denser display
    #[arg(long, value_name = "FACTOR", value_parser = values::positive, help_heading = "Picture")]
    pub pixel_ratio: Option<f64>,
    /// Decides what a Logo program's `random` gives [default: 0]
    #[arg(long, value_name = "N", help_heading = "Picture")]
    pub seed: Option<u64>,
    #[command(flatten, next_help_heading = "Style")]
    pub style: StyleOptions,
    #[command(flatten, next_help_heading = "Camera")]
    pub camera: CameraOptions,
    #[command(flatten, next_help_heading = "Parts, sections and sheets")]
    pub inspection: InspectionOptions,
    #[command(flatten, next_help_heading = "Fonts")]
    pub fonts: FontOptions,
    #[command(flatten, next_help_heading = "Tables")]
    pub data: DataOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
    #[command(flatten)]
    pub confinement: ConfineOption,
}

#[derive(Args, Clone, Default)]
pub struct StyleOptions {
    /// How surfaces and points are lit [default: classic for scenes and plain STL, OBJ and PLY, else studio]
    #[arg(long, ignore_case = true, value_parser = one_of(Look::ALL, Look::name))]
    pub look: Option<Look>,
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
    /// Cast a soft shadow on the ground
    #[arg(long)]
    pub shadow: bool,
    /// Draw a grid on the ground, and write its spacing
    #[arg(long)]
    pub grid: bool,
    /// Show the three axes in a corner; or make a table a figure, with ticks, labels and a key
    #[arg(long)]
    pub axes: bool,
    /// Whether --depth and the other arrays hold lines and points too [default: triangles]
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = one_of(DepthOf::ALL, DepthOf::name))]
    pub depth_of: Option<DepthOf>,
}

#[derive(Args, Clone, Default)]
pub struct CameraOptions {
    /// Where to look from [default: iso]
    #[arg(long, ignore_case = true, value_parser = one_of(View::ALL, View::name))]
    pub view: Option<View>,
    /// The axis that is up, such as z or -y, or X,Y,Z [default: y for OBJ and glTF, else z]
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
    /// The same, as the library takes them.
    pub fn get(&self) -> Result<OpenOptions> {
        let mut options = OpenOptions::default();
        macro_rules! copy {
            ($from:expr => $($field:ident)+) => { $(options.$field = Clone::clone(&$from.$field);)+ };
        }
        copy!(self => size background pixel_ratio seed);
        match self.aa {
            Some(Aa::Samples(samples)) => options.aa = Some(samples),
            other => options.exact = other.is_some(),
        }
        (options.inspection, options.measure) =
            (self.inspection.get(), self.inspection.measure.clone());
        options.fonts = self.fonts.get()?;
        copy!(self.style => look mode color edges stroke width point_size crease);
        copy!(self.style => shadow grid axes depth_of);
        copy!(self.camera => view up azimuth elevation fit zoom pan orthographic);
        copy!(self.camera => eye target fov view_height near);
        copy!(self.data => x_range y_range aspect reduce scale palette title x_label y_label);
        options.table = self.data.table.get();
        (options.limits, options.resolver) = (self.limits.get(), self.confinement.get());
        Ok(options)
    }
}
