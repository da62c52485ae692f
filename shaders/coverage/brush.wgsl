// The colour of a gradient or an image at a pixel, as in src/raster/rules/coverage/brush.rs.
//
// A brush's entries are its settings, two for each of its three planes, and one for each stop.

#import common/int64
#import common/lookup
#import coverage/area
#import coverage/composite

@group(2) @binding(2) var brushes: texture_2d_array<u32>;
@group(2) @binding(3) var images: texture_2d_array<u32>;

// In the order of `BrushKind` in src/plan/coverage/brush.rs.
const LINEAR = 0u;
const CONE = 2u;
const NEAREST = 3u;
const TRIANGLE = 5u;

const PAD = 0u;
const REPEAT = 1u;

const FIRST_STOP = 7u;

fn brush_entry(number: u32) -> vec4<u32> {
    let place = page_place(number);
    return textureLoad(brushes, place.xy, place.z, 0);
}

// The low word is its fraction.
fn plane_at(entry: u32, at: vec2<i32>) -> Int64 {
    let slopes = brush_entry(entry);
    return add(brush_entry(entry + 1u).xy, add(multiply96(slopes.xy, u32(at.x)).xy, multiply96(slopes.zw, u32(at.y)).xy));
}

// A fraction of 1.
fn spread(value: Int64, mode: u32) -> u32 {
    let padded = select(select(0xffffffffu, 0u, is_negative(value)), value.x, value.y == 0u);
    return select(select(value.x, ~value.x, (mode != REPEAT) & ((value.y & 1u) != 0u)), padded, mode == PAD);
}

fn gradient(first: u32, stops: u32, value: Int64, mode: u32) -> vec4<i32> {
    let beyond = select(65536, -1, is_negative(value));
    let place = select(i32(spread(value, mode) >> 16u), beyond, (mode == PAD) & (value.y != 0u));
    var low = 0u;
    var high = stops - 1u;
    while low + 1u < high {
        let middle = (low + high) / 2u;
        let is_passed = i32(brush_entry(first + middle).x) <= place;
        low = select(low, middle, is_passed);
        high = select(middle, high, is_passed);
    }
    let stop = brush_entry(first + low);
    let weight = ((place - i32(stop.x)) * i32(stop.y)) >> 15u;
    return premultiply(toward(widened(stop.z), widened(brush_entry(first + high).z), vec4(weight)));
}

// The two texels that a value lies between, and the weight of the second.
fn neighbours(value: Int64, side: u32, mode: u32, is_nearest: bool) -> vec3<u32> {
    let exact = multiply(spread(value, mode), side);
    let at = subtract(add(exact, Int64(1u << 23u, 0u)), Int64(1u << 31u, 0u));
    let ends = select(vec2(0u, side - 1u), vec2(side - 1u, 0u), mode == REPEAT);
    let texels = select(vec2(at.y, at.y + 1u), ends, vec2(is_negative(at), at.y + 1u == side));
    return select(vec3(texels, (at.x >> 24u) << 7u), vec3(exact.y, exact.y, 0u), is_nearest);
}

fn texel(number: u32) -> vec4<i32> {
    let place = page_place(number);
    return premultiply(widened(textureLoad(images, place.xy, place.z, 0).x));
}

fn texel_row(start: u32, across: vec3<u32>) -> vec4<i32> {
    return toward(texel(start + across.x), texel(start + across.y), vec4(i32(across.z)));
}

fn corner_weight(value: Int64) -> i32 {
    return select(select(FULL, 0, is_negative(value)), i32(value.x >> 17u), value.y == 0u);
}

fn brush_color(entry: u32, at: vec2<i32>) -> vec4<i32> {
    let settings = brush_entry(entry);
    let kind = settings.x & 255u;
    let mode = (settings.x >> 8u) & 255u;
    let a = plane_at(entry + 1u, at);
    let b = plane_at(entry + 3u, at);
    let stops = entry + FIRST_STOP;
    var color = vec4(0);
    if kind == TRIANGLE {
        let second = corner_weight(a);
        let third = min(corner_weight(b), FULL - second);
        let others = widened(brush_entry(stops + 1u).z) * second + widened(brush_entry(stops + 2u).z) * third;
        color = premultiply((widened(brush_entry(stops).z) * (FULL - second - third) + others + FULL / 2) >> vec4(15u));
    } else if kind >= NEAREST {
        let across = neighbours(a, settings.z, mode, kind == NEAREST);
        let down = neighbours(b, settings.w, mode, kind == NEAREST);
        let rows = settings.y + down.xy * settings.z;
        color = toward(texel_row(rows.x, across), texel_row(rows.y, across), vec4(i32(down.z)));
    } else {
        let c = plane_at(entry + 5u, at);
        let cut = excess(significant(b) | significant(c), 30u);
        let legs = vec2(narrowed(b, cut), narrowed(c, cut));
        let is_cone = kind == CONE;
        if !is_cone || legs.x >= abs(legs.y) {
            let root = square_root(dot64(legs, vec2(legs.x, select(legs.y, -legs.y, is_cone))));
            color = gradient(stops, settings.y, add(a, multiply(select(root, 0u, kind == LINEAR), 1u << cut)), mode);
        }
    }
    return scaled(color, vec4(i32(settings.x >> 16u)));
}
