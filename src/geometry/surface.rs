//! Curved surfaces as grids of quadrilaterals.

use glam::DVec3;

use super::faces::Faces;
use super::welder::Welder;

/// Grids that join wherever their points are equal.
#[derive(Default)]
pub(crate) struct Surface {
    welder: Welder,
    faces: Faces,
}

impl Surface {
    /// Adds `rows` × `columns` cells. `point` takes a row and a column, each up to its count.
    /// A cell with two equal corners is a triangle.
    pub(crate) fn add_grid(&mut self, rows: u32, columns: u32, point: impl Fn(u32, u32) -> DVec3) {
        let (mut above, mut face) = (Vec::new(), Vec::new());
        for row in 0..=rows {
            let points: Vec<_> = (0..=columns).map(|column| point(row, column)).collect();
            let mut below = Vec::new();
            self.welder.add(&points, &mut below);
            for (top, bottom) in above.windows(2).zip(below.windows(2)) {
                let cell: [u32; 4] = [top[0], top[1], bottom[1], bottom[0]];
                face.clear();
                face.extend((0..4).filter(|&at| cell[at] != cell[(at + 1) % 4]).map(|at| cell[at]));
                if face.len() >= 3 {
                    self.faces.push(&face);
                }
            }
            above = below;
        }
    }

    /// Adds a bicubic Bézier patch as `steps` × `steps` cells.
    pub(crate) fn add_patch(&mut self, patch: &[[[f64; 3]; 4]; 4], steps: u32) {
        self.add_grid(steps, steps, |row, column| {
            cubic(patch.map(|points| cubic(points.map(DVec3::from), column, steps)), row, steps)
        });
    }

    pub(crate) fn finish(self) -> (Vec<DVec3>, Faces) {
        (self.welder.into_positions(), self.faces)
    }
}

/// A point of a cubic Bézier curve. It has the same bits from either end of the curve, and a
/// coordinate that the control points share is exact, so that borders and poles weld.
pub(crate) fn cubic([a, b, c, d]: [DVec3; 4], step: u32, steps: u32) -> DVec3 {
    let [t, s] = [step, steps - step].map(|part| f64::from(part) / f64::from(steps));
    let ends = a * (s * s * s) + d * (t * t * t);
    let middle = b * (3.0 * (s * s) * t) + c * (3.0 * (t * t) * s);
    DVec3::select(a.cmpeq(b) & a.cmpeq(c) & a.cmpeq(d), a, ends + middle)
}
