// Making a depth map: copy its depths, darken each texel by taps on a spiral round it, and blur.
//
// Each texel of a 3 × 3 block has a spiral of its own, and the blur joins them. Each kernel has a
// thread for a texel, reads one texture and writes the other.

#import common/dispatch
#import common/grid
#import common/int64
#import common/lookup
#import studio/maps

const AMBIENT_OCCLUSION = 0u;
const EYE_DOME = 1u;
const SHADOW = 2u;

override MAP_KIND: u32 = AMBIENT_OCCLUSION;

struct DarkenParams {
    // The texels to take: all of the map, or a tile of it for `copy_depths`.
    grid: GridParams,
    map: MapParams,
}

@group(0) @binding(0) var<uniform> params: DarkenParams;
@group(1) @binding(1) var<storage, read_write> planes: array<u32>;
@group(2) @binding(2) var written: texture_storage_2d<r32uint, write>;

var<private> map: MapParams;

const TAPS = 12;
// Each spiral's first tap: x, y and their length, in 4096ths of the map's radius.
const STARTS = array<vec3<i32>, 9>(
    vec3(4096, 0, 4096),
    vec3(3526, 2958, 4603),
    vec3(898, 5093, 5172),
    vec3(-2235, 3872, 4470),
    vec3(-4720, 1718, 5023),
    vec3(-4080, -1485, 4342),
    vec3(-2439, -4225, 4879),
    vec3(732, -4153, 4217),
    vec3(3630, -3046, 4739),
);
// A step turns by the golden angle and grows by 1.3: its cosine, sine and growth, in 4096ths.
const STEP = vec3(-3926, 3597, 5325);
// The cosine, in 256ths, that a tap must pass. It keeps the facets of a curve from showing.
const BIAS = 26;
const MOST_DARKNESS = 216u;
// What shows through a gap in a cloud would else be a black speck.
const MOST_ON_POINTS = 160u;

// A thread's texel. It is past the last row if the thread has none.
fn begin(thread: vec3<u32>) -> vec2<i32> {
    grid = params.grid;
    map = params.map;
    let width = u32(grid.high.x - grid.low.x);
    let row = divide_small(thread_number(thread), width);
    return grid.low + vec2<i32>(vec2(thread_number(thread) - row * width, row));
}

fn end(thread: vec3<u32>, place: vec2<i32>, value: u32) {
    let size = vec2<u32>(grid.high - grid.low);
    textureStore(written, texel_place(map.at + u32(place.y * map.size.x + place.x)), vec4(value));
    finish_thread(thread_number(thread), size.x * size.y);
}

@compute @workgroup_size(GROUP_SIZE)
fn copy_depths(@builtin(global_invocation_id) thread: vec3<u32>) {
    let place = begin(thread);
    if place.y < grid.high.y {
        end(thread, place, planes[sample_index(place)]);
    }
}

// A texel's own depth, and its surface. Depths are cut until a texel's width is 8 bits of them.
struct Spot {
    depth: u32,
    cut: u32,
    unit: i32,
    // A 16th of the reach, in depth.
    margin: i32,
    slope: vec2<i32>,
    // The cosine between the surface's normal and the view, in 256ths.
    tilt: i32,
}

fn rise_of(spot: Spot, depth: u32) -> i32 {
    return clamp((i32(depth) - i32(spot.depth)) >> spot.cut, -(1 << 18u), 1 << 18u);
}

// The gentler side is the surface's own, at an edge.
fn slope_along(spot: Spot, place: vec2<i32>, step: vec2<i32>) -> i32 {
    let after = rise_of(spot, map_texel(map, place + step));
    let before = -rise_of(spot, map_texel(map, place - step));
    return clamp(select(before, after, abs(after) < abs(before)), -16 * spot.unit, 16 * spot.unit);
}

// For values that are not negative.
fn quotient_of(dividend: i32, divisor: i32) -> i32 {
    return i32(divide_small(u32(dividend), u32(divisor)));
}

// Within 7% of the hypotenuse.
fn hypotenuse(run: i32, rise: i32) -> i32 {
    return max(run, abs(rise)) + ((3 * min(run, abs(rise))) >> 3u);
}

// How far what is above a place of the ground stays below `limit`.
fn lowness(spot: Spot, place: vec2<i32>, limit: i32) -> i32 {
    let depth = map_texel(map, place);
    return select(max(limit + rise_of(spot, depth), 0), 0, depth == 0u);
}

// What one tap adds, in 256ths. `run` is its distance on the map, in depth.
fn tap_darkness(spot: Spot, place: vec2<i32>, offset: vec2<i32>, run: i32) -> i32 {
    if MAP_KIND == SHADOW {
        // What is low shades the ground near it, and what is high shades it from afar.
        let limit = 5 * run + 8 * spot.margin;
        // A silhouette has a hard edge, which takes four times the taps to blur.
        let turned = vec2(-offset.y, offset.x);
        let sum = lowness(spot, place + offset, limit) + lowness(spot, place + turned, limit)
            + lowness(spot, place - offset, limit) + lowness(spot, place - turned, limit);
        return quotient_of(sum << 6u, limit);
    }
    let depth = map_texel(map, place + offset);
    let rise = rise_of(spot, depth);
    if MAP_KIND == EYE_DOME {
        // As if the light came from the upper left.
        let weight = select(2, 6, offset.x + offset.y < 0);
        return (quotient_of(max(rise, 0) << 8u, hypotenuse(run, rise)) * weight) >> 2u;
    }
    // What is far in front is another thing, and would leave a halo.
    let limit = 4 * (run + spot.margin);
    let height = max(rise - dot(spot.slope, offset), 0);
    let cosine = min(quotient_of(height * spot.tilt, hypotenuse(run, rise)), 256);
    let nearness = min(quotient_of((limit - clamp(rise, 0, limit)) << 9u, limit), 256);
    return select((max(cosine - BIAS, 0) * nearness) >> 8u, 0, depth == 0u);
}

@compute @workgroup_size(GROUP_SIZE)
fn darken(@builtin(global_invocation_id) thread: vec3<u32>) {
    let place = begin(thread);
    if place.y >= grid.high.y {
        return;
    }
    var spot: Spot;
    spot.depth = select(map_texel(map, place), 1u << 30u, MAP_KIND == SHADOW);
    var value = 0u;
    var tap = (STARTS[place.y % 3 * 3 + place.x % 3] * map.radius) >> vec3(12u);
    if spot.depth >> 6u != 0u {
        let unit = unit_at(map, spot.depth);
        spot.cut = max(firstLeadingBit(unit), 7u) - 7u;
        spot.unit = i32(unit >> spot.cut);
        spot.margin = (map.radius * spot.unit * 3) >> 9u;
        if MAP_KIND == AMBIENT_OCCLUSION {
            spot.slope = vec2(slope_along(spot, place, vec2(1, 0)), slope_along(spot, place, vec2(0, 1)));
            let size = square_root_small(u32(dot(spot.slope, spot.slope) + spot.unit * spot.unit));
            spot.tilt = quotient_of(spot.unit << 8u, i32(size));
        }
        var sum = 0;
        for (var count = 0; count < TAPS; count++) {
            let offset = (tap.xy + 128) >> vec2(8u);
            let run = (max(tap.z >> 4u, 16) * spot.unit) >> 4u;
            sum += tap_darkness(spot, place, offset, run);
            tap = vec3(tap.x * STEP.x - tap.y * STEP.y, tap.x * STEP.y + tap.y * STEP.x, tap.z * STEP.z) >> vec3(12u);
        }
        let most = select(MOST_DARKNESS, MOST_ON_POINTS, MAP_KIND == EYE_DOME);
        let darkness = min(u32(quotient_of(sum * map.strength, 256 * TAPS)), most);
        value = ((select(spot.depth, GROUND_DEPTH, MAP_KIND == SHADOW) >> 6u) << 8u) | darkness;
    }
    end(thread, place, value);
}

// The darkness of those of two opposite texels that lie on a texel's surface, and how many do.
fn blurred_pair(own: u32, slack: i32, place: vec2<i32>, step: vec2<i32>) -> vec2<u32> {
    let pair = vec2(map_texel(map, place + step), map_texel(map, place - step));
    let rises = vec2<i32>(pair >> vec2(8u)) - i32(own >> 8u);
    // On a steep surface both are far, but in line.
    let is_straight = abs(rises.x + rises.y) <= slack;
    let counts = vec2<u32>((vec2(is_straight) | (abs(rises) <= vec2(slack))) & (pair != vec2(0u)));
    return vec2(dot(counts, pair & vec2(255u)), counts.x + counts.y);
}

@compute @workgroup_size(GROUP_SIZE)
fn blur(@builtin(global_invocation_id) thread: vec3<u32>) {
    let place = begin(thread);
    if place.y >= grid.high.y {
        return;
    }
    let own = map_texel(map, place);
    var value = 0u;
    if own != 0u {
        let slack = i32(unit_at(map, (own >> 8u) << 6u) >> 5u) + 2;
        let sums = vec2(own & 255u, 1u)
            + blurred_pair(own, slack, place, vec2(1, 0))
            + blurred_pair(own, slack, place, vec2(0, 1))
            + blurred_pair(own, slack, place, vec2(1, 1))
            + blurred_pair(own, slack, place, vec2(1, -1));
        value = (own & ~255u) | divide_small(sums.x + sums.y / 2u, sums.y);
    }
    end(thread, place, value);
}
