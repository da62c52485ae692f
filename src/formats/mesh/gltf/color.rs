//! glTF's colours are in linear light, and ours are sRGB bytes.

use std::sync::LazyLock;

use crate::color::Color;

/// The light at which each byte gives way to the next. Searching these is quicker than a power.
pub(crate) static STEPS: LazyLock<[f64; 255]> = LazyLock::new(|| {
    std::array::from_fn(|byte| match (byte as f64 + 0.5) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        level => libm::pow((level + 0.055) / 1.055, 2.4),
    })
});

/// The nearest colour to linear red, green, blue and alpha.
pub(super) fn from_linear([r, g, b, a]: [f64; 4]) -> Color {
    let [r, g, b] = [r, g, b].map(|light| STEPS.partition_point(|&step| step <= light) as u8);
    Color::rgba(r, g, b, (a * 255.0 + 0.5) as u8)
}

/// The same for a mesh's lists, where an alpha of 0 would stand for no colour.
pub(super) fn listed(linear: [f64; 4]) -> Color {
    let color = from_linear(linear);
    Color { a: color.a.max(1), ..color }
}
