//! How a shape is drawn.

use super::material::Material;
use crate::color::Color;
use crate::geometry::font::Font;
use crate::names::named_enum;

/// A shape's settings. What a shape leaves unset comes from the groups around it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    pub color: Option<Color>,
    pub stroke: Option<Color>,
    pub fill: Option<Color>,
    pub width: Option<f64>,
    pub cap: Option<Cap>,
    pub join: Option<Join>,
    pub miter_limit: Option<f64>,
    pub dash: Option<std::sync::Arc<[f64]>>,
    pub dash_offset: Option<f64>,
    pub point_size: Option<f64>,
    pub rule: Option<FillRule>,
    pub font: Option<Font>,
    pub font_size: Option<f64>,
    pub align: Option<Align>,
    pub baseline: Option<Baseline>,
    pub mode: Option<Mode>,
    pub edges: Option<Edges>,
    pub crease: Option<f64>,
    pub material: Option<std::sync::Arc<Material>>,
}

impl Style {
    /// This style, with its gaps filled from `outer`.
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            color: self.color.or(outer.color),
            stroke: self.stroke.or(outer.stroke),
            fill: self.fill.or(outer.fill),
            width: self.width.or(outer.width),
            cap: self.cap.or(outer.cap),
            join: self.join.or(outer.join),
            miter_limit: self.miter_limit.or(outer.miter_limit),
            dash: self.dash.clone().or_else(|| outer.dash.clone()),
            dash_offset: self.dash_offset.or(outer.dash_offset),
            point_size: self.point_size.or(outer.point_size),
            rule: self.rule.or(outer.rule),
            font: self.font.clone().or_else(|| outer.font.clone()),
            font_size: self.font_size.or(outer.font_size),
            align: self.align.or(outer.align),
            baseline: self.baseline.or(outer.baseline),
            mode: self.mode.or(outer.mode),
            edges: self.edges.or(outer.edges),
            crease: self.crease.or(outer.crease),
            material: self.material.clone().or_else(|| outer.material.clone()),
        }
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
