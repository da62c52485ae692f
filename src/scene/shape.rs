//! Shapes: what they are and how their style is set.

use std::sync::Arc;

use super::Scene;
use super::data::Data;
use super::effects::Effects;
use super::material::Material;
use super::mesh::Mesh;
use super::note::Note;
use super::paint::Paint;
use super::style::{Align, Arrows, Baseline, Cap, Edges, FillRule, Join, Mode, Style};
use super::transform::Transform;
use crate::color::Color;
use crate::error::Result;
use crate::geometry::budget::Budget;
use crate::geometry::font::Font;
use crate::geometry::path::Path;
use crate::names::named_enum;

/// One thing to draw: a geometry, a style and a transform.
///
/// Make one with a constructor such as [`line`](Self::line), then chain settings onto it.
/// Its numbers are checked when it is drawn.
///
/// ```
/// # use rastrum::{Color, Shape};
/// let ring = Shape::circle([100.0, 100.0], 50.0).stroke(Color::rgb(204, 0, 0)).width(25.0);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Shape {
    pub(crate) geometry: Geometry,
    pub(crate) style: Style,
    pub(crate) transform: Transform,
    pub(crate) effects: Option<Box<Effects>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    List { topology: Topology, vertices: Vec<[f64; 2]>, colors: ListColors },
    Ellipse { center: [f64; 2], radii: [f64; 2] },
    Circles { circles: Vec<[f64; 3]>, colors: ListColors },
    Arc { center: [f64; 2], radii: [f64; 2], angles: [f64; 2] },
    Superellipse { center: [f64; 2], radii: [f64; 2], exponent: f64 },
    Rect { from: [f64; 2], to: [f64; 2] },
    Polygon { points: Vec<[f64; 2]>, holes: Vec<Vec<[f64; 2]>> },
    Bezier(Vec<[f64; 2]>),
    BSpline { points: Vec<[f64; 2]>, degree: usize },
    Path(Path),
    Text { position: [f64; 2], text: String },
    Data(Data),
    Layout(Arc<dyn LayOut>),
    Group(Members),
    Mesh(Arc<Mesh>),
    Note(Box<Note>),
}

/// What becomes ordinary shapes only once its scene is known, such as a plot.
pub(crate) trait LayOut: std::fmt::Debug + Send + Sync {
    /// It may stop short once `budget` is exceeded.
    fn lay_out(&self, scene: &Scene, budget: &Budget) -> Result<Shape>;

    /// Whether what it becomes may have a setting that only exact coverage draws.
    fn needs_exact(&self) -> bool {
        false
    }
}

/// A group's shapes. Neither a clone nor a drop recurses, so no nesting overflows the stack.
#[derive(Clone, Debug)]
pub(crate) struct Members(Arc<Vec<Shape>>);

impl Members {
    pub fn make_mut(&mut self) -> &mut Vec<Shape> {
        Arc::make_mut(&mut self.0)
    }

    /// Takes the shapes, unless a clone still needs them.
    fn take(&mut self) -> Vec<Shape> {
        Arc::get_mut(&mut self.0).map(std::mem::take).unwrap_or_default()
    }
}

impl std::ops::Deref for Members {
    type Target = [Shape];

    fn deref(&self) -> &[Shape] {
        &self.0
    }
}

impl Drop for Members {
    fn drop(&mut self) {
        let mut shapes = self.take();
        while let Some(mut shape) = shapes.pop() {
            if let Geometry::Group(members) = &mut shape.geometry {
                shapes.append(&mut members.take());
            }
        }
    }
}

/// The colours that a list has of its own.
#[derive(Clone, Debug, Default)]
pub(crate) enum ListColors {
    #[default]
    None,
    PerPrimitive(Vec<Color>),
    PerVertex(Vec<Color>),
}

impl ListColors {
    /// The colour of a primitive or of a vertex, whichever the list has.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Color> {
        match self {
            Self::None => None,
            Self::PerPrimitive(colors) | Self::PerVertex(colors) => colors.get(index).copied(),
        }
    }

    /// The colours from `index` on, if the list has any.
    pub fn rest(&self, index: usize) -> Option<&[Color]> {
        match self {
            Self::None => None,
            Self::PerPrimitive(colors) | Self::PerVertex(colors) => colors.get(index..),
        }
    }
}

named_enum! {
    /// How a list's vertices make primitives, as in OpenGL.
    pub enum Topology as "topology" {
        /// Each vertex is a point.
        Points = "points",
        /// Each pair is a line.
        Lines = "lines",
        /// Each vertex is joined to the next.
        LineStrip = "line-strip",
        /// A strip whose last vertex is joined to its first.
        LineLoop = "line-loop",
        /// Each three are a triangle.
        Triangles = "triangles",
        /// Each vertex makes a triangle with the two before it.
        TriangleStrip = "triangle-strip",
        /// Each vertex makes a triangle with the one before it and the first.
        TriangleFan = "triangle-fan",
        /// Each four are a quadrilateral.
        Quads = "quads",
        /// Each pair makes a quadrilateral with the pair before it.
        QuadStrip = "quad-strip",
    }
}

impl Topology {
    /// How many primitives this many vertices make, unless they leave one unfinished.
    pub(crate) fn primitives(self, vertices: usize) -> Option<usize> {
        // The vertices that only start a list, and those that each primitive adds.
        let (lead, stride) = match self {
            Self::Points | Self::LineLoop => (0, 1),
            Self::LineStrip => return Some(vertices.saturating_sub(1)),
            Self::Lines => (0, 2),
            Self::Triangles => (0, 3),
            Self::TriangleStrip | Self::TriangleFan => (2, 1),
            Self::Quads => (0, 4),
            Self::QuadStrip => (2, 2),
        };
        let added = vertices.saturating_sub(lead);
        (vertices == 0 || (added > 0 && added.is_multiple_of(stride))).then_some(added / stride)
    }

    /// The vertex at a `corner` of a triangle or a quadrilateral.
    #[inline]
    pub(crate) fn corner(self, face: usize, corner: usize) -> usize {
        match self {
            Self::Triangles => 3 * face + corner,
            Self::TriangleFan if corner == 0 => 0,
            Self::Quads => 4 * face + corner,
            Self::QuadStrip => 2 * face + [0, 1, 3, 2][corner],
            _ => face + corner,
        }
    }
}

impl Shape {
    pub(crate) fn new(geometry: Geometry) -> Self {
        Self { geometry, style: Style::default(), transform: Transform::IDENTITY, effects: None }
    }

    /// Whether it has a setting that only exact coverage draws.
    #[inline]
    pub(crate) fn needs_exact(&self) -> bool {
        let is_drawing = match &self.geometry {
            Geometry::Layout(layout) => layout.needs_exact(),
            Geometry::Data(data) => data.settings.1.is_figure(),
            _ => false,
        };
        self.effects.is_some() || self.style.needs_exact() || is_drawing
    }

    /// Shapes that share a transform, and every setting that they do not make themselves.
    pub fn group(shapes: impl IntoIterator<Item = Shape>) -> Self {
        Self::new(Geometry::Group(Members(Arc::new(shapes.into_iter().collect()))))
    }

    /// A mesh. Shapes made from clones of one `Arc` share their geometry.
    pub fn mesh(mesh: impl Into<Arc<Mesh>>) -> Self {
        Self::new(Geometry::Mesh(mesh.into()))
    }

    /// Applies `transform` after those that the shape has already.
    pub fn transform(mut self, transform: Transform) -> Self {
        self.transform = self.transform.then(transform);
        self
    }

    /// Sets the colour of a mesh, in place of its own, or of a 2D shape with no stroke or fill.
    pub fn color(mut self, color: Color) -> Self {
        (self.style.color, self.style.is_palette_color) = (Some(color), false);
        self
    }

    /// Sets the colour of a 2D shape's outline or of a mesh's edges.
    pub fn stroke(self, color: Color) -> Self {
        self.stroke_with(color.into())
    }

    /// Sets the paint of a 2D shape's outline.
    pub fn stroke_with(mut self, paint: Paint) -> Self {
        self.style.stroke = Some(paint.0);
        self
    }

    /// Sets the colour of a 2D shape's inside.
    pub fn fill(self, color: Color) -> Self {
        self.fill_with(color.into())
    }

    /// Sets the paint of a 2D shape's inside.
    pub fn fill_with(mut self, paint: Paint) -> Self {
        self.style.fill = Some(paint.0);
        self
    }

    /// Gives each primitive of a list, or each of [`circles`](Self::circles), its own colour.
    /// Other shapes ignore it.
    pub fn colors(self, colors: impl Into<Vec<Color>>) -> Self {
        self.list_colors(ListColors::PerPrimitive(colors.into()))
    }

    /// Gives each vertex of a list a colour, which shades into its neighbours'.
    /// Other shapes ignore it.
    pub fn vertex_colors(self, colors: impl Into<Vec<Color>>) -> Self {
        self.list_colors(ListColors::PerVertex(colors.into()))
    }

    fn list_colors(mut self, own: ListColors) -> Self {
        if let Geometry::List { colors, .. } | Geometry::Circles { colors, .. } = &mut self.geometry
        {
            *colors = own;
        }
        self
    }

    /// Sets the width of strokes and edges, in pixels whatever the transform. The default is 1.
    pub fn width(mut self, pixels: f64) -> Self {
        self.style.width = Some(pixels);
        self
    }

    /// Sets how strokes end. By default they end flat, half a pixel past their end points.
    ///
    /// [`Cap::Round`] also makes points discs in place of squares.
    pub fn cap(mut self, cap: Cap) -> Self {
        self.style.cap = Some(cap);
        self
    }

    /// Sets how strokes turn corners. By default they are mitered.
    pub fn join(mut self, join: Join) -> Self {
        self.style.join = Some(join);
        self
    }

    /// Sets the longest miter, in stroke widths. The default is 4.
    pub fn miter_limit(mut self, limit: f64) -> Self {
        self.style.miter_limit = Some(limit);
        self
    }

    /// Dashes the stroke: the lengths of dashes and gaps by turns, in pixels.
    pub fn dash(mut self, lengths: &[f64]) -> Self {
        self.style.dash = Some(lengths.into());
        self
    }

    /// Sets how far into the dash pattern the stroke starts, in pixels.
    pub fn dash_offset(mut self, pixels: f64) -> Self {
        self.style.dash_offset = Some(pixels);
        self
    }

    /// Sets whether a stroke's width, dashes and arrowheads are in the shape's own units, and follow
    /// its transforms, as in SVG. By default they stay in pixels.
    pub fn scale_stroke(mut self, follows: bool) -> Self {
        self.style.scale_stroke = Some(follows);
        self
    }

    /// Puts arrowheads on an open stroke, with their tips at its ends.
    pub fn arrows(mut self, arrows: Arrows) -> Self {
        self.style.arrows = Some(arrows);
        self
    }

    /// Sets how long arrowheads are, in pixels. The default is 4 more than 4 widths.
    pub fn arrow_size(mut self, pixels: f64) -> Self {
        self.style.arrow_size = Some(pixels);
        self
    }

    /// Sets how wide points are, in pixels. A 2D point takes the stroke's width by default.
    pub fn point_size(mut self, pixels: f64) -> Self {
        self.style.point_size = Some(pixels);
        self
    }

    /// Sets the fill rule. The default is [`FillRule::NonZero`].
    pub fn rule(mut self, rule: FillRule) -> Self {
        self.style.rule = Some(rule);
        self
    }

    /// Sets the font of text. The default is the embedded one.
    pub fn font(mut self, font: Font) -> Self {
        self.style.font = Some(font);
        self
    }

    /// Sets the families that text is set in, from [`Scene::fonts`], with commas between them.
    /// Each character takes the first that has it.
    pub fn font_family(mut self, families: &str) -> Self {
        self.style.font_family = Some(families.into());
        self
    }

    /// Sets how heavy text is, from 1 to 1000. The default is 400, and bold is 700.
    pub fn font_weight(mut self, weight: u16) -> Self {
        self.style.font_weight = Some(weight);
        self
    }

    /// Sets whether text is italic. A family that has no italic is slanted.
    pub fn italic(mut self, is_italic: bool) -> Self {
        self.style.italic = Some(is_italic);
        self
    }

    /// Sets the size of text: its em, in pixels before the shape's transforms. The default is 16.
    pub fn font_size(mut self, pixels: f64) -> Self {
        self.style.font_size = Some(pixels);
        self
    }

    /// Sets how text lies across its position. The default is [`Align::Left`].
    pub fn align(mut self, align: Align) -> Self {
        self.style.align = Some(align);
        self
    }

    /// Sets how high text lies at its position. The default is [`Baseline::Alphabetic`].
    pub fn baseline(mut self, baseline: Baseline) -> Self {
        self.style.baseline = Some(baseline);
        self
    }

    /// Sets how a mesh is drawn. The default is [`Mode::Shaded`].
    pub fn mode(mut self, mode: Mode) -> Self {
        self.style.mode = Some(mode);
        self
    }

    /// Sets the material of a mesh, in place of its own. It is lit at each pixel in either look.
    pub fn material(mut self, material: impl Into<Arc<Material>>) -> Self {
        self.style.material = Some(material.into());
        self
    }

    /// Names a mesh, or those of a group, so that an [`Inspection`](crate::Inspection) can choose it.
    pub fn name(mut self, name: &str) -> Self {
        self.style.name = Some(name.into());
        self
    }

    /// Draws edges over a shaded or flat mesh.
    pub fn edges(mut self, edges: Edges) -> Self {
        self.style.edges = Some(edges);
        self
    }

    /// Sets the angle between two faces past which their edge is a crease. The default is 30°.
    pub fn crease(mut self, degrees: f64) -> Self {
        self.style.crease = Some(degrees);
        self
    }
}
