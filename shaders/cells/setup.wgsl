// The cells' lists, and the interface of the `$kind` that they draw. cells/triangle and cells/wire each have:
//
//   outline_of(primitive) -> Outline   Where it may have samples.
//   set_up(number, primitive)          Keeps what `rows_of` needs, by its number in the queue.
//   rows_of(number, sample) -> Rows    Its part in the block that starts at a sample.
//
// An entry of a cell's list has a bit for each of the cell's 4 × 4 squares of 8 × 8 samples that the
// primitive may touch:
//
//   31               16 15                 0
//   [ squares, by rows |  set-up's number  ]

#import common/grid
#import common/int64
#import meshes/depth
#import meshes/source

const CELL_BLOCKS = 8u;
const CELL_SAMPLES = 4u * CELL_BLOCKS;
// In subpixels. Across more, edge functions would outgrow 32 bits, and 64 bits of fraction would not
// give a triangle's exact depth.
const LONGEST_SIDE = 1 << 20;

struct CellParams {
    grid: GridParams,
    source: SourceParams,
    sink: SinkParams,
    cells: vec2<u32>,
    // Where in `coarse` the cells that have entries are listed, each with its count in the high half.
    // The cells' own lists follow, with `room` for each. Their counts are in `scratch`.
    lists_at: u32,
    room: u32,
    most_setups: u32,
    // The part of a submission's budget that a set-up may take, and an entry. Or 0, for no bound.
    setup_share: f32,
    entry_share: f32,
    padding: u32,
}

@group(0) @binding(0) var<uniform> params: CellParams;

fn begin() -> CellParams {
    grid = params.grid;
    source = params.source;
    sink = params.sink;
    return params;
}

fn list_of(given: CellParams, cell: u32) -> u32 {
    return given.lists_at + given.cells.x * given.cells.y + given.room * cell;
}

// One row of a block. Both are 0 at a sample that nothing covers.
struct Row {
    ids: vec4<u32>,
    depths: vec4<u32>,
}

struct Rows {
    a: Row,
    b: Row,
    c: Row,
    d: Row,
}

// Three directed lines, each a start and an end, with the inside on their right.
struct Sides {
    a: vec4<i32>,
    b: vec4<i32>,
    c: vec4<i32>,
}

struct Outline {
    // Whether cells can draw it.
    suits: bool,
    sides: Sides,
    // The first of the tile's samples in its box, and one past the last.
    low: vec2<i32>,
    high: vec2<i32>,
    // About twice its area, in subpixels.
    area: f32,
}

// The three edge functions, which are negative outside: at one sample, and their steps to the next.
struct Edges {
    first: vec3<i32>,
    right: vec3<i32>,
    down: vec3<i32>,
}

// An edge function over a sample's width, rounded down. Far from the edge, only its sign is kept.
fn edge_at(start: vec2<i32>, end: vec2<i32>) -> i32 {
    // A sample on a left or a top side is inside, and one on any other side is not.
    let is_top_left = (start.y > end.y) | ((start.y == end.y) & (end.x > start.x));
    let value = shift_down(subtract(cross64(start, end), Int64(u32(!is_top_left), 0u)), grid.bits);
    let fits = value.y == u32(i32(value.x) >> 31u);
    return clamp(select(i32(value.y >> 31u) + 0x7fffffff, i32(value.x), fits), -0x40000000, 0x40000000);
}

fn edges_at(sides: Sides, sample: vec2<i32>) -> Edges {
    let point = center(sample).xyxy;
    let a = sides.a - point;
    let b = sides.b - point;
    let c = sides.c - point;
    let first = vec3(edge_at(a.xy, a.zw), edge_at(b.xy, b.zw), edge_at(c.xy, c.zw));
    return Edges(first, vec3(a.y - a.w, b.y - b.w, c.y - c.w), vec3(a.z - a.x, b.z - b.x, c.z - c.x));
}
