// Interpolating across a primitive.

struct Shade {
    color: u32,
    // Whether the pixel's other samples of the same primitive have this colour too.
    fills_pixel: bool,
}

// One for each corner.
struct Weights {
    a: Wide,
    b: Wide,
    c: Wide,
}

fn unpack_color(color: u32) -> vec4<u32> {
    return (vec4(color) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}

fn pack_color(color: vec4<u32>) -> u32 {
    return color.r | (color.g << 8u) | (color.b << 16u) | (color.a << 24u);
}

fn edge(start: vec2<i32>, end: vec2<i32>, point: vec2<i32>) -> Wide {
    return cross_wide(end - start, point - start);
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

fn cut_down(weight: Wide, bits: u32) -> u32 {
    return select(shift_down(weight, bits & 31u).x, weight.y >> (bits & 31u), bits >= 32u);
}

// The weights, none negative, shifted down together until the largest fits `bits`.
fn leading_bits(weights: Weights, bits: u32) -> vec3<u32> {
    let a = select(weights.a, Wide(), is_negative(weights.a));
    let b = select(weights.b, Wide(), is_negative(weights.b));
    let c = select(weights.c, Wide(), is_negative(weights.c));
    let merged = a | b | c;
    let size = select(firstLeadingBit(merged.x | 1u) + 1u, firstLeadingBit(merged.y | 1u) + 33u, merged.y != 0u);
    let excess = max(size, bits) - bits;
    return vec3(cut_down(a, excess), cut_down(b, excess), cut_down(c, excess));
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

// The weighted mean. Negative weights count as 0.
fn mix_colors(weights: Weights, colors: vec3<u32>) -> u32 {
    let cut = leading_bits(weights, 20u);
    let total = cut.x + cut.y + cut.z;
    let sums = cut.x * unpack_color(colors.x) + cut.y * unpack_color(colors.y) + cut.z * unpack_color(colors.z);
    return select(pack_color(rounded(sums, max(total, 1u))), colors.x, total == 0u);
}
