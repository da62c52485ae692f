// All that a cluster can reach of a tile. src/raster/culling.rs is its twin, and explains the margins.

const ROUNDING = 1.0 / 524288.0;
const EXACT_ROUNDING = vec2(1.5e-8, 1e-16);
const LEAST_W = 1e-12;
const SNAPPING = 0.0625;

struct RoughMatrix {
    x: vec4<f32>,
    y: vec4<f32>,
    z: vec4<f32>,
    w: vec4<f32>,
}

struct ScreenBox {
    // Its first and last block.
    low: vec2<u32>,
    high: vec2<u32>,
    // 0 if it holds no sample.
    nearest: u32,
    thickness: u32,
}

// A row's quotient at the box's centre, and how far it can be from that within the box. `divisor`
// is w at the centre, its least within the box, and its error.
fn quotient_of(row: vec4<f32>, w: vec4<f32>, divisor: vec3<f32>, middle: vec3<f32>, half: vec3<f32>) -> vec2<f32> {
    let value = dot(row, vec4(middle, 1.0)) / max(divisor.x, LEAST_W);
    let error = dot(abs(row), vec4(abs(middle) + half, 1.0)) * ROUNDING + EXACT_ROUNDING.x + abs(value) * divisor.z;
    let spread = dot(abs(row.xyz - value * w.xyz), half) + error;
    return select(vec2(0.0, 2e9), vec2(value, spread / max(divisor.y, LEAST_W)), divisor.y > LEAST_W);
}

fn screen_box(matrix: RoughMatrix, middle: vec3<f32>, half: vec3<f32>, size: vec2<u32>) -> ScreenBox {
    let w_error = dot(abs(matrix.w), vec4(abs(middle) + half, 1.0)) * ROUNDING + EXACT_ROUNDING.y;
    let w_middle = dot(matrix.w, vec4(middle, 1.0));
    let w_spread = dot(abs(matrix.w.xyz), half) + w_error;
    let divisor = vec3(w_middle, w_middle - w_spread, w_error);
    let x = quotient_of(matrix.x, matrix.w, divisor, middle, half);
    let y = quotient_of(matrix.y, matrix.w, divisor, middle, half);
    let z = quotient_of(matrix.z, matrix.w, divisor, middle, half);
    let spread = vec2(x.y, y.y) + SNAPPING;
    let first = vec2<u32>(clamp(vec2(x.x, y.x) - spread + 0.5, vec2(0.0), vec2<f32>(size)));
    let end = vec2<u32>(clamp(vec2(x.x, y.x) + spread + 0.5, vec2(0.0), vec2<f32>(size)));
    let depths = vec2<u32>(clamp(vec2(z.x + z.y, 2.0 * z.y), vec2(0.0), vec2(1073741824.0)));
    let is_behind = w_middle + w_spread < 0.0;
    let nearest = select(depths.x + 2u, 0u, is_behind || any(first >= end));
    return ScreenBox(first / 4u, (max(end, vec2(1u)) - 1u) / 4u, nearest, depths.y);
}
