// A sink is what a rasterizer's samples go to. Each keeps a maximum, a union or a sum, so the order
// in which threads run never shows.
//
// shapes/layers.wgsl and the two depth_test.wgsl are the sinks. Each has `SinkParams`, a private
// `sink` to keep them in, and these functions, whose samples must be in the tile:
//
//   plot(sample, depth, id) -> bool     Takes a sample. False means a tie, which is left to `settle`.
//   settle(sample, depth, id) -> bool   Decides a tie. False means that it must be tried again.
//   may_tie() -> bool                   Whether `plot` can be false.
//   admits(triangle) -> bool            Whether a triangle is to be drawn at all.
//   depth_bias(triangle) -> u32         How far to push a triangle back.

// Keep the latest id: painter's order with no sorting.
const LATEST = 0u;
// Set the sample's bit in its translucent layer's mask.
const MARK = 1u;
const COUNT = 2u;
// Keep the nearest depth.
const NEAREST = 3u;
// Then keep the latest id at that depth.
const CLAIM = 4u;
// As NEAREST, with triangles pushed back.
const OCCLUDE = 5u;
// Keep the nearest triangle's id, with no plane of depths.
const ONE_PASS = 6u;
// Keep the greatest depth and id as one word of 64 bits.
const PACKED = 7u;
// These tally data, as COUNT does, with a word of 64 bits for each primitive. SORT counts in the
// plane that the word names. The others keep its low and high halves in the two planes after the counts.
const SORT = 8u;
const ADD = 9u;
// A maximum takes two rounds, since an atomic has only 32 bits.
const RAISE_HIGH = 10u;
const RAISE_LOW = 11u;

override SINK: u32 = LATEST;

// The visibility buffer: an id for each sample. The planes of depths and of colours follow it.
@group(1) @binding(1) var<storage, read_write> planes: array<atomic<u32>>;

// A plain load is cheaper than an atomic, and most fragments lose.
fn raise(at: u32, value: u32) {
    raise_from(at, atomicLoad(&planes[at]), value);
}

fn raise_from(at: u32, known: u32, value: u32) {
    if known < value {
        atomicMax(&planes[at], value);
    }
}
