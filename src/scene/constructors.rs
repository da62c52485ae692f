//! The constructors of 2D shapes.

use glam::DVec2;

use super::data::Data;
use super::shape::{Geometry, ListColors, Shape, Topology};
use crate::geometry::path::{Path, PathStep};

impl Shape {
    /// A list of primitives.
    pub fn list(topology: Topology, vertices: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::new(Geometry::List { topology, vertices: vertices.into(), colors: ListColors::None })
    }

    /// Points.
    pub fn points(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::list(Topology::Points, points)
    }

    /// A line. Both ends are lit.
    pub fn line(from: [f64; 2], to: [f64; 2]) -> Self {
        Self::list(Topology::Lines, [from, to])
    }

    /// Separate lines, each `[x0, y0, x1, y1]`.
    pub fn lines(segments: &[[f64; 4]]) -> Self {
        Self::list(Topology::Lines, bytemuck::cast_slice(segments))
    }

    /// An open polyline. [`Topology::LineLoop`] makes a closed one.
    pub fn polyline(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::list(Topology::LineStrip, points)
    }

    /// A circle.
    pub fn circle(center: [f64; 2], radius: f64) -> Self {
        Self::ellipse(center, [radius; 2])
    }

    /// An ellipse with its radii along x and y.
    pub fn ellipse(center: [f64; 2], radii: [f64; 2]) -> Self {
        Self::new(Geometry::Ellipse { center, radii })
    }

    /// Many circles, each `[x, y, radius]`.
    pub fn circles(circles: &[[f64; 3]]) -> Self {
        Self::new(Geometry::Circles { circles: circles.into(), colors: ListColors::None })
    }

    /// The part of an ellipse from `angles[0]` to `angles[1]`, in degrees from +x toward +y.
    ///
    /// Its stroke is open, and its fill is the sector. The point at angle θ is
    /// `center + (radii[0]·cos θ, radii[1]·sin θ)`.
    pub fn arc(center: [f64; 2], radii: [f64; 2], angles: [f64; 2]) -> Self {
        Self::new(Geometry::Arc { center, radii, angles })
    }

    /// The curve |x/a|ⁿ + |y/b|ⁿ = 1. An exponent n of 1 gives a diamond, and 2 an ellipse.
    pub fn superellipse(center: [f64; 2], radii: [f64; 2], exponent: f64) -> Self {
        Self::new(Geometry::Superellipse { center, radii, exponent })
    }

    /// A rectangle between two opposite corners.
    pub fn rect(from: [f64; 2], to: [f64; 2]) -> Self {
        Self::new(Geometry::Rect { from, to })
    }

    /// A rectangle whose corners are quarter circles. The radius is at most half the shorter side.
    pub fn rounded_rect(from: [f64; 2], to: [f64; 2], radius: f64) -> Self {
        let (low, high) = (DVec2::min(from.into(), to.into()), DVec2::max(from.into(), to.into()));
        let radius = radius.min((high - low).min_element() / 2.0);
        if radius <= 0.0 || !(DVec2::from(from) + DVec2::from(to)).is_finite() {
            return Self::rect(from, to);
        }
        let corners = [DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y), low];
        let (mut steps, mut along) =
            (vec![PathStep::Move(low + DVec2::X * radius)], DVec2::X * radius);
        for corner in corners {
            steps.push(PathStep::Line(corner - along));
            along = along.perp();
            steps.push(PathStep::Conic([corner, corner + along], std::f64::consts::FRAC_1_SQRT_2));
        }
        Self::path(Path { steps }.close())
    }

    /// A polygon. It may be concave and may cross itself.
    pub fn polygon(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::polygon_with_holes(points, [])
    }

    /// A polygon with holes, which may run either way round.
    pub fn polygon_with_holes(
        points: impl Into<Vec<[f64; 2]>>,
        holes: impl IntoIterator<Item = Vec<[f64; 2]>>,
    ) -> Self {
        Self::new(Geometry::Polygon { points: points.into(), holes: holes.into_iter().collect() })
    }

    /// A Bézier curve, whose degree is one less than the number of its control points.
    pub fn bezier(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self::new(Geometry::Bezier(points.into()))
    }

    /// A B-spline with evenly spaced knots, clamped so that it reaches its first and last control
    /// points. It needs more points than its degree, which is usually 3.
    pub fn b_spline(points: impl Into<Vec<[f64; 2]>>, degree: usize) -> Self {
        Self::new(Geometry::BSpline { points: points.into(), degree })
    }

    /// An outline of lines and curves.
    pub fn path(path: Path) -> Self {
        Self::new(Geometry::Path(path))
    }

    /// Text, with `\n` between its lines.
    ///
    /// ```
    /// # use rastrum::{Align, Shape};
    /// let title = Shape::text([320.0, 40.0], "y = sin θ").font_size(24.0).align(Align::Center);
    /// ```
    pub fn text(position: [f64; 2], text: impl Into<String>) -> Self {
        Self::new(Geometry::Text { position, text: text.into() })
    }

    /// Data, shaded by density. With a [`color`](Self::color), every hit has that colour instead.
    /// A transform moves the values before they are counted.
    pub fn data(data: Data) -> Self {
        Self::new(Geometry::Data(data))
    }
}
