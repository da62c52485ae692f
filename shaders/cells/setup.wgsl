// A large triangle as cells draw it, and the cells' lists.
//
// A set-up takes four texels. Its corners go round so that its area is positive.
//
//   [ a.x          | a.y | b.x     | b.y  ]
//   [ c.x          | c.y | a.depth | id   ]
//   [ slope along x, 96 bits       | bias ]
//   [ slope along y, 96 bits       | 0    ]
//
// A slope is what depth gains over a subpixel, with 64 bits of fraction. An entry of a cell's list
// has a bit for each of the cell's 4 × 4 squares of 8 × 8 samples that the triangle may touch:
//
//   31               16 15                 0
//   [ squares, by rows |  set-up's number  ]

#import common/grid
#import common/int64
#import meshes/depth
#import meshes/source

const CELL_BLOCKS = 8u;
const CELL_SAMPLES = 4u * CELL_BLOCKS;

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

fn edges_at(a: vec2<i32>, b: vec2<i32>, c: vec2<i32>, sample: vec2<i32>) -> Edges {
    let point = center(sample);
    let first = vec3(edge_at(b - point, c - point), edge_at(c - point, a - point), edge_at(a - point, b - point));
    return Edges(first, vec3(b.y - c.y, c.y - a.y, a.y - b.y), vec3(c.x - b.x, a.x - c.x, b.x - a.x));
}
