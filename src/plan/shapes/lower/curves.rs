//! Bézier curves, B-splines and paths.

use glam::DVec2;

use super::{Inks, Lowering};
use crate::geometry::path::Path;
use crate::geometry::spline;

impl Lowering<'_> {
    /// A clamped B-spline. With one span it is the Bézier curve of its control points.
    pub fn spline(&mut self, points: &[[f64; 2]], degree: usize, inks: Inks) {
        let points: Vec<DVec2> = points.iter().map(|&point| self.place(point)).collect();
        spline::flatten(&mut self.outline, &points, degree);
        self.draw_curves(inks);
    }

    pub fn path(&mut self, path: &Path, inks: Inks) {
        self.outline.restart(self.place(DVec2::ZERO));
        self.outline.follow(path.steps.iter().copied(), self.placement.matrix);
        self.draw_curves(inks);
    }

    fn draw_curves(&mut self, inks: Inks) {
        if let Some(fill) = inks.fill {
            self.begin(fill);
            self.fill_outline(self.rule());
        }
        if let Some(stroke) = inks.stroke {
            self.begin(stroke);
            self.stroke_outline(self.pen.shift());
        }
    }
}
