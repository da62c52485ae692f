// Fixed-point 4×4 matrices, as src/plan/matrix.rs makes them.

#import common/int64

// The largest coordinate and the nearest depth.
const LIMIT = 0x3fffffff;

// One output of a matrix: (weights · vertex >> shift) + offset.
struct Row {
    weights: vec3<i32>,
    shift: u32,
    offset: Int64,
    // The output is the true one over 2^exponent.
    exponent: i32,
}

struct Matrix {
    rows: array<Row, 4>,
}

fn apply_row(row: Row, vertex: vec3<i32>) -> Int64 {
    let sum = add(dot64(row.weights.xy, vertex.xy), multiply_signed(row.weights.z, vertex.z));
    return add(shift_down(sum, row.shift), row.offset);
}

// A 2D vertex in subpixels. Its w is always 2⁶⁰, so the division is a shift.
fn place(matrix: Matrix, vertex: vec2<i32>) -> vec2<i32> {
    let half = Int64(1u << 29u, 0u);
    let x = add(apply_row(matrix.rows[0], vec3(vertex, 0)), half);
    let y = add(apply_row(matrix.rows[1], vec3(vertex, 0)), half);
    return vec2<i32>(vec2(shift_down(x, 30u).x, shift_down(y, 30u).x));
}
