// Bresenham's line.

#import $sink
#import $source
#import common/grid
#import common/int64
#import common/interpolate
#import common/primitive
#import common/sink

// The most steps that one thread takes.
const LINE_STEPS = 256;

// In coordinates whose x is the major axis.
struct Line {
    steep: bool,
    origin: vec2<i32>,
    run: i32,
    rise: i32,
    // The major coordinates that are in the tile.
    first: i32,
    end: i32,
}

fn measure(primitive: Primitive) -> Line {
    let steep = is_steep(pixel(primitive.b.xy) - pixel(primitive.a.xy));
    let a = swapped(pixel(primitive.a.xy), steep);
    let b = swapped(pixel(primitive.b.xy), steep);
    let origin = select(a, b, b.x < a.x);
    let extent = a + b - 2 * origin;
    let low = max(min(a, b), swapped(grid.low, steep));
    let high = min(max(a, b) + 1, swapped(grid.high, steep));
    let visible = all(low < high) & (primitive.corners != 0u);
    return Line(steep, origin, extent.x, extent.y, low.x, select(low.x, high.x, visible));
}

struct Cursor {
    at: vec2<i32>,
    decision: i32,
}

fn stepped(cursor: Cursor, line: Line) -> Cursor {
    let is_diagonal = cursor.decision >= 0;
    let at = cursor.at + vec2(1, select(0, sign(line.rise), is_diagonal));
    return Cursor(at, cursor.decision + 2 * abs(line.rise) - select(0, 2 * line.run, is_diagonal));
}

// Steps from `first` up to the major coordinate `end`.
fn walk(primitive: Primitive, line: Line, first: Cursor, end: i32) {
    if SINK == LATEST {
        walk_by_fours(primitive.id, line, first, end);
        return;
    }
    for (var cursor = first; cursor.at.x < end; cursor = stepped(cursor, line)) {
        let sample = swapped(cursor.at, line.steep);
        if is_in_tile(sample) && !is_skipped(primitive, sample) {
            var depth = 0u;
            if HAS_DEPTH {
                depth = wire_depth(primitive, sample);
            }
            plot(sample, depth, primitive.id);
        }
    }
}

// Where the cursor's sample is stored, and the id there, or the highest if it is not to be drawn.
fn look(cursor: Cursor, line: Line, end: i32) -> vec2<u32> {
    let sample = swapped(cursor.at, line.steep);
    var found = vec2(sample_index(sample), 0xffffffffu);
    if is_in_tile(sample) & (cursor.at.x < end) {
        found.y = atomicLoad(&planes[found.x]);
    }
    return found;
}

// Four plain loads go before their atomics, so that their waits for memory overlap.
fn walk_by_fours(id: u32, line: Line, first: Cursor, end: i32) {
    var cursor = first;
    loop {
        let second = stepped(cursor, line);
        let third = stepped(second, line);
        let fourth = stepped(third, line);
        let a = look(cursor, line, end);
        let b = look(second, line, end);
        let c = look(third, line, end);
        let d = look(fourth, line, end);
        raise_from(a.x, a.y, id);
        raise_from(b.x, b.y, id);
        raise_from(c.x, c.y, id);
        raise_from(d.x, d.y, id);
        cursor = stepped(fourth, line);
        if cursor.at.x >= end {
            break;
        }
    }
}

// In a tally, an even id means that the last pixel is left out, so that a polyline's joint counts once.
fn is_skipped(primitive: Primitive, sample: vec2<i32>) -> bool {
    return (SINK == COUNT || SINK >= SORT) && (primitive.id & 1u) == 0u && all(sample == pixel(primitive.b.xy));
}

fn draw_or_split(index: u32) -> u32 {
    let primitive = fetch(index);
    let line = measure(primitive);
    let is_short = line.origin.x == line.first && line.end - line.first <= LINE_STEPS;
    if is_short {
        walk(primitive, line, Cursor(line.origin, 2 * abs(line.rise) - line.run), line.end);
    }
    return select(parts(line.end - line.first, LINE_STEPS), 0u, is_short);
}

// Joins the line at step k, where it has risen (2·m·k + n) / (2·n).
fn draw_piece(index: u32, number: u32, total: u32) {
    let primitive = fetch(index);
    let line = measure(primitive);
    let size = i32(parts(line.end - line.first, i32(total)));
    let first = line.first + i32(number) * size;
    let m = u32(abs(line.rise));
    let n = u32(line.run);
    let risen = divide(add(multiply(2u * m, u32(first - line.origin.x)), Int64(n, 0u)), 2u * n);
    let position = vec2(first, line.origin.y + sign(line.rise) * i32(risen.quotient));
    let minor = position.y + vec2(0, sign(line.rise) * size);
    let is_near = max(minor.x, minor.y) >= swapped(grid.low, line.steep).y
        && min(minor.x, minor.y) < swapped(grid.high, line.steep).y;
    if is_near {
        walk(primitive, line, Cursor(position, i32(risen.remainder.x + 2u * m - 2u * n)), min(first + size, line.end));
    }
}
