// The area that an edge adds to pixels, as in src/raster/rules/coverage/area.rs.
//
// An edge's heights left of the cell are not added here. Along an outline they cancel, but for
// where it crosses the cell's side, which is added, and the band's top, which is the winding.

const PIXEL = 1024;
// A whole pixel's area, and a weight of 1.
const FULL = 32768;

// An edge as one row of its cell sees it. x is from the cell's left, and y from its top.
struct Crossing {
    start: vec2<i32>,
    width: i32,
    end_y: i32,
    rise: i32,
    sense: i32,
    top: i32,
    // The edge's x at the row's top and bottom.
    sides: vec2<i32>,
    // The level that its height is counted from.
    base: i32,
}

// An edge's words are: its x and its width; its sense, last y and first y; and its two slopes.
fn crossing(words: vec4<u32>, row: i32) -> Crossing {
    let start = vec2(i32(words.x) >> 16u, i32(words.y & 0xffffu));
    let end_y = i32((words.y >> 16u) & 0x7fffu);
    let top = row * PIXEL;
    let along = clamp(vec2(top, top + PIXEL), vec2(min(start.y, end_y)), vec2(max(start.y, end_y))) - start.y;
    let sides = start.x + ((along * i32(words.w) + (1 << 13u)) >> vec2(14u));
    let base = select(clamp(start.y, top, top + PIXEL), top + PIXEL, start.x < 0);
    return Crossing(start, i32(words.x & 0xffffu), end_y, i32(words.z), (i32(words.y) >> 31u) | 1, top, sides, base);
}

// The edge's y at some x, held to the row.
fn levels(edge: Crossing, x: vec4<i32>) -> vec4<i32> {
    let along = max(x - edge.start.x, vec4(0));
    let y = edge.start.y + ((along * edge.rise + (1 << 16u)) >> vec4(17u));
    let ended = select(y, vec4(edge.end_y), along >= vec4(max(edge.width, 1)));
    return clamp(ended, vec4(edge.top), vec4(edge.top + PIXEL));
}

// For pixels whose right sides are at `x`, and which the edge enters and leaves at these levels.
fn areas(edge: Crossing, x: vec4<i32>, entries: vec4<i32>, exits: vec4<i32>) -> vec4<i32> {
    let widths = clamp(x - edge.sides.x, vec4(0), vec4(PIXEL)) + clamp(x - edge.sides.y, vec4(0), vec4(PIXEL));
    let doubled = (exits - entries) * widths + ((entries - edge.base) << vec4(11u));
    return (edge.sense * doubled + 32) >> vec4(6u);
}

// How much of each pixel a fill covers, from the sum of its areas there.
fn covered(sum: vec4<i32>, verb: u32) -> vec4<i32> {
    let even_odd = FULL - abs((sum & vec4(2 * FULL - 1)) - FULL);
    return select(vec4<i32>(min(vec4<u32>(abs(sum)), vec4(u32(FULL)))), even_odd, (verb & 256u) != 0u);
}
