//! Values as words of 64 bits, whose sum or maximum does not depend on their order.

use crate::scene::data::Reduce;
use crate::scene::data::rows::Extent;

/// Added to a float from 0 to 2⁵², it leaves the nearest whole number in the low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub(super) struct Words {
    pub reduce: Reduce,
    /// For sums: a word is the value times these powers of two, rounded, less `base`. One alone could overflow.
    scale: [f64; 2],
    base: f64,
    range: [f64; 2],
}

impl Words {
    /// No row hits a pixel twice, so a sum's words take as many bits as leave room for every row.
    pub fn new(reduce: Reduce, Extent { rows, values: [low, high], .. }: Extent) -> Self {
        let [low, high] = if low <= high { [low, high] } else { [0.0; 2] };
        let bits = (rows.leading_zeros() as i32 - 1).clamp(31, 51);
        // The power of two that is just above a number.
        let above = |number: f64| libm::frexp(number.max(f64::MIN_POSITIVE)).1;
        let power = (bits - 1 - above(high / 2.0 - low / 2.0)).min(62 - above(high.max(-low)));
        let scale = [power / 2, power - power / 2].map(|half| libm::scalbn(1.0, half));
        Self { reduce, scale, base: (low * scale[0] * scale[1]).floor(), range: [low, high] }
    }

    #[inline(always)]
    pub fn of(&self, values: &[f64], words: &mut [u64]) {
        let both = words.iter_mut().zip(values);
        if self.reduce.adds() {
            let word = |value: f64| {
                (value * self.scale[0] * self.scale[1] - self.base + WHOLE).to_bits()
                    ^ WHOLE.to_bits()
            };
            return both.for_each(|(own, &value)| *own = word(value));
        }
        // Flipping these bits puts floats in the order of integers.
        both.for_each(|(own, value)| {
            let bits = value.to_bits();
            *own = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63) ^ self.flip();
        });
    }

    /// The least value has the greatest word, once all its bits are flipped.
    #[inline(always)]
    fn flip(&self) -> u64 {
        if self.reduce == Reduce::Min { u64::MAX } else { 0 }
    }

    /// What a pixel holds, after so many hits with this `total`.
    #[inline]
    pub fn value(&self, count: u32, total: u64) -> f64 {
        let scaled =
            || (i128::from(count) * i128::from(self.base as i64) + i128::from(total)) as f64;
        match self.reduce {
            _ if count == 0 => f64::NAN,
            Reduce::Count => count.into(),
            Reduce::Sum => scaled() / self.scale[0] / self.scale[1],
            Reduce::Mean => (scaled() / f64::from(count) / self.scale[0] / self.scale[1])
                .clamp(self.range[0], self.range[1]),
            Reduce::Min | Reduce::Max => {
                let bits = total ^ self.flip();
                f64::from_bits(bits ^ ((!bits as i64 >> 63) as u64 | 1 << 63))
            }
        }
    }
}
