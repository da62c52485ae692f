// The pixels of a tile that nothing can reach, which have no samples.

#import common/dispatch
#import common/framebuffer

// The rows that a thread fills in its column.
const MARGIN_ROWS = 16;

struct MarginParams {
    // Where the tile goes in the framebuffer, and its size.
    corner: vec2<i32>,
    size: vec2<i32>,
    // The pixels that have samples, from the tile's corner.
    low: vec2<i32>,
    high: vec2<i32>,
    background: u32,
    padding: u32,
    more_padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: MarginParams;

// Fills the tile's other pixels with the background.
@compute @workgroup_size(GROUP_SIZE)
fn margin(@builtin(global_invocation_id) thread: vec3<u32>) {
    let tile = params;
    let x = i32(thread.x);
    if x >= tile.size.x {
        return;
    }
    let first = i32(thread.y) * MARGIN_ROWS;
    let end = min(first + MARGIN_ROWS, tile.size.y);
    let is_beside = x < tile.low.x || x >= tile.high.x;
    let skipped = select(clamp(vec2(tile.low.y, tile.high.y), vec2(first), vec2(end)), vec2(end), is_beside);
    let gap = skipped.y - skipped.x;
    let color = unpack4x8unorm(tile.background);
    for (var row = first; row < end - gap; row++) {
        textureStore(framebuffer, tile.corner + vec2(x, row + select(0, gap, row >= skipped.x)), color);
    }
    finish_thread(thread.x, u32(tile.size.x));
}
