// Looking a texture up. GPUs' own samplers differ, so texels are filtered here, in linear light.

#import common/int64
#import studio/fragment
#import studio/material

// From the two levels whose texels are nearest to a pixel in size, if the texture has mipmaps.
fn filtered(sampling: Sampler, is_srgb: bool, found: Fragment, steps: Steps) -> vec4<u32> {
    let at = coordinates_of(found, sampling.slot);
    let sizes = vec2(logarithm(Int64(sampling.size.x, 0u)), logarithm(Int64(sampling.size.y, 0u)));
    let scale = sizes - 256 * i32(sampling.bits) + steps.scale;
    let longest = max(log_length(slopes(steps.across, at) + scale), log_length(slopes(steps.down, at) + scale));
    let detail = u32(clamp(longest, 0, 256 * (i32(sampling.levels) - 1)));
    var sum = vec4(0u);
    var share = 256u - detail % 256u;
    for (var level = detail / 256u; level <= (detail + 255u) / 256u; level++) {
        sum += share * bilinear(level_of_texture(sampling, level), sampling, is_srgb, at.uv);
        share = detail % 256u;
    }
    return sum >> vec4(8u);
}

// About the logarithm of a vector's length, from those of its components.
fn log_length(logarithms: vec2<i32>) -> i32 {
    return max(logarithms.x, logarithms.y) + max(128 - ((3 * abs(logarithms.x - logarithms.y)) >> 3u), 0);
}

fn between(start: vec4<u32>, end: vec4<u32>, share: u32) -> vec4<u32> {
    return (start * (256u - share) + end * share) >> vec4(8u);
}

fn light_of(level: Level, x: i32, y: i32, is_srgb: bool) -> vec4<u32> {
    let color = bytes(atlas_word(level.first_texel + u32(y * level.size.x + x)));
    var light = color * 257u;
    if is_srgb {
        light = vec4(decoded(color.rgb), light.a);
    }
    return light;
}

fn bilinear(level: Level, sampling: Sampler, is_srgb: bool, uv: vec2<i32>) -> vec4<u32> {
    let last = vec2((1 << sampling.bits) - 1);
    let is_turned = (sampling.wrap == vec2(MIRROR)) & ((uv & (last + 1)) != vec2(0));
    let fraction = select(select(uv, ~uv, is_turned) & last, clamp(uv, vec2(0), last), sampling.wrap == vec2(CLAMP));
    // In 256ths of a texel.
    let exact = vec2(
        narrowed(multiply(u32(fraction.x), u32(level.size.x)), sampling.bits - 8u),
        narrowed(multiply(u32(fraction.y), u32(level.size.y)), sampling.bits - 8u),
    );
    let place = select(exact - 128, exact & vec2(~255), sampling.is_nearest);
    let whole = place >> vec2(8u);
    let repeats = sampling.wrap == vec2(REPEAT);
    let low = select(whole, select(vec2(0), level.size - 1, repeats), whole < vec2(0));
    let high = select(select(level.size - 1, vec2(0), repeats), whole + 1, whole + 1 < level.size);
    let share = vec2<u32>(place & vec2(255));
    let upper = between(light_of(level, low.x, low.y, is_srgb), light_of(level, high.x, low.y, is_srgb), share.x);
    let lower = between(light_of(level, low.x, high.y, is_srgb), light_of(level, high.x, high.y, is_srgb), share.x);
    return between(upper, lower, share.y);
}
