// The sink for 2D primitives, which have no depth. common/sink.wgsl describes its interface.

#import common/grid
#import common/primitive
#import common/sink
#import shapes/scratch

struct SinkParams {
    // The id of the first translucent layer that is being drawn.
    first_id: u32,
    padding: u32,
    more_padding: vec2<u32>,
}

var<private> sink: SinkParams;

// For each layer, where its bands are in this table, and for each band its first cell.
@group(3) @binding(0) var<storage, read> mask_addresses: array<u32>;

fn plot(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    if SINK == MARK {
        let place = vec2<u32>(stored(sample));
        let band = mask_addresses[id - sink.first_id] + place.y / CELL.y;
        let cell = mask_addresses[band] + place.x / CELL.x;
        atomicOr(&scratch[CELL.y * cell + place.y % CELL.y], 1u << (place.x % CELL.x));
    } else if SINK == COUNT {
        atomicAdd(&planes[sample_index(sample)], 1u);
    } else {
        raise(sample_index(sample), id);
    }
    return true;
}

fn settle(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    return true;
}

fn admits(triangle: Primitive) -> bool {
    return true;
}

fn may_tie() -> bool {
    return false;
}

fn depth_bias(triangle: Primitive) -> u32 {
    return 0u;
}
