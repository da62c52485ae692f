// What every way of testing depth shares.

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
// Whether a nearer depth wipes out the sample's id, so that batches may come in any order.
override RESETTING: bool = false;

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

// Never lower for a nearer depth. A float's bits rise as a logarithm does, which suits perspective,
// and 23 bits convert exactly.
fn level_of(depth: u32) -> u32 {
    let logarithm = clamp(bitcast<u32>(f32(depth >> 7u)), sink.farthest, sink.nearest);
    return ((logarithm - sink.farthest) * sink.level_scale) & ~sink.id_mask;
}

// Whether the triangle whose id is in a sample's `known` word keeps it from one on the same level.
fn holds(known: u32, sample: vec2<i32>, depth: u32, id: u32) -> bool {
    let holder = known & sink.id_mask;
    return held_depth(holder, sample) + u32(holder >= id) > depth;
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
