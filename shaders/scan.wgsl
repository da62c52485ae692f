// Numbers the queue's pieces by a prefix sum, and sizes the dispatch that draws them.

#import common/dispatch

const SCAN_THREADS = 256u;

struct ScanParams {
    // The part of a submission's budget that one piece may take, or 0 for no bound.
    piece_share: f32,
    padding: u32,
    more_padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: ScanParams;
@group(1) @binding(4) var<storage, read_write> workgroups: array<u32, 3>;

var<workgroup> sums: array<u32, SCAN_THREADS>;

@compute @workgroup_size(SCAN_THREADS)
fn scan(@builtin(local_invocation_index) thread: u32) {
    let items = atomicLoad(&queue.arriving);
    // Few items keep few threads busy.
    let share = max((items + SCAN_THREADS - 1u) / SCAN_THREADS, 64u);
    let first = min(thread * share, items);
    let end = min(first + share, items);
    var sum = 0u;
    for (var item = first; item < end; item++) {
        sum += queue.entries[item].y;
    }
    sums[thread] = sum;
    workgroupBarrier();
    storageBarrier();

    var total = 0u;
    for (var earlier = 0u; earlier < thread && first < end; earlier++) {
        total += sums[earlier];
    }
    for (var item = first; item < end; item++) {
        let pieces = queue.entries[item].y;
        queue.entries[item].y = total;
        total += pieces;
    }
    if end == items && (first < end || thread == 0u) {
        // One more entry ends the last item's pieces.
        queue.entries[items].y = total;
        queue.items = items;
        queue.pieces = total;
        atomicStore(&queue.arriving, 0u);
        let groups = (total + GROUP_SIZE - 1u) / GROUP_SIZE;
        // The host's total leaves out these workgroups. So they are subtracted now, and each adds itself back.
        atomicAdd(&queue.finished, 1u - groups);
        queue.first_piece = 0u;
        queue.spent += f32(total) * params.piece_share;
        queue.overrun |= u32(queue.spent > 1.0);
        let allowed = select(0u, groups, queue.overrun == 0u);
        workgroups[0] = min(allowed, GROUPS_IN_ROW);
        workgroups[1] = (allowed + GROUPS_IN_ROW - 1u) / GROUPS_IN_ROW;
        workgroups[2] = 1u;
    }
}
