// The tile's samples. Positions are in subpixels, of which a pixel has 256.

const SUBPIXEL_BITS = 8u;

fn is_in_tile(sample: vec2<i32>) -> bool {
    return all(vec2<u32>(sample - job.low) < vec2<u32>(job.high - job.low));
}

// A sample's column and row as they are stored, top row first.
fn stored(sample: vec2<i32>) -> vec2<i32> {
    let offset = sample - job.low;
    return vec2(offset.x, job.first_row + job.row_step * offset.y);
}

// The sample that is stored at a column and row.
fn sample_at(place: vec2<i32>) -> vec2<i32> {
    return job.low + vec2(place.x, (place.y - job.first_row) * job.row_step);
}

// A plane is made of blocks of 4 × 4 samples, so that a step either way mostly stays in a cache line.
fn sample_index(sample: vec2<i32>) -> u32 {
    let place = vec2<u32>(stored(sample));
    let block = place.y / 4u * u32(job.blocks_across) + place.x / 4u;
    return 16u * block + place.y % 4u * 4u + place.x % 4u;
}

fn center(sample: vec2<i32>) -> vec2<i32> {
    return (sample << vec2(job.bits)) + (1 << (job.bits - 1u));
}

fn pixel_center(sample: vec2<i32>) -> vec2<i32> {
    return ((sample << vec2(job.bits)) & vec2(~255)) + 128;
}

// The first sample whose centre is at or past a position, held to the tile.
fn first_from(position: vec2<i32>) -> vec2<i32> {
    // Halving first keeps the sum in range for any position.
    let sample = (((position - 1) >> vec2(job.bits - 1u)) + 1) >> vec2(1u);
    return clamp(sample, job.low, job.high);
}

// Exchanges x and y, so that one piece of code serves either major axis.
fn swapped(vector: vec2<i32>, condition: bool) -> vec2<i32> {
    return select(vector, vector.yx, condition);
}

fn is_steep(extent: vec2<i32>) -> bool {
    return abs(extent.x) < abs(extent.y);
}

// Rounded up, for a count that is not negative.
fn parts(count: i32, size: i32) -> u32 {
    return divide_small(u32(count + size - 1), u32(size));
}

// The corners of a primitive: x, y, depth and colour.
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
