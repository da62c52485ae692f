// A mesh's wide or anti-aliased lines and its points, a column of samples at a time.

#import common/grid
#import common/int64
#import common/interpolate
#import common/primitive
#import common/sink
#import meshes/band
#import meshes/depth_test
#import meshes/source

// About how many samples one thread visits.
const BAND_SAMPLES = 512u;

// How many columns make a piece.
fn share_of(band: Band) -> i32 {
    return i32(max(divide_small(BAND_SAMPLES, u32((2 * band.half) >> grid.bits) + 2u), 1u));
}

fn draw_band(wire: Primitive, band: Band, first: i32, end: i32) {
    for (var along = first; along < end; along++) {
        let middle = middle_at(band, along);
        let last = swapped(first_from(vec2(middle + band.half)), band.steep).y;
        var depth = 0u;
        if SINK != LATEST {
            depth = wire_depth(wire, vec2(along));
        }
        for (var across = swapped(first_from(vec2(middle - band.half)), band.steep).y; across < last; across++) {
            if is_between_ends(band, vec2(along, across)) {
                plot(swapped(vec2(along, across), band.steep), depth, wire.id);
            }
        }
    }
}

fn draw_or_split(index: u32) -> u32 {
    let wire = fetch(index);
    let band = band_of(wire);
    let share = share_of(band);
    if band.high.x - band.low.x <= share {
        draw_band(wire, band, band.low.x, band.high.x);
        return 0u;
    }
    return parts(band.high.x - band.low.x, share);
}

fn draw_piece(index: u32, number: u32, total: u32) {
    let wire = fetch(index);
    let band = band_of(wire);
    let share = share_of(band);
    let first = band.low.x + i32(number) * share;
    draw_band(wire, band, first, min(first + share, band.high.x));
}
