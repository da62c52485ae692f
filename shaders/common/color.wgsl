// Colours as words: sRGB with straight alpha.
//
//   31      24 23      16 15       8 7        0
//   [  alpha  |   blue   |  green   |   red    ]

#import common/int64

fn unpack_color(color: u32) -> vec4<u32> {
    return (vec4(color) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}

fn pack_color(color: vec4<u32>) -> u32 {
    return color.r | (color.g << 8u) | (color.b << 16u) | (color.a << 24u);
}

// Each channel of `sums / total`, rounded to nearest.
fn rounded(sums: vec4<u32>, total: u32) -> vec4<u32> {
    let raised = sums + total / 2u;
    return vec4(
        divide_small(raised.r, total),
        divide_small(raised.g, total),
        divide_small(raised.b, total),
        divide_small(raised.a, total),
    );
}

// Source-over on the sRGB bytes, with straight alpha.
fn over(upper: u32, lower: u32) -> u32 {
    let top = unpack_color(upper);
    let bottom = unpack_color(lower);
    let weights = vec2(top.a * 255u, bottom.a * (255u - top.a));
    let total = weights.x + weights.y;
    let mixed = rounded(top * weights.x + bottom * weights.y, max(total, 1u));
    return select(pack_color(vec4(mixed.rgb, (total + 127u) / 255u)), lower, top.a == 0u);
}

// Weighting by alpha keeps a transparent background from darkening edges.
fn weighted(color: u32) -> vec4<u32> {
    let channels = unpack_color(color);
    return vec4(channels.rgb, 1u) * channels.a;
}

// A pixel from the `sum` of its 2^bits weighted samples. If all are transparent, it is the `last`.
fn mean(sum: vec4<u32>, bits: u32, last: u32) -> u32 {
    let color = pack_color(vec4(rounded(sum, max(sum.a, 1u)).rgb, (sum.a + (1u << bits) / 2u) >> bits));
    return select(color, last, sum.a == 0u);
}
