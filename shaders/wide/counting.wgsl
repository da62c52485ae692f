// The functions of narrow/counting.wgsl, with the threads of a subgroup working as one.

#import common/dispatch

// One atomic serves the subgroup.
fn arrive(is_wanted: bool) -> u32 {
    let before = subgroupExclusiveAdd(u32(is_wanted));
    let total = subgroupAdd(u32(is_wanted));
    var first = 0u;
    if is_wanted && before == 0u {
        first = atomicAdd(&queue.arriving, total);
    }
    return subgroupMax(first) + before;
}

var<workgroup> sums: array<u32, SCAN_THREADS>;

fn sum_before(thread: u32, is_wanted: bool) -> u32 {
    let lane = subgroupExclusiveAdd(1u);
    // No API promises that a subgroup's threads are consecutive. If they are, they share the sums before them.
    let is_in_order = subgroupAll(thread == subgroupMin(thread) + lane);
    let skipped = select(0u, lane, is_in_order);
    let stride = select(1u, subgroupAdd(1u), is_in_order);
    var total = 0u;
    for (var earlier = skipped; earlier < thread - skipped; earlier += stride) {
        total += sums[earlier];
    }
    return select(total, subgroupAdd(total) + subgroupExclusiveAdd(sums[thread]), is_in_order);
}
