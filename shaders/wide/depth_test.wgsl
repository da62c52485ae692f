// The depth test as one 64-bit atomic: the sink for PACKED. Its words take the first two planes.
//
//   63              32 31               0
//   [      depth      |       id        ]

#import $mask
#import common/grid
#export meshes/depth

@group(1) @binding(1) var<storage, read_write> packed_planes: array<atomic<u64>>;

fn may_tie() -> bool {
    return false;
}

fn plot(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    let index = sample_index(sample);
    let word = (u64(depth) << 32u) | u64(id);
    if atomicLoad(&packed_planes[index]) < word && !is_hole(id, sample) {
        atomicMax(&packed_planes[index], word);
    }
    return true;
}

fn settle(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    return true;
}
