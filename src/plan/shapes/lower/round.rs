//! Circles, ellipses, arcs and superellipses.

use glam::{DAffine2, DMat2, DVec2};

use super::{Inks, Lowering};
use crate::geometry::flatten::Link;
use crate::geometry::path::{arc_steps, on_unit_circle};
use crate::geometry::plane::length;
use crate::geometry::superellipse;
use crate::plan::matrix::{BOX_PIXELS, SUBPIXELS};
use crate::plan::shapes::Painter;
use crate::scene::shape::ListColors;
use crate::scene::style::FillRule;

impl Lowering<'_> {
    pub fn circles(&mut self, circles: &[[f64; 3]], colors: &ListColors, inks: Inks) {
        for (index, &[x, y, radius]) in circles.iter().enumerate() {
            let inks = match (colors.get(index), inks.fill) {
                (None, _) => inks,
                (fill, Some(_)) => Inks { fill, ..inks },
                (stroke, None) => Inks { stroke, ..inks },
            };
            self.ellipse([x, y], [radius; 2], inks);
        }
    }

    #[inline]
    pub fn ellipse(&mut self, center: [f64; 2], radii: [f64; 2], inks: Inks) {
        let upright = upright_radii(self.axes(radii));
        let whole = upright.filter(|&radii| self.pen.thin && Painter::holds_ellipse(radii));
        let half = self.pen.half_width;
        let circle = upright.filter(|[a, b]| {
            !self.pen.thin && (a - b).abs() < 1.0 / SUBPIXELS && a + half < BOX_PIXELS
        });
        // A primitive draws all but a dashed stroke. What is left is flattened.
        let mut left = inks;
        if let Some(fill) = left.fill.take_if(|_| whole.or(circle).is_some()) {
            self.begin(fill);
            self.round_primitive(center, whole, circle.map(|[radius, _]| [0.0, radius]), true);
        }
        let solid = whole.or(circle).is_some() && self.pen.dashes.is_none();
        if let Some(stroke) = left.stroke.take_if(|_| solid).filter(|_| half > 0.0) {
            self.begin(stroke);
            let ring = circle.map(|[radius, _]| [radius - half, radius + half]);
            self.round_primitive(center, whole, ring, false);
        }
        if left.fill.or(left.stroke).is_some() {
            self.flatten_arc(self.frame(center, radii), 0.0, 360.0);
            self.draw_round_outline(left);
        }
    }

    pub fn arc(&mut self, center: [f64; 2], radii: [f64; 2], [from, to]: [f64; 2], inks: Inks) {
        let frame = self.frame(center, radii);
        if let Some(fill) = inks.fill {
            self.flatten_arc(frame, from, to - from);
            self.outline.push(frame.translation, Link::Straight);
            self.begin(fill);
            self.fill_outline(FillRule::NonZero);
        }
        if let Some(stroke) = inks.stroke {
            self.flatten_arc(frame, from, to - from);
            self.begin(stroke);
            self.stroke_outline(DVec2::ZERO);
        }
    }

    pub fn superellipse(&mut self, center: [f64; 2], radii: [f64; 2], exponent: f64, inks: Inks) {
        let frame = self.frame(center, radii);
        superellipse::flatten(&mut self.outline, frame, exponent);
        self.draw_round_outline(inks);
    }

    /// Draws a midpoint ellipse of `whole` radii, or else a `ring`.
    #[inline]
    fn round_primitive(
        &mut self,
        center: [f64; 2],
        whole: Option<[f64; 2]>,
        ring: Option<[f64; 2]>,
        filled: bool,
    ) {
        if let Some(radii) = whole {
            self.painter.set_transform(self.placement.matrix);
            self.painter.ellipse(center.into(), radii, filled);
        } else if let Some([inner, outer]) = ring {
            let translation = self.placement.matrix.translation + self.pen.centering;
            self.painter.set_transform(DAffine2 { translation, ..self.placement.matrix });
            self.painter.ring(center.into(), inner.max(0.0), outer);
        }
    }

    fn flatten_arc(&mut self, frame: DAffine2, start: f64, sweep: f64) {
        self.outline.restart(frame.transform_point2(on_unit_circle(start)));
        self.outline.follow(arc_steps(frame, start, sweep), DAffine2::IDENTITY);
        if sweep.abs() >= 360.0 {
            self.outline.close();
        }
    }

    fn draw_round_outline(&mut self, inks: Inks) {
        if let Some(fill) = inks.fill {
            self.begin(fill);
            self.fill_outline(FillRule::NonZero);
            // As by the midpoint rule, the fill takes in the outline's pixels.
            if self.pen.thin {
                let own =
                    (self.pen.dashes.take(), std::mem::replace(&mut self.pen.half_width, 0.5));
                self.stroke_outline(DVec2::ZERO);
                (self.pen.dashes, self.pen.half_width) = own;
            }
        }
        if let Some(stroke) = inks.stroke {
            self.begin(stroke);
            self.stroke_outline(DVec2::ZERO);
        }
    }

    /// What the unit circle's two radii become on the canvas.
    fn axes(&self, [a, b]: [f64; 2]) -> DMat2 {
        let linear = self.placement.matrix.matrix2;
        DMat2::from_cols(linear.x_axis * a, linear.y_axis * b)
    }

    /// From the unit circle to the canvas.
    fn frame(&self, center: [f64; 2], radii: [f64; 2]) -> DAffine2 {
        let center = self.place(center);
        let center =
            if self.pen.thin { self.pen.pixel_center(center) } else { center + self.pen.centering };
        DAffine2::from_mat2_translation(self.axes(radii), center)
    }
}

/// The radii along x and y of the ellipse with these conjugate `axes`, unless it is tilted.
#[inline]
fn upright_radii(axes: DMat2) -> Option<[f64; 2]> {
    let rows = [axes.row(0), axes.row(1)];
    let [a, b] = rows.map(length);
    (rows[0].dot(rows[1]).abs() <= a * b * 1e-12).then_some([a, b])
}
