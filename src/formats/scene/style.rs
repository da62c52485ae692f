//! The style keys, in the sets that shapes take.

use super::fields::{Length, Positive, number};
use super::form::{Form, field, form};
use crate::color::Color;
use crate::geometry::font::Font;
use crate::scene::material::Material;
use crate::scene::style::{Align, Baseline, Cap, Edges, FillRule, Join, Mode, Style};

pub(super) const COLOR: Form<Style> = form!(|table| {
    /// The colour of a mesh, in place of its own, or of a 2D shape with no stroke or fill.
    color: Option<Color>,
} => Ok(Style { color, ..Style::default() }));

pub(super) const STROKE: Form<Style> = form!(|table| {
    /// The colour of a 2D shape's outline or of a mesh's edges.
    stroke: Option<Color>,
} => Ok(Style { stroke, ..Style::default() }));

pub(super) const WIDTH: Form<Style> = form!(|table| {
    /// The width of strokes and edges in pixels, whatever the transform. By default 1.
    width: Option<Length>,
} => Ok(Style { width, ..Style::default() }));

pub(super) const CAP: Form<Style> = form!(|table| {
    /// How strokes end. Points are discs if it is "round", and otherwise squares.
    cap: Option<Cap>,
} => Ok(Style { cap, ..Style::default() }));

pub(super) const PEN: Form<Style> = form!(|table| {
    /// How strokes turn corners.
    join: Option<Join>,
    /// The longest miter, in stroke widths. By default 4.
    miter_limit: Option<Positive>,
    /// The lengths of dashes and gaps by turns, in pixels.
    dash: Option<Vec<Length>>,
    /// How far into the dash pattern the stroke starts, in pixels.
    dash_offset: Option<f64>,
} => {
    let dash = dash.map(Into::into);
    Ok(Style { join, miter_limit, dash, dash_offset, ..Style::default() })
});

pub(super) const FILL: Form<Style> = form!(|table| {
    /// The colour of the inside.
    fill: Option<Color>,
} => Ok(Style { fill, ..Style::default() }));

pub(super) const RULE: Form<Style> = form!(|table| {
    /// Which parts of a self-crossing outline are inside. By default "nonzero".
    rule: Option<FillRule>,
} => Ok(Style { rule, ..Style::default() }));

pub(super) const POINT: Form<Style> = form!(|table| {
    /// How wide points are, in pixels. A 2D point takes `width` by default.
    point_size: Option<Length>,
} => Ok(Style { point_size, ..Style::default() }));

pub(super) const LETTERS: Form<Style> = form!(|table| {
    /// The path of a TrueType or OpenType font. By default the embedded one.
    font: Option<Font>,
    /// The size of text: its em, in pixels before the shape's transforms. By default 16.
    font_size: Option<Positive>,
    /// Which part of each line lies at the position. By default "left".
    align: Option<Align>,
    /// Which level of the text lies at the position. By default "alphabetic".
    baseline: Option<Baseline>,
} => Ok(Style { font, font_size, align, baseline, ..Style::default() }));

pub(super) const SURFACE: Form<Style> = form!(|table| {
    /// How a mesh is drawn. By default "shaded".
    mode: Option<Mode>,
    /// Which edges go over a shaded or flat mesh.
    edges: Option<Edges>,
    /// The angle between two faces past which their edge is a crease. By default 30.
    crease: Option<Crease>,
    /// What a mesh is made of, in place of its own materials.
    material: Option<Material>,
} => Ok(Style { mode, edges, crease, material, ..Style::default() }));

struct Crease;
field!(Crease => f64,
    |node, _| number(node, "an angle from 0 to 180", |angle| (0.0..=180.0).contains(&angle)),
    { "type": "number", "minimum": 0, "maximum": 180 });
