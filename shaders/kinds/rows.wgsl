// Cuts a round primitive into blocks of rows.
//
// `$round` has `extent`, its first samples in the tile and one past the last, and draws a `row`.

#import $round
#import common/grid
#import common/int64
#import common/primitive
#import shapes/source

const BLOCK = vec2(256, 8);

fn draw_rows(primitive: Primitive, size: vec2<i32>, low: vec2<i32>, high: vec2<i32>) {
    for (var y = low.y; y < high.y; y++) {
        row(primitive, size, y, low.x, high.x);
    }
}

fn draw_or_split(index: u32) -> u32 {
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

fn draw_piece(index: u32, number: u32, total: u32) {
    let primitive = fetch(index);
    let box = extent(primitive, radii(index));
    let across = parts(box.high.x - box.low.x, BLOCK.x);
    let band = divide_small(number, across);
    let low = box.low + vec2<i32>(vec2(number - band * across, band)) * BLOCK;
    draw_rows(primitive, radii(index), low, min(low + BLOCK, box.high));
}
