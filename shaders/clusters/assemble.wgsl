// Assembling the listed clusters of all a chunk's instances.
//
// Their texels go where they would without clusters. A vertex that two clusters share is written
// twice, with the same words.

#import clusters/list
#import clusters/words
#import common/dispatch
#import instances/table
#import meshes/chunk
#import meshes/light
#import meshes/placement

// For each cluster. They are few, since each must load its instance.
const CLUSTER_THREADS = 8u;

struct ClusterParams {
    list: ListParams,
    lighting: Lighting,
}

@group(0) @binding(0) var<uniform> params: ClusterParams;

@compute @workgroup_size(GROUP_SIZE)
fn assemble_clusters(@builtin(global_invocation_id) thread: vec3<u32>) {
    let list = params.list;
    lighting = params.lighting;
    let number = piece_number(thread);
    if number >= queue.pieces {
        return;
    }
    let chosen = listed(list, number / CLUSTER_THREADS).x;
    let cluster = chosen % list.clusters;
    draw = instances[chosen / list.clusters].draw;
    let placement = instances[chosen / list.clusters].placement;
    let own = number % CLUSTER_THREADS;

    let vertices_at = triangle_word(list, list.triangles);
    let end = cluster_word(CLUSTER_WORDS * cluster + 7u);
    var at = cluster_word(CLUSTER_WORDS * cluster + 6u) + own;
    while at < end {
        place_vertex(placement, cluster_word(vertices_at + at));
        at += CLUSTER_THREADS;
        if at >= end {
            break;
        }
    }
    let last = min(CLUSTER_TRIANGLES * (cluster + 1u), list.triangles);
    var slot = CLUSTER_TRIANGLES * cluster + own;
    while slot < last {
        place_alone(placement, cluster_word(triangle_word(list, slot)));
        slot += CLUSTER_THREADS;
        if slot >= last {
            break;
        }
    }
    finish_thread(number, queue.pieces);
}
