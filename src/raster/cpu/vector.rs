//! The processor's vector instruction sets, and exact arithmetic that suits them.
//!
//! A loop with no branches and no calls, inlined into `dispatch!`, is compiled for each set.

pub(crate) use fearless_simd::Level;
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x4, i32x8};

use crate::raster::rules::arithmetic::Arithmetic;

/// The values in a vector. Narrower instruction sets take two registers for it.
pub(super) const LANES: usize = 8;
pub(super) const LANE_NUMBERS: [i32; LANES] = [0, 1, 2, 3, 4, 5, 6, 7];

/// Added to a smaller float, it leaves the nearest whole number in the low bits. A cast would
/// saturate, which no vector instruction does.
pub(super) const WHOLE: f64 = (3u64 << 51) as f64;

/// The sets that this processor has, best first.
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(oldest) = best.as_sse2() {
        let newer = [
            best.as_avx512().map(Level::Avx512),
            best.as_avx2().map(Level::Avx2),
            best.as_sse4_2().map(Level::Sse4_2),
        ];
        return newer.into_iter().flatten().chain([Level::Sse2(oldest)]).collect();
    }
    vec![best]
}

pub(crate) fn name(level: Level) -> &'static str {
    match level {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Avx512(_) => "AVX-512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Avx2(_) => "AVX2",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Sse4_2(_) => "SSE4.2",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Sse2(_) => "SSE2",
        #[cfg(target_arch = "aarch64")]
        Level::Neon(_) => "NEON",
        _ => "portable",
    }
}

/// The low 32 bits of the nearest whole number, for a value under 2⁵¹.
#[inline(always)]
pub(super) fn nearest(value: f64) -> i32 {
    (value + WHOLE).to_bits() as i32
}

/// As [`nearest`], for the two halves of a vector.
#[inline(always)]
pub(super) fn nearest_lanes<S: Simd>(low: f64x4<S>, high: f64x4<S>) -> i32x8<S> {
    (low + WHOLE).bitcast::<i32x8<S>>().unzip_low((high + WHOLE).bitcast::<i32x8<S>>())
}

/// The two halves of a vector as floats, exactly.
#[inline(always)]
pub(super) fn doubles<S: Simd>(values: i32x8<S>) -> [f64x4<S>; 2] {
    let [a, b, c, d, e, f, g, h] = values.to_array();
    [
        f64x4::load_array(values.simd, [a.into(), b.into(), c.into(), d.into()]),
        f64x4::load_array(values.simd, [e.into(), f.into(), g.into(), h.into()]),
    ]
}

/// The quotient of whole numbers under 2⁵⁰, rounded down. The halves keep it clear of a tie.
#[inline(always)]
pub(super) fn quotient(dividend: f64, divisor: f64) -> i32 {
    nearest((dividend + 0.5) / divisor - 0.5)
}

/// As [`nearest`], for a value under 2²².
#[inline(always)]
fn nearest_small(value: f32) -> i32 {
    const WHOLE: f32 = (3 << 22) as f32;
    ((value + WHOLE).to_bits() as i32).wrapping_sub(WHOLE.to_bits() as i32)
}

/// Rounded down, for a quotient from 0 to 2²⁰ and a divisor under 2³⁰. The remainder corrects it.
#[inline(always)]
pub(super) fn quotient_small(dividend: i32, divisor: i32) -> i32 {
    let estimate = nearest_small(dividend as f32 * (1.0 / divisor as f32));
    estimate + (dividend.wrapping_sub(estimate.wrapping_mul(divisor)) >> 31)
}

/// As [`quotient_small`], for several vectors that have the same divisors.
pub(super) struct Divisors<S: Simd>(i32x8<S>, f32x8<S>);

impl<S: Simd> Divisors<S> {
    #[inline(always)]
    pub fn new(divisors: i32x8<S>) -> Self {
        Self(divisors, f32x8::splat(divisors.simd, 1.0) / divisors.to_float::<f32x8<S>>())
    }

    #[inline(always)]
    pub fn quotients(&self, dividends: i32x8<S>) -> i32x8<S> {
        let estimates: i32x8<S> = (dividends.to_float::<f32x8<S>>() * self.1 + 0.5).to_int();
        estimates + ((dividends - estimates * self.0) >> 31)
    }
}

/// Rounded down, for a value that is not negative.
#[inline(always)]
pub(super) fn square_root(value: i32) -> i32 {
    let estimate = nearest_small((value as f32).sqrt());
    estimate + (value.wrapping_sub(estimate.wrapping_mul(estimate)) >> 31)
}

/// The shared rules' arithmetic, in a form that compiles to vector code.
pub(super) struct Floats;

impl Arithmetic for Floats {
    #[inline(always)]
    fn quotient(dividend: i32, divisor: i32) -> i32 {
        quotient_small(dividend, divisor)
    }

    #[inline(always)]
    fn square_root(value: i32) -> i32 {
        square_root(value)
    }
}

/// `COUNT` records of `WORDS` words, held word by word, so that a loop over them reads whole vectors.
pub(super) struct Transposed<const WORDS: usize, const COUNT: usize>([[u32; COUNT]; WORDS]);

impl<const WORDS: usize, const COUNT: usize> Transposed<WORDS, COUNT> {
    pub const ZERO: Self = Self([[0; COUNT]; WORDS]);

    #[inline(always)]
    pub fn set<T: bytemuck::Pod>(&mut self, lane: usize, record: T) {
        let words: [u32; WORDS] = bytemuck::must_cast(record);
        for (row, word) in self.0.iter_mut().zip(words) {
            row[lane] = word;
        }
    }

    #[inline(always)]
    pub fn get<T: bytemuck::Pod>(&self, lane: usize) -> T {
        let mut words = [0; WORDS];
        for (word, row) in words.iter_mut().zip(&self.0) {
            *word = row[lane];
        }
        bytemuck::must_cast(words)
    }
}

/// The place of the highest bit of a positive value.
#[inline(always)]
pub(super) fn highest_bit(value: i32) -> u32 {
    // With the next bit clear, the conversion cannot round up to a power of two.
    (((value & !(value >> 1)) as f32).to_bits() >> 23) - 127
}

/// Whether what is fetched should stay in the cache.
#[derive(Clone, Copy)]
pub(super) enum Use {
    Once,
    Again,
}

/// Starts to fetch a value, where the processor can be asked to. Any `index` will do.
#[inline(always)]
pub(super) fn prefetch<S: Simd, T>(simd: S, values: &[T], index: usize, how: Use) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_NTA, _MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(sse2: Sse2, address: *const i8, how: Use) {
                match how {
                    Use::Once => _mm_prefetch::<_MM_HINT_NTA>(address),
                    Use::Again => _mm_prefetch::<_MM_HINT_T0>(address),
                }
            }
        );
        fetch(sse2, values.as_ptr().wrapping_add(index).cast(), how);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, values, index, how);
}

/// Chooses without a branch, which would stop vector code and is mispredicted in scalar code.
#[inline(always)]
pub(super) fn pick<T>(condition: bool, when: T, otherwise: T) -> T {
    std::hint::select_unpredictable(condition, when, otherwise)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn quotients_are_exact_beside_a_multiple(
            divisor in 1..1i64 << 25, whole in -(1i64 << 24)..1 << 24, aside in -1..=1i64,
        ) {
            let dividend = whole * divisor + aside;
            let found = quotient(dividend as f64, divisor as f64);
            prop_assert_eq!(i64::from(found), dividend.div_euclid(divisor));
        }

        #[test]
        fn small_quotients_are_exact_beside_a_multiple(
            bits in 2..=20, divisor in 1..1 << 30, whole in 0..1 << 20, aside in -1..=1,
        ) {
            let (divisor, whole) = ((divisor >> bits) + 1, (whole >> (20 - bits)) + 1);
            let dividend: i32 = whole * divisor + aside;
            prop_assert_eq!(quotient_small(dividend, divisor), dividend / divisor);
        }
    }

    #[test]
    fn roots_and_bits_are_exact_where_they_change() {
        for value in
            (1..=46_340).flat_map(|root: i32| [root * root - 1, root * root]).chain([i32::MAX])
        {
            assert_eq!(square_root(value), value.isqrt());
        }
        for value in (1..31).flat_map(|bit| [(1 << bit) - 1, 1 << bit]).chain([i32::MAX]) {
            assert_eq!(highest_bit(value), value.ilog2());
        }
    }
}
