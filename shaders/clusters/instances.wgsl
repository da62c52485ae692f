// The draws of one chunk, and its clusters.

#import clusters/screen_box
#import common/lookup
#import meshes/chunk
#import meshes/placement

struct Instance {
    draw: DrawParams,
    placement: Placement,
    rough: RoughMatrix,
}

@group(2) @binding(4) var cluster_words: texture_2d<u32>;
@group(3) @binding(1) var<storage, read> instances: array<Instance>;

fn cluster_word(number: u32) -> u32 {
    return textureLoad(cluster_words, texel_place(number), 0).x;
}
