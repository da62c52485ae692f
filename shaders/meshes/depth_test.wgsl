// The depth test: the sink for meshes. Rasterizers reach it only by the interface in
// common/sink.wgsl, and src/raster/gpu/compile/depth_test.rs is its other half.
//
// A depth has 30 bits, and a 32-bit atomic has no room for an id beside it. So there are two ways.
// NEAREST and then CLAIM take two passes, and a plane of depths. ONE_PASS keeps in one word the id
// of the triangle that holds a sample and, in the bits that ids leave free, a coarse level of depth:
//
//   31                                        0
//   [ level            | id, within id_mask    ]
//
// Levels settle nearly every test. Where they tie, the holder's depth is worked out again from its
// corners.
//
// `$mask` has `is_hole(id, sample)`. Only the tests that take two passes ask it.

#import $mask
#import common/grid
#import common/sink
#export meshes/depth

fn may_tie() -> bool {
    return SINK == ONE_PASS;
}

fn is_peeled_next(index: u32, depth: u32) -> bool {
    let is_behind = sink.peel == 0u || depth < atomicLoad(&planes[sink.ceiling_at + index]);
    return is_behind && depth >= atomicLoad(&planes[sink.floor_at + index]);
}

fn plot(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    let index = sample_index(sample);
    var is_settled = true;
    if SINK == ONE_PASS {
        is_settled = test_levels(index, depth, id);
    } else if SINK == LATEST {
        raise(index, id);
    } else if SINK == CLAIM {
        if atomicLoad(&planes[sink.depths_at + index]) == depth && !is_hole(id, sample) {
            atomicMax(&planes[index], id);
        }
    } else if atomicLoad(&planes[sink.depths_at + index]) < depth {
        if (!PEELING || is_peeled_next(index, depth)) && !is_hole(id, sample) {
            atomicMax(&planes[sink.depths_at + index], depth);
            if RESETTING {
                atomicStore(&planes[index], 0u);
            }
        }
    }
    return is_settled;
}

// Takes the sample or gives it up by levels alone, and says whether that could be done.
fn test_levels(index: u32, depth: u32, id: u32) -> bool {
    let level = level_of(depth);
    let known = atomicLoad(&planes[index]);
    var is_settled = known > (level | sink.id_mask);
    if known < max(level, 1u) {
        is_settled = atomicCompareExchangeWeak(&planes[index], known, level | id).exchanged;
    }
    return is_settled;
}

// Takes the sample unless its holder is nearer, or as near and no earlier.
fn settle(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    let index = sample_index(sample);
    let level = level_of(depth);
    let known = atomicLoad(&planes[index]);
    var is_settled = known > (level | sink.id_mask);
    if !is_settled && known >= max(level, 1u) {
        is_settled = holds(known, sample, depth, id);
    }
    if !is_settled {
        is_settled = atomicCompareExchangeWeak(&planes[index], known, level | id).exchanged;
    }
    return is_settled;
}
