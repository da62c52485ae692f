//! Seeded drawings as SVG, and their paths as every contender starts from them.

use std::fmt::Write;

use tiny_skia::{Path, Stroke};

use crate::Outcome;
use crate::random::Random;
use crate::workloads::FULL_HD;

pub const GENERATED: [&str; 4] = ["polygons", "discs", "chart", "large"];

/// A path on the canvas, with one plain colour.
pub struct Item {
    pub path: Path,
    pub color: [u8; 4],
    pub is_even_odd: bool,
    /// Otherwise it is filled.
    pub stroke: Option<Stroke>,
}

/// One of the [`GENERATED`] drawings, or else the SVG at `tiger` fitted to the picture.
pub fn svg(name: &str, tiger: Option<&str>) -> Outcome<String> {
    let ([width, height], random) = (FULL_HD.map(f64::from), &mut Random(17));
    let count = match name {
        "polygons" => 10_000,
        "discs" => 50_000,
        "chart" => 100,
        _ => 200,
    };
    let mut body = String::new();
    for _ in (0..count).filter(|_| GENERATED.contains(&name)) {
        let color = format!("#{:06x}", (share(random) * 16_777_216.0) as u32);
        match name {
            "polygons" => writeln!(
                body,
                r#"<polygon points="{}" fill="{color}" fill-opacity="0.6"/>"#,
                scattered(random, 10, 64.0)
            ),
            "large" => writeln!(
                body,
                r#"<polygon points="{}" fill="{color}" fill-opacity="0.3"/>"#,
                scattered(random, 6, 1000.0)
            ),
            "discs" => {
                let [x, y] = [width, height].map(|side| share(random) * side);
                writeln!(
                    body,
                    r#"<circle cx="{x:.2}" cy="{y:.2}" r="3" fill="{color}" fill-opacity="0.5"/>"#
                )
            }
            _ => {
                let mut y = height / 2.0;
                let points = listed((0..1000).map(|step| {
                    // Twelve even shares add up to about a normal deviate.
                    y += 8.0 * ((0..12).map(|_| share(random)).sum::<f64>() - 6.0);
                    [f64::from(step) * width / 1000.0, y]
                }));
                writeln!(
                    body,
                    r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="1.5" stroke-opacity="0.7"/>"#
                )
            }
        }?;
    }
    if !GENERATED.contains(&name) {
        let text = std::fs::read_to_string(tiger.ok_or("the tiger needs --tiger FILE")?)?;
        let size = usvg::Tree::from_str(&text, &Default::default(), &Default::default())?.size();
        let scale = height / f64::from(size.height());
        let inside = text
            .split_once("<svg")
            .and_then(|(_, rest)| rest.split_once('>')?.1.rsplit_once("</svg>"));
        let (left, (inside, _)) =
            ((width - scale * f64::from(size.width())) / 2.0, inside.ok_or("no `svg` element")?);
        body = format!(r#"<g transform="translate({left}) scale({scale})">{inside}</g>"#);
    }
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{body}</svg>"#
    ))
}

/// From 0 up to 1.
fn share(random: &mut Random) -> f64 {
    random.between(0.0, 1.0)
}

/// So many points in a square of this `side` that is anywhere in the picture.
fn scattered(random: &mut Random, count: usize, side: f64) -> String {
    let corner = FULL_HD.map(|whole| share(random) * (f64::from(whole) - side));
    listed((0..count).map(|_| corner.map(|low| low + share(random) * side)))
}

fn listed(points: impl Iterator<Item = [f64; 2]>) -> String {
    Vec::from_iter(points.map(|[x, y]| format!("{x:.2},{y:.2}"))).join(" ")
}

pub fn items(svg: &str) -> Outcome<Vec<Item>> {
    let (tree, mut items) =
        (usvg::Tree::from_str(svg, &Default::default(), &Default::default())?, Vec::new());
    add(tree.root(), &mut items).ok_or("the drawing has more than paths in plain colours")?;
    Ok(items)
}

fn add(group: &usvg::Group, items: &mut Vec<Item>) -> Option<()> {
    let color = |paint: &usvg::Paint, opacity: usvg::Opacity| match paint {
        usvg::Paint::Color(it) => Some([it.red, it.green, it.blue, opacity.to_u8()]),
        _ => None,
    };
    for child in group.children() {
        let own = match child {
            usvg::Node::Group(inner) => {
                add(inner, items)?;
                continue;
            }
            usvg::Node::Path(own) => own,
            _ => return None,
        };
        let path = own.data().clone().transform(own.abs_transform())?;
        if let Some(fill) = own.fill() {
            let (color, is_even_odd) =
                (color(fill.paint(), fill.opacity())?, fill.rule() == usvg::FillRule::EvenOdd);
            items.push(Item { path: path.clone(), color, is_even_odd, stroke: None });
        }
        if let Some(stroke) = own.stroke() {
            let (color, mut stroke) =
                (color(stroke.paint(), stroke.opacity())?, stroke.to_tiny_skia());
            stroke.width *= own.abs_transform().get_scale().0;
            items.push(Item { path, color, is_even_odd: false, stroke: Some(stroke) });
        }
    }
    Some(())
}
