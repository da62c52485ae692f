//! Lowering 2D shapes to the back ends' primitives. `docs/shapes.md` states the rules.

mod curves;
mod dashes;
mod hairline;
mod lists;
mod pen;
mod round;
mod scene;
mod text;
mod tight;
mod wide;

use std::collections::BTreeSet;

use glam::{DAffine2, DVec2};

use super::{Paint, Painter};
use crate::color::Color;
use crate::error::Result;
use crate::geometry::budget::Budget;
use crate::geometry::flatten::Outline;
use crate::plan::check;
use crate::scene::shape::Geometry;
use crate::scene::style::{FillRule, Part, Style};
use pen::Pen;
pub(in crate::plan) use scene::lower_scene;

/// Where a shape lands, and on what canvas.
struct Placement {
    /// From the shape's coordinates to canvas pixels, window and zoom included.
    pub matrix: DAffine2,
    /// The shape's and its groups' transforms alone.
    pub shape_matrix: DAffine2,
    pub zoom: f64,
    pub pixel_ratio: f64,
    /// Whether the canvas's rows are reversed afterwards.
    pub y_up: bool,
    pub windowed: bool,
    pub aa: u32,
    pub size: [u32; 2],
}

/// Adds one 2D shape's layers to `painter`, and the characters that its font lacks to `missing`.
fn lower(
    painter: &mut Painter,
    geometry: &Geometry,
    style: &Style,
    placement: &Placement,
    budget: &Budget,
    missing: &mut BTreeSet<char>,
) -> Result<()> {
    check::style(style)?;
    check::geometry(geometry, placement.matrix)?;
    let pen = Pen::new(style, placement, budget);
    let outline = Outline::new(pen.accuracy(), budget);
    let mut lowering = Lowering { painter, style, placement, pen, outline, layer: None };
    let inks = Inks::outlined(style);
    match *geometry {
        Geometry::List { topology, ref vertices, ref colors } => {
            lowering.list(topology, vertices, colors);
        }
        Geometry::Rect { from, to } => lowering.rect(from, to, inks),
        Geometry::Polygon { ref points, ref holes } => lowering.polygon(points, holes, inks),
        Geometry::Ellipse { center, radii } => lowering.ellipse(center, radii, inks),
        Geometry::Circles { ref circles, ref colors } => lowering.circles(circles, colors, inks),
        Geometry::Arc { center, radii, angles } => lowering.arc(center, radii, angles, inks),
        Geometry::Superellipse { center, radii, exponent } => {
            lowering.superellipse(center, radii, exponent, inks);
        }
        Geometry::Bezier(ref points) => lowering.spline(points, points.len() - 1, inks),
        Geometry::BSpline { ref points, degree } => lowering.spline(points, degree, inks),
        Geometry::Path(ref path) => lowering.path(path, inks),
        Geometry::Text { position, ref text } => lowering.text(position, text, missing)?,
        Geometry::Data(_)
        | Geometry::Group(_)
        | Geometry::Mesh(_)
        | Geometry::Note(_)
        | Geometry::Layout(_) => {}
    }
    Ok(())
}

/// The colours of a shape's inside and of its outline.
#[derive(Clone, Copy)]
struct Inks {
    fill: Option<Color>,
    stroke: Option<Color>,
}

impl Inks {
    /// For a shape that is stroked unless its style says otherwise.
    fn outlined(style: &Style) -> Self {
        Self::of(style, Part::Stroke)
    }

    /// For a shape that is filled unless its style says otherwise.
    fn filled(style: &Style) -> Self {
        Self::of(style, Part::Fill)
    }

    fn of(style: &Style, usual: Part) -> Self {
        let [fill, stroke] = style.inks(usual).map(|ink| ink.color());
        Self { fill, stroke }
    }
}

/// One shape on its way to the painter.
struct Lowering<'a> {
    painter: &'a mut Painter,
    style: &'a Style,
    placement: &'a Placement,
    pen: Pen<'a>,
    outline: Outline<'a>,
    /// The colour of the current layer, if it is solid.
    layer: Option<Color>,
}

impl Lowering<'_> {
    /// Starts something that blends on its own. Opaque things of one colour can share a layer.
    #[inline]
    fn begin(&mut self, color: Color) {
        if color.a < 255 || self.layer != Some(color) {
            self.painter.begin(Paint::Solid(color));
            self.layer = Some(color);
        }
    }

    /// Starts an item of a list. With colours of their own, items take a layer each even where two
    /// are alike, so that a back end can count the layers rather than read them.
    #[inline]
    fn begin_item(&mut self, own: Option<Color>, ink: Color) {
        self.layer.take_if(|_| own.is_some());
        self.begin(own.unwrap_or(ink));
    }

    fn rule(&self) -> FillRule {
        self.style.rule.unwrap_or(FillRule::NonZero)
    }

    fn place(&self, point: impl Into<DVec2>) -> DVec2 {
        self.placement.matrix.transform_point2(point.into())
    }

    fn fill_outline(&mut self, rule: FillRule) {
        self.painter.set_transform(DAffine2::IDENTITY);
        self.painter.polygon(self.outline.contours().map(|contour| contour.points), rule);
    }

    fn stroke_outline(&mut self, shift: DVec2) {
        for contour in self.outline.contours() {
            self.pen.draw_contour(self.painter, &contour, shift);
        }
    }
}
