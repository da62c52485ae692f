// What every kernel has: numbered threads, and the queue that counts finished workgroups.
//
// The bind groups are: 0, the stage's parameters; 1, the buffers that kernels write; 2, geometry;
// and 3, the tile's tables or the framebuffer. src/raster/gpu/bindings.rs lists each stage's.
//
// Mesa reads a uniform anew for every thread once it is inside a branch. So a module keeps its
// parameters in a private variable, which the entry point fills first. Index those by constants
// only, so that they stay in registers.
//
// Kernels are compiled without wgpu's guard on loops, so every loop must end whatever its input.

const GROUP_SIZE = 64u;
const SCAN_THREADS = 256u;
// Long dispatches are laid out in rows of this many workgroups.
override GROUPS_IN_ROW: u32 = 65535u;

// Primitives that are too large for one thread, and their pieces. The host reads all but the
// entries, as `QueueHeader` in src/raster/gpu/workspace.rs.
struct Queue {
    // Counts the workgroups that ran to their end, so that the host can tell if one did not.
    finished: atomic<u32>,
    arriving: atomic<u32>,
    items: u32,
    // The threads of the next indirect dispatch.
    pieces: u32,
    // Where a dispatch starts, when the host cuts the pieces into slices.
    first_piece: u32,
    // How much of its budget this submission has spent on pieces, where 1 is all.
    spent: f32,
    // Set once any pieces were over budget. From then on the scan dispatches none.
    overrun: u32,
    // How many peels of translucent surfaces have had a sample. Once one has none, the rest are skipped.
    peeled: atomic<u32>,
    // A primitive's index, and its number of pieces or, after the scan, its first piece. Lists of
    // clusters follow, as clusters/list.wgsl has them.
    entries: array<vec2<u32>>,
}

@group(1) @binding(0) var<storage, read_write> queue: Queue;

fn thread_number(thread: vec3<u32>) -> u32 {
    return thread.y * GROUPS_IN_ROW * GROUP_SIZE + thread.x;
}

// A thread's number in an indirect dispatch, which the host may have cut into slices.
fn piece_number(thread: vec3<u32>) -> u32 {
    return queue.first_piece + thread_number(thread);
}

// Each workgroup counts itself once, by the last of its threads that has work.
fn finish(is_last: bool) {
    if is_last {
        atomicAdd(&queue.finished, 1u);
    }
}

// For thread `number` of the `count` in a dispatch of one dimension.
fn finish_thread(number: u32, count: u32) {
    finish((number % GROUP_SIZE == GROUP_SIZE - 1u) | (number + 1u == count));
}
