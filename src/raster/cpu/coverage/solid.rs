//! Painting a plain colour: `paint` in `rules/coverage/composite.rs`, for 16 channels at once.

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x8};

use super::layer::{Column, Painter};
use crate::color::Color;
use crate::plan::coverage::FULL;
use crate::raster::rules::coverage::composite::{OPAQUE, weight_of, widened};

pub(super) struct Solid<S: Simd> {
    /// The colour made opaque, as a column's two halves.
    halves: [i16x16<S>; 2],
    alpha: i32x8<S>,
}

impl<S: Simd> Solid<S> {
    #[inline(always)]
    pub fn new(simd: S, color: Color) -> Self {
        let [r, g, b, a] = widened(color);
        let halves = [
            i32x8::splat(simd, r | g << 16).bitcast(),
            i32x8::splat(simd, b | OPAQUE << 16).bitcast(),
        ];
        Self { halves, alpha: i32x8::splat(simd, weight_of(a)) }
    }

    /// Each row's weight for both its channels. It is negated, since [`FULL`] only fits that way.
    #[inline(always)]
    fn weights(&self, coverage: i32x8<S>) -> i16x16<S> {
        let negated = (i32x8::splat(coverage.simd, FULL / 2 - 1) - coverage * self.alpha) >> 15;
        (negated & 0xffff | negated << 16).bitcast()
    }

    #[inline(always)]
    fn paint(&self, weights: i16x16<S>, column: &mut Column) {
        for (half, own) in column.0.iter_mut().zip(self.halves) {
            let below: i16x16<S> = i32x8::load_array_ref(own.simd, half).bitcast();
            (below + scale(below - own, weights)).bitcast::<i32x8<S>>().store_array(half);
        }
    }
}

impl<S: Simd> Painter<S> for Solid<S> {
    #[inline(always)]
    fn column(&self, coverage: i32x8<S>, _: usize, column: &mut Column) {
        self.paint(self.weights(coverage), column);
    }

    #[inline(always)]
    fn span(&self, coverage: i32x8<S>, _: usize, columns: &mut [Column]) {
        let weights = self.weights(coverage);
        if weights.simd_eq(i16::MIN).all_true() {
            let [low, high] = self.halves;
            return columns.fill(Column([
                low.bitcast::<i32x8<S>>().into(),
                high.bitcast::<i32x8<S>>().into(),
            ]));
        }
        for column in columns {
            self.paint(weights, column);
        }
    }
}

/// The shared rule's `scale`, which is one instruction where there is AVX2.
#[inline(always)]
fn scale<S: Simd>(values: i16x16<S>, weights: i16x16<S>) -> i16x16<S> {
    let simd = values.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        use std::arch::x86_64::{__m256i, _mm256_mulhrs_epi16};
        fearless_simd::kernel!(
            #[inline(always)]
            fn multiply(avx2: Avx2, one: __m256i, other: __m256i) -> __m256i {
                _mm256_mulhrs_epi16(one, other)
            }
        );
        return multiply(avx2, values.into(), weights.into()).simd_into(simd);
    }
    let (values, weights) = (values.to_array(), weights.to_array());
    i16x16::from_fn(simd, |at| {
        ((i32::from(values[at]) * i32::from(weights[at]) + FULL / 2) >> 15) as i16
    })
}
