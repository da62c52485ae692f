// As `draw_small`, for the triangles of the listed clusters.

#import clusters/list
#import common/dispatch
#import common/lookup
#import rasterize

@group(3) @binding(0) var cluster_words: texture_2d<u32>;

// A workgroup for each cluster. The parameters' `first` is where the list is, and `count` the chunk's triangles.
@compute @workgroup_size(CLUSTER_TRIANGLES)
fn draw_clusters(@builtin(global_invocation_id) thread: vec3<u32>) {
    begin();
    let list = ListParams(params.first, (params.count - 1u) / CLUSTER_TRIANGLES + 1u, params.count, 0u);
    let number = piece_number(thread);
    let is_listed = number < queue.pieces;
    let entry = listed(list, select(0u, number / CLUSTER_TRIANGLES, is_listed));
    let slot = entry.x % list.clusters * CLUSTER_TRIANGLES + number % CLUSTER_TRIANGLES;
    let word = triangle_word(list, min(slot, list.triangles - 1u));
    draw_or_queue(entry.y + textureLoad(cluster_words, texel_place(word), 0).x, is_listed && slot < list.triangles);
    if is_listed {
        finish_thread(number, queue.pieces);
    }
}
