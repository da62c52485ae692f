// A chunk's clusters, as clusters/list.wgsl lays them out.

#import common/lookup

@group(2) @binding(4) var cluster_words: texture_2d<u32>;

fn cluster_word(number: u32) -> u32 {
    return textureLoad(cluster_words, texel_place(number), 0).x;
}
