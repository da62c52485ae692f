// Bresenham's line.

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
    let low = max(min(a, b), swapped(job.low, steep));
    let high = min(max(a, b) + 1, swapped(job.high, steep));
    let visible = all(low < high) & (primitive.corners != 0u);
    return Line(steep, origin, extent.x, extent.y, low.x, select(low.x, high.x, visible));
}

// Steps from `position` up to the major coordinate `end`.
fn walk(primitive: Primitive, line: Line, position: vec2<i32>, end: i32, first_decision: i32) {
    var decision = first_decision;
    for (var at = position; at.x < end; at.x++) {
        let sample = swapped(at, line.steep);
        if is_in_tile(sample) && !is_skipped(primitive, sample) {
            var depth = 0u;
            if HAS_DEPTH && SINK != LATEST {
                depth = wire_depth(primitive, sample);
            }
            plot(sample, depth, primitive.id);
        }
        let steps = decision >= 0;
        at.y += select(0, sign(line.rise), steps);
        decision += 2 * abs(line.rise) - select(0, 2 * line.run, steps);
    }
}

// A counted line's tag is 1, and so its id 2, if the next line counts its last pixel.
fn is_skipped(primitive: Primitive, sample: vec2<i32>) -> bool {
    return SINK == COUNT && primitive.id == 2u && all(sample == pixel(primitive.b.xy));
}

fn start(index: u32) -> u32 {
    let primitive = fetch(index);
    let line = measure(primitive);
    let is_short = line.origin.x == line.first && line.end - line.first <= LINE_STEPS;
    if is_short {
        walk(primitive, line, line.origin, line.end, 2 * abs(line.rise) - line.run);
    }
    return select(parts(line.end - line.first, LINE_STEPS), 0u, is_short);
}

// Joins the line at step k, where it has risen (2·m·k + n) / (2·n).
fn piece(index: u32, number: u32, total: u32) {
    let primitive = fetch(index);
    let line = measure(primitive);
    let size = i32(parts(line.end - line.first, i32(total)));
    let first = line.first + i32(number) * size;
    let m = u32(abs(line.rise));
    let n = u32(line.run);
    let risen = divide(add(multiply(2u * m, u32(first - line.origin.x)), Wide(n, 0u)), 2u * n);
    let position = vec2(first, line.origin.y + sign(line.rise) * i32(risen.quotient));
    let minor = position.y + vec2(0, sign(line.rise) * size);
    let is_near = max(minor.x, minor.y) >= swapped(job.low, line.steep).y
        && min(minor.x, minor.y) < swapped(job.high, line.steep).y;
    if is_near {
        walk(primitive, line, position, min(first + size, line.end), i32(risen.remainder.x + 2u * m - 2u * n));
    }
}
