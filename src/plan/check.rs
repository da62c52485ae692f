//! Checking a shape's numbers, so that the lowering need not.

use std::fmt::Display;
use std::ops::RangeInclusive;

use glam::{DAffine2, DVec2};

use crate::error::{Error, Result};
use crate::long_lists::first_failure;
use crate::scene::shape::{Geometry, ListColors, Topology};
use crate::scene::style::Style;

/// No stroke or point is wider, so none that shows is centred outside the box.
const WIDEST: f64 = (1 << 20) as f64;
/// A finer pattern cannot be seen, and has too many dashes to draw.
const SHORTEST_DASHES: f64 = 0.1;
const LONGEST_DASH: f64 = 1e12;
/// Halving a Bézier curve costs the square of its degree.
const HIGHEST_BEZIER_DEGREE: usize = 1000;
/// A span of a B-spline costs the cube of its degree.
const HIGHEST_SPLINE_DEGREE: usize = 32;

pub(super) fn style(style: &Style) -> Result<()> {
    // In a shape's own units, no length is too large or too small.
    let is_in_pixels = style.scale_stroke != Some(true);
    let widest = if is_in_pixels { WIDEST } else { f64::MAX };
    let settings = [
        ("width", style.width, 0.0..=widest),
        ("point_size", style.point_size, 0.0..=widest),
        ("arrow_size", style.arrow_size, 0.0..=widest),
        ("font_weight", style.font_weight.map(f64::from), 1.0..=1000.0),
        ("font_size", style.font_size, 0.0..=f64::MAX),
        ("miter_limit", style.miter_limit, 1.0..=f64::MAX),
        ("dash_offset", style.dash_offset, f64::MIN..=f64::MAX),
    ];
    for (name, value, range) in settings {
        value.map_or(Ok(()), |value| number(name, value, range))?;
    }
    let lengths = style.dash.as_deref().unwrap_or_default();
    for (index, &length) in lengths.iter().enumerate() {
        number(format_args!("dash[{index}]"), length, 0.0..=LONGEST_DASH)?;
    }
    let period: f64 = lengths.iter().sum();
    if is_in_pixels && period > 0.0 && period < SHORTEST_DASHES {
        let cause =
            format!("`dash` must add up to at least {SHORTEST_DASHES} pixels, not {period:?}");
        return Err(Error::input(cause));
    }
    Ok(())
}

pub(super) fn geometry(geometry: &Geometry, matrix: DAffine2) -> Result<()> {
    let check = Coordinates { matrix };
    match *geometry {
        Geometry::List { topology, ref vertices, ref colors } => {
            list(topology, vertices.len(), colors)?;
            match topology {
                Topology::Lines => check.each(vertices, |index| format!("segments[{}]", index / 2)),
                _ => check.points(vertices),
            }
        }
        Geometry::Ellipse { center, radii } => check.ellipse(center, radii),
        Geometry::Circles { ref circles, ref colors } => {
            list(Topology::Points, circles.len(), colors)?;
            circles.iter().enumerate().try_for_each(|(index, &[x, y, radius])| {
                let named =
                    |error: Error| Error::input(format!("`circles[{index}]`: {}", error.cause()));
                check.ellipse([x, y], [radius; 2]).map_err(named)
            })
        }
        Geometry::Arc { center, radii, angles } => {
            angles.iter().try_for_each(|&angle| number("angles", angle, f64::MIN..=f64::MAX))?;
            check.ellipse(center, radii)
        }
        Geometry::Superellipse { center, radii, exponent } => {
            number("exponent", exponent, 0.001..=f64::MAX)?;
            check.ellipse(center, radii)
        }
        Geometry::Rect { from, to } => check.point("from", from).and(check.point("to", to)),
        Geometry::Polygon { ref points, ref holes } => {
            check.points(points)?;
            holes.iter().enumerate().try_for_each(|(hole, points)| {
                check.each(points, |index| format!("holes[{hole}][{index}]"))
            })
        }
        Geometry::Bezier(ref points) => {
            let (count, most) = (points.len(), HIGHEST_BEZIER_DEGREE + 1);
            if !(2..=most).contains(&count) {
                let cause = format!("a Bézier curve needs 2 to {most} points, not {count}");
                return Err(Error::input(cause));
            }
            check.points(points)
        }
        Geometry::BSpline { ref points, degree } => {
            let count = points.len();
            if !(1..=HIGHEST_SPLINE_DEGREE).contains(&degree) {
                let cause = format!("`degree` must be 1 to {HIGHEST_SPLINE_DEGREE}, not {degree}");
                return Err(Error::input(cause));
            }
            if count <= degree {
                let least = degree + 1;
                let cause = format!(
                    "a B-spline of degree {degree} needs {least} points or more, not {count}"
                );
                return Err(Error::input(cause));
            }
            check.points(points)
        }
        Geometry::Path(ref path) => path.steps.iter().enumerate().try_for_each(|(index, step)| {
            let mut points = step.points().iter();
            points.try_for_each(|&point| check.point(format_args!("path[{index}]"), point.into()))
        }),
        Geometry::Text { position, .. } => check.point("position", position),
        Geometry::Data(_)
        | Geometry::Group(_)
        | Geometry::Mesh(_)
        | Geometry::Note(_)
        | Geometry::Layout(_) => Ok(()),
    }
}

fn list(topology: Topology, vertices: usize, colors: &ListColors) -> Result<()> {
    let primitives = topology.primitives(vertices).ok_or_else(|| {
        Error::input(format!(
            "{vertices} points leave a primitive of a `{topology}` list unfinished"
        ))
    })?;
    let (name, found, needed, each) = match colors {
        ListColors::None => return Ok(()),
        ListColors::PerPrimitive(colors) => ("colors", colors.len(), primitives, "primitive"),
        ListColors::PerVertex(colors) => ("vertex_colors", colors.len(), vertices, "vertex"),
    };
    if found != needed {
        let cause = format!("`{name}` needs one colour for each {each}: {needed}, not {found}");
        return Err(Error::input(cause));
    }
    Ok(())
}

#[inline]
fn number(name: impl Display, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    let rule = match value {
        _ if range.contains(&value) => return Ok(()),
        _ if !value.is_finite() => "finite".to_owned(),
        _ if value < *range.start() => format!("at least {}", range.start()),
        _ => format!("at most {}", range.end()),
    };
    Err(Error::input(format!("`{name}` must be {rule}, not {value:?}")))
}

/// Checks that coordinates are finite, and stay so on the canvas.
struct Coordinates {
    matrix: DAffine2,
}

impl Coordinates {
    fn fits(&self, point: DVec2) -> bool {
        self.matrix.transform_point2(point).is_finite()
    }

    #[inline]
    fn point(&self, name: impl Display, point: [f64; 2]) -> Result<()> {
        if self.fits(point.into()) {
            return Ok(());
        }
        Err(Error::input(match DVec2::from(point).is_finite() {
            true => format!("`{name}` is too large once it is transformed"),
            false => format!("`{name}` must be finite, not {point:?}"),
        }))
    }

    fn each(&self, points: &[[f64; 2]], name: impl Fn(usize) -> String) -> Result<()> {
        // Nearly always, the points are too small for anything to overflow, which is quicker to see.
        let largest =
            f64::MAX / 4.0 / self.matrix.to_cols_array().map(f64::abs).iter().sum::<f64>().max(1.0);
        let doubtful = match self.matrix.is_finite() && largest >= 1.0 {
            true => first_failure(points.as_flattened(), |value| value.abs() < largest)
                .map_or(points.len(), |at| at / 2),
            false => 0,
        };
        let wrong = (doubtful..points.len()).find(|&index| !self.fits(points[index].into()));
        wrong.map_or(Ok(()), |index| self.point(name(index), points[index]))
    }

    fn points(&self, points: &[[f64; 2]]) -> Result<()> {
        self.each(points, |index| format!("points[{index}]"))
    }

    #[inline]
    fn ellipse(&self, center: [f64; 2], radii: [f64; 2]) -> Result<()> {
        self.point("center", center)?;
        let name = if radii[0].to_bits() == radii[1].to_bits() { "radius" } else { "radii" };
        radii.iter().try_for_each(|&radius| number(name, radius, 0.0..=f64::MAX))?;
        // The control points of its arcs lie within twice its radii.
        let reach = DVec2::from(center).abs() + DVec2::from(radii) * 2.0;
        match (self.matrix.matrix2.abs() * reach + self.matrix.translation.abs()).is_finite() {
            true => Ok(()),
            false => Err(Error::input(format!("`{name}` is too large once it is transformed"))),
        }
    }
}
