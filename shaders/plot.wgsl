// What lighting a sample does. Every choice is a maximum, a union or a sum, so the order in which
// threads run never shows.

// Keep the latest id: painter's order with no sorting.
const LATEST = 0u;
// Set the sample's bit in its translucent layer's mask.
const MARK = 1u;
const COUNT = 2u;
// Keep the nearest depth.
const NEAREST = 3u;
// Then keep the latest id at that depth.
const CLAIM = 4u;
// As NEAREST, with triangles pushed back.
const OCCLUDE = 5u;
// Keep the nearest triangle's id in one pass, as `contest.wgsl` does.
const CONTEST = 6u;

override SINK: u32 = LATEST;

@group(0) @binding(1) var<storage, read_write> planes: array<atomic<u32>>;

// A plain load is cheaper than an atomic, and most fragments lose.
fn raise(at: u32, value: u32) {
    raise_from(at, atomicLoad(&planes[at]), value);
}

fn raise_from(at: u32, known: u32, value: u32) {
    if known < value {
        atomicMax(&planes[at], value);
    }
}

// For a sample in the tile.
fn plot(sample: vec2<i32>, depth: u32, id: u32) {
    let index = sample_index(sample);
    if SINK == LATEST {
        raise(index, id);
    } else if SINK == MARK {
        // A mask is made of cells of 32 × 8 samples. A layer's cells in one band lie in a row.
        let place = vec2<u32>(stored(sample));
        let cell = tables[tables[id - job.first_id] + place.y / 8u] + place.x / 32u;
        atomicOr(&scratch[8u * cell + place.y % 8u], 1u << (place.x % 32u));
    } else if SINK == COUNT {
        atomicAdd(&planes[index], 1u);
    } else if SINK == CLAIM {
        if atomicLoad(&planes[job.depths_at + index]) == depth {
            atomicMax(&planes[index], id);
        }
    } else {
        raise(job.depths_at + index, depth);
    }
}

// A row of a flat primitive, from `left` up to `right`, which are in the tile.
fn plot_span(left: i32, right: i32, y: i32, id: u32) {
    for (var x = left; x < right; x++) {
        plot(vec2(x, y), 0u, id);
    }
}

// A thread for each primitive. The kind's `start` draws a small one, or says how many pieces a
// large one makes. The queue has room for every primitive of a dispatch.
@compute @workgroup_size(GROUP_SIZE)
fn draw_small(@builtin(global_invocation_id) thread: vec3<u32>) {
    job = given;
    let number = thread_number(thread);
    if number >= job.count {
        return;
    }
    // Later primitives go first, so that earlier ones lose at the plain load.
    let index = job.first + job.count - 1u - number;
    let pieces = start(index);
    if pieces > 0u {
        queue.entries[atomicAdd(&queue.arriving, 1u)] = vec2(index, pieces);
    }
    finish_thread(number, job.count);
}

// A thread for each piece.
@compute @workgroup_size(GROUP_SIZE)
fn draw_pieces(@builtin(global_invocation_id) thread: vec3<u32>) {
    job = given;
    let number = queue.first_piece + thread_number(thread);
    if number >= queue.pieces {
        return;
    }
    var item = 0u;
    for (var count = queue.items; count > 1u; count -= count / 2u) {
        item += select(0u, count / 2u, queue.entries[item + count / 2u].y <= number);
    }
    let entry = queue.entries[item];
    piece(entry.x, number - entry.y, queue.entries[item + 1u].y - entry.y);
    finish_thread(number, queue.pieces);
}
