// The samples of a mesh's wide or anti-aliased line, or of its point: a band with round ends.

#import common/grid
#import common/int64
#import common/primitive
#import meshes/source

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
    // The first of the tile's samples in its box, and one past the last.
    low: vec2<i32>,
    high: vec2<i32>,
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
    let shows = (low.y < high.y) & (wire.corners != 0u);
    return Band(steep, near_end, far_end, extent.x, direction, i32(half), low, select(low, high, shows));
}

// The minor coordinate of the band's middle line, at a column of samples.
fn middle_at(band: Band, along: i32) -> i32 {
    let rise = multiply_signed(band.far_end.y - band.near_end.y, center(vec2(along)).x - band.near_end.x);
    return band.near_end.y + divide_floor(rise, u32(band.run));
}

// Whether a sample is beyond an end, and outside the half disc that rounds it.
fn is_past(away: vec2<i32>, outward: vec2<i32>) -> bool {
    // Farther along the band, the products could overflow, and no sample is beyond the end.
    let radius = i32(source.radius);
    return (abs(away.x) <= radius) & (dot(away, outward) > 0) & (dot(away, away) >= radius * radius);
}

fn is_between_ends(band: Band, sample: vec2<i32>) -> bool {
    let point = center(sample);
    return !(is_past(point - band.near_end, -band.direction) | is_past(point - band.far_end, band.direction));
}
