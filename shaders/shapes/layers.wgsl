// The sink for 2D primitives, which have no depth. common/sink.wgsl describes its interface.

#import common/grid
#import common/primitive
#import common/sink
#import shapes/scratch

struct SinkParams {
    // The id of the first translucent layer that is being drawn.
    first_id: u32,
    // From one plane of a tally to the next.
    plane_words: u32,
    padding: vec2<u32>,
}

var<private> sink: SinkParams;

// For each layer, where its bands are in this table, and for each band its first cell. For a tally,
// the primitives' words.
@group(3) @binding(0) var<storage, read> table: array<u32>;

fn plot(sample: vec2<i32>, depth: u32, id: u32) -> bool {
    if SINK == MARK {
        let place = vec2<u32>(stored(sample));
        let band = table[id - sink.first_id] + place.y / CELL.y;
        let cell = table[band] + place.x / CELL.x;
        atomicOr(&scratch[CELL.y * cell + place.y % CELL.y], 1u << (place.x % CELL.x));
    } else if SINK == COUNT {
        atomicAdd(&planes[sample_index(sample)], 1u);
    } else if SINK >= SORT {
        tally(sample_index(sample), (id - 1u) & ~1u);
    } else {
        raise(sample_index(sample), id);
    }
    return true;
}

// The word's halves are at `entry` in the table.
fn tally(at: u32, entry: u32) {
    let low = table[entry];
    if SINK == SORT {
        atomicAdd(&planes[at + low * sink.plane_words], 1u);
        return;
    }
    let high = table[entry + 1u];
    let low_at = at + sink.plane_words;
    let high_at = low_at + sink.plane_words;
    if SINK == ADD {
        let before = atomicAdd(&planes[low_at], low);
        atomicAdd(&planes[high_at], high + u32(before + low < low));
    } else if SINK == RAISE_LOW {
        if atomicLoad(&planes[high_at]) == high {
            raise(low_at, low);
        }
        return;
    } else if atomicMax(&planes[high_at], high) < high {
        // That low half belonged to a lesser word.
        atomicStore(&planes[low_at], 0u);
    }
    atomicAdd(&planes[at], 1u);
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
