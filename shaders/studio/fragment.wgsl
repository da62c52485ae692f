// Where in a triangle a point of the canvas lies, and what varies across the triangle by that.
//
// The weights come from edge functions on the corners' homogeneous coordinates, after Olano and
// Greer. They are right in perspective, and for corners behind the eye, so nothing is clipped.

#import common/int64
#import common/interpolate
#import common/primitive
#import meshes/assembled
#import meshes/source
#import studio/material

// Each vector has a value for each corner.
struct Fragment {
    // The first texel of each.
    vertices: vec3<u32>,
    material: u32,
    // From the point to each corner.
    xs: vec3<i32>,
    ys: vec3<i32>,
    ws: vec3<i32>,
    // By how many bits a corner's scale is coarser than the finest of the three.
    drops: vec3<u32>,
    // The bits that were cut from the offsets and the weights together.
    cut: u32,
    weights: vec3<i32>,
    total: u32,
    // The weights as 16,384ths of the total.
    shares: vec3<i32>,
    // Whether the corners go anticlockwise in the picture.
    is_reversed: bool,
    depth: u32,
    // Of any length.
    normal: vec3<i32>,
    tint: vec4<u32>,
}

fn cross_of(a: vec3<i32>, b: vec3<i32>) -> Weights {
    return Weights(cross64(a.yz, b.yz), cross64(a.zx, b.zx), cross64(a.xy, b.xy));
}

fn dot_of(a: vec3<i32>, b: vec3<i32>) -> Int64 {
    return add(dot64(a.xy, b.xy), multiply_signed(a.z, b.z));
}

fn merged(values: Weights) -> Int64 {
    return significant(values.a) | significant(values.b) | significant(values.c);
}

fn all_narrowed(values: Weights, cut: u32) -> vec3<i32> {
    return vec3(narrowed(values.a, cut), narrowed(values.b, cut), narrowed(values.c, cut));
}

fn offset_to(place: i32, w: i32, point: i32) -> Int64 {
    return subtract(Int64(u32(place) << 18u, u32(place >> 14u)), multiply_signed(point, w));
}

fn offsets_to(places: vec3<i32>, ws: vec3<i32>, point: i32) -> Weights {
    return Weights(offset_to(places.x, ws.x, point), offset_to(places.y, ws.y, point), offset_to(places.z, ws.z, point));
}

// For the batch's triangle number `index`.
fn fragment_at(index: u32, point: vec2<i32>) -> Fragment {
    var record = texel(index);
    var found: Fragment;
    found.material = record.w >> MATERIAL_SHIFT;
    if CLIPPING && (record.w & CLIPPED) != 0u {
        record = texel(record.x + MOST_CORNERS);
    }
    found.vertices = record.xyz;
    let a = vec4<i32>(texel(record.x + HOMOGENEOUS));
    let b = vec4<i32>(texel(record.y + HOMOGENEOUS));
    let c = vec4<i32>(texel(record.z + HOMOGENEOUS));
    let first = texel(record.x + SURFACE);
    let second = texel(record.y + SURFACE);
    let third = texel(record.z + SURFACE);
    let exponents = vec3<i32>(vec3(first.y, second.y, third.y)) >> vec3(16u);
    found.drops = vec3<u32>(min(exponents - min(min(exponents.x, exponents.y), exponents.z), vec3(31)));

    found.ws = vec3(a.w, b.w, c.w);
    let xs = offsets_to(vec3(a.x, b.x, c.x), found.ws, point.x);
    let ys = offsets_to(vec3(a.y, b.y, c.y), found.ws, point.y);
    let first_cut = excess(merged(xs) | merged(ys), 29u);
    found.xs = all_narrowed(xs, first_cut);
    found.ys = all_narrowed(ys, first_cut);
    let whole = cross_of(found.xs, found.ys);
    let second_cut = excess(merged(whole), 29u);
    found.cut = first_cut + second_cut;
    var edges = all_narrowed(whole, second_cut);
    found.is_reversed = is_negative(dot_of(edges, found.ws));
    // A pixel's centre may be just outside, and then takes the values of the rim.
    edges = max(select(edges, -edges, found.is_reversed), vec3(0));
    edges = select(edges, vec3(1 << 29u), all((edges >> found.drops) == vec3(0)));
    found.weights = edges >> found.drops;
    found.total = u32(found.weights.x + found.weights.y + found.weights.z);

    let coarse = excess(Int64(found.total, 0u), 16u);
    let parts = (vec2<u32>(found.weights.yz) >> vec2(coarse)) << vec2(14u);
    let shares = vec2<i32>(vec2(divide_small(parts.x, found.total >> coarse), divide_small(parts.y, found.total >> coarse)));
    found.shares = vec3((1 << 14u) - shares.x - shares.y, shares);
    found.depth = depth_of(dot_of(edges, vec3(a.z, b.z, c.z)), dot_of(edges, found.ws));
    found.normal = mixed(found, signed_halves(first.xy), signed_halves(second.xy), signed_halves(third.xy));
    let tints = vec3<u32>(found.shares);
    found.tint = (tints.x * halves(first.zw) + tints.y * halves(second.zw) + tints.z * halves(third.zw)) >> vec4(14u);
    return found;
}

fn depth_of(z: Int64, w: Int64) -> u32 {
    let cut = excess(significant(z) | significant(w), 30u);
    let below = max(narrowed(w, cut), 1);
    let above = u32(clamp(narrowed(z, cut), 0, below));
    return divide(Int64(above << 30u, above >> 2u), u32(below)).quotient;
}

fn mixed(found: Fragment, a: vec4<i32>, b: vec4<i32>, c: vec4<i32>) -> vec3<i32> {
    return found.shares.x * a.xyz + found.shares.y * b.xyz + found.shares.z * c.xyz;
}

// Of any length, and last its handedness.
fn tangent_of(found: Fragment) -> vec4<i32> {
    let at = found.vertices + TANGENT;
    let first = vec4<i32>(texel(at.x));
    return vec4(mixed(found, first, vec4<i32>(texel(at.y)), vec4<i32>(texel(at.z))), first.w);
}

struct Coordinates {
    // The corners'.
    us: vec3<i32>,
    vs: vec3<i32>,
    // The point's.
    uv: vec2<i32>,
}

fn pair_of(vertex: u32, slot: u32) -> vec2<i32> {
    let pairs = vec4<i32>(texel(vertex + UVS + slot / 2u));
    return select(pairs.xy, pairs.zw, slot % 2u == 1u);
}

fn coordinates_of(found: Fragment, slot: u32) -> Coordinates {
    let a = pair_of(found.vertices.x, slot);
    let b = pair_of(found.vertices.y, slot);
    let c = pair_of(found.vertices.z, slot);
    let us = vec3(a.x, b.x, c.x);
    let vs = vec3(a.y, b.y, c.y);
    let u = divide_floor(dot64(found.weights.yz, us.yz - a.x), found.total);
    return Coordinates(us, vs, a + vec2(u, divide_floor(dot64(found.weights.yz, vs.yz - a.y), found.total)));
}

// How the weights change as the point moves by a pixel along x and along y, and their scale's logarithm.
struct Steps {
    across: vec3<i32>,
    down: vec3<i32>,
    scale: i32,
}

fn steps_of(found: Fragment) -> Steps {
    let across = cross_of(found.ws, found.ys);
    let down = cross_of(found.ws, found.xs);
    let cut = excess(merged(across) | merged(down), 30u);
    let scale = 256 * (8 + i32(cut) - i32(found.cut)) - logarithm(Int64(found.total, 0u));
    return Steps(all_narrowed(across, cut) >> found.drops, all_narrowed(down, cut) >> found.drops, scale);
}

// The logarithms of how far u and v move for one of those steps, less the steps' scale.
fn slopes(step: vec3<i32>, at: Coordinates) -> vec2<i32> {
    return vec2(logarithm(magnitude(dot_of(step, at.us - at.uv.x))), logarithm(magnitude(dot_of(step, at.vs - at.uv.y))));
}

// To base 2, in 256ths, with straight lines between the powers of two. That of 0 is that of 1.
fn logarithm(value: Int64) -> i32 {
    let whole = bit_count(value) - 1u;
    let leading = select(cut_down(value, max(whole, 8u) - 8u), value.x << (8u - min(whole, 8u)), whole < 8u);
    return i32((whole << 8u) | (leading & 255u));
}

// Adding 1 makes white change nothing.
fn times(one: vec4<u32>, other: vec4<u32>) -> vec4<u32> {
    return (one * (other + 1u)) >> vec4(16u);
}
