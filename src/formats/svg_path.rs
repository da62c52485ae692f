//! SVG path text: the `d` attribute.

use std::str::FromStr;

use glam::DVec2;
use svgtypes::{PathParser, PathSegment};

use crate::error::{Error, Result};
use crate::geometry::path::{Path, PathStep, endpoint_arc};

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
                    PathStep::Move(start)
                }
                PathSegment::LineTo { x, y, .. } => PathStep::Line(at(x, y)),
                PathSegment::HorizontalLineTo { x, .. } => PathStep::Line(pen.with_x(origin.x + x)),
                PathSegment::VerticalLineTo { y, .. } => PathStep::Line(pen.with_y(origin.y + y)),
                PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                    PathStep::Cubic([at(x1, y1), at(x2, y2), at(x, y)])
                }
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    let first = match steps.last() {
                        Some(&PathStep::Cubic([_, control, _])) => mirrored(control),
                        _ => pen,
                    };
                    PathStep::Cubic([first, at(x2, y2), at(x, y)])
                }
                PathSegment::Quadratic { x1, y1, x, y, .. } => {
                    PathStep::Conic([at(x1, y1), at(x, y)], 1.0)
                }
                PathSegment::SmoothQuadratic { x, y, .. } => {
                    let control = match steps.last() {
                        Some(&PathStep::Conic([control, _], 1.0)) => mirrored(control),
                        _ => pen,
                    };
                    PathStep::Conic([control, at(x, y)], 1.0)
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
                    let (radii, end) = (DVec2::new(rx, ry), at(x, y));
                    steps.extend(endpoint_arc(
                        [pen, end],
                        radii,
                        x_axis_rotation,
                        large_arc,
                        sweep,
                    ));
                    pen = end;
                    continue;
                }
                PathSegment::ClosePath { .. } => PathStep::Close,
            };
            pen = step.points().last().copied().unwrap_or(start);
            steps.push(step);
        }
        Ok(Self { steps })
    }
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
