//! How a shape is drawn.

use std::sync::Arc;

use super::material::Material;
use super::paint::{Ink, PaintSource};
use crate::color::Color;
use crate::geometry::font::{Font, Typeface};
use crate::names::named_enum;

/// A shape's settings. What a shape leaves unset comes from the groups around it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    pub color: Option<Color>,
    /// Whether that only tells the mesh from others in its picture. A drawing is then in plain ink.
    pub is_palette_color: bool,
    pub stroke: Option<Ink>,
    pub fill: Option<Ink>,
    pub width: Option<f64>,
    pub cap: Option<Cap>,
    pub join: Option<Join>,
    pub miter_limit: Option<f64>,
    pub dash: Option<Arc<[f64]>>,
    pub dash_offset: Option<f64>,
    pub scale_stroke: Option<bool>,
    /// SVG's `miter-clip`, in place of a plain miter.
    pub clips_miters: bool,
    pub edging: Edging,
    pub arrows: Option<Arrows>,
    pub arrow_size: Option<f64>,
    pub point_size: Option<f64>,
    pub rule: Option<FillRule>,
    pub font: Option<Font>,
    pub font_family: Option<Arc<str>>,
    pub font_weight: Option<u16>,
    pub italic: Option<bool>,
    pub font_size: Option<f64>,
    pub align: Option<Align>,
    pub baseline: Option<Baseline>,
    pub mode: Option<Mode>,
    pub edges: Option<Edges>,
    pub crease: Option<f64>,
    pub material: Option<Arc<Material>>,
    pub name: Option<Arc<str>>,
}

impl Style {
    /// This style, with its gaps filled from `outer`.
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            color: self.color.or(outer.color),
            is_palette_color: self.is_palette_color,
            stroke: self.stroke.as_ref().or(outer.stroke.as_ref()).cloned(),
            fill: self.fill.as_ref().or(outer.fill.as_ref()).cloned(),
            width: self.width.or(outer.width),
            cap: self.cap.or(outer.cap),
            join: self.join.or(outer.join),
            miter_limit: self.miter_limit.or(outer.miter_limit),
            dash: self.dash.clone().or_else(|| outer.dash.clone()),
            dash_offset: self.dash_offset.or(outer.dash_offset),
            scale_stroke: self.scale_stroke.or(outer.scale_stroke),
            clips_miters: self.clips_miters,
            edging: self.edging,
            arrows: self.arrows.or(outer.arrows),
            arrow_size: self.arrow_size.or(outer.arrow_size),
            point_size: self.point_size.or(outer.point_size),
            rule: self.rule.or(outer.rule),
            // A family of the shape's own takes the place of its group's font.
            font: self
                .font
                .clone()
                .or_else(|| outer.font.clone().filter(|_| self.font_family.is_none())),
            font_family: self.font_family.clone().or_else(|| outer.font_family.clone()),
            font_weight: self.font_weight.or(outer.font_weight),
            italic: self.italic.or(outer.italic),
            font_size: self.font_size.or(outer.font_size),
            align: self.align.or(outer.align),
            baseline: self.baseline.or(outer.baseline),
            mode: self.mode.or(outer.mode),
            edges: self.edges.or(outer.edges),
            crease: self.crease.or(outer.crease),
            material: self.material.clone().or_else(|| outer.material.clone()),
            name: self.name.clone().or_else(|| outer.name.clone()),
        }
    }

    /// The same, with its lengths in pixels multiplied by `ratio`.
    pub fn magnified(mut self, ratio: f64) -> Self {
        let times = |length: f64| length * ratio;
        self.width = Some(times(self.width.unwrap_or(1.0)));
        self.dash = self.dash.map(|lengths| lengths.iter().copied().map(times).collect());
        self.font_size = Some(times(self.font_size.unwrap_or(16.0)));
        for length in [&mut self.dash_offset, &mut self.arrow_size, &mut self.point_size] {
            *length = length.map(times);
        }
        self
    }

    /// The stroke's colour, if it is a plain one.
    pub fn stroke_color(&self) -> Option<Color> {
        self.stroke.as_ref()?.color()
    }

    /// The paints of a shape's inside and of its outline. If it has neither, its `usual` part takes
    /// its colour, or else the other part does, unless both are turned off.
    #[inline]
    pub fn inks(&self, usual: Part) -> [Ink; 2] {
        let given = [&self.fill, &self.stroke];
        let mut inks = given.map(|ink| ink.clone().unwrap_or(Ink::None));
        let unset =
            [usual as usize, 1 - usual as usize].into_iter().find(|&it| given[it].is_none());
        if let Some(part) = unset.filter(|_| inks.iter().all(Ink::is_none)) {
            inks[part] = self.plain_ink();
        }
        inks
    }

    /// The paint of a shape that has no inside.
    pub fn line_ink(&self) -> Ink {
        self.stroke.clone().unwrap_or_else(|| self.plain_ink())
    }

    pub fn point_ink(&self) -> Ink {
        let [fill, stroke] = self.inks(Part::Fill);
        if stroke.is_none() { fill } else { stroke }
    }

    fn plain_ink(&self) -> Ink {
        Ink::Solid(self.color.unwrap_or(Color::BLACK))
    }

    pub fn part(&mut self, part: Part) -> &mut Option<Ink> {
        if part == Part::Fill { &mut self.fill } else { &mut self.stroke }
    }

    /// Whether it paints with an image or a pattern.
    #[inline]
    pub fn has_textures(&self) -> bool {
        let mut paints = [&self.fill, &self.stroke].into_iter().flatten().filter_map(Ink::varying);
        paints
            .any(|it| matches!(it.source, PaintSource::Image { .. } | PaintSource::Pattern { .. }))
    }

    /// Whether it has a setting that only exact coverage draws.
    #[inline]
    pub fn needs_exact(&self) -> bool {
        [&self.fill, &self.stroke].into_iter().flatten().any(|ink| ink.varying().is_some())
            || self.scale_stroke == Some(true)
            || self.arrows.is_some_and(|arrows| arrows != Arrows::None)
            || self.font_family.is_some()
            || self.font_weight.is_some()
            || self.italic == Some(true)
    }

    /// Where a line of text starts, in ems from the text's position with y up. It is so `wide`, and
    /// is this `row` of so many `rows`.
    pub fn line_start(&self, face: &Typeface<'_>, [row, rows]: [usize; 2], wide: f64) -> [f64; 2] {
        let lower_lines = rows.saturating_sub(1) as f64;
        let (top, bottom) = (face.ascent(), -face.descent() - lower_lines * face.line_height());
        let level = match self.baseline.unwrap_or(Baseline::Alphabetic) {
            Baseline::Alphabetic => 0.0,
            Baseline::Top => top,
            Baseline::Middle => top.midpoint(bottom),
            Baseline::Bottom => bottom,
        };
        let share = match self.align.unwrap_or(Align::Left) {
            Align::Left => 0.0,
            Align::Center => 0.5,
            Align::Right => 1.0,
        };
        [-share * wide, -level - row as f64 * face.line_height()]
    }
}

/// What exact coverage makes of the pixels that a shape covers in part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Edging {
    #[default]
    Smooth,
    /// Those that are half covered are covered wholly, as by SVG's `crispEdges`.
    Crisp,
    /// All are covered wholly.
    Swollen,
    /// Smooth, and with the insides of a list's faces left out.
    Outlines,
}

/// What of a shape is painted, in the order that it is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Fill,
    Stroke,
}

named_enum! {
    /// What the arrays of depths and ids hold.
    pub enum DepthOf as "kind of primitive" {
        /// The meshes' triangles.
        Triangles = "triangles",
        /// Their own lines and points too, as wide as they are drawn.
        All = "all",
    }
}

named_enum! {
    /// Which ends of an open stroke have arrowheads.
    pub enum Arrows as "choice of arrows" {
        /// Neither.
        None = "none",
        /// Where it starts.
        Start = "start",
        /// Where it ends.
        End = "end",
        /// Both.
        Both = "both",
    }
}

named_enum! {
    /// How a stroke ends.
    pub enum Cap as "cap" {
        /// Square, at the end point.
        Butt = "butt",
        /// In a half disc.
        Round = "round",
        /// Square, half a width past the end point.
        Square = "square",
    }
}

named_enum! {
    /// How a stroke turns a corner.
    pub enum Join as "join" {
        /// In a point, or as a bevel past the miter limit.
        Miter = "miter",
        /// In an arc.
        Round = "round",
        /// With the corner cut off.
        Bevel = "bevel",
    }
}

named_enum! {
    /// Which parts of a self-crossing outline are inside.
    pub enum FillRule as "fill rule" {
        /// Those that the outline winds round at all.
        NonZero = "nonzero",
        /// Those that it winds round an odd number of times.
        EvenOdd = "evenodd",
    }
}

named_enum! {
    /// Which part of each line of text lies at the text's position.
    pub enum Align as "alignment" {
        /// Its left end.
        Left = "left",
        /// Its middle.
        Center = "center",
        /// Its right end.
        Right = "right",
    }
}

named_enum! {
    /// Which level of a block of text lies at the text's position.
    pub enum Baseline as "baseline" {
        /// The line that the first row of letters stands on.
        Alphabetic = "alphabetic",
        /// The top of the first row, with room for accents.
        Top = "top",
        /// Halfway between the top and the bottom.
        Middle = "middle",
        /// The bottom of the last row, with room for descenders.
        Bottom = "bottom",
    }
}

named_enum! {
    /// How a mesh is drawn.
    pub enum Mode as "mode" {
        /// Lit smoothly, but for creases.
        Shaded = "shaded",
        /// Lit face by face.
        Flat = "flat",
        /// Every edge.
        Wireframe = "wireframe",
        /// The edges that no surface hides.
        HiddenLine = "hidden-line",
        /// The silhouettes, creases and borders that no surface hides.
        Edges = "edges",
        /// The vertices.
        Points = "points",
        /// Base colours and textures, with no light and no tone curve.
        Unlit = "unlit",
        /// A technical drawing: visible edges solid, hidden ones dashed, and cut faces hatched. The
        /// scene is then [exact](crate::Scene::exact).
        Drawing = "drawing",
    }
}

named_enum! {
    /// How a scene's surfaces and points are lit.
    pub enum Look as "look" {
        /// At the vertices, in plain colours. It is the quickest.
        Classic = "classic",
        /// At each pixel, with materials, textures and ambient occlusion.
        Studio = "studio",
    }
}

named_enum! {
    /// Which edges go over a shaded or flat mesh.
    pub enum Edges as "choice of edges" {
        /// None.
        None = "none",
        /// Every face's own edges.
        All = "all",
        /// Silhouettes, creases and borders.
        Outline = "outline",
    }
}
