// A mesh's wide or anti-aliased lines and its points: bands with round ends.

#import common/grid
#import common/int64
#import common/interpolate
#import common/primitive
#import common/sink
#import meshes/depth_test
#import meshes/source

// About how many samples one thread visits.
const BAND_SAMPLES = 512u;

// In coordinates whose x is the major axis.
struct Band {
    steep: bool,
    near_end: vec2<i32>,
    far_end: vec2<i32>,
    run: i32,
    // With its longer component at 15 bits.
    direction: vec2<i32>,
    // Half its thickness along the minor axis.
    half: i32,
    // The major coordinates that are in the tile, and how many of them make a piece.
    first: i32,
    end: i32,
    share: i32,
}

fn band_of(wire: Primitive) -> Band {
    let steep = is_steep(wire.b.xy - wire.a.xy);
    let a = swapped(wire.a.xy, steep);
    let b = swapped(wire.b.xy, steep);
    let near_end = select(a, b, b.x < a.x);
    let far_end = select(b, a, b.x < a.x);
    let extent = vec2(max(far_end.x - near_end.x, 1), far_end.y - near_end.y);
    let bits = firstLeadingBit(u32(extent.x));
    let direction = (extent << vec2(14u - min(bits, 14u))) >> vec2(max(bits, 14u) - 14u);
    let size = square_root_small(u32(dot(direction, direction)));
    let half = divide_small(source.radius * size, u32(direction.x));

    let margin = vec2(i32(source.radius), 3 * i32(source.radius));
    let low = swapped(first_from(swapped(min(a, b) - margin, steep)), steep);
    let high = swapped(first_from(swapped(max(a, b) + margin, steep)), steep);
    let end = select(low.x, high.x, (low.y < high.y) & (wire.corners != 0u));
    let share = max(divide_small(BAND_SAMPLES, ((2u * half) >> grid.bits) + 2u), 1u);
    return Band(steep, near_end, far_end, extent.x, direction, i32(half), low.x, end, i32(share));
}

// Whether a sample is beyond an end, and outside the half disc that rounds it.
fn is_past(away: vec2<i32>, outward: vec2<i32>) -> bool {
    // Farther along the band, the products could overflow, and no sample is beyond the end.
    let radius = i32(source.radius);
    return abs(away.x) <= radius && dot(away, outward) > 0 && dot(away, away) >= radius * radius;
}

fn draw_band(wire: Primitive, band: Band, first: i32, end: i32) {
    for (var along = first; along < end; along++) {
        let position = center(vec2(along)).x;
        let rise = multiply_signed(band.far_end.y - band.near_end.y, position - band.near_end.x);
        let middle = band.near_end.y + divide_floor(rise, u32(band.run));
        let last = swapped(first_from(vec2(middle + band.half)), band.steep).y;
        var depth = 0u;
        if SINK != LATEST {
            depth = wire_depth(wire, vec2(along));
        }
        for (var across = swapped(first_from(vec2(middle - band.half)), band.steep).y; across < last; across++) {
            let point = center(vec2(along, across));
            if !is_past(point - band.near_end, -band.direction) && !is_past(point - band.far_end, band.direction) {
                plot(swapped(vec2(along, across), band.steep), depth, wire.id);
            }
        }
    }
}

fn draw_or_split(index: u32) -> u32 {
    let wire = fetch(index);
    let band = band_of(wire);
    if band.end - band.first <= band.share {
        draw_band(wire, band, band.first, band.end);
        return 0u;
    }
    return parts(band.end - band.first, band.share);
}

fn draw_piece(index: u32, number: u32, total: u32) {
    let wire = fetch(index);
    let band = band_of(wire);
    let first = band.first + i32(number) * band.share;
    draw_band(wire, band, first, min(first + band.share, band.end));
}
