// Setting the range of a list of clusters that the next dispatch draws, and sizing that.

#import common/dispatch
#import common/launch

// The ranges, as `ListRange` in src/raster/gpu/compile/clusters.rs has them.
const FIRST_ROUND = 0u;
const NEXT_ROUND = 1u;
const ALL_ROUNDS = 2u;

struct LaunchParams {
    list_at: u32,
    range: u32,
    // For each cluster.
    threads: u32,
    // The part of a submission's budget that one thread may take, or 0 for no bound.
    thread_share: f32,
}

@group(0) @binding(0) var<uniform> params: LaunchParams;

@compute @workgroup_size(1)
fn launch_clusters() {
    var range = queue.entries[params.list_at];
    if params.range == FIRST_ROUND {
        range = vec2(0u);
    } else if params.range == NEXT_ROUND {
        range.x = range.y;
    } else if params.range == ALL_ROUNDS {
        range.x = 0u;
    }
    range.y += atomicExchange(&queue.arriving, 0u);
    queue.entries[params.list_at] = range;
    let threads = (range.y - range.x) * params.threads;
    launch(threads, f32(threads) * params.thread_share);
}
