// Counting among threads, with each on its own.

#import common/dispatch

// A place among the queue's arrivals, if one `is_wanted`. All of a workgroup's threads call it together.
fn arrive(is_wanted: bool) -> u32 {
    if is_wanted {
        return atomicAdd(&queue.arriving, 1u);
    }
    return 0u;
}

var<workgroup> sums: array<u32, SCAN_THREADS>;

// The total of the earlier threads' `sums`, if it `is_wanted`. Likewise, all call it.
fn sum_before(thread: u32, is_wanted: bool) -> u32 {
    var total = 0u;
    for (var earlier = 0u; earlier < thread && is_wanted; earlier++) {
        total += sums[earlier];
    }
    return total;
}
