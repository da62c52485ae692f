// Rasterizing: from primitives to the samples that they cover.
//
// Three imports are chosen for each kernel. `$source` has `SourceParams`, a private `source`,
// `fetch(index)`, `fan_part` and `HAS_DEPTH`. `$sink` is as common/sink.wgsl describes. `$kind` has:
//
//   draw_or_split(index) -> u32       Draws a small primitive, or says how many pieces a large one makes.
//   draw_piece(index, number, total)  Draws one of those pieces.

#import $counting
#import $kind
#import $sink
#import $source
#import common/dispatch
#import common/grid

struct RasterParams {
    grid: GridParams,
    source: SourceParams,
    sink: SinkParams,
    // The primitives that `draw_small` takes.
    first: u32,
    count: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: RasterParams;

fn begin() {
    grid = params.grid;
    source = params.source;
    sink = params.sink;
}

// A thread for each primitive. The queue has room for every one of them.
@compute @workgroup_size(GROUP_SIZE)
fn draw_small(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin();
    let count = params.count;
    let number = thread_number(thread);
    // The highest id wins. Going backward lets earlier primitives see that they have lost, and skip the atomic.
    draw_or_queue(params.first + count - 1u - number, number < count);
    if number < count {
        finish_thread(number, count);
    }
}

// All of a workgroup's threads call it, even those for which no primitive `exists`.
fn draw_or_queue(index: u32, exists: bool) {
    var pieces = 0u;
    if exists {
        pieces = draw_or_split(index);
    }
    let place = arrive(pieces > 0u);
    if pieces > 0u {
        queue.entries[place] = vec2(index, pieces);
    }
}

// A thread for each piece. It finds its primitive by a binary search of the scanned queue.
@compute @workgroup_size(GROUP_SIZE)
fn draw_pieces(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin();
    let number = piece_number(thread);
    if number >= queue.pieces {
        return;
    }
    var item = 0u;
    for (var count = queue.items; count > 1u; count -= count / 2u) {
        item += select(0u, count / 2u, queue.entries[item + count / 2u].y <= number);
    }
    let entry = queue.entries[item];
    draw_piece(entry.x, number - entry.y, queue.entries[item + 1u].y - entry.y);
    finish_thread(number, queue.pieces);
}
