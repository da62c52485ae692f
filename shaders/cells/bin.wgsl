// Moving large triangles from the queue to the lists of the cells that they reach.
//
// Those that do not suit cells, or find a list full, stay in the queue and are drawn in pieces.
// It does no harm if some cells draw them too.

#import cells/setup
#import common/coarse
#import common/dispatch
#import common/grid
#import common/int64
#import common/interpolate
#import common/lookup
#import common/primitive
#import meshes/depth
#import meshes/source
#import shapes/scratch

// In subpixels. Across more, 64 bits of fraction would not give the exact depth.
const LONGEST_SIDE = 1 << 20;
// In samples. A smaller one is in the queue only to settle a tie.
const SHORTEST_SIDE = 16;

@group(3) @binding(0) var setups: texture_storage_2d<rgba32uint, write>;

fn is_bounded(rise: Int64, area: Int64) -> bool {
    return estimate(magnitude(rise)) < 1e9 * estimate(area);
}

// rise / area, rounded toward zero.
fn slope_of(rise: Int64, area: Int64) -> Int96 {
    var slope = Int96();
    var dividend = Int96(magnitude(rise), 0u);
    // The whole part, and then 16 bits at a time.
    for (var digit = 0; digit < 5; digit++) {
        let division = divide96(dividend, area);
        slope = shift_up96(slope, 16u) | Int96(division.quotient, 0u, 0u);
        dividend = shift_up96(Int96(division.remainder, 0u), 16u);
    }
    return select(slope, subtract96(Int96(), slope), is_negative(rise));
}

// A bit for each of a row's four squares in which every edge function is somewhere not negative.
fn touched_row(most: vec3<i32>, right: vec3<i32>) -> u32 {
    let steps = vec4(0, 8, 16, 24);
    let signs = (most.x + right.x * steps) | (most.y + right.y * steps) | (most.z + right.z * steps);
    let bits = select(vec4(0u), vec4(1u, 2u, 4u, 8u), signs >= vec4(0));
    return bits.x | bits.y | bits.z | bits.w;
}

// The squares of a cell that a triangle may touch, whose box has the blocks from `low` to `high`.
fn touched(triangle: Primitive, cell: vec2<u32>, low: vec2<u32>, high: vec2<u32>) -> u32 {
    let edges = edges_at(triangle.a.xy, triangle.b.xy, triangle.c.xy, grid.low + vec2<i32>(CELL_SAMPLES * cell));
    let most = edges.first + 7 * (max(edges.right, vec3(0)) + max(edges.down, vec3(0)));
    let upper = touched_row(most, edges.right) | (touched_row(most + 8 * edges.down, edges.right) << 4u);
    let lower = touched_row(most + 16 * edges.down, edges.right) | (touched_row(most + 24 * edges.down, edges.right) << 4u);
    let corner = CELL_BLOCKS * cell;
    let first = (max(low, corner) - corner) / 2u;
    let end = min(high - corner, vec2(CELL_BLOCKS - 1u)) / 2u + 1u;
    let in_box = (0x1111u * ((1u << end.x) - (1u << first.x))) & ((1u << (4u * end.y)) - (1u << (4u * first.y)));
    return (upper | (lower << 8u)) & in_box;
}

// Says whether all the cells had room.
fn enlist(given: CellParams, triangle: Primitive, number: u32, low: vec2<u32>, high: vec2<u32>) -> bool {
    let first = low / CELL_BLOCKS;
    let last = high / CELL_BLOCKS;
    var has_room = true;
    var cell = first;
    loop {
        let squares = touched(triangle, cell, low, high);
        if squares != 0u {
            let index = cell.y * given.cells.x + cell.x;
            let place = atomicAdd(&scratch[index], 1u);
            has_room = place < given.room;
            if has_room {
                atomicStore(&coarse[list_of(given, index) + place], number | (squares << 16u));
            }
        }
        cell = select(vec2(cell.x + 1u, cell.y), vec2(first.x, cell.y + 1u), cell.x == last.x);
        if !has_room || cell.y > last.y {
            break;
        }
    }
    return has_room;
}

// A thread for each triangle in the queue.
@compute @workgroup_size(GROUP_SIZE)
fn bin(@builtin(global_invocation_id) thread: vec3<u32>) {
    let given = begin();
    let number = piece_number(thread);
    if number >= queue.pieces {
        return;
    }
    var triangle = fetch(queue.entries[number].x);
    if is_negative(edge(triangle.a.xy, triangle.b.xy, triangle.c.xy)) {
        triangle = Primitive(triangle.a, triangle.c, triangle.b, triangle.id, triangle.corners, 0u);
    }
    let least = min(min(triangle.a.xy, triangle.b.xy), triangle.c.xy);
    let most = max(max(triangle.a.xy, triangle.b.xy), triangle.c.xy);
    let low = vec2<u32>(first_from(least) - grid.low) / 4u;
    let high = vec2<u32>(first_from(most) - 1 - grid.low) / 4u;
    let area = area_of(triangle);
    let b = triangle.b - triangle.a;
    let c = triangle.c - triangle.a;
    let across = cross64(b.zy, c.zy);
    let down = cross64(b.xz, c.xz);

    let side = max(most.x - least.x, most.y - least.y);
    let blocks = f32((high.x - low.x + 1u) * (high.y - low.y + 1u));
    // A sliver misses nearly all of its box.
    let is_stout = blocks < 64.0 + estimate(area) / f32(1u << (2u * grid.bits));
    let has_size = side >= SHORTEST_SIDE << grid.bits && side < LONGEST_SIDE;
    if triangle.corners == 3u && has_size && is_stout && is_bounded(across, area) && is_bounded(down, area) {
        textureStore(setups, texel_place(4u * number), vec4<u32>(vec4(triangle.a.xy, triangle.b.xy)));
        textureStore(setups, texel_place(4u * number + 1u), vec4(vec3<u32>(vec3(triangle.c.xy, triangle.a.z)), triangle.id));
        textureStore(setups, texel_place(4u * number + 2u), vec4(slope_of(across, area), depth_bias(triangle)));
        textureStore(setups, texel_place(4u * number + 3u), vec4(slope_of(down, area), 0u));
        if enlist(given, triangle, number, low, high) {
            queue.entries[number].y = 0u;
        }
    }
    finish_thread(number, queue.pieces);
}
