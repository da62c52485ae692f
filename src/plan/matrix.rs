//! Fixed-point 4×4 matrices: the last stop for floats.
//!
//! A matrix takes an integer vertex to clip coordinates (x, y, z, w). The canvas position is
//! x/w and y/w times 2³⁰ subpixels, and the depth is z/w times 2³⁰, larger being nearer.

use glam::{DMat4, DVec4, Vec4Swizzles};

/// A subpixel is 1/256 pixel.
pub(crate) const SUBPIXEL_BITS: u32 = 8;
pub(crate) const SUBPIXELS: f64 = (1 << SUBPIXEL_BITS) as f64;
/// The largest coordinate, in subpixels, and the nearest depth. Differences of two fit an i32.
pub(crate) const LIMIT: i32 = (1 << 30) - 1;
/// The pixels from the origin to where x/w is 1.
pub(crate) const BOX_PIXELS: f64 = (1 << 22) as f64;
/// No clip coordinate of a mesh is larger, so sums of two fit an i64. It is also w in 2D.
const CLIP_RANGE: f64 = (1u64 << 60) as f64;
/// No weight, and no coordinate of a mesh vertex, is larger.
pub(crate) const MANTISSA_RANGE: f64 = (1 << 30) as f64;

/// One output: `(weights · vertex >> shift) + offset`. Its own shift keeps a small row precise.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Row {
    pub weights: [i32; 3],
    pub shift: u32,
    pub offset: i64,
    /// The output is the true one over 2^`exponent`.
    pub exponent: i32,
    pub padding: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Matrix {
    pub rows: [Row; 4],
}

/// A row of a 2D matrix that only moves its own axis and divides it by a power of two, as for
/// shapes in plain pixels. It gives the same subpixel in 32 bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift {
    pub bits: u32,
    /// The offset in steps of the vertex, less the `whole` subpixels.
    pub part: i32,
    pub whole: i32,
}

impl Shift {
    #[inline(always)]
    pub fn apply(self, value: i32) -> i32 {
        let carry = ((value & ((1 << self.bits) - 1)) + self.part) >> self.bits;
        (value >> self.bits).wrapping_add(carry).wrapping_add(self.whole)
    }
}

impl Row {
    /// Its weights after their shift, and its offset.
    pub fn floats(&self) -> [f64; 4] {
        let [x, y, z] = self.weights.map(|weight| libm::ldexp(weight.into(), -(self.shift as i32)));
        [x, y, z, self.offset as f64]
    }

    #[inline]
    pub fn apply(&self, vertex: [i32; 3]) -> i64 {
        let term = |axis: usize| i64::from(self.weights[axis]) * i64::from(vertex[axis]);
        ((term(0) + term(1) + term(2)) >> self.shift) + self.offset
    }
}

impl Matrix {
    /// The clip coordinates of `vertex`.
    #[inline]
    pub fn apply(&self, vertex: [i32; 3]) -> [i64; 4] {
        let [x, y, z, w] = &self.rows;
        [x.apply(vertex), y.apply(vertex), z.apply(vertex), w.apply(vertex)]
    }

    /// A 2D matrix's x and y rows as shifts, if they are no more than that.
    pub fn shifts(&self) -> Option<[Shift; 2]> {
        let shift = |axis: usize| {
            let Row { weights, shift, offset, .. } = self.rows[axis];
            let is_plain = weights[axis].count_ones() == 1 && weights[1 - axis] == 0;
            let power = weights[axis].checked_ilog2().filter(|_| is_plain)?.checked_sub(shift)?;
            let (bits, steps) = (30 - power, (offset + (1 << 29)) >> power);
            Some(Shift {
                bits,
                part: (steps % (1 << bits)) as i32,
                whole: (steps / (1 << bits)) as i32,
            })
        };
        Some([shift(0)?, shift(1)?])
    }

    /// For a projective `matrix`, scaled to use the whole range on any mesh vertex.
    pub fn projective(matrix: DMat4) -> Self {
        let reach = |row: DVec4| row.xyz().abs().element_sum() * MANTISSA_RANGE + row.w.abs();
        let largest = (0..4).map(|row| reach(matrix.row(row))).fold(0.0, f64::max);
        Self::scaled(matrix, CLIP_RANGE / power_of_two_above(largest))
    }

    /// For a 2D `matrix` whose last row is 0 0 0 1, so that back ends shift instead of dividing.
    pub fn planar(matrix: DMat4) -> Self {
        Self::scaled(matrix, CLIP_RANGE)
    }

    fn scaled(matrix: DMat4, scale: f64) -> Self {
        let rows: [Row; 4] = std::array::from_fn(|index| {
            let row = matrix.row(index) * scale;
            let room = MANTISSA_RANGE / power_of_two_above(row.xyz().abs().max_element());
            let shift = libm::ilogb(room).clamp(0, 31);
            let weights =
                row.xyz().to_array().map(|value| libm::ldexp(value, shift).round() as i32);
            let (offset, exponent) = (row.w.round() as i64, -libm::ilogb(scale));
            Row { weights, shift: shift as u32, offset, exponent, padding: 0 }
        });
        debug_assert!(rows.iter().all(|row| row.shift < 32), "shaders shift by fewer than 32 bits");
        Self { rows }
    }
}

/// The least power of two that is at least `value`, and not vanishingly small.
pub(crate) fn power_of_two_above(value: f64) -> f64 {
    let (fraction, exponent) = libm::frexp(value.max(1e-280));
    libm::ldexp(1.0, exponent - i32::from(fraction == 0.5))
}

/// Pixels as the nearest whole subpixels, halves upward.
pub(crate) fn snap(pixels: f64) -> i32 {
    (pixels * SUBPIXELS + 0.5).floor() as i32
}
