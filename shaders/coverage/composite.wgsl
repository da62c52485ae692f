// Layers, whose colours are premultiplied and have seven more bits than a byte, as in
// src/raster/rules/coverage/composite.rs.

#import common/color
#import common/int64
#import coverage/area

const OPAQUE = 255 * 128;

// A share of each value, rounded to nearest.
fn scaled(values: vec4<i32>, weights: vec4<i32>) -> vec4<i32> {
    return (values * weights + FULL / 2) >> vec4(15u);
}

fn share(value: i32, weight: i32) -> i32 {
    return (value * weight + FULL / 2) >> 15u;
}

fn weight_of(channel: i32) -> i32 {
    return channel + ((channel + 128) >> 8u);
}

fn toward(start: vec4<i32>, end: vec4<i32>, weights: vec4<i32>) -> vec4<i32> {
    return start + scaled(end - start, weights);
}

fn widened(color: u32) -> vec4<i32> {
    return vec4<i32>(unpack_color(color) << vec4(7u));
}

fn premultiply(color: vec4<i32>) -> vec4<i32> {
    return scaled(vec4(color.rgb, OPAQUE), vec4(weight_of(color.a)));
}

fn layer_over(upper: vec4<i32>, below: vec4<i32>) -> vec4<i32> {
    return min(upper + below - scaled(below, vec4(weight_of(upper.a))), vec4(OPAQUE));
}

// Rounded down, for quotients under 2¹⁸. A divisor of 0 counts as 1.
fn quotients(dividends: vec3<i32>, divisors: vec3<i32>) -> vec3<i32> {
    let top = vec3<u32>(dividends);
    let bottom = vec3<u32>(max(divisors, vec3(1)));
    return vec3<i32>(vec3(divide_small(top.x, bottom.x), divide_small(top.y, bottom.y), divide_small(top.z, bottom.z)));
}

// Red, green and blue without their alpha, as weights.
fn straight(color: vec4<i32>) -> vec3<i32> {
    return quotients(min(color.rgb, color.aaa) * FULL, color.aaa);
}

// The weight that a pixel of a mask leaves: by its alpha for the first two kinds, then by its
// luminance, then by that in linear light.
fn kept_by(mask: vec4<i32>, kind: u32) -> i32 {
    let encoded = vec4(straight(mask), 0);
    let light = scaled(encoded, scaled(encoded, scaled(encoded, vec4(10004)) + 22354) + 410);
    let luminance = (dot(select(mask.rgb, light.rgb, kind == 3u), vec3(6963, 23442, 2363)) + FULL / 2) >> 15u;
    return weight_of(select(mask.a, select(luminance, share(mask.a, luminance), kind == 3u), kind >= 2u));
}

// The finished pixel, with straight alpha. It started as `backdrop`.
fn finished(color: vec4<i32>, backdrop: u32) -> u32 {
    let alpha = u32(color.a + 64) >> 7u;
    let bytes = quotients(min(color.rgb, color.aaa) * 255 + (color.a >> 1u), color.aaa);
    return select(pack_color(vec4(vec3<u32>(bytes), alpha)), backdrop, (alpha <= 3u) & (alpha == backdrop >> 24u));
}
