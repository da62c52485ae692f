// Interpolating across a primitive.

#import common/color
#import common/grid
#import common/int64
#import common/primitive

// One for each corner.
struct Weights {
    a: Int64,
    b: Int64,
    c: Int64,
}

fn edge(start: vec2<i32>, end: vec2<i32>, point: vec2<i32>) -> Int64 {
    return cross64(end - start, point - start);
}

// Each corner's edge function at `point`. They are positive inside, and sum to twice the area.
fn triangle_weights(triangle: Primitive, point: vec2<i32>) -> Weights {
    let a = edge(triangle.b.xy, triangle.c.xy, point);
    let b = edge(triangle.c.xy, triangle.a.xy, point);
    let c = edge(triangle.a.xy, triangle.b.xy, point);
    let area = add(add(a, b), c);
    if is_zero(area) {
        return Weights();
    }
    let reversed = is_negative(area);
    return Weights(negate_if(a, reversed), negate_if(b, reversed), negate_if(c, reversed));
}

// Twice the triangle's area, which is an integer.
fn area_of(triangle: Primitive) -> Int64 {
    return magnitude(edge(triangle.a.xy, triangle.b.xy, triangle.c.xy));
}

// The depth at a sample inside the triangle, and what the division leaves over.
fn depth_at(triangle: Primitive, area: Int64, sample: vec2<i32>) -> Division {
    let weights = triangle_weights(triangle, center(sample));
    let two = add96(multiply96(weights.a, u32(triangle.a.z)), multiply96(weights.b, u32(triangle.b.z)));
    return divide96(add96(two, multiply96(weights.c, u32(triangle.c.z))), area);
}

// The first subpixel at or right of where an edge from `top` to `bottom` meets the level `y`.
fn crossing(top: vec2<i32>, bottom: vec2<i32>, y: i32) -> i32 {
    return top.x - divide_floor(multiply_signed(top.x - bottom.x, y - top.y), u32(bottom.y - top.y));
}

// Whether an edge counts for `point`: it spans the point's level, at or left of it.
fn counts_for(start: vec2<i32>, end: vec2<i32>, point: vec2<i32>) -> bool {
    let side = negate_if(edge(start, end, point), start.y < end.y);
    return ((start.y <= point.y) != (end.y <= point.y)) & !is_negative(side);
}

fn covers(triangle: Primitive, point: vec2<i32>) -> bool {
    let a = triangle.a.xy;
    let b = triangle.b.xy;
    let c = triangle.c.xy;
    return (counts_for(a, b, point) != counts_for(b, c, point)) != counts_for(c, a, point);
}

// Each end's weight at `point`, by how far along the major axis it lies.
fn wire_weights(wire: Primitive, point: vec2<i32>) -> vec2<u32> {
    let steep = is_steep(wire.b.xy - wire.a.xy);
    let ends = select(vec2(wire.b.x, wire.a.x), vec2(wire.b.y, wire.a.y), steep);
    let position = clamp(swapped(point, steep).x, min(ends.x, ends.y), max(ends.x, ends.y));
    return select(vec2<u32>(abs(ends - position)), vec2(1u), ends.x == ends.y);
}

fn wire_depth(wire: Primitive, sample: vec2<i32>) -> u32 {
    let weights = wire_weights(wire, center(sample));
    let rise = multiply_signed(wire.b.z - wire.a.z, i32(weights.y));
    return u32(wire.a.z + divide_floor(rise, weights.x + weights.y));
}

fn cut_down(weight: Int64, bits: u32) -> u32 {
    return select(shift_down(weight, bits & 31u).x, weight.y >> (bits & 31u), bits >= 32u);
}

// The weights, none negative, shifted down together until the largest fits `bits`.
fn leading_bits(weights: Weights, bits: u32) -> vec3<u32> {
    let a = select(weights.a, Int64(), is_negative(weights.a));
    let b = select(weights.b, Int64(), is_negative(weights.b));
    let c = select(weights.c, Int64(), is_negative(weights.c));
    let cut = excess(a | b | c, bits);
    return vec3(cut_down(a, cut), cut_down(b, cut), cut_down(c, cut));
}

// The weighted mean. Negative weights count as 0.
fn mix_colors(weights: Weights, colors: vec3<u32>) -> u32 {
    let cut = leading_bits(weights, 20u);
    let total = cut.x + cut.y + cut.z;
    let sums = cut.x * unpack_color(colors.x) + cut.y * unpack_color(colors.y) + cut.z * unpack_color(colors.z);
    return select(pack_color(rounded(sums, max(total, 1u))), colors.x, total == 0u);
}
