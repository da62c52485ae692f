// CSS's blend modes, as in src/raster/rules/coverage/blend.rs. Their colours are straight, and each
// channel is a weight.

#import common/int64
#import coverage/area
#import coverage/composite

// In the order of `Blend` in src/scene/effects.rs.
const MULTIPLY = 1u;
const SCREEN = 2u;
const OVERLAY = 3u;
const DARKEN = 4u;
const LIGHTEN = 5u;
const COLOR_DODGE = 6u;
const COLOR_BURN = 7u;
const HARD_LIGHT = 8u;
const SOFT_LIGHT = 9u;
const DIFFERENCE = 10u;
const HUE = 12u;
const SATURATION = 13u;
const LUMINOSITY = 15u;
const PLUS_LIGHTER = 16u;

fn product(one: vec3<i32>, other: vec3<i32>) -> vec3<i32> {
    return scaled(vec4(one, 0), vec4(other, 0)).rgb;
}

fn screened(one: vec3<i32>, other: vec3<i32>) -> vec3<i32> {
    return one + other - product(one, other);
}

fn hard_light(light: vec3<i32>, lit: vec3<i32>) -> vec3<i32> {
    return select(screened(lit, 2 * light - FULL), product(lit, 2 * light), light <= vec3(FULL / 2));
}

fn soft_light(upper: vec3<i32>, below: vec3<i32>) -> vec3<i32> {
    let wide = vec3<u32>(below * FULL);
    let root = vec3<i32>(vec3(square_root_small(wide.x), square_root_small(wide.y), square_root_small(wide.z)));
    let cubic = product(product(4 * below - 3 * FULL, below) + FULL, 4 * below);
    let lighter = below + product(select(root, cubic, below <= vec3(FULL / 4)) - below, 2 * upper - FULL);
    return select(lighter, below - product(FULL - 2 * upper, product(below, FULL - below)), upper <= vec3(FULL / 2));
}

fn dodge(light: vec3<i32>, lit: vec3<i32>) -> vec3<i32> {
    let least = min(lit, FULL - light);
    return select(quotients(least * FULL, FULL - light), vec3(FULL), (least == vec3(0)) & (lit > vec3(0)));
}

fn separable(mode: u32, upper: vec3<i32>, below: vec3<i32>) -> vec3<i32> {
    var mixed = upper + below - 2 * product(upper, below);
    mixed = select(mixed, product(upper, below), mode == MULTIPLY);
    mixed = select(mixed, screened(upper, below), mode == SCREEN);
    mixed = select(mixed, hard_light(below, upper), mode == OVERLAY);
    mixed = select(mixed, min(upper, below), mode == DARKEN);
    mixed = select(mixed, max(upper, below), mode == LIGHTEN);
    mixed = select(mixed, dodge(upper, below), mode == COLOR_DODGE);
    mixed = select(mixed, FULL - dodge(FULL - upper, FULL - below), mode == COLOR_BURN);
    mixed = select(mixed, hard_light(upper, below), mode == HARD_LIGHT);
    mixed = select(mixed, soft_light(upper, below), mode == SOFT_LIGHT);
    return select(mixed, abs(upper - below), mode == DIFFERENCE);
}

fn luminosity(color: vec3<i32>) -> i32 {
    return (dot(color, vec3(9830, 19333, 3605)) + FULL / 2) >> 15u;
}

fn extremes(color: vec3<i32>) -> vec2<i32> {
    return vec2(min(min(color.r, color.g), color.b), max(max(color.r, color.g), color.b));
}

fn with_saturation(color: vec3<i32>, model: vec3<i32>) -> vec3<i32> {
    let own = extremes(color);
    let wanted = extremes(model);
    return quotients((color - own.x) * (wanted.y - wanted.x), vec3(own.y - own.x));
}

fn with_luminosity(color: vec3<i32>, model: vec3<i32>) -> vec3<i32> {
    let own = luminosity(color);
    let wanted = luminosity(model);
    let reach = abs(extremes(color) - own).xyy;
    let room = vec2(wanted, FULL - wanted).xyy;
    let shares = select(vec3(FULL), quotients(min(room, reach) * FULL, reach), room < reach);
    return wanted + product(color - own, vec3(min(shares.x, shares.y)));
}

// For any mode but the normal one.
fn blend(mode: u32, upper: vec4<i32>, below: vec4<i32>) -> vec4<i32> {
    let own = straight(upper);
    let other = straight(below);
    var mixed = separable(mode, own, other);
    if mode >= HUE {
        let is_swapped = (mode == SATURATION) | (mode == LUMINOSITY);
        let tint = select(own, other, is_swapped);
        let saturated = with_saturation(tint, select(other, own, is_swapped));
        mixed = with_luminosity(select(tint, saturated, mode <= SATURATION), select(other, own, mode == LUMINOSITY));
    }
    let covering = vec4(product(upper.aaa, clamp(mixed, vec3(0), vec3(FULL))), upper.a);
    let blended = layer_over(toward(upper, covering, vec4(weight_of(below.a))), below);
    return select(blended, min(upper + below, vec4(OPAQUE)), mode == PLUS_LIGHTER);
}
