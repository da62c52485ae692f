// Room for what is kept for many samples at once: the pyramid of depths, and the cells of large primitives.

@group(1) @binding(6) var<storage, read_write> coarse: array<atomic<u32>>;

// The cell after one, row by row, in a range.
fn next_cell(cell: vec2<u32>, low: vec2<u32>, high: vec2<u32>) -> vec2<u32> {
    return select(vec2(cell.x + 1u, cell.y), vec2(low.x, cell.y + 1u), cell.x == high.x);
}
