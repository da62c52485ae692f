//! Between sRGB's bytes and linear light, in which 65,535 is white.

use std::sync::LazyLock;

pub(crate) static LINEAR: LazyLock<[u16; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| {
        let value = byte as f64 / 255.0;
        let linear =
            if value <= 0.04045 { value / 12.92 } else { libm::pow((value + 0.055) / 1.055, 2.4) };
        (linear * 65535.0).round() as u16
    })
});

/// By the leading 12 bits of the light, which are enough to undo [`LINEAR`].
pub(crate) static ENCODED: LazyLock<[u8; 4096]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let linear = (16 * step + 8) as f64 / 65535.0;
        let value = match linear <= 0.003_130_8 {
            true => linear * 12.92,
            false => 1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055,
        };
        (value * 255.0).round() as u8
    })
});

/// Red, green and blue in linear light, and alpha on the same scale.
#[inline]
pub(super) fn linear(color: crate::color::Color) -> [u16; 4] {
    let table = &*LINEAR;
    let [r, g, b] = [color.r, color.g, color.b].map(|byte| table[usize::from(byte)]);
    [r, g, b, u16::from(color.a) * 257]
}
