//! SVG path text: the `d` attribute.

use std::str::FromStr;

use glam::{DAffine2, DMat2, DVec2};
use svgtypes::{PathParser, PathSegment};

use crate::error::{Error, Result};
use crate::geometry::path::{Path, Step, arc_steps, on_unit_circle};

/// Parses SVG path text, such as `M 10 10 h 20 a 5 5 0 0 1 0 10 z`.
impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut steps = Vec::new();
        let (mut start, mut pen) = (DVec2::ZERO, DVec2::ZERO);
        for segment in PathParser::from(text) {
            let segment = segment.map_err(|error| syntax_error(&error, steps.is_empty()))?;
            let origin = if segment.is_abs() { DVec2::ZERO } else { pen };
            let at = |x, y| origin + DVec2::new(x, y);
            let mirrored = |control: DVec2| pen + (pen - control);
            let step = match segment {
                PathSegment::MoveTo { x, y, .. } => {
                    start = at(x, y);
                    Step::Move(start)
                }
                PathSegment::LineTo { x, y, .. } => Step::Line(at(x, y)),
                PathSegment::HorizontalLineTo { x, .. } => Step::Line(pen.with_x(origin.x + x)),
                PathSegment::VerticalLineTo { y, .. } => Step::Line(pen.with_y(origin.y + y)),
                PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                    Step::Cubic([at(x1, y1), at(x2, y2), at(x, y)])
                }
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    let first = match steps.last() {
                        Some(&Step::Cubic([_, control, _])) => mirrored(control),
                        _ => pen,
                    };
                    Step::Cubic([first, at(x2, y2), at(x, y)])
                }
                PathSegment::Quadratic { x1, y1, x, y, .. } => {
                    Step::Conic([at(x1, y1), at(x, y)], 1.0)
                }
                PathSegment::SmoothQuadratic { x, y, .. } => {
                    let control = match steps.last() {
                        Some(&Step::Conic([control, _], 1.0)) => mirrored(control),
                        _ => pen,
                    };
                    Step::Conic([control, at(x, y)], 1.0)
                }
                PathSegment::EllipticalArc {
                    rx,
                    ry,
                    x_axis_rotation,
                    large_arc,
                    sweep,
                    x,
                    y,
                    ..
                } => {
                    let (radii, end) = (DVec2::new(rx, ry).abs(), at(x, y));
                    let mut conics = arc([pen, end], radii, x_axis_rotation, large_arc, sweep);
                    let last = conics.pop();
                    steps.extend(conics);
                    // The last conic must end exactly where the text says. With none, it is a line.
                    match last {
                        Some(Step::Conic([control, _], weight)) => {
                            Step::Conic([control, end], weight)
                        }
                        _ => Step::Line(end),
                    }
                }
                PathSegment::ClosePath { .. } => Step::Close,
            };
            pen = step.points().last().copied().unwrap_or(start);
            steps.push(step);
        }
        Ok(Self { steps })
    }
}

/// The conics of an arc between two ends, or none if it has no length or no radius.
fn arc(ends: [DVec2; 2], radii: DVec2, tilt: f64, large: bool, positive: bool) -> Vec<Step> {
    if ends[0] == ends[1] || radii.min_element() == 0.0 {
        return Vec::new();
    }
    // Work where the ellipse is the unit circle, about the chord's middle.
    let along = on_unit_circle(tilt);
    let half = (ends[1] - ends[0]) / 2.0;
    let half = DVec2::new(along.dot(half), along.perp_dot(half)) / radii;
    let length = libm::hypot(half.x, half.y);
    // Radii too small to span the chord grow until they do.
    let radii = radii * length.max(1.0);
    let (direction, sine) = (half / length, length.min(1.0));
    let side = if large == positive { -1.0 } else { 1.0 };
    let center = direction.perp() * (side * (1.0 - sine * sine).sqrt());
    let axes = DMat2::from_cols(along * radii.x, along.perp() * radii.y);
    let frame = DAffine2::from_mat2_translation(axes, ends[0].midpoint(ends[1]) + axes * center);
    let first = -direction * sine - center;
    let short = 2.0 * libm::asin(sine).to_degrees();
    let sweep = if large { 360.0 - short } else { short };
    let start = libm::atan2(first.y, first.x).to_degrees();
    arc_steps(frame, start, if positive { sweep } else { -sweep }).collect()
}

fn syntax_error(error: &svgtypes::Error, at_start: bool) -> Error {
    Error::input(match error {
        svgtypes::Error::UnexpectedEndOfStream => {
            "the path ends in the middle of a command".to_owned()
        }
        svgtypes::Error::UnexpectedData(_) if at_start => {
            "a path must start with `M` or `m`".to_owned()
        }
        svgtypes::Error::InvalidNumber(place) => {
            format!("the path needs a number at character {place}")
        }
        other => format!("the path has {other}"),
    })
}
