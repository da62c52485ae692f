// What every kernel can reach. A test holds these structs' layouts equal to the Rust ones.
//
// Kernels are compiled without wgpu's guard on loops, so every loop must end whatever its input.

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
    shift_bits: vec2<u32>,
    shift_part: vec2<i32>,
    shift_whole: vec2<i32>,
    bits: u32,
    first_row: i32,
    row_step: i32,
    blocks_across: i32,
    depths_at: u32,
    colors_at: u32,
    background: u32,
    has_colors: u32,
    groups_in_row: u32,
    first: u32,
    count: u32,
    first_id: u32,
    first_polygon: u32,
    first_tag: u32,
    tag_step: u32,
    tags_at: u32,
    matrices_at: u32,
    extras_at: u32,
    own_colors_at: u32,
    table_at: u32,
    vertices_at: u32,
    clipped_at: u32,
    lookup_bits: u32,
    id_mask: u32,
    farthest: u32,
    nearest: u32,
    level_scale: u32,
    color: u32,
    lit: u32,
    perspective: u32,
    radius: u32,
    reach: u32,
    piece_share: f32,
    padding: u32,
}

// Primitives that are too large for one thread, and their pieces. The host reads all but the
// entries, as `Header` in src/raster/gpu/workspace.rs.
struct Queue {
    // Counts the workgroups that ran to their end, so that the host can tell if one did not.
    finished: atomic<u32>,
    arriving: atomic<u32>,
    items: u32,
    pieces: u32,
    // Where a dispatch starts, when the host cuts the pieces into slices.
    first_piece: u32,
    // How much of its budget this submission has spent on pieces, where 1 is all.
    spent: f32,
    // Set once any pieces were over budget. From then on the scan dispatches none.
    overrun: u32,
    padding: u32,
    // A primitive, and its number of pieces or, after the scan, its first piece.
    entries: array<vec2<u32>>,
}

@group(0) @binding(0) var<uniform> given: Job;
// Each entry point but `scan` copies `given` here first. Mesa reads a uniform anew for every thread once it
// is inside a branch. Index it by constants only, so that the copy stays in registers.
var<private> job: Job;
// Binding 1 is `planes`: an id, a depth and a colour for each sample. Kernels that draw declare it
// as atomics, and those that resolve as vectors.
// The planes that each of a chunk's vertices is outside, if any may be.
@group(0) @binding(2) var<storage, read_write> outcodes: array<u32>;
// Coverage masks and winding numbers. Whoever reads a word leaves it at 0.
@group(0) @binding(3) var<storage, read_write> scratch: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> queue: Queue;
// One chunk of geometry. The job says where each of its lists starts, in words, with 0 for none.
@group(1) @binding(0) var<storage, read> quads: array<vec4<u32>>;
// What is fetched by number rather than in order: layers' colours, or assembled meshes.
@group(1) @binding(1) var lookup: texture_2d<u32>;
@group(2) @binding(0) var<storage, read> matrices: array<Matrix>;
// Where layers and polygons have their room in `scratch`.
@group(2) @binding(1) var<storage, read> tables: array<u32>;

// The vertices in each primitive.
override CORNERS: u32 = 1u;
// Whether vertices name their own matrices, rather than all taking the job's.
override MIXED: bool = false;
// Whether a primitive may reach past the near plane or the box.
override CLIPPING: bool = false;
// Whether a colour may vary across a primitive.
override GRADIENTS: bool = false;

const GROUP_SIZE = 64u;

fn word(at: u32) -> u32 {
    return quads[at / 4u][at % 4u];
}

fn pair(at: u32) -> vec2<i32> {
    return vec2<i32>(vec2(word(at), word(at + 1u)));
}

fn texel_place(number: u32) -> vec2<u32> {
    return vec2(number & ((1u << job.lookup_bits) - 1u), number >> job.lookup_bits);
}

fn texel(number: u32) -> vec4<u32> {
    return textureLoad(lookup, texel_place(number), 0);
}

// Long dispatches are laid out in rows of workgroups.
fn thread_number(thread: vec3<u32>) -> u32 {
    return thread.y * job.groups_in_row * GROUP_SIZE + thread.x;
}

// Each workgroup counts itself once, by the last of its threads that has work.
fn finish(is_last: bool) {
    if is_last {
        atomicAdd(&queue.finished, 1u);
    }
}

// For thread `number` of the `count` in a dispatch of one dimension.
fn finish_thread(number: u32, count: u32) {
    finish((number % GROUP_SIZE == GROUP_SIZE - 1u) | (number + 1u == count));
}
