//! Lighting a mesh's vertices.

use crate::color::Color;
use crate::plan::meshes::{Draw, Lighting, unpack_normal};

/// The colour of one of a draw's vertices, lit if the draw is.
#[inline]
pub(crate) fn vertex_color(lighting: &Lighting, draw: &Draw, vertex: usize) -> Color {
    let own = draw.own_colors.then(|| draw.chunk.colors[vertex]).filter(|color| color.a > 0);
    let base = own.map_or(draw.color, |color| Color { a: 255, ..color });
    if !draw.lit {
        return base;
    }
    let dot = |a: [i32; 4], b: [i32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let stored = unpack_normal(draw.chunk.vertices[vertex].normal);
    let rows = &draw.normal_matrix;
    let turned = [dot(rows[0], stored), dot(rows[1], stored), dot(rows[2], stored)];
    // Cut to 14 bits, so that its square fits.
    let excess = (turned[0].abs() | turned[1].abs() | turned[2].abs() | 1 << 13).ilog2() - 13;
    let normal @ [x, y, z] = turned.map(|value| value >> excess);
    debug_assert!(normal.iter().all(|value| value.abs() <= 1 << 14));
    let length = (x * x + y * y + z * z).isqrt().max(1);
    let cosine = |direction: [i32; 4]| (dot(direction, normal).abs() / length).min(4096);

    let diffuse: i32 = lighting.lamps.iter().map(|&lamp| (cosine(lamp) * lamp[3]) >> 12).sum();
    // Squaring five times gives Blinn's highlight, with an exponent of 32.
    let gleam = (0..5).fold(cosine(lighting.highlight), |power, _| (power * power) >> 12);
    let white = 255 * ((gleam * lighting.highlight[3]) >> 12);
    let shade = |channel: u8| {
        ((i32::from(channel) * (lighting.ambient[0] + diffuse) + white + 2048) >> 12).min(255) as u8
    };
    Color::rgb(shade(base.r), shade(base.g), shade(base.b))
}
