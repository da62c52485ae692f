// A chunk's clusters, and the list of those that its instances are to draw.
//
// The clusters lie in a texture of words: eight for each, as `Cluster` in src/plan/meshes/clusters.rs
// has them, and then the numbers of their triangles and of their vertices.
//
// The list is among the queue's entries. Its first entry is the range of it that is being drawn.
// Each of the others is a cluster's number among all the instances', and its instance's first record.

#import common/dispatch

const CLUSTER_TRIANGLES = 64u;
const CLUSTER_WORDS = 8u;

struct ListParams {
    at: u32,
    // The chunk's.
    clusters: u32,
    triangles: u32,
    padding: u32,
}

// The entry that is so far into the range being drawn.
fn listed(list: ListParams, number: u32) -> vec2<u32> {
    return queue.entries[list.at + 1u + queue.entries[list.at].x + number];
}

// The word that has the number of the chunk's triangle in a `slot`, of which each cluster has 64.
fn triangle_word(list: ListParams, slot: u32) -> u32 {
    return CLUSTER_WORDS * list.clusters + slot;
}
