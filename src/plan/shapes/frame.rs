//! Turning 2D coordinates into integers that a fixed-point matrix takes to the canvas.

use glam::{DAffine2, DMat4, DVec2, DVec4};

use crate::plan::matrix::{BOX_PIXELS, Matrix, SUBPIXELS, power_of_two_above};

/// One step of a frame's grid moves a vertex by at most this many pixels.
const STEP_PIXELS: f64 = 1.0 / 65536.0;

/// A grid in user space, round the point that lands on the canvas's origin.
///
/// The grid depends on the transform alone, so no vertex coarsens another.
#[derive(Clone, Copy)]
pub(super) struct LocalSpace {
    pub transform: DAffine2,
    origin: DVec2,
    steps_per_unit: DVec2,
    /// Whether the transform has whole factors that the grid's rounding could show through.
    odd_scale: bool,
    usable: bool,
}

impl LocalSpace {
    pub fn new(transform: DAffine2) -> Self {
        let linear = transform.matrix2;
        let stretch =
            DVec2::new(linear.x_axis.abs().max_element(), linear.y_axis.abs().max_element());
        let steps_per_unit = stretch.map(power_of_two_above) / STEP_PIXELS;
        let origin = (transform.inverse().translation * steps_per_unit).round() / steps_per_unit;
        let factors = linear.to_cols_array();
        let whole = factors.iter().all(|factor| factor.fract() == 0.0);
        let odd_scale = whole && stretch != stretch.map(power_of_two_above);
        // A singular transform has no such point, and fails this test.
        let usable = transform.transform_point2(origin).abs().cmplt(DVec2::ONE).all();
        Self { transform, origin, steps_per_unit, odd_scale, usable }
    }

    /// The point's place on the grid, unless it is too far out for it.
    #[inline(always)]
    pub fn quantize(&self, point: DVec2) -> Option<[i32; 2]> {
        let steps = (point - self.origin) * self.steps_per_unit;
        if !(self.usable && steps.abs().cmplt(DVec2::splat(f64::from(i32::MAX - 1))).all()) {
            return None;
        }
        let grid = [round_to_odd(steps.x), round_to_odd(steps.y)];
        let is_exact = || DVec2::from(grid.map(f64::from)) == steps;
        (!self.odd_scale || is_exact() || !self.is_borderline(point)).then_some(grid)
    }

    /// Whether moving the point by a step could change the subpixel that it snaps to.
    #[inline(never)]
    fn is_borderline(&self, point: DVec2) -> bool {
        let fraction = (self.transform.transform_point2(point) * SUBPIXELS).fract_gl();
        (fraction - 0.5).abs().min_element() < 2.0 * STEP_PIXELS * SUBPIXELS
    }

    pub fn matrix(&self) -> Matrix {
        let linear = self.transform.matrix2;
        planar([
            linear.x_axis / self.steps_per_unit.x,
            linear.y_axis / self.steps_per_unit.y,
            self.transform.transform_point2(self.origin),
        ])
    }
}

/// The matrix for vertices that are in subpixels already.
pub(super) fn subpixel_matrix() -> Matrix {
    planar([DVec2::X / SUBPIXELS, DVec2::Y / SUBPIXELS, DVec2::ZERO])
}

fn planar(columns: [DVec2; 3]) -> Matrix {
    let [x, y, offset] = columns.map(|pixels| (pixels / BOX_PIXELS).extend(0.0).extend(0.0));
    Matrix::planar(DMat4::from_cols(x, y, DVec4::ZERO, offset + DVec4::W))
}

/// An inexact value never lands on an even step, so rounding it again to subpixels gives what
/// rounding once would.
#[inline]
fn round_to_odd(value: f64) -> i32 {
    // The sum has the nearest whole number in its low bits. A cast would also check the range.
    const WHOLE: f64 = (3u64 << 51) as f64;
    let (bits, nearest) = ((value + WHOLE).to_bits(), value + WHOLE - WHOLE);
    (bits as i32 - i32::from(nearest > value)) | i32::from(nearest != value)
}
