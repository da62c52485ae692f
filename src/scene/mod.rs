//! What to draw, in the user's terms.

pub(crate) mod calibration;
pub(crate) mod camera;
mod constructors;
pub(crate) mod data;
pub(crate) mod drawing;
pub(crate) mod effects;
pub(crate) mod inspection;
pub(crate) mod material;
pub(crate) mod mesh;
pub(crate) mod mesh_statistics;
pub(crate) mod note;
pub(crate) mod paint;
pub(crate) mod shape;
pub(crate) mod style;
pub(crate) mod tally;
pub(crate) mod transform;

use crate::color::Color;
use crate::geometry::fonts::Fonts;
use crate::limits::Limits;
use camera::Camera;
use inspection::Inspection;
use shape::{Geometry, Shape};
use style::{DepthOf, Look, Mode};

/// A picture to draw: a canvas, a camera, and shapes in painter's order.
///
/// Meshes are drawn first, nearest in front. 2D shapes go over them, later over earlier.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// The width and the height, in pixels.
    pub size: [u32; 2],
    /// What shows where nothing is drawn. White by default.
    pub background: Color,
    /// How 2D coordinates map onto the canvas.
    pub coordinates: Coordinates,
    /// Anti-aliasing: a pixel averages `aa` × `aa` samples. It is 1 (the default), 2, 4 or 8.
    pub aa: u32,
    /// Whether 2D shapes cover each pixel by their exact area, and text is shaped. Only meshes then
    /// go by [`aa`](Self::aa), and they take 2 × 2 samples at least.
    ///
    /// A scene is drawn so in any case if a shape needs it, as a gradient or a clip does.
    pub exact: bool,
    /// What text finds by its [family](Shape::font_family).
    pub fonts: Fonts,
    /// How the scene is seen.
    pub camera: Camera,
    /// How meshes are lit. It is [`Look::Classic`] by default.
    pub look: Look,
    /// Whether meshes cast a soft shadow on the ground below them.
    pub shadow: bool,
    /// Whether that ground has a grid, whose spacing is written in a corner.
    pub grid: bool,
    /// Whether a corner shows which way the three axes point.
    pub axes: bool,
    /// Which parts of the meshes are drawn, how they are cut, and in which views.
    pub inspection: Inspection,
    /// What its [`Surfaces`](crate::Surfaces) hold.
    pub depth_of: DepthOf,
    /// The shapes.
    pub shapes: Vec<Shape>,
    /// How many pixels, instances and triangles may be drawn.
    pub limits: Limits,
    /// How many of the picture's pixels each of the scene's own spans.
    pub(crate) pixel_ratio: f64,
}

/// How 2D coordinates map onto the canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Pixels, with y down.
    #[default]
    TopLeft,
    /// Pixels, with y up.
    BottomLeft,
    /// World coordinates with y up, stretched over the canvas.
    Window {
        /// The values at the left and right edges.
        x: [f64; 2],
        /// The values at the bottom and top edges.
        y: [f64; 2],
    },
}

impl Default for Scene {
    /// An empty scene of 1024 × 768 pixels.
    fn default() -> Self {
        Self::new(1024, 768)
    }
}

impl Scene {
    /// An empty white scene in pixel coordinates.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            background: Color::WHITE,
            coordinates: Coordinates::default(),
            aa: 1,
            exact: false,
            fonts: Fonts::default(),
            pixel_ratio: 1.0,
            camera: Camera::default(),
            look: Look::Classic,
            shadow: false,
            grid: false,
            axes: false,
            inspection: Inspection::default(),
            depth_of: DepthOf::Triangles,
            shapes: Vec::new(),
            limits: Limits::default(),
        }
    }

    /// Adds a shape over those that are there.
    pub fn add(&mut self, shape: Shape) -> &mut Self {
        self.shapes.push(shape);
        self
    }

    /// Whether there is a mesh among the shapes, at any depth. Only then does the camera turn.
    pub fn has_meshes(&self) -> bool {
        self.has(|shape| matches!(shape.geometry, Geometry::Mesh(_)))
    }

    /// Makes the same picture `factor` times as large, as for a denser display: its size, and all
    /// that is measured in pixels, such as strokes, points and text.
    ///
    /// ```
    /// let mut scene = rastrum::Scene::new(300, 200);
    /// scene.magnify(1.5);
    /// assert_eq!(scene.size, [450, 300]);
    /// ```
    pub fn magnify(&mut self, factor: f64) {
        if let Some(calibration) = self.camera.calibration.as_mut().filter(|_| factor != 1.0) {
            calibration.size.get_or_insert(self.size);
        }
        self.size = self.size.map(|side| (f64::from(side) * factor).round() as u32);
        self.camera.pan = self.camera.pan.map(|pixels| pixels * factor);
        self.pixel_ratio *= factor;
    }

    /// Whether its 2D shapes are drawn by their exact coverage.
    pub(crate) fn is_exact(&self) -> bool {
        self.exact || self.has(Shape::needs_exact) || self.is_drafted()
    }

    /// Whether it has 2D lines or text that follow its meshes' camera: a drawing, notes or a sheet.
    pub(crate) fn is_drafted(&self) -> bool {
        let is_drawing = || self.has(|shape| shape.style.mode == Some(Mode::Drawing));
        self.has(|shape| matches!(shape.geometry, Geometry::Note(_)))
            || self.has_meshes() && (!self.inspection.views.is_empty() || is_drawing())
    }

    /// Whether any shape passes `test`, at any depth.
    pub(crate) fn has(&self, test: impl Fn(&Shape) -> bool) -> bool {
        let mut lists = vec![&self.shapes[..]];
        while let Some(shapes) = lists.pop() {
            for shape in shapes {
                if test(shape) {
                    return true;
                }
                if let Geometry::Group(members) = &shape.geometry {
                    lists.push(members);
                }
            }
        }
        false
    }

    /// Replaces every shape but groups, at any depth, by what `change` makes of it.
    ///
    /// ```
    /// # use rastrum::{Mode, Scene};
    /// # let mut scene = Scene::default();
    /// scene.restyle(|shape| shape.mode(Mode::Wireframe));
    /// ```
    pub fn restyle(&mut self, mut change: impl FnMut(Shape) -> Shape) {
        let mut lists = vec![&mut self.shapes];
        while let Some(shapes) = lists.pop() {
            for shape in shapes {
                if let Geometry::Group(ref mut members) = shape.geometry {
                    lists.push(members.make_mut());
                } else {
                    *shape = change(std::mem::replace(shape, Shape::group([])));
                }
            }
        }
    }
}
