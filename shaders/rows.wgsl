// Cuts a round primitive into blocks of rows. The kind gives its `extent` and draws a `row`.

const BLOCK = vec2(256, 8);

// The first samples and one past the last, in the tile.
struct Extent {
    low: vec2<i32>,
    high: vec2<i32>,
}

fn draw_rows(primitive: Primitive, size: vec2<i32>, low: vec2<i32>, high: vec2<i32>) {
    for (var y = low.y; y < high.y; y++) {
        row(primitive, size, y, low.x, high.x);
    }
}

fn start(index: u32) -> u32 {
    let primitive = fetch(index);
    let box = extent(primitive, radii(index));
    let size = box.high - box.low;
    if any(size <= vec2(0)) {
        return 0u;
    }
    if all(size <= vec2(16)) {
        draw_rows(primitive, radii(index), box.low, box.high);
        return 0u;
    }
    return parts(size.x, BLOCK.x) * parts(size.y, BLOCK.y);
}

fn piece(index: u32, number: u32, total: u32) {
    let primitive = fetch(index);
    let box = extent(primitive, radii(index));
    let across = parts(box.high.x - box.low.x, BLOCK.x);
    let band = divide_small(number, across);
    let low = box.low + vec2<i32>(vec2(number - band * across, band)) * BLOCK;
    draw_rows(primitive, radii(index), low, min(low + BLOCK, box.high));
}
