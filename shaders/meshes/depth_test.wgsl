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
#import common/dispatch
#import common/grid
#import common/int64
#import common/interpolate
#import common/primitive
#import common/sink
#import meshes/source

// Whether triangles that face away are left out.
override CULLING: bool = false;
// Whether only what lies behind the last peel, and before the opaque surfaces, counts.
override PEELING: bool = false;

struct SinkParams {
    // Where the plane of depths starts.
    depths_at: u32,
    // An occluder is pushed back by as much as its depth can change over this many subpixels.
    reach: u32,
    id_mask: u32,
    // The logarithms of depth that levels tell apart, and what spreads them over a word.
    farthest: u32,
    nearest: u32,
    level_scale: u32,
    // The sign of the area of a triangle that faces away.
    culls: i32,
    // Which peel this is, from 0, and where the depths of the one before and of the opaque surfaces start.
    peel: u32,
    ceiling_at: u32,
    floor_at: u32,
    padding: vec2<u32>,
}

var<private> sink: SinkParams;

fn may_tie() -> bool {
    return SINK == ONE_PASS;
}

fn admits(whole: Primitive) -> bool {
    var area = Int64();
    if CULLING {
        for (var part = 0u; part + 2u < whole.corners; part++) {
            let triangle = fan_part(whole, part);
            let own = edge(triangle.a.xy, triangle.b.xy, triangle.c.xy);
            // Halved, so that the sum fits, and away from zero.
            area = add(area, add(shift_down(own, 1u), Int64(u32(is_less(Int64(), own)), 0u)));
            if !CLIPPING {
                break;
            }
        }
    }
    let is_culled = CULLING && select(i32(!is_zero(area)), -1, is_negative(area)) == sink.culls;
    return !is_culled && !(PEELING && atomicLoad(&queue.peeled) < sink.peel);
}

fn is_peeled_next(index: u32, depth: u32) -> bool {
    let is_behind = sink.peel == 0u || depth < atomicLoad(&planes[sink.ceiling_at + index]);
    return is_behind && depth >= atomicLoad(&planes[sink.floor_at + index]);
}

fn depth_bias(triangle: Primitive) -> u32 {
    if SINK != OCCLUDE {
        return 0u;
    }
    let b = triangle.b - triangle.a;
    let c = triangle.c - triangle.a;
    let area = area_of(triangle);
    let change = multiply96(add(magnitude(cross64(b.xz, c.xz)), magnitude(cross64(b.yz, c.yz))), sink.reach);
    let is_bounded = i32(subtract96(change, multiply96(area, 1u << 30u)).z) < 0;
    return select(1u << 30u, divide96(change, area).quotient, is_bounded) + 64u;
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
        }
    }
    return is_settled;
}

// Never lower for a nearer depth. A float's bits rise as a logarithm does, which suits perspective,
// and 23 bits convert exactly.
fn level_of(depth: u32) -> u32 {
    let logarithm = clamp(bitcast<u32>(f32(depth >> 7u)), sink.farthest, sink.nearest);
    return ((logarithm - sink.farthest) * sink.level_scale) & ~sink.id_mask;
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
        let holder = known & sink.id_mask;
        is_settled = held_depth(holder, sample) + u32(holder >= id) > depth;
    }
    if !is_settled {
        is_settled = atomicCompareExchangeWeak(&planes[index], known, level | id).exchanged;
    }
    return is_settled;
}

fn held_depth(holder: u32, sample: vec2<i32>) -> u32 {
    let whole = fetch(holder - source.first_id);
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
