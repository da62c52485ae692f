// A primitive on the canvas, as a source gives it to the rasterizer.

// The vertices in each primitive.
override CORNERS: u32 = 1u;
// Whether a primitive may cross the near plane, or the guard band that keeps coordinates in 30 bits.
override CLIPPING: bool = false;

// Each corner is x, y, depth and colour.
struct Primitive {
    a: vec4<i32>,
    b: vec4<i32>,
    c: vec4<i32>,
    id: u32,
    // None if it does not show. A clipped triangle can have up to 8.
    corners: u32,
    // The texel of its first corner if it was clipped, and else 0.
    clipped_at: u32,
}

fn is_clipped(primitive: Primitive) -> bool {
    return CLIPPING && primitive.clipped_at != 0u;
}
