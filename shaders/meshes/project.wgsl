// From a mesh's vertex to clip coordinates, and from those to the canvas.

#import common/int64
#import common/matrix

struct Clip {
    x: Int64,
    y: Int64,
    z: Int64,
    w: Int64,
}

fn apply(matrix: Matrix, vertex: vec3<i32>) -> Clip {
    return Clip(
        apply_row(matrix.rows[0], vertex),
        apply_row(matrix.rows[1], vertex),
        apply_row(matrix.rows[2], vertex),
        apply_row(matrix.rows[3], vertex),
    );
}

// value / w · 2³⁰, rounded to nearest. Adding w first makes the division unsigned.
fn ratio(value: Int64, w: Int64) -> i32 {
    var raised = add(value, w);
    raised = select(raised, Int64(), is_negative(raised));
    raised = select(raised, add(w, w), is_less(w, value));
    let scaled = Int96(raised.x << 30u, shift_down(raised, 2u));
    let quotient = divide96(add96(scaled, Int96(shift_down(w, 1u), 0u)), w).quotient;
    return clamp(i32(quotient - (1u << 30u)), -LIMIT, LIMIT);
}

// The perspective divide.
fn project(vertex: Clip, color: u32) -> vec4<i32> {
    let w = select(vertex.w, Int64(1u, 0u), is_less(vertex.w, Int64(1u, 0u)));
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
