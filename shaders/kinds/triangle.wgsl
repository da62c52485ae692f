// Triangles by the top-left rule: edge functions for small ones, and spans for large ones.

#import $sink
#import $source
#import common/edges
#import common/grid
#import common/int64
#import common/interpolate
#import common/primitive
#import kinds/span

// A triangle less than this many samples across is drawn by one thread, in 32 bits.
const SMALL = 16;
// About how many samples a piece has. Settling one takes up to 10 turns of loops, and Mesa 22.3
// allows 65,535 for eight threads.
const PIECE_SAMPLES = 512;

fn bounds_of(whole: Primitive) -> Bounds {
    var bounds = Bounds(min(min(whole.a.xy, whole.b.xy), whole.c.xy), max(max(whole.a.xy, whole.b.xy), whole.c.xy));
    if CLIPPING {
        for (var part = 1u; part + 2u < whole.corners; part++) {
            let corner = fan_part(whole, part).c.xy;
            bounds = Bounds(min(bounds.low, corner), max(bounds.high, corner));
        }
    }
    return bounds;
}

fn biased(depth: u32, bias: u32) -> u32 {
    return max(depth, bias) - bias;
}

fn draw_or_split(index: u32) -> u32 {
    let triangle = fetch(index);
    let bounds = bounds_of(triangle);
    let low = first_from(bounds.low);
    let size = first_from(bounds.high) - low;
    // Most triangles of a dense mesh miss every sample.
    if triangle.corners < 3u || any(size == vec2(0)) || !admits(triangle) {
        return 0u;
    }
    let extent = bounds.high - bounds.low;
    if triangle.corners == 3u && all(extent < vec2(SMALL << grid.bits)) {
        // One that is left with a tie to settle is drawn again, as a single piece.
        return u32(!draw_by_edges(triangle, low, size));
    }
    // No row is wider than twice the area over the height. The estimate only balances the work.
    var width = size.x;
    if triangle.corners == 3u {
        let area = estimate(area_of(triangle));
        width = min(width, (i32(min(area / f32(extent.y), 1e9)) >> grid.bits) + 2);
    }
    if width > PIECE_SAMPLES {
        return u32(size.y) * parts(width, PIECE_SAMPLES);
    }
    return parts(size.y, min(i32(divide_small(u32(PIECE_SAMPLES), u32(width))), 16));
}

// Says whether all its samples are settled.
fn draw_by_edges(triangle: Primitive, low: vec2<i32>, size: vec2<i32>) -> bool {
    // Entry k belongs to the side opposite corner k.
    let point = center(low);
    let xs = vec3(triangle.a.x, triangle.b.x, triangle.c.x) - point.x;
    let ys = vec3(triangle.a.y, triangle.b.y, triangle.c.y) - point.y;
    var weights = xs.yzx * ys.zxy - ys.yzx * xs.zxy;
    let signed_area = weights.x + weights.y + weights.z;
    let turn = sign(signed_area);
    weights *= turn;
    let right = ((ys.yzx - ys.zxy) * turn) << vec3(grid.bits);
    let down = ((xs.zxy - xs.yzx) * turn) << vec3(grid.bits);
    // A sample on a left or a top side is inside, and one on any other side is not.
    let least = select(vec3(1), vec3(0), (right > vec3(0)) | ((right == vec3(0)) & (down > vec3(0))));
    let rises = vec2(triangle.b.z, triangle.c.z) - triangle.a.z;
    let bias = depth_bias(triangle);

    // Finding a square's covered samples first keeps neighbouring threads dividing at the same time.
    var is_settled = true;
    var corner = vec2(0);
    loop {
        let room = vec2<u32>(min(size - corner, vec2(4)));
        let in_box = (0x1111u >> (16u - 4u * room.y)) * ((1u << room.x) - 1u) * u32(abs(turn));
        var covered = in_box & inside_square(weights - least + right * corner.x + down * corner.y, right, down);
        while covered != 0u {
            let number = i32(firstTrailingBit(covered));
            let offset = corner + vec2(number & 3, number >> 2u);
            var depth = 0;
            if HAS_DEPTH {
                let here = weights.yz + right.yz * offset.x + down.yz * offset.y;
                depth = triangle.a.z + divide_floor(dot64(here, rises), u32(abs(signed_area)));
            }
            is_settled &= plot(low + offset, biased(u32(depth), bias), triangle.id);
            covered &= covered - 1u;
            if covered == 0u {
                break;
            }
        }
        corner = select(corner + vec2(4, 0), vec2(0, corner.y + 4), corner.x + 4 >= size.x);
        if corner.y >= size.y {
            break;
        }
    }
    return is_settled;
}

// A piece is a few whole rows, or one segment of one row.
fn draw_piece(index: u32, number: u32, total: u32) {
    let whole = fetch(index);
    let bounds = bounds_of(whole);
    let top = first_from(bounds.low).y;
    let rows = first_from(bounds.high).y - top;
    let segments = parts(i32(total), rows);
    let band = divide_small(number, segments);
    let height = i32(parts(rows, i32(total)));
    for (var part = 0u; part + 2u < whole.corners; part++) {
        let first = top + i32(band) * height;
        draw_by_spans(fan_part(whole, part), first, first + height, number - band * segments, segments);
        // An unclipped triangle has one part, and this lets compilers remove the loop.
        if !CLIPPING {
            break;
        }
    }
}

// What depth gains from one sample to the next along a row, with wrapping. It can be too large to
// hold only where no row has two samples.
fn slope_of(triangle: Primitive, area: Int64) -> Division {
    let b = triangle.b - triangle.a;
    let c = triangle.c - triangle.a;
    let rise = cross64(b.zy, c.zy);
    let size = divide96(multiply96(magnitude(rise), 1u << grid.bits), area);
    // The remainder must stay positive: −(q + r / area) = (−q − 1) + (area − r) / area.
    let falls = is_negative(rise) != is_negative(cross64(b.xy, c.xy));
    return Division(select(size.quotient, ~size.quotient, falls), select(size.remainder, subtract(area, size.remainder), falls));
}

// Depth steps along a row as Bresenham's line does: by a quotient, and a remainder that carries.
fn next_depth(depth: Division, slope: Division, area: Int64) -> Division {
    let raised = add(depth.remainder, slope.remainder);
    let carries = !is_less(raised, area);
    return Division(depth.quotient + slope.quotient + u32(carries), select(raised, subtract(raised, area), carries));
}

fn draw_by_spans(triangle: Primitive, first: i32, end: i32, segment: u32, segments: u32) {
    let a = triangle.a.xy;
    let b = triangle.b.xy;
    let c = triangle.c.xy;
    let upper = select(a, b, b.y < a.y);
    let lower = select(b, a, b.y < a.y);
    let top = select(upper, c, c.y < upper.y);
    let bottom = select(lower, c, c.y >= lower.y);
    let middle = select(select(c, lower, c.y >= lower.y), upper, c.y < upper.y);
    let area = area_of(triangle);
    let bias = depth_bias(triangle);
    let slope = slope_of(triangle, area);

    for (var y = max(first, first_from(top).y); y < min(end, first_from(bottom).y); y++) {
        let level = center(vec2(y)).y;
        let is_above = level < middle.y;
        let long = crossing(top, bottom, level);
        let short = crossing(select(middle, top, is_above), select(bottom, middle, is_above), level);
        let row_start = first_from(vec2(min(long, short))).x;
        let row_end = first_from(vec2(max(long, short))).x;
        let share = i32(parts(row_end - row_start, i32(segments)));
        let left = row_start + i32(segment) * share;
        let right = min(left + share, row_end);
        if !HAS_DEPTH {
            plot_span(left, right, y, triangle.id);
        } else if left < right {
            draw_span(triangle, area, slope, bias, left, right, y);
        }
    }
}

fn draw_span(triangle: Primitive, area: Int64, slope: Division, bias: u32, left: i32, right: i32, y: i32) {
    var depth = depth_at(triangle, area, vec2(left, y));
    // The first and the last column that are left in a tie, and the depth at the first.
    var unsettled = vec2(right, left - 1);
    var tied = depth;
    for (var x = left; x < right; x++) {
        if !plot(vec2(x, y), biased(depth.quotient, bias), triangle.id) {
            if x < unsettled.x {
                tied = depth;
            }
            unsettled = vec2(min(unsettled.x, x), x);
        }
        depth = next_depth(depth, slope, area);
    }
    // One loop both retries and moves on, since FXC is slow to compile nested ones.
    while may_tie() && unsettled.x <= unsettled.y {
        if settle(vec2(unsettled.x, y), tied.quotient, triangle.id) {
            unsettled.x++;
            tied = next_depth(tied, slope, area);
        }
    }
}
