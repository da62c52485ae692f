// What every kernel can reach. A test holds these structs' layouts equal to the Rust ones.

// One output of a matrix: (weights · vertex >> shift) + offset.
struct Row {
    weights: vec3<i32>,
    shift: u32,
    offset: Wide,
}

struct Matrix {
    rows: array<Row, 4>,
}

struct Lighting {
    lamps: array<vec4<i32>, 3>,
    highlight: vec4<i32>,
    ambient: vec4<i32>,
}

// One dispatch's parameters, described in src/raster/gpu/job.rs.
struct Job {
    matrix: Matrix,
    normal_matrix: array<vec4<i32>, 3>,
    eye: vec4<i32>,
    lighting: Lighting,
    low: vec2<i32>,
    high: vec2<i32>,
    closed_edge: vec2<i32>,
    paint_low: vec2<i32>,
    paint_high: vec2<i32>,
    texture_corner: vec2<i32>,
    bits: u32,
    first_row: i32,
    row_step: i32,
    depths_at: u32,
    colors_at: u32,
    background: u32,
    has_colors: u32,
    groups_in_row: u32,
    first: u32,
    count: u32,
    first_id: u32,
    first_polygon: u32,
    tags_at: u32,
    matrices_at: u32,
    extras_at: u32,
    own_colors_at: u32,
    table_at: u32,
    clipped_at: u32,
    color: u32,
    lit: u32,
    perspective: u32,
    radius: u32,
    reach: u32,
    spare: u32,
}

// Primitives that are too large for one thread, and their pieces.
struct Queue {
    // Counts the dispatches that ran to their end, so that the host can tell if one did not.
    finished: atomic<u32>,
    arriving: atomic<u32>,
    items: u32,
    pieces: u32,
    // A primitive, and its number of pieces or, after the scan, its first piece.
    entries: array<vec2<u32>>,
}

@group(0) @binding(0) var<uniform> job: Job;
// Three planes of a word for each sample: ids, depths and colours.
@group(0) @binding(1) var<storage, read_write> planes: array<atomic<u32>>;
// Mesh vertices on the canvas: x, y, depth and colour.
@group(0) @binding(2) var<storage, read_write> projected: array<vec4<i32>>;
// Coverage masks and winding numbers. Whoever reads a word leaves it at 0.
@group(0) @binding(3) var<storage, read_write> scratch: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> queue: Queue;
// One chunk of geometry. The job says where each of its lists starts, with 0 for none.
@group(1) @binding(0) var<storage, read> words: array<u32>;
@group(2) @binding(0) var<storage, read> matrices: array<Matrix>;
// Where layers and polygons have their room in `scratch`.
@group(2) @binding(1) var<storage, read> tables: array<u32>;

// The vertices in each primitive.
override CORNERS: u32 = 1u;
// Whether vertices name their own matrices, rather than all taking the job's.
override MIXED: bool = false;
// Whether a primitive may reach past the near plane or the box.
override CLIPPING: bool = false;

const GROUP_SIZE = 64u;

// Long dispatches are laid out in rows of workgroups.
fn thread_number(thread: vec3<u32>) -> u32 {
    return thread.y * job.groups_in_row * GROUP_SIZE + thread.x;
}

fn finish(is_last: bool) {
    if is_last {
        atomicAdd(&queue.finished, 1u);
    }
}
