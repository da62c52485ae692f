//! A scene as a few flat integer lists and fixed-point matrices. Floats end here.

pub(crate) mod binning;
pub(crate) mod figure;
mod lower;
pub(crate) mod matrix;
pub(crate) mod space;
mod walk;

use std::collections::BTreeSet;

use glam::{DAffine2, DMat4, DVec2, DVec4};

use crate::color::Color;
use crate::error::{Error, Place, Result};
use crate::geometry::budget::Budget;
use crate::limits::Limit;
use crate::scene::shape::Geometry;
use crate::scene::{Coordinates, Scene};
use binning::{Binning, Shade};
pub(crate) use figure::Hits;
use figure::{Figure, Painter};
use lower::Placement;
use space::{Models, Space};

/// The longest side of a canvas. Its samples' coordinates, in subpixels, stay well inside the box.
pub(crate) const LARGEST_SIDE: u32 = 1 << 20;

/// What every back end draws from.
pub(crate) struct Plan {
    pub canvas: Canvas,
    /// The meshes, which are drawn first.
    pub space: Space,
    pub figures: Vec<Figure>,
    /// From 2D coordinates to pixels from the top left. No back end reads it.
    pub planar_view: DMat4,
    /// About the figures. The space has its own.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Canvas {
    pub size: [u32; 2],
    pub aa: u32,
    pub background: Color,
    /// Whether figures count their rows from the bottom.
    pub y_up: bool,
    /// A point or a line's end exactly here, in subpixels, takes the pixel before, so that a
    /// window's far boundary is visible.
    pub closed_edge: [i32; 2],
}

impl Canvas {
    /// A canvas in plain pixels.
    pub fn plain(size: [u32; 2]) -> Self {
        Self {
            size,
            aa: 1,
            background: Color::TRANSPARENT,
            y_up: false,
            closed_edge: [i32::MAX; 2],
        }
    }

    fn of(scene: &Scene) -> Result<Self> {
        let [width, height] = scene.size;
        if !scene.size.iter().all(|side| (1..=LARGEST_SIDE).contains(side)) {
            let cause =
                format!("each side must be 1 to {LARGEST_SIDE} pixels, not {width}x{height}");
            return Err(key_error("size", cause));
        }
        if ![1, 2, 4, 8].contains(&scene.aa) {
            return Err(key_error("aa", format!("must be 1, 2, 4 or 8, not {}", scene.aa)));
        }
        let mut canvas = Self::plain(scene.size);
        (canvas.aa, canvas.background) = (scene.aa, scene.background);
        canvas.y_up = scene.coordinates != Coordinates::TopLeft;
        if let Coordinates::Window { .. } = scene.coordinates {
            canvas.closed_edge = scene.size.map(|side| (side << matrix::SUBPIXEL_BITS) as i32);
        }
        Ok(canvas)
    }
}

/// How much a chunk may hold, so that it fits a GPU's bindings. It never changes a pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunking {
    /// A mesh chunk's primitives.
    pub primitives: usize,
    /// A figure's layers.
    pub layers: usize,
    /// A figure's matrices, and its gradients.
    pub matrices: usize,
}

impl Chunking {
    /// For bindings of `bytes`.
    pub fn within(bytes: u64) -> Self {
        let bytes = bytes.min(128 << 20) as usize;
        // A clipped triangle has 192 bytes when assembled, a layer 8 and a matrix 128.
        Self { primitives: bytes / 512, layers: bytes / 32, matrices: bytes / 512 }
    }
}

impl Default for Chunking {
    fn default() -> Self {
        Self::within(u64::MAX)
    }
}

impl Plan {
    /// Plans `scene`, taking from `models` the mesh geometry that an earlier plan built.
    /// `shade` counts a data shape, which takes a back end.
    pub fn new(
        scene: &Scene,
        chunking: Chunking,
        models: &mut Models,
        shade: impl Fn(&Binning) -> Result<Vec<Shade>>,
    ) -> Result<Self> {
        let canvas = Canvas::of(scene)?;
        let instances = space::instances(scene)?;
        // Over meshes, 2D shapes are an overlay that stays put.
        let (zoom, pan) = match instances.is_empty() {
            true => (scene.camera.zoom, scene.camera.pan),
            false => (1.0, [0.0; 2]),
        };
        let space = Space::new(instances, &scene.camera, canvas, chunking, models)?;
        let view = view_matrix(scene, zoom, pan)?;
        let shades = Binning::all(scene)?.iter().map(shade).collect::<Result<Vec<_>>>()?;
        let flat = Flat { scene, canvas, view, zoom, chunking, shades };
        let budget = Budget::new(scene.limits.get(Limit::Primitives));
        let mut painted = flat.paint(&budget)?;
        if budget.is_only_counting() {
            drop(painted);
            painted = flat.paint(&budget.for_building()?)?;
        }
        let (figures, warnings) = painted;
        Ok(Self { canvas, space, figures, planar_view: upright(view, canvas), warnings })
    }

    /// Plans the triangles of `scene`'s meshes alone, at one sample a pixel.
    pub fn surfaces(scene: &Scene, chunking: Chunking) -> Result<Self> {
        let canvas = Canvas::plain(Canvas::of(scene)?.size);
        let instances = space::instances(scene)?;
        let space = Space::surfaces(instances, &scene.camera, canvas, chunking)?;
        Ok(Self {
            canvas,
            space,
            figures: Vec::new(),
            planar_view: DMat4::IDENTITY,
            warnings: Vec::new(),
        })
    }
}

/// A scene's 2D shapes, and what places them.
struct Flat<'a> {
    scene: &'a Scene,
    canvas: Canvas,
    view: DAffine2,
    zoom: f64,
    chunking: Chunking,
    /// For each data shape, in order.
    shades: Vec<Vec<Shade>>,
}

impl Flat<'_> {
    /// The figures, which are incomplete if `budget` ends up only counting, and the warnings.
    fn paint(&self, budget: &Budget) -> Result<(Vec<Figure>, Vec<String>)> {
        let &Self { scene, canvas, view, zoom, .. } = self;
        let mut painter = Painter::new(self.chunking, canvas);
        let (mut shades, mut missing) = (self.shades.iter(), BTreeSet::new());
        let mut lower = |painter: &mut Painter, leaf: &walk::Leaf<'_>| {
            let placement = Placement {
                matrix: view * leaf.transform.planar(),
                shape_matrix: leaf.transform.planar(),
                zoom,
                y_up: canvas.y_up,
                windowed: matches!(scene.coordinates, Coordinates::Window { .. }),
                aa: canvas.aa,
                size: canvas.size,
            };
            lower::lower(painter, leaf.geometry, leaf.style, &placement, budget, &mut missing)?;
            if budget.is_exceeded() {
                let what = "the dashes, curves and plots come to too many primitives";
                return Err(scene.limits.passed(Limit::Primitives, what));
            }
            match painter.overflowed() {
                true => Err(Error::input("a coordinate is too large once it is transformed")),
                false => Ok(()),
            }
        };
        walk::leaves(scene, |leaf| {
            painter.set_owner(leaf.owner);
            match leaf.geometry {
                Geometry::Mesh(_) => Ok(()),
                Geometry::Data(_) => {
                    let shades = shades.next().into_iter().flatten();
                    shades.for_each(|shade| shade.paint(&mut painter, canvas));
                    Ok(())
                }
                Geometry::Plot(plot) => leaf
                    .replaced_by(plot.lay_out(scene, budget)?, |part| lower(&mut painter, &part)),
                _ => lower(&mut painter, &leaf),
            }
        })?;
        Ok((painter.finish(), lower::missing_glyphs(&missing).into_iter().collect()))
    }
}

/// From a scene's 2D coordinates to canvas pixels.
fn view_matrix(scene: &Scene, zoom: f64, [right, down]: [f64; 2]) -> Result<DAffine2> {
    let size = DVec2::from(scene.size.map(f64::from));
    let mut mapping = DAffine2::IDENTITY;
    if let Coordinates::Window { x, y } = scene.coordinates {
        let scale = size / DVec2::new(x[1] - x[0], y[1] - y[0]);
        mapping = DAffine2::from_scale(scale) * DAffine2::from_translation(-DVec2::new(x[0], y[0]));
        if !mapping.is_finite() || scale.abs().min_element() == 0.0 {
            return Err(key_error("window", "each range needs two different, finite ends"));
        }
    }
    let pan =
        DVec2::new(right, if scene.coordinates == Coordinates::TopLeft { down } else { -down });
    let shift = DAffine2::from_translation(size / 2.0 * (1.0 - zoom) + pan);
    Ok(shift * DAffine2::from_scale(DVec2::splat(zoom)) * mapping)
}

/// A view matrix as a 4×4 one whose rows count from the top.
fn upright(mut view: DAffine2, canvas: Canvas) -> DMat4 {
    if canvas.y_up {
        let bottom = DAffine2::from_translation(DVec2::Y * f64::from(canvas.size[1]));
        view = bottom * DAffine2::from_scale(DVec2::new(1.0, -1.0)) * view;
    }
    let [x, y, offset] = view.to_cols_array_2d().map(|[x, y]| DVec4::new(x, y, 0.0, 0.0));
    DMat4::from_cols(x, y, DVec4::Z, offset + DVec4::W)
}

fn key_error(key: &str, cause: impl std::fmt::Display) -> Error {
    Error::input(cause).at(Place::Key(key.into()))
}
