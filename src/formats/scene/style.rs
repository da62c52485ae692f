//! The style keys, in the sets that shapes take.

use super::fields::{Length, Positive, number};
use super::form::{Form, field, form};
use crate::color::Color;
use crate::geometry::font::Font;
use crate::scene::material::Material;
use crate::scene::paint::Paint;
use crate::scene::style::{Align, Arrows, Baseline, Cap, Edges, FillRule, Join, Mode, Style};

pub(super) const COLOR: Form<Style> = form!(|table| {
    /// The colour of a mesh, in place of its own, or of a 2D shape with no stroke or fill.
    color: Option<Color>,
} => Ok(Style { color, ..Style::default() }));

pub(super) const STROKE: Form<Style> = form!(|table| {
    /// The paint of a 2D shape's outline, or the colour of a mesh's edges.
    stroke: Option<Paint>,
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
    /// Whether the stroke's lengths are in the shape's own units, and follow its transforms.
    scale_stroke: Option<bool>,
} => {
    let dash = dash.map(Into::into);
    Ok(Style { join, miter_limit, dash, dash_offset, scale_stroke, ..Style::default() })
});

pub(super) const ARROWS: Form<Style> = form!(|table| {
    /// Which ends of an open stroke have arrowheads.
    arrows: Option<Arrows>,
    /// How long they are, in pixels. By default 4 more than 4 widths.
    arrow_size: Option<Length>,
} => Ok(Style { arrows, arrow_size, ..Style::default() }));

pub(super) const FILL: Form<Style> = form!(|table| {
    /// The paint of the inside: a colour, "none", a gradient, an image or a pattern.
    fill: Option<Paint>,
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
    /// The families to find among the scene's `fonts`, with commas between them.
    font_family: Option<String>,
    /// From 1 to 1000, "normal" for 400, or "bold" for 700.
    font_weight: Option<Weight>,
    /// Whether the text is italic.
    italic: Option<bool>,
    /// The size of text: its em, in pixels before the shape's transforms. By default 16.
    font_size: Option<Positive>,
    /// Which part of each line lies at the position. By default "left".
    align: Option<Align>,
    /// Which level of the text lies at the position. By default "alphabetic".
    baseline: Option<Baseline>,
} => {
    let font_family = font_family.map(Into::into);
    Ok(Style { font, font_family, font_weight, italic, font_size, align, baseline, ..Style::default() })
});

struct Weight;
field!(Weight => u16, |node, _| match node.text() {
    Ok(name) if name.eq_ignore_ascii_case("normal") => Ok(400),
    Ok(name) if name.eq_ignore_ascii_case("bold") => Ok(700),
    _ => Ok(number(node, "a weight from 1 to 1000, or \"bold\"", |it| (1.0..=1000.0).contains(&it))?.round() as u16),
}, { "anyOf": [{ "type": "number", "minimum": 1, "maximum": 1000 }, { "enum": ["normal", "bold"] }] });

pub(super) const SURFACE: Form<Style> = form!(|table| {
    /// How a mesh is drawn. By default "shaded".
    mode: Option<Mode>,
    /// Which edges go over a shaded or flat mesh.
    edges: Option<Edges>,
    /// The angle between two faces past which their edge is a crease. By default 30.
    crease: Option<Crease>,
    /// What a mesh is made of, in place of its own materials.
    material: Option<Material>,
    /// What `part` and `hide` know a mesh by.
    name: Option<String>,
} => Ok(Style { name: name.map(Into::into), mode, edges, crease, material, ..Style::default() }));

struct Crease;
field!(Crease => f64,
    |node, _| number(node, "an angle from 0 to 180", |angle| (0.0..=180.0).contains(&angle)),
    { "type": "number", "minimum": 0, "maximum": 180 });
