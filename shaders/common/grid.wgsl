// The tile's samples. Positions are in subpixels, of which a pixel has 256.

#import common/int64

const SUBPIXEL_BITS = 8u;

struct GridParams {
    // The tile's first sample, and one past its last.
    low: vec2<i32>,
    high: vec2<i32>,
    // A window includes its far edge, so a point or a line's end exactly there lights the last pixel.
    closed_edge: vec2<i32>,
    // A sample is 2^bits subpixels wide.
    bits: u32,
    // The stored row of the tile's first samples, and ±1 to the next.
    first_row: i32,
    row_step: i32,
    blocks_across: i32,
    padding: vec2<u32>,
}

var<private> grid: GridParams;

struct Bounds {
    low: vec2<i32>,
    high: vec2<i32>,
}

fn is_in_tile(sample: vec2<i32>) -> bool {
    return all(vec2<u32>(sample - grid.low) < vec2<u32>(grid.high - grid.low));
}

// A sample's column and row as they are stored, top row first.
fn stored(sample: vec2<i32>) -> vec2<i32> {
    let offset = sample - grid.low;
    return vec2(offset.x, grid.first_row + grid.row_step * offset.y);
}

// The sample that is stored at a column and row.
fn sample_at(place: vec2<i32>) -> vec2<i32> {
    return grid.low + vec2(place.x, (place.y - grid.first_row) * grid.row_step);
}

// A plane is made of blocks of 4 × 4 samples, so that a step either way mostly stays in a cache line.
fn sample_index(sample: vec2<i32>) -> u32 {
    let place = vec2<u32>(stored(sample));
    let block = place.y / 4u * u32(grid.blocks_across) + place.x / 4u;
    return 16u * block + place.y % 4u * 4u + place.x % 4u;
}

// The pixel that holds a position.
fn pixel(position: vec2<i32>) -> vec2<i32> {
    return (position >> vec2(SUBPIXEL_BITS)) - vec2<i32>(position == grid.closed_edge);
}

fn center(sample: vec2<i32>) -> vec2<i32> {
    return (sample << vec2(grid.bits)) + (1 << (grid.bits - 1u));
}

fn pixel_center(sample: vec2<i32>) -> vec2<i32> {
    return ((sample << vec2(grid.bits)) & vec2(~255)) + 128;
}

// The first sample whose centre is at or past a position, held to the tile.
fn first_from(position: vec2<i32>) -> vec2<i32> {
    // Halving first keeps the sum in range for any position.
    let sample = (((position - 1) >> vec2(grid.bits - 1u)) + 1) >> vec2(1u);
    return clamp(sample, grid.low, grid.high);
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
