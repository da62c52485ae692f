// The colour of a gradient or an image at a pixel, as in src/raster/rules/coverage/brush.rs.
//
// A brush's entries are its settings, two for each of its three planes, and one for each stop.

#import common/int64
#import common/lookup
#import coverage/area
#import coverage/composite

@group(2) @binding(1) var brushes: texture_2d_array<u32>;
@group(2) @binding(2) var images: texture_2d_array<u32>;

// In the order of `BrushKind` in src/plan/coverage/brush.rs.
const LINEAR = 0u;
const CONE = 2u;
const NEAREST = 3u;
const BICUBIC = 5u;
const TRIANGLE = 6u;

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

// The last texel whose centre a value is past, and how far past as a weight, to 1/256. Or else the nearest.
fn texel_before(value: Int64, side: u32, mode: u32, is_nearest: bool) -> vec2<i32> {
    let exact = multiply(spread(value, mode), side);
    let at = subtract(add(exact, Int64(1u << 23u, 0u)), Int64(1u << 31u, 0u));
    return vec2<i32>(select(vec2(at.y, (at.x >> 24u) << 7u), vec2(exact.y, 0u), is_nearest));
}

// The brush's `settings` have its image's first texel and its size. `at` is at most 2 outside that.
fn texel(settings: vec4<u32>, at: vec2<i32>) -> vec4<i32> {
    let size = vec2<i32>(settings.zw);
    let wrapped = select(select(at, at - size, at >= size), at + size, at < vec2(0));
    let held = clamp(select(at, wrapped, ((settings.x >> 8u) & 255u) == REPEAT), vec2(0), size - 1);
    let place = page_place(settings.y + u32(held.y * size.x + held.x));
    return premultiply(widened(textureLoad(images, place.xy, place.z, 0).x));
}

fn texel_pair(settings: vec4<u32>, at: vec2<i32>, weight: i32) -> vec4<i32> {
    return toward(texel(settings, at), texel(settings, at + vec2(1, 0)), vec4(weight));
}

// Mitchell and Netravali's weights for the values at −1, 0, 1 and 2.
fn cubic_weights(along: i32) -> vec4<i32> {
    let t = vec4(FULL - along, along, 0, 0);
    let far = scaled(scaled(scaled(vec4(12743), t) - 10923, t), t);
    let near = share(share(share(-38229, along) + 49152, along) + 16384, along) + 1820;
    return vec4(far.x, FULL - far.x - near - far.y, near, far.y);
}

fn bicubic(settings: vec4<u32>, at: vec2<i32>, along: vec2<i32>) -> vec4<i32> {
    var across = cubic_weights(along.x);
    var down = cubic_weights(along.y);
    var row = vec4(FULL / 2);
    var sum = row;
    for (var number = 0; number < 16; number++) {
        row += texel(settings, at + vec2(number & 3, number >> 2u) - 1) * across.x;
        across = across.yzwx;
        if (number & 3) == 3 {
            sum += (row >> vec4(15u)) * down.x;
            down = down.yzwx;
            row = vec4(FULL / 2);
        }
    }
    return clamp(sum >> vec4(15u), vec4(0), vec4(clamp(sum.a >> 15u, 0, OPAQUE)));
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
        let across = texel_before(a, settings.z, mode, kind == NEAREST);
        let down = texel_before(b, settings.w, mode, kind == NEAREST);
        let first = vec2(across.x, down.x);
        if kind == BICUBIC {
            color = bicubic(settings, first, vec2(across.y, down.y));
        } else {
            let upper = texel_pair(settings, first, across.y);
            color = toward(upper, texel_pair(settings, first + vec2(0, 1), across.y), vec4(down.y));
        }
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
