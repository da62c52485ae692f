// Exact depth in one pass, with 32-bit atomics.
//
// A sample's word is the id of the triangle that holds it and, in the bits that ids leave free, a
// level of depth. Levels settle nearly every contest. Where they tie, the holder's depth is worked
// out again from its corners.

// Never lower for a nearer depth. A float's bits rise as a logarithm does, which suits perspective,
// and 23 bits convert exactly.
fn level_of(depth: u32) -> u32 {
    let logarithm = clamp(bitcast<u32>(f32(depth >> 7u)), job.farthest, job.nearest);
    return ((logarithm - job.farthest) * job.level_scale) & ~job.id_mask;
}

// Takes the sample or gives it up by levels alone, and says whether that could be done.
fn contest(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    let index = sample_index(sample);
    let level = level_of(depth);
    let known = atomicLoad(&planes[index]);
    var is_settled = known > (level | job.id_mask);
    if known < max(level, 1u) {
        is_settled = atomicCompareExchangeWeak(&planes[index], known, level | id).exchanged;
    }
    return is_settled;
}

// Takes the sample unless its holder is nearer, or as near and no earlier. It says whether that is
// done, or another thread came between and it must be tried again.
fn settle(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    let index = sample_index(sample);
    let level = level_of(depth);
    let known = atomicLoad(&planes[index]);
    var is_settled = known > (level | job.id_mask);
    if !is_settled && known >= max(level, 1u) {
        let holder = known & job.id_mask;
        is_settled = held_depth(holder, sample) + u32(holder >= id) > depth;
    }
    if !is_settled {
        is_settled = atomicCompareExchangeWeak(&planes[index], known, level | id).exchanged;
    }
    return is_settled;
}

fn held_depth(holder: u32, sample: vec2<i32>) -> u32 {
    let whole = fetch(holder - job.first_id);
    var depth = 0u;
    for (var part = 0u; !CLIPPING || part + 2u < whole.corners; part++) {
        let triangle = fan_part(whole, part);
        // Rounding can make the parts of a fan overlap.
        if !CLIPPING || covers(triangle, center(sample)) {
            depth = max(depth, depth_at(triangle, area_of(triangle), sample).quotient);
        }
        if !CLIPPING {
            break;
        }
    }
    return depth;
}
