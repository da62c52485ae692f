// From a vertex to its place on the canvas, by a fixed-point 4×4 matrix.

// The largest coordinate and the nearest depth.
const LIMIT = 0x3fffffff;

struct Clip {
    x: Wide,
    y: Wide,
    z: Wide,
    w: Wide,
}

fn apply_row(row: Row, vertex: vec3<i32>) -> Wide {
    let sum = add(dot_wide(row.weights.xy, vertex.xy), multiply_signed(row.weights.z, vertex.z));
    return add(shift_down(sum, row.shift), row.offset);
}

fn apply(matrix: Matrix, vertex: vec3<i32>) -> Clip {
    return Clip(
        apply_row(matrix.rows[0], vertex),
        apply_row(matrix.rows[1], vertex),
        apply_row(matrix.rows[2], vertex),
        apply_row(matrix.rows[3], vertex),
    );
}

// A 2D vertex in subpixels. Its w is always 2⁶⁰, so the division is a shift.
fn place(matrix: Matrix, vertex: vec2<i32>) -> vec2<i32> {
    let half = Wide(1u << 29u, 0u);
    let x = add(apply_row(matrix.rows[0], vec3(vertex, 0)), half);
    let y = add(apply_row(matrix.rows[1], vec3(vertex, 0)), half);
    return vec2<i32>(vec2(shift_down(x, 30u).x, shift_down(y, 30u).x));
}

// The pixel that holds a position.
fn pixel(position: vec2<i32>) -> vec2<i32> {
    return (position >> vec2(SUBPIXEL_BITS)) - vec2<i32>(position == job.closed_edge);
}

// value / w · 2³⁰, rounded to nearest. Adding w first makes the division unsigned.
fn ratio(value: Wide, w: Wide) -> i32 {
    var raised = add(value, w);
    raised = select(raised, Wide(), is_negative(raised));
    raised = select(raised, add(w, w), is_less(w, value));
    let scaled = Long(raised.x << 30u, shift_down(raised, 2u));
    let quotient = divide_long(add_long(scaled, Long(shift_down(w, 1u), 0u)), w).quotient;
    return clamp(i32(quotient - (1u << 30u)), -LIMIT, LIMIT);
}

// The perspective divide.
fn project(vertex: Clip, color: u32) -> vec4<i32> {
    let w = select(vertex.w, Wide(1u, 0u), is_less(vertex.w, Wide(1u, 0u)));
    return vec4(ratio(vertex.x, w), ratio(vertex.y, w), max(ratio(vertex.z, w), 1), i32(color));
}

// Which of the near plane and the box's four sides a vertex is outside, a bit for each.
fn outside(vertex: Clip) -> u32 {
    let w = vertex.w;
    return u32(!is_less(vertex.z, w))
        | (u32(!is_less(vertex.x, w)) << 1u)
        | (u32(!is_less(negate_if(vertex.x, true), w)) << 2u)
        | (u32(!is_less(vertex.y, w)) << 3u)
        | (u32(!is_less(negate_if(vertex.y, true), w)) << 4u);
}
