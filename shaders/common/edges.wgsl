// Testing three edge functions at a square of 4 × 4 places.

// A bit for each of four places at which no edge function is negative.
fn inside_row(first: vec3<i32>, right: vec3<i32>) -> u32 {
    let steps = vec4(0, 1, 2, 3);
    let signs = (first.x + right.x * steps) | (first.y + right.y * steps) | (first.z + right.z * steps);
    let bits = select(vec4(0u), vec4(1u, 2u, 4u, 8u), signs >= vec4(0));
    return bits.x | bits.y | bits.z | bits.w;
}

fn inside_square(first: vec3<i32>, right: vec3<i32>, down: vec3<i32>) -> u32 {
    let upper = inside_row(first, right) | (inside_row(first + down, right) << 4u);
    return upper | (inside_row(first + 2 * down, right) << 8u) | (inside_row(first + 3 * down, right) << 12u);
}
