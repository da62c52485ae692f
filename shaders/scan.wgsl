// Numbers the queue's pieces by a prefix sum, and sizes the dispatch that draws them.

#import $counting
#import common/dispatch
#import common/launch

struct ScanParams {
    // The part of a submission's budget that one piece may take, or 0 for no bound.
    piece_share: f32,
    padding: u32,
    more_padding: vec2<u32>,
}

@group(0) @binding(0) var<uniform> params: ScanParams;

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

    var total = sum_before(thread, first < end);
    for (var item = first; item < end; item++) {
        let pieces = queue.entries[item].y;
        queue.entries[item].y = total;
        total += pieces;
    }
    if end == items && (first < end || thread == 0u) {
        // One more entry ends the last item's pieces.
        queue.entries[items].y = total;
        queue.items = items;
        atomicStore(&queue.arriving, 0u);
        launch(total, f32(total) * params.piece_share);
    }
}
