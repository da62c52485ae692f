// The `$mask` of primitives that have no holes.

fn is_hole(id: u32, sample: vec2<i32>) -> bool {
    return false;
}
