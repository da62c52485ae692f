// A very wide wire as cells draw it. It needs no set-up: its band follows from its two ends.

#import cells/setup
#import common/block
#import common/dispatch
#import common/grid
#import common/interpolate
#import common/primitive
#import common/sink
#import meshes/band
#import meshes/source

fn canvas_side(start: vec2<i32>, end: vec2<i32>, steep: bool) -> vec4<i32> {
    // Exchanging the axes puts the inside on the left, so the ends change places too.
    return select(vec4(start, end), vec4(end.yx, start.yx), steep);
}

fn outline_of(wire: Primitive) -> Outline {
    let band = band_of(wire);
    let start = band.near_end;
    let end = vec2(start.x + band.run, band.far_end.y);
    // The middle line is rounded, by less than a subpixel.
    let aside = vec2(0, band.half + 1);
    let upper = canvas_side(start - aside, end - aside, band.steep);
    let sides = Sides(upper, canvas_side(end + aside, start + aside, band.steep), upper);
    let area = 4.0 * f32(band.half) * (f32(band.run) + 2.0 * f32(source.radius));
    return Outline(band.run < LONGEST_SIDE, sides, swapped(band.low, band.steep), swapped(band.high, band.steep), area);
}

fn set_up(number: u32, wire: Primitive) {}

// A bit for each of four samples across the band, from `first` on, that it covers.
fn column_of(band: Band, first: vec2<i32>) -> u32 {
    let aside = vec4(center(first).y - middle_at(band, first.x)) + (vec4(0, 1, 2, 3) << vec4(grid.bits));
    let is_between = vec4(
        is_between_ends(band, first),
        is_between_ends(band, first + vec2(0, 1)),
        is_between_ends(band, first + vec2(0, 2)),
        is_between_ends(band, first + vec2(0, 3)),
    );
    let covered = set_of(is_between & (aside >= vec4(-band.half)) & (aside < vec4(band.half)), 0u);
    return select(0u, covered, (first.x >= band.low.x) & (first.x < band.high.x));
}

fn row_of(covered: u32, depths: vec4<u32>, id: u32) -> Row {
    let is_inside = (vec4(covered) & ROW_BITS) != vec4(0u);
    return Row(select(vec4(0u), vec4(id), is_inside), select(vec4(0u), depths, is_inside));
}

fn rows_of(number: u32, sample: vec2<i32>) -> Rows {
    let wire = fetch(queue.entries[number].x);
    let band = band_of(wire);
    let first = swapped(sample, band.steep);
    var covered = 0u;
    var depths = vec4(0u);
    for (var column = 0u; column < 4u; column++) {
        let along = first.x + i32(column);
        let own = column_of(band, vec2(along, first.y));
        let one_in_each_row = (own | (own << 3u) | (own << 6u) | (own << 9u)) & 0x1111u;
        covered |= select(one_in_each_row << column, own << (4u * column), band.steep);
        if SINK != LATEST {
            depths = vec4(depths.yzw, wire_depth(wire, vec2(along)));
        }
    }
    return Rows(
        row_of(covered, select(depths, depths.xxxx, band.steep), wire.id),
        row_of(covered >> 4u, select(depths, depths.yyyy, band.steep), wire.id),
        row_of(covered >> 8u, select(depths, depths.zzzz, band.steep), wire.id),
        row_of(covered >> 12u, select(depths, depths.wwww, band.steep), wire.id),
    );
}
